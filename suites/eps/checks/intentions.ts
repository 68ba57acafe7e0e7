import { cadastreId } from "../../../generators/norway.js";
import { textAt } from "../../../harness/input/json.js";
import { block, fail, leaveOut, skip } from "../../../harness/runner/expect.js";
import { accepted, allowFor, type Proof, seen } from "../../../harness/runner/proof.js";
import { type Exchange, isSuccess, outcomeOf } from "../../../harness/transport/exchange.js";
import { type Context, epsChapter, LAST_FLOW, needs, SOURCE } from "../chapters.js";
import type { Opened, Reading } from "../client/api.js";
import { creationRefused, failIfRead, isRefusal, requireStillTaken } from "../client/refusals.js";
import {
  answered,
  answeredIntention,
  expectCreation,
  isAnswered,
  misfit,
  otherState,
  shared,
} from "../client/steps.js";
import { RESOURCES, stateOf } from "../contract/resources.js";
import { FLOWS, type Values } from "../contract/templates.js";
import { commonChecks } from "./both-kinds.js";

const { check } = epsChapter("Bank intentions");

const NOT_IN_LAND_REGISTER = "5000";

function resend({ eps }: Context, { values }: Opened, changes: Partial<Values> = {}): Promise<Exchange> {
  return eps.create("intention", eps.creation("intention", { ...values, ...changes }));
}

/** An intention at an Ambita broker, which its 201 shows to be accepted. */
async function acceptedAtOnce({ eps }: Context, flow: string): Promise<Opened> {
  const opened = await eps.open("intention", "ready", { flow });
  if (opened.exchange.response.status === 202) misfit(opened, "EPS answers with 202");
  return opened.state === "PENDING" ? misfit(opened, "The intention is PENDING") : opened;
}

async function expectTaken(
  context: Context,
  first: Opened,
  variable: "flow" | "reference",
  value: string,
): Promise<Opened> {
  const values = { ...first.values, [variable]: value };
  const exchange = await resend(context, first, values);
  if (isSuccess(exchange)) return context.eps.opened("intention", first.testCase, values, exchange);
  // Where the reference does not set cases apart, this may have repeated the intention of another check.
  if (variable === "flow" && isRefusal(exchange)) await requireStillTaken(context, { ...first, values });
  const message = `An intention with another ${variable} is refused`;
  return failIfRead(context, first, variable, { message, expected: "2xx", actual: outcomeOf(exchange), exchange });
}

function expectTakenAgain({ eps }: Context, { testCase, values }: Opened, exchange: Exchange): Proof {
  const proof = accepted(exchange);
  eps.opened("intention", testCase, values, exchange);
  return proof;
}

function expectState({ settings }: Context, { state: actual, exchange }: Reading, expected: string): Proof {
  if (actual === expected) return seen(exchange);
  if (!RESOURCES.intention.states.includes(actual)) otherState(actual, expected);
  const pointer = settings.pointers.intentionState;
  return fail({ message: "The intention is in the wrong state", pointer, expected, actual, exchange });
}

/** A property that the target shows to exist, and names only at other brokers than that of `ready`. */
function propertyElsewhere({ settings }: Context, broker: string): string | undefined {
  const testCases = Object.values(settings.testCases);
  const own = testCases.filter((one) => one.broker === broker).map(({ property }) => property);
  return testCases.find(({ property }) => !own.includes(property))?.property;
}

export const intentionChecks = [
  check({
    id: "eps.intentions.ambita-broker",
    level: "must",
    source: SOURCE.intentions("Ambita broker"),
    title: "An intention that matches at an Ambita broker gives 201, for DIGITAL and for PAPER",
    notApplicable: needs(),
    uses: LAST_FLOW,
    run: ({ eps, each }) =>
      each(FLOWS, async (flow) => expectCreation(await eps.open("intention", "ready", { flow }), 201)),
  }),

  check({
    id: "eps.intentions.broker-flow",
    level: "should",
    source: SOURCE.old(SOURCE.collaboration("status 201")),
    title: "flowCapability in a 201 is the broker's choice, not the bank's",
    notApplicable: (target) =>
      needs()(target) || (!target.settings.testCases.ready?.brokerFlow && "eps.testCases.ready has no brokerFlow."),
    uses: LAST_FLOW,
    async run(context) {
      const expected = context.settings.testCases.ready?.brokerFlow;
      const { exchange } = await acceptedAtOnce(context, expected === "PAPER" ? "DIGITAL" : "PAPER");
      const pointer = "/flowCapability";
      const actual = textAt(exchange.response.json, pointer) ?? skip("The 201 leaves the flow to the settlement.");
      if (actual === expected) return seen(exchange);
      if (actual !== "DIGITAL" && actual !== "PAPER") skip("The 201 names neither flow as the broker's choice.");
      return fail({ message: "flowCapability is not the broker's choice", pointer, expected, actual });
    },
  }),

  check({
    id: "eps.intentions.no-match",
    level: "must",
    source: SOURCE.intentions("Ambita broker"),
    title: "An intention that matches nothing at an Ambita broker is refused with 400",
    notApplicable: needs(),
    async run(context) {
      const { eps, draw } = context;
      const twin = await shared(context, "intention", "ready");
      if (twin.exchange.response.status === 202) misfit(twin, "EPS answers with 202");
      const send = (property: string): Promise<Exchange> =>
        eps.create(
          "intention",
          eps.creation("intention", eps.values("ready", { buyer: eps.unknownBuyer(), property })),
        );
      // No page says whether EPS matches by buyer or by property, so neither is the settlement's.
      const madeUp = await send(draw(cadastreId()));
      if (!madeUp.codes.includes(NOT_IN_LAND_REGISTER)) return creationRefused(context, twin, madeUp);
      // That refusal came before any matching, so it takes a property that exists.
      allowFor(madeUp);
      const elsewhere = propertyElsewhere(context, twin.values.broker);
      const exchange = await send(elsewhere ?? twin.values.property);
      if (elsewhere === undefined && isSuccess(exchange)) {
        skip("EPS may match by property alone, and no test case names a property at another broker.");
      }
      if (exchange.codes.includes(NOT_IN_LAND_REGISTER)) {
        block("A property of eps.testCases is not in the land register, so its refusal says nothing of matching.");
      }
      return creationRefused(context, twin, exchange);
    },
  }),

  check({
    id: "eps.intentions.unknown-property",
    level: "should",
    source: SOURCE.old(SOURCE.intentions("errors")),
    title: "A property that is not in the land register is refused with 400 and errorCode 5000",
    notApplicable: (target) =>
      needs()(target) || (!target.settings.unknownProperty && "The target has no eps.unknownProperty."),
    async run(context) {
      const { eps, settings } = context;
      const twin = await shared(context, "intention", "ready");
      const values = eps.values("ready", { property: settings.unknownProperty ?? "" });
      const exchange = await eps.create("intention", eps.creation("intention", values));
      const proof = await creationRefused(context, twin, exchange, NOT_IN_LAND_REGISTER);
      if (exchange.codes.length > 0) return proof;
      const message = "The refusal has no errorCode";
      return fail({
        message,
        pointer: "/errorCode",
        expected: `"${NOT_IN_LAND_REGISTER}"`,
        actual: "nothing",
        exchange,
      });
    },
  }),

  check({
    id: "eps.intentions.external-broker",
    level: "must",
    source: SOURCE.intentions("external broker"),
    title: "An intention to an external broker gives 202, for DIGITAL and for PAPER",
    notApplicable: needs("external"),
    run: ({ eps, each }) =>
      each(FLOWS, async (flow) => expectCreation(await eps.open("intention", "external", { flow }), 202)),
  }),

  check({
    id: "eps.intentions.instead-of-request",
    level: "must",
    source: SOURCE.requests("the broker does not support purchase contract requests"),
    implied: true,
    title: "A broker that cannot take contract requests can be sent an intention",
    notApplicable: needs("intentionOnly"),
    run: async ({ eps }) => expectCreation(await eps.open("intention", "intentionOnly"), 202),
  }),

  ...commonChecks("intention"),

  check({
    id: "eps.intentions.states",
    level: "should",
    source: SOURCE.old(SOURCE.collaboration("states")),
    title: "An intention is REJECTED when the external broker finds no match, and a change of an accepted one is SENT",
    notApplicable: needs("external"),
    run(context) {
      const { eps, each, settings } = context;
      const cases = {
        async "no-match"() {
          const opened = await eps.open("intention", "external", { buyer: eps.unknownBuyer() });
          return expectState(context, await answered(context, opened), "REJECTED");
        },
        async change() {
          const first = await answeredIntention(context, "ACCEPTED");
          const values = { ...first.values, flow: "PAPER" };
          const exchange = await resend(context, first, values);
          if (!isSuccess(exchange)) block("The change of an accepted intention is refused.", "eps.intentions.change");
          const state = stateOf("intention", exchange, settings.pointers);
          if (state !== undefined) return expectState(context, { state, exchange }, "SENT");
          return expectState(context, await eps.look(eps.opened("intention", "external", values, exchange)), "SENT");
        },
      };
      return each(cases, (run) => run());
    },
  }),

  check({
    id: "eps.intentions.repeat",
    level: "must",
    source: SOURCE.intentionRepeats,
    title: "The same flow and reference as in the last accepted intention is refused with 400",
    notApplicable: needs(),
    uses: LAST_FLOW,
    run: (context) =>
      context.each(FLOWS, async (flow) => {
        const first = await acceptedAtOnce(context, flow);
        const exchange = await resend(context, first);
        if (isSuccess(exchange)) {
          const message = "The repeat of an accepted intention is taken";
          const problem = { message, expected: "400", actual: outcomeOf(exchange), exchange };
          await failIfRead(context, first, "reference", problem);
        }
        return creationRefused(context, first, exchange);
      }),
  }),

  check({
    id: "eps.intentions.change",
    level: "must",
    source: SOURCE.intentionRepeats,
    title: "After acceptance, the other flow is taken as a change, and so is the first flow again",
    notApplicable: needs(),
    uses: LAST_FLOW,
    run(context) {
      const brokers: Record<string, () => Promise<Opened>> = { ambita: () => acceptedAtOnce(context, "DIGITAL") };
      if (context.settings.testCases.external) brokers.external = () => answeredIntention(context, "ACCEPTED");
      return context.each(brokers, async (accept, name) => {
        const first = await accept();
        const change = await expectTaken(context, first, "flow", "PAPER");
        // An external broker never accepts a change, so its last accepted intention is open to two readings.
        if (name === "external") return seen(change.exchange);
        return seen(change.exchange, (await expectTaken(context, first, "flow", "DIGITAL")).exchange);
      });
    },
  }),

  check({
    id: "eps.intentions.other-reference",
    level: "must",
    source: "EPS, guide for banks: intentions",
    title: "The same flow under another reference is a new intention",
    notApplicable: needs(),
    disturbs: LAST_FLOW,
    async run(context) {
      const { eps } = context;
      const { reference } = eps.values("ready");
      // A server that overlooks the reference would otherwise refuse the first one already, as a repeat.
      allowFor(await eps.create("intention", eps.creation("intention", eps.values("ready", { flow: "PAPER" }))));
      const first = await acceptedAtOnce(context, "DIGITAL");
      const { id, exchange } = await expectTaken(context, first, "reference", reference);
      if (id !== first.id) return seen(exchange);
      const message = "An intention with another reference gets the id of an earlier one";
      return failIfRead(context, first, "reference", { message, pointer: RESOURCES.intention.id, exchange });
    },
  }),

  check({
    id: "eps.intentions.repeat-unaccepted",
    level: "must",
    source: SOURCE.intentionRepeats,
    title: "The same flow may be sent again while the broker has not answered, and after a rejection",
    notApplicable: needs("external"),
    run(context) {
      const { eps, each } = context;
      const cases = {
        async unanswered() {
          const first = await eps.open("intention", "external");
          const exchange = await resend(context, first);
          const proof = isRefusal(exchange) ? undefined : expectTakenAgain(context, first, exchange);
          const state = await eps.state(first);
          if (isAnswered(state)) leaveOut("The broker answers before an intention can be sent again.");
          return proof ?? (state === "PENDING" ? accepted(exchange) : otherState(state, "PENDING"));
        },
        async rejected() {
          const first = await answeredIntention(context, "REJECTED");
          return expectTakenAgain(context, first, await resend(context, first));
        },
      };
      return each(cases, (run) => run());
    },
  }),
];
