import { valueAt } from "../../../harness/input/json.js";
import { expect, fail, show } from "../../../harness/runner/expect.js";
import type { Problem } from "../../../harness/runner/requirement.js";
import { type Exchange, isSuccess } from "../../../harness/transport/exchange.js";
import { type Context, epsChapter, needs, SOURCE } from "../chapters.js";
import type { Opened } from "../client/api.js";
import { answered, expectCreation, failIfRead, misfit, repeated, requireContracts, shared } from "../client/steps.js";
import { contractsOf, RESOURCES, stateOf } from "../contract/resources.js";
import { commonChecks } from "./both-kinds.js";

const { check } = epsChapter("Purchase contract requests");

const REPEATS = SOURCE.requests("requesting data several times");

/** Only a number that the target states can be held against EPS. */
function expectStatedCount({ settings }: Context, { testCase }: Opened, exchange: Exchange): void {
  const [stated, given] = [settings.testCases[testCase]?.contracts, contractsOf(exchange).length];
  if (stated === undefined || stated === given) return;
  const message = "The number of contracts is not the one that the target states";
  fail({ message, pointer: "/contracts", expected: String(stated), actual: String(given), exchange });
}

/** Sends a second request, and gives the reading that shows the first to be outdated by it, if it is. */
async function outdating(
  { eps, settings }: Context,
  first: Opened,
  second: () => Promise<Opened>,
): Promise<Omit<Problem, "message"> | undefined> {
  await second();
  const exchange = await eps.read(first);
  const isOutdated = stateOf("contract", exchange, settings.pointers) === "OUTDATED";
  return isOutdated ? { pointer: "/status", expected: first.state, actual: "OUTDATED", exchange } : undefined;
}

export const requestChecks = [
  check({
    id: "eps.requests.ambita-broker",
    level: "must",
    source: SOURCE.requests("status 201"),
    title: "A request that matches at an Ambita broker gives 201 with the contracts",
    notApplicable: needs(),
    async run(context) {
      const opened = await shared(context, "contract", "ready");
      expectCreation(opened, 201);
      if (opened.state === "INVALID_BUYER") misfit(opened, "The request matched nothing");
      expectStatedCount(context, opened, opened.exchange);
      requireContracts(opened);
    },
  }),

  check({
    id: "eps.requests.not-ready",
    level: "must",
    source: SOURCE.requests("existsSettlementsNotReady"),
    title: "An incomplete settlement is accepted, left out of contracts and flagged in existsSettlementsNotReady",
    notApplicable: needs("notReady"),
    async run(context) {
      const opened = await context.eps.open("contract", "notReady");
      const { exchange } = opened;
      expectCreation(opened, 201);
      if (opened.state === "INVALID_BUYER") misfit(opened, "The request matched nothing");
      expectStatedCount(context, opened, exchange);
      const pointer = "/existsSettlementsNotReady";
      const flag = valueAt(exchange.response.json, pointer);
      if (flag === true) return;
      if (contractsOf(exchange).length > 0) misfit(opened, "The settlement is ready");
      fail({ message: "An incomplete settlement is not flagged", pointer, expected: "true", actual: show(flag) });
    },
  }),

  check({
    id: "eps.requests.no-match",
    level: "must",
    source: SOURCE.requests("status 400, and states"),
    title: "A request that matches nothing at an Ambita broker gives 400 or INVALID_BUYER",
    notApplicable: needs(),
    async run(context) {
      const { eps, settings } = context;
      const twin = await shared(context, "contract", "ready");
      const call = eps.creation("contract", eps.values("ready", { buyer: eps.unknownBuyer() }));
      const exchange = await eps.create("contract", call);
      if (!isSuccess(exchange)) {
        expect(exchange).to.be.refused(400);
        return;
      }
      const actual = stateOf("contract", exchange, settings.pointers);
      if (actual === "PENDING") misfit(twin, "EPS treats the broker as external");
      if (actual !== "ACCEPTED") return;
      const message = "A request for an unknown buyer is accepted";
      await failIfRead(context, twin, "buyer", { message, expected: "400 or INVALID_BUYER", actual, exchange });
    },
  }),

  check({
    id: "eps.requests.external-broker",
    level: "must",
    source: SOURCE.requests("status 202"),
    title: "A request to an external broker gives 202, and is ACCEPTED once the broker has found a match",
    notApplicable: needs("external"),
    async run(context) {
      const opened = await context.eps.open("contract", "external");
      expectCreation(opened, 202);
      const { state, exchange } = await answered(context, opened);
      if (state !== "ACCEPTED") misfit(opened, "The broker did not accept the request");
      expectStatedCount(context, opened, exchange);
    },
  }),

  check({
    id: "eps.requests.invalid-buyer",
    level: "must",
    source: SOURCE.requests("states"),
    title: "A request is INVALID_BUYER once an external broker has found no match",
    notApplicable: needs("external"),
    async run(context) {
      const opened = await context.eps.open("contract", "external", { buyer: context.eps.unknownBuyer() });
      const { state: actual, exchange } = await answered(context, opened);
      if (actual === "INVALID_BUYER" || !RESOURCES.contract.states.includes(actual)) return;
      const message = "A request for an unknown buyer ends in the wrong state";
      const problem = { message, pointer: "/status", expected: "INVALID_BUYER", actual, exchange };
      await failIfRead(context, opened, "buyer", problem);
    },
  }),

  check({
    id: "eps.requests.unsupported-broker",
    level: "may",
    source: SOURCE.assumed,
    title: "A request to a broker that cannot take contract requests is refused with 400",
    notApplicable: needs("intentionOnly"),
    async run(context) {
      const { eps } = context;
      await shared(context, "contract", "ready");
      expect(await eps.create("contract", eps.creation("contract", eps.values("intentionOnly")))).to.be.refused(400);
    },
  }),

  ...commonChecks("contract"),

  check({
    id: "eps.requests.repeat",
    level: "must",
    source: REPEATS,
    title: "A repeat with the same broker and reference is allowed, and makes all earlier requests OUTDATED",
    notApplicable: needs(),
    async run(context) {
      const { eps, poll, settings } = context;
      const first = await eps.open("contract", "ready");
      const repeat = async (): Promise<Opened> => {
        const exchange = await eps.create("contract", eps.creation("contract", first.values));
        expect(exchange).to.be.accepted();
        return eps.opened("contract", "ready", first.values, exchange);
      };
      const [second, third] = [await repeat(), await repeat()];
      if (new Set([first.id, second.id, third.id]).size < 3) {
        fail({ message: "A repeat gets the id of an earlier request", pointer: "/requestUid" });
      }
      for (const earlier of [first, second]) {
        if (await poll(async () => (await eps.state(earlier)) === "OUTDATED" || undefined)) continue;
        const exchange = await eps.read(earlier);
        const actual = stateOf("contract", exchange, settings.pointers);
        if (actual === "OUTDATED") continue;
        const message = "An earlier request is not outdated by a repeat";
        const problem = { message, pointer: "/status", expected: "OUTDATED", actual, exchange };
        await failIfRead(context, first, "reference", problem);
      }
      if ((await eps.state(third)) !== "OUTDATED") return;
      const problem = { message: "The repeat itself is outdated", pointer: "/status", actual: "OUTDATED" };
      await failIfRead(context, first, "reference", { ...problem, exchange: await eps.read(third) });
    },
  }),

  check({
    id: "eps.requests.other-reference",
    level: "must",
    source: REPEATS,
    title: "A request with another reference leaves earlier ones live",
    notApplicable: needs(),
    async run(context) {
      const first = await context.eps.open("contract", "ready");
      const seen = await outdating(context, first, () => context.eps.open("contract", "ready"));
      const message = "A request with another reference outdates an earlier one";
      if (seen) await failIfRead(context, first, "reference", { message, ...seen });
    },
  }),

  check({
    id: "eps.requests.other-broker",
    level: "may",
    source: SOURCE.assumed,
    title: "The same reference at another broker leaves earlier requests live",
    notApplicable: needs("external"),
    async run(context) {
      const first = await context.eps.open("contract", "ready");
      const { reference } = first.values;
      const seen = await outdating(context, first, () => context.eps.open("contract", "external", { reference }));
      if (seen) fail({ message: "A request to another broker outdates an earlier one", ...seen });
    },
  }),

  check({
    id: "eps.requests.outdated-cleared",
    level: "may",
    source: `${REPEATS}; how it shows is our assumption`,
    title: "An outdated request no longer lists its contracts",
    notApplicable: needs(),
    async run(context) {
      const first = await context.eps.open("contract", "ready");
      requireContracts(first);
      await repeated(context, first);
      const left = contractsOf(await context.eps.read(first)).length;
      const message = "An outdated request still lists contracts";
      if (left > 0) fail({ message, pointer: "/contracts", expected: "0", actual: String(left) });
    },
  }),
];
