import { listAt, valueAt } from "../../../harness/input/json.js";
import { block, fail, show, skip } from "../../../harness/runner/expect.js";
import { allowFor, seen, shown } from "../../../harness/runner/proof.js";
import { type Context, epsChapter, needs, SOURCE } from "../chapters.js";
import type { Opened } from "../client/api.js";
import { fetchLink } from "../client/documents.js";
import type { Sighted, Watch } from "../client/feed.js";
import { answeredIntention, awaitAnswer, isAnswered, misfit, repeated, requireSettlement } from "../client/steps.js";
import { awaitEvent, changeTwice, eventsAbout, seenInList } from "../client/waiting.js";
import { EVENT } from "../contract/event-list.js";
import { contractsOf, linkOf, stateOf } from "../contract/resources.js";

const { check } = epsChapter("Events");

/** Checks that have a broker change a settlement go one at a time, so that each knows whose change it sees. */
const SETTLEMENTS = "eps settlements";
const OUTCOMES = { match: true, "no-match": false };
const CODES = { accepted: "EPS_EV0001", rejected: "EPS_EV0002" };

async function answerEvent(context: Context, watch: Watch, about: Opened): Promise<Sighted> {
  if (about.exchange.response.status === 201) misfit(about, "EPS answers with 201");
  await context.eps.trigger("answer", about);
  return awaitEvent(context, watch, {
    type: about.kind === "contract" ? EVENT.requestAnswered : EVENT.intentionAnswered,
    about,
    hasHappened: async () => isAnswered(await context.eps.state(about)),
    missing: "The broker has answered, but no event says so",
  });
}

/** Two requests can be told apart only if the events name the request, or each has settlements of its own. */
function requireDistinct(watch: Watch, a: Opened, b: Opened): void {
  const ofA = eventsAbout(watch.seen(), EVENT.contractChanged, a);
  if (eventsAbout(ofA, EVENT.contractChanged, b).length === 0) return;
  block(`A ${EVENT.contractChanged} does not show which request it is about; set eps.pointers.event.request.`);
}

async function signedDocuments(context: Context, opened: Opened): Promise<string[]> {
  const exchange = await context.eps.read(opened);
  const links = contractsOf(exchange).flatMap(
    (one) => linkOf(one, "signedLink", exchange, context.settings.pointers) ?? [],
  );
  const documents = await Promise.all(links.map((url) => fetchLink(context, "signedLink", url)));
  return documents.map((document) => shown(document, "eps.contracts.signed").response.text ?? "");
}

/** A document that is stamped anew for each download shows nothing, so a new one has to come twice. */
async function hasNewDocument(context: Context, opened: Opened, before: string[]): Promise<boolean> {
  const [first, second] = [await signedDocuments(context, opened), await signedDocuments(context, opened)];
  return first.some((text) => second.includes(text) && !before.includes(text));
}

/** There and back, so that the settlement is left as it was found. */
function flowsOf({ settings }: Context): [string, string] {
  return settings.testCases.external?.brokerFlow === "PAPER" ? ["DIGITAL", "PAPER"] : ["PAPER", "DIGITAL"];
}

export const brokerEventChecks = [
  check({
    id: "eps.events.request-answered",
    level: "must",
    source: SOURCE.events(EVENT.requestAnswered),
    title: "An external broker's answer to a contract request raises PURCHASE_CONTRACT_RESPONSE_RECEIVED",
    notApplicable: needs("external"),
    run: (context) =>
      context.each(OUTCOMES, async (matches) => {
        const { eps, feed } = context;
        const watch = await feed.watch();
        const opened = await eps.open("contract", "external", matches ? {} : { buyer: eps.unknownBuyer() });
        const { exchange } = await answerEvent(context, watch, opened);
        // An event with no answer behind it was raised by something else.
        await awaitAnswer(context, opened);
        // For eps.events.contract-events-gate: a bank that has not opted in does not see the event.
        allowFor(await feed.list({ fromeventid: watch.cursor }));
        return seen(exchange);
      }),
  }),

  check({
    id: "eps.events.repeat-answered",
    level: "must",
    source: SOURCE.requests("requesting data several times"),
    implied: true,
    title: "The repeat of an unanswered request gets the answer event",
    notApplicable: needs("external"),
    async run(context) {
      const { eps, feed } = context;
      const watch = await feed.watch();
      const first = await eps.open("contract", "external");
      const wasAnswered = isAnswered(await eps.state(first));
      const { exchange } = await answerEvent(context, watch, await repeated(context, first));
      // For eps.events.outdated-silent: a late answer to the first, and then a sentinel.
      await eps.trigger("answer", first);
      const sentinel = await eps.open("contract", "external");
      await context.setup("eps.events.request-answered", () => answerEvent(context, watch, sentinel));
      await eps.read(first);
      return wasAnswered ? skip("The broker answers before a request can be repeated.") : seen(exchange);
    },
  }),

  check({
    id: "eps.events.contract-changed",
    level: "must",
    source: `${SOURCE.events(EVENT.contractChanged)}; ${SOURCE.requests("requesting data several times")}`,
    title: "A change of contract data raises PURCHASE_CONTRACT_CHANGED for the requests of each reference",
    notApplicable: needs("changeContract"),
    disturbs: SETTLEMENTS,
    async run(context) {
      const { eps } = context;
      const listeners: [Opened, Opened] = [await eps.open("contract", "ready"), await eps.open("contract", "ready")];
      if ((await eps.state(listeners[0])) === "OUTDATED") {
        block("A request with another reference outdates an earlier one.", "eps.requests.other-reference");
      }
      const missing = "A live request gets no event when the contract changes";
      const watch = await changeTwice(context, {
        type: EVENT.contractChanged,
        trigger: "changeContract",
        listeners,
        missing,
      });
      requireDistinct(watch, ...listeners);
      await eps.read(listeners[0]);
      return seenInList(watch, EVENT.contractChanged, listeners[1]);
    },
  }),

  check({
    id: "eps.events.repeat-takes-over",
    level: "must",
    source: SOURCE.requests("requesting data several times"),
    implied: true,
    title: "After a repeat, changes are reported for the newest request",
    notApplicable: needs("changeContract"),
    disturbs: SETTLEMENTS,
    async run(context) {
      const first = await context.eps.open("contract", "ready");
      const repeat = await repeated(context, first);
      // eps.events.outdated-silent judges whether the first hears of either change.
      const watch = await changeTwice(context, {
        type: EVENT.contractChanged,
        trigger: "changeContract",
        listeners: [repeat],
        witnesses: [first],
        missing: "Changes are reported for the outdated request in place of its repeat",
      });
      requireDistinct(watch, first, repeat);
      return seenInList(watch, EVENT.contractChanged, repeat);
    },
  }),

  check({
    id: "eps.events.contract-signed",
    level: "must",
    source: SOURCE.requests("getting the signed purchase contract"),
    title: "A signed contract that is added or replaced is reported as SIGNED_PURCHASE_CONTRACT in settlementChanges",
    notApplicable: needs("signContract"),
    disturbs: SETTLEMENTS,
    async run(context) {
      const { eps, feed } = context;
      const about = await eps.open("contract", "ready");
      requireSettlement(context, about);
      const isSigning = ({ json }: Sighted): boolean =>
        JSON.stringify(listAt(json, "/settlementChanges")).includes('"SIGNED_PURCHASE_CONTRACT"');
      const whole = await feed.watch();
      let before = await signedDocuments(context, about);
      for (const step of [before.length === 0 ? "added" : "replaced", "replaced"]) {
        const watch = await feed.watch();
        await eps.trigger("signContract", about);
        await awaitEvent(context, watch, {
          type: EVENT.contractChanged,
          about,
          pick: (events) => events.find(isSigning),
          hasHappened: () => hasNewDocument(context, about, before),
          missing: `A signed contract was ${step}, but no event has SIGNED_PURCHASE_CONTRACT in settlementChanges`,
        });
        const linked = await context.poll(async () => {
          const documents = await signedDocuments(context, about);
          return documents.length > 0 ? documents : undefined;
        });
        before =
          linked ??
          fail({ message: "A signed contract is reported, but no contract has a signedPurchaseContractLink" });
      }
      return seenInList(whole, EVENT.contractChanged, about);
    },
  }),

  check({
    id: "eps.events.intention-sent",
    level: "must",
    source: SOURCE.events(EVENT.intentionSent),
    title: "An intention that leaves for the broker raises INTENTION_SENT, and so does a change of it",
    notApplicable: needs("external"),
    async run(context) {
      const { eps, feed } = context;
      const watch = await feed.watch();
      const about = await answeredIntention(context, "ACCEPTED");
      requireSettlement(context, about);
      const sent = { type: EVENT.intentionSent, about, hasHappened: () => Promise.resolve(true) };
      await awaitEvent(context, watch, { ...sent, missing: "An intention raises no INTENTION_SENT" });
      // The first intention may have raised several, and none of them is the change's.
      const earlier = new Set(watch.seen().map(({ id }) => id));
      const change = await eps.open("intention", "external", { ...about.values, flow: "PAPER" });
      const { exchange } = await awaitEvent(context, watch, {
        ...sent,
        about: { ...about, settlements: [...about.settlements, ...change.settlements] },
        pick: (events) => events.find(({ id }) => !earlier.has(id)),
        missing: "A change of intention raises no INTENTION_SENT",
      });
      return seen(exchange);
    },
  }),

  check({
    id: "eps.events.intention-answered",
    level: "must",
    source: SOURCE.events(EVENT.intentionAnswered),
    title: "An external broker's answer to an intention raises INTENTION_RESPONSE_RECEIVED with the outcome's code",
    notApplicable: needs("external"),
    run: (context) =>
      context.each(OUTCOMES, async (matches) => {
        const { eps, feed, settings } = context;
        const watch = await feed.watch();
        const opened = await eps.open("intention", "external", matches ? {} : { buyer: eps.unknownBuyer() });
        requireSettlement(context, opened);
        const { json, exchange } = await answerEvent(context, watch, opened);
        const pointer = settings.pointers.event.code;
        const code = valueAt(json, pointer);
        if (code === undefined || (code !== null && !show(code).startsWith("EPS_"))) {
          block(`An event has no code at ${pointer}; set eps.pointers.event.code.`);
        }
        const fitsTestData = code === (matches ? CODES.accepted : CODES.rejected);
        // What the broker made of the test data is its own affair; the event has to agree with the intention.
        const state = stateOf("intention", await eps.read(opened), settings.pointers);
        if (state !== "ACCEPTED" && state !== "REJECTED") {
          if (fitsTestData) return seen(exchange);
          block("The code of the answer is not the one due; check eps.pointers.intentionState.");
        }
        const expected = state === "ACCEPTED" ? CODES.accepted : CODES.rejected;
        if (code !== expected) {
          fail({
            message: "The event's code contradicts the intention's state",
            expected,
            actual: show(code),
            exchange,
          });
        }
        if (fitsTestData) return seen(exchange);
        return misfit(opened, `The broker ${matches ? "rejected a known" : "accepted an unknown"} buyer`);
      }),
  }),

  check({
    id: "eps.events.flow-changed",
    level: "must",
    source: SOURCE.events(EVENT.flowChanged),
    title: "A broker's change of registration method raises INTENTION_CHANGED for each accepted intention",
    notApplicable: needs("external", "changeFlow"),
    disturbs: SETTLEMENTS,
    async run(context) {
      const listeners: [Opened, Opened] = [
        await answeredIntention(context, "ACCEPTED"),
        await answeredIntention(context, "ACCEPTED"),
      ];
      const watch = await changeTwice(context, {
        type: EVENT.flowChanged,
        trigger: "changeFlow",
        listeners,
        flows: flowsOf(context),
        missing: "An accepted intention gets no event when the broker changes its flow",
      });
      return seenInList(watch, EVENT.flowChanged, listeners[1]);
    },
  }),

  check({
    id: "eps.events.rejected-silent",
    level: "should",
    source: SOURCE.old(SOURCE.collaboration("states")),
    title: "A rejected intention is not told when the broker changes its registration method",
    notApplicable: needs("external", "changeFlow"),
    disturbs: SETTLEMENTS,
    async run(context) {
      const rejected = await answeredIntention(context, "REJECTED");
      const accepted = await answeredIntention(context, "ACCEPTED");
      if (accepted.settlements.includes(requireSettlement(context, rejected))) skip("Both share one settlement.");
      const rounds = { type: EVENT.flowChanged, flows: flowsOf(context), missing: "No event comes" };
      const watch = await changeTwice(context, { ...rounds, trigger: "changeFlow", listeners: [accepted] });
      const [event] = eventsAbout(watch.seen(), EVENT.flowChanged, rejected);
      if (event) fail({ message: "A rejected intention gets INTENTION_CHANGED", exchange: event.exchange });
      return seenInList(watch, EVENT.flowChanged, accepted);
    },
  }),
];
