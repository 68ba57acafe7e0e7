import { block } from "../../../harness/runner/expect.js";
import { accepted, type Proof } from "../../../harness/runner/proof.js";
import type { Context } from "../chapters.js";
import { contractsOf } from "../contract/resources.js";
import type { Kind } from "../contract/templates.js";
import type { TestCaseName } from "../settings.js";
import type { Opened, Reading } from "./api.js";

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
export function expectCreation(opened: Opened, status: 201 | 202): Proof {
  const given = opened.exchange.response.status;
  if (status === 201 && given === 202 && opened.state !== "ACCEPTED")
    misfit(opened, "EPS treats the broker as external");
  if (status === 202 && given === 201 && opened.state !== "PENDING") misfit(opened, "EPS treats the broker as its own");
  return accepted(opened.exchange, status);
}

/** The list of states is open, so one that is neither due nor ruled out is no finding. Nor does it show the due one. */
export function otherState(state: string | undefined, due: string): never {
  return block(`EPS shows ${state === undefined ? "no state" : "another state"} where ${due} is due.`);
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

export async function awaitAnswer(context: Context, opened: Opened): Promise<Reading> {
  const result = await context.poll(async () => {
    const reading = await context.eps.look(opened);
    return isAnswered(reading.state) ? reading : undefined;
  });
  return result ?? noAnswer(context);
}

/** Has the external broker answer, and gives the state that follows. */
export async function answered(context: Context, opened: Opened): Promise<Reading> {
  await context.eps.trigger("answer", opened);
  return awaitAnswer(context, opened);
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

/** Repeats a contract request and waits until the first is outdated, as a step towards something else. */
export async function repeated({ eps, poll }: Context, first: Opened): Promise<Opened> {
  const repeat = await eps.open("contract", first.testCase, first.values);
  const isOutdated = await poll(async () => (await eps.state(first)) === "OUTDATED" || undefined);
  return isOutdated ? repeat : block("A repeat did not make the earlier request OUTDATED.", "eps.requests.repeat");
}
