import { block } from "../../../harness/runner/expect.js";
import { accepted, type Proof, seen } from "../../../harness/runner/proof.js";
import { type Exchange, isSuccess } from "../../../harness/transport/exchange.js";
import type { Context } from "../chapters.js";
import { isEmpty, stateOf } from "../contract/resources.js";
import type { Opened } from "./api.js";
import { misfit, requireSettlement } from "./steps.js";

/** The intention that the shortcut on `request` stands for. */
export function sendInFull({ eps }: Context, request: Opened, flow: string): Promise<Exchange> {
  return eps.create("intention", eps.creation("intention", { ...request.values, flow }));
}

/** Sets the intention for a request's first contract, and requires a sign that it is set. */
export async function setByShortcut(context: Context, request: Opened, flow: string): Promise<Proof> {
  const { eps, settings } = context;
  const exchange = await eps.create("intention", eps.shortcut(request, requireSettlement(context, request), flow));
  const { status, text = "", json } = exchange.response;
  // The path is documented, but method and body are not: only the target can vouch for those.
  const isFault = settings.requests.shortcut.json !== undefined && (status === 404 || status >= 500);
  if (!isSuccess(exchange) && !isFault) {
    block(`EPS answers our intention shortcut with ${eps.refusalOf(exchange)}; check eps.requests.shortcut.`);
  }
  const proof = accepted(exchange);
  if (stateOf("intention", exchange, settings.pointers) === "REJECTED") misfit(request, "The shortcut is REJECTED");
  if (text.trim() !== "" && !isEmpty(json)) return proof;

  // An empty answer is legal. The intention then shows in that EPS refuses its repeat, and takes a new one.
  const repeat = await sendInFull(context, request, flow);
  if (repeat.response.status !== 400) {
    block("The intention shortcut has an empty answer, and the same intention is not refused as a repeat after it.");
  }
  await eps.open("intention", request.testCase, { flow });
  return seen(exchange, repeat);
}
