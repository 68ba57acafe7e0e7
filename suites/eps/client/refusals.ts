// EPS has one status, 400, for invalid input, no match and a repeat, and no reason codes. So only a second request
// can show what a refusal was for.
import { block, fail, problemOf } from "../../../harness/runner/expect.js";
import type { Problem } from "../../../harness/runner/outcome.js";
import { allowFor, type Proof, refused, seen } from "../../../harness/runner/proof.js";
import { type Exchange, isSuccess } from "../../../harness/transport/exchange.js";
import type { Context } from "../chapters.js";
import { RESOURCES } from "../contract/resources.js";
import type { Values } from "../contract/templates.js";
import type { Opened } from "./api.js";

/** Neither a success nor a server error. */
export function isRefusal(exchange: Exchange): boolean {
  return !isSuccess(exchange) && exchange.response.status < 500;
}

/** Sends one more like `twin`. A guard against repeats, a quota or an outage would refuse that too. */
export async function requireStillTaken({ eps }: Context, { kind, testCase, values: { flow } }: Opened): Promise<void> {
  const values = eps.values(testCase, { flow });
  const exchange = await eps.create(kind, eps.creation(kind, values));
  if (!isSuccess(exchange)) {
    block(
      `EPS answers a further valid ${RESOURCES[kind].noun} under a new reference with ${eps.refusalOf(exchange)}, ` +
        "so its refusal of a faulty one proves nothing.",
    );
  }
  eps.opened(kind, testCase, values, exchange);
}

/** The faulty sibling of `twin` got 400, and got it for its defect. */
export async function creationRefused(
  context: Context,
  twin: Opened,
  exchange: Exchange,
  code?: string,
): Promise<Proof> {
  if (isRefusal(exchange)) await requireStillTaken(context, twin);
  return refused(exchange, 400, code);
}

/** Judges an answer by our assumption. Another answer is a note, but one that shows nothing blocks the case as well. */
export async function asAssumed(
  { report }: Context,
  exchange: Exchange,
  judge: () => Proof | Promise<Proof>,
): Promise<Proof> {
  try {
    return await judge();
  } catch (error) {
    const problem = problemOf(error);
    if (!problem) throw error;
    report(problem);
    return seen(exchange);
  }
}

/** Sends one like `twin` that lacks the member with this variable. */
export async function sendWithout({ eps }: Context, twin: Opened, variable: keyof Values): Promise<Exchange> {
  const { kind, testCase } = twin;
  const send = (flow: string): Promise<Exchange> =>
    eps.create(kind, eps.creation(kind, eps.values(testCase, { flow }), variable));
  const exchange = await send("DIGITAL");
  if (kind !== "intention" || variable !== "reference" || !isRefusal(exchange)) return exchange;
  // With no reference it may repeat an earlier intention, even of another run. Only one of the two flows can.
  allowFor(exchange);
  return send("PAPER");
}

/**
 * Fails with a problem that holds only if EPS reads a variable from where our template puts it. If it takes the request
 * without that member too, it may never have read it.
 */
export async function failIfRead(
  context: Context,
  twin: Opened,
  variable: keyof Values,
  problem: Problem,
): Promise<never> {
  const probe = await sendWithout(context, twin, variable);
  if (isRefusal(probe)) fail(problem);
  return block(
    `EPS answers ${probe.response.status} to a ${RESOURCES[twin.kind].noun} without the member that holds ` +
      `{{${variable}}}, so it may not be reading it; check eps.requests.${twin.kind}.json.`,
  );
}
