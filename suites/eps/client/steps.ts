import { block, expect, fail } from "../../../harness/runner/expect.js";
import type { Problem } from "../../../harness/runner/requirement.js";
import { type Exchange, isSuccess } from "../../../harness/transport/exchange.js";
import type { Context } from "../chapters.js";
import { contractsOf, RESOURCES, stateOf } from "../contract/resources.js";
import type { Kind, Values } from "../contract/templates.js";
import type { TestCaseName } from "../settings.js";
import type { Opened } from "./api.js";

const ANSWERED = new Set<string | undefined>(["ACCEPTED", "INVALID_BUYER", "OUTDATED", "REJECTED"]);

export function isAnswered(state: string | undefined): boolean {
  return ANSWERED.has(state);
}

/** One valid request for all checks that only read it, or that need to know that the valid twin is accepted. */
export function shared({ eps, once }: Context, kind: Kind, testCase: TestCaseName): Promise<Opened> {
  return once(`${kind} ${testCase}`, () => eps.open(kind, testCase));
}

export function misfit({ testCase }: Opened, seen: string): never {
  return block(`${seen}; check that eps.testCases.${testCase} is the kind of settlement that its name says.`);
}

/** 201 from an Ambita broker, 202 from an external one. The other kind's proper answer points at the test data. */
export function expectCreation(opened: Opened, status: 201 | 202): void {
  const given = opened.exchange.response.status;
  if (status === 201 && given === 202 && opened.state !== "ACCEPTED")
    misfit(opened, "EPS treats the broker as external");
  if (status === 202 && given === 201 && opened.state !== "PENDING") misfit(opened, "EPS treats the broker as its own");
  expect(opened.exchange).to.be.accepted(status);
}

export function requireContracts(opened: Opened): unknown[] {
  const contracts = contractsOf(opened.exchange);
  return contracts.length > 0 ? contracts : misfit(opened, "The request gave no contract");
}

export function requireSettlement({ settings }: Context, opened: Opened): string {
  const [settlement] = opened.settlements;
  if (settlement !== undefined) return settlement;
  if (opened.kind === "intention")
    block("The intention got no settlementUniqueIdentifier.", "eps.general.response-body");
  requireContracts(opened);
  return block(
    `A contract has nothing at ${settings.pointers.contract.settlement}; set eps.pointers.contract.settlement.`,
  );
}

function noAnswer({ target }: Context): never {
  return block(`The broker did not answer within ${target.waitFor} s; raise waitFor, or set eps.triggers.answer.`);
}

/** Has the external broker answer, and gives the state that follows. */
export async function answered(context: Context, opened: Opened): Promise<{ state: string; exchange: Exchange }> {
  const { eps, poll, settings } = context;
  await eps.trigger("answer", opened);
  const result = await poll(async () => {
    const exchange = await eps.read(opened);
    const state = stateOf(opened.kind, exchange, settings.pointers);
    if (state !== undefined) return isAnswered(state) ? { state, exchange } : undefined;
    if (opened.kind === "contract") block("The request has no status.", "eps.general.response-body");
    return block(`An intention has nothing at ${settings.pointers.intentionState}; set eps.pointers.intentionState.`);
  });
  return result ?? noAnswer(context);
}

/** An intention that the external broker has accepted, or has rejected because of its buyer. */
export async function answeredIntention(context: Context, wanted: "ACCEPTED" | "REJECTED"): Promise<Opened> {
  const { eps } = context;
  const opened = await eps.open("intention", "external", wanted === "REJECTED" ? { buyer: eps.unknownBuyer() } : {});
  const { state } = await answered(context, opened);
  if (state === wanted) return opened;
  if (wanted === "ACCEPTED") misfit(opened, "The broker did not accept the intention");
  return block("The broker did not reject an intention for an unknown buyer.", "eps.intentions.states");
}

/**
 * Fails with a problem that holds only if EPS reads a variable from where our template puts it. If it takes the request
 * without that member too, it may never have read it.
 */
export async function failIfRead(
  { eps }: Context,
  { kind, testCase }: Opened,
  variable: keyof Values,
  problem: Problem,
): Promise<never> {
  const probe = await eps.create(kind, eps.creation(kind, eps.values(testCase), variable));
  if (!isSuccess(probe)) fail(problem);
  return block(
    `EPS takes a ${RESOURCES[kind].noun} without the member that holds {{${variable}}}, so it may not be reading it; ` +
      `check eps.requests.${kind}.json.`,
  );
}

/** Repeats a contract request and waits until the first is outdated, as a step towards something else. */
export async function repeated({ eps, poll }: Context, first: Opened): Promise<Opened> {
  const repeat = await eps.open("contract", first.testCase, first.values);
  const isOutdated = await poll(async () => (await eps.state(first)) === "OUTDATED" || undefined);
  return isOutdated ? repeat : block("A repeat did not make the earlier request OUTDATED.", "eps.requests.repeat");
}
