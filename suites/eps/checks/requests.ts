import { valueAt } from "../../../harness/input/json.js";
import { block, fail, show } from "../../../harness/runner/expect.js";
import type { Problem } from "../../../harness/runner/outcome.js";
import { accepted, type Proof, seen } from "../../../harness/runner/proof.js";
import { type Exchange, isSuccess } from "../../../harness/transport/exchange.js";
import { type Context, epsChapter, needs, SOURCE } from "../chapters.js";
import type { Opened } from "../client/api.js";
import { asAssumed, creationRefused, failIfRead } from "../client/refusals.js";
import { answered, expectCreation, misfit, otherState, repeated, requireContracts, shared } from "../client/steps.js";
import { contractsOf, stateOf } from "../contract/resources.js";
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

/** Shows that `second` has left `first` live, or hands the reading that shows otherwise to `object`. */
async function staysLive(
  context: Context,
  first: Opened,
  second: Opened,
  object: (problem: Omit<Problem, "message">) => Promise<never>,
): Promise<Proof> {
  const expectLive = async (): Promise<Proof> => {
    const { state: actual, exchange } = await context.eps.look(first);
    if (actual === "OUTDATED") await object({ pointer: "/status", expected: first.state, actual, exchange });
    return actual === first.state ? seen(exchange) : otherState(actual, "that of the first answer");
  };
  await expectLive();
  // EPS may outdate a moment later. It has got that far once a repeat has outdated the second request.
  await repeated(context, second);
  return expectLive();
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
      const proof = expectCreation(opened, 201);
      expectStatedCount(context, opened, opened.exchange);
      requireContracts(opened);
      return proof;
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
      const proof = expectCreation(opened, 201);
      expectStatedCount(context, opened, exchange);
      const pointer = "/existsSettlementsNotReady";
      const flag = valueAt(exchange.response.json, pointer);
      const isListed = contractsOf(exchange).length > 0;
      if (flag !== true) {
        if (isListed) misfit(opened, "The settlement is ready");
        fail({ message: "An incomplete settlement is not flagged", pointer, expected: "true", actual: show(flag) });
      }
      if (isListed && context.settings.testCases.notReady?.contracts === undefined) {
        block("The request lists a contract, which may be the incomplete one; set eps.testCases.notReady.contracts.");
      }
      return opened.state === "ACCEPTED" ? proof : otherState(opened.state, "ACCEPTED");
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
      if (!isSuccess(exchange)) return creationRefused(context, twin, exchange);
      const actual = stateOf("contract", exchange, settings.pointers);
      if (actual === "PENDING") misfit(twin, "EPS treats the broker as external");
      if (actual === "INVALID_BUYER") return seen(exchange);
      if (actual !== "ACCEPTED") otherState(actual, "INVALID_BUYER");
      const message = "A request for an unknown buyer is accepted";
      return failIfRead(context, twin, "buyer", { message, expected: "400 or INVALID_BUYER", actual, exchange });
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
      return seen(opened.exchange, exchange);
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
      if (actual === "INVALID_BUYER") return seen(exchange);
      if (actual === "REJECTED") otherState(actual, "INVALID_BUYER");
      const message = "A request for an unknown buyer ends in the wrong state";
      const problem = { message, pointer: "/status", expected: "INVALID_BUYER", actual, exchange };
      return failIfRead(context, opened, "buyer", problem);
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
      const twin = await shared(context, "contract", "ready");
      // A broker that EPS does not know would be refused too.
      await shared(context, "intention", "intentionOnly");
      const exchange = await eps.create("contract", eps.creation("contract", eps.values("intentionOnly")));
      return asAssumed(context, exchange, () => creationRefused(context, twin, exchange));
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
      const { eps, poll } = context;
      const first = await eps.open("contract", "ready");
      const repeat = async (): Promise<Opened> => {
        const exchange = await eps.create("contract", eps.creation("contract", first.values));
        accepted(exchange);
        return eps.opened("contract", "ready", first.values, exchange);
      };
      const [second, third] = [await repeat(), await repeat()];
      if (new Set([first.id, second.id, third.id]).size < 3) {
        fail({ message: "A repeat gets the id of an earlier request", pointer: "/requestUid" });
      }
      for (const earlier of [first, second]) {
        if (await poll(async () => (await eps.state(earlier)) === "OUTDATED" || undefined)) continue;
        const { state: actual, exchange } = await eps.look(earlier);
        if (actual === "OUTDATED") continue;
        const message = "An earlier request is not outdated by a repeat";
        const problem = { message, pointer: "/status", expected: "OUTDATED", actual, exchange };
        await failIfRead(context, first, "reference", problem);
      }
      const { state: actual, exchange } = await eps.look(third);
      if (actual !== "OUTDATED") return seen(exchange);
      const problem = { message: "The repeat itself is outdated", pointer: "/status", actual, exchange };
      return failIfRead(context, first, "reference", problem);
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
      const second = await context.eps.open("contract", "ready");
      const message = "A request with another reference outdates an earlier one";
      return staysLive(context, first, second, (problem) =>
        failIfRead(context, first, "reference", { message, ...problem }),
      );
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
      const second = await context.eps.open("contract", "external", { reference: first.values.reference });
      const message = "A request to another broker outdates an earlier one";
      return staysLive(context, first, second, (problem) => fail({ message, ...problem }));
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
      const { exchange } = await context.eps.look(first);
      const left = contractsOf(exchange).length;
      const message = "An outdated request still lists contracts";
      if (left > 0) fail({ message, pointer: "/contracts", expected: "0", actual: String(left) });
      return seen(exchange);
    },
  }),
];
