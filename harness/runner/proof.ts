// A check or case passes only by returning a Proof, and only these functions make one.
import { type Exchange, isSuccess, outcomeOf } from "../transport/exchange.js";
import { callOf, isHollow, isTaken, whyUnusable } from "./answers.js";
import { block, expect, fail } from "./expect.js";
import { Proof } from "./outcome.js";
import { Scope } from "./scope.js";

export type { Proof };

/** A valid request was carried out: with one of these statuses, or with any 2xx when none is given. */
export function accepted(exchange: Exchange, ...statuses: number[]): Proof {
  expect(exchange).to.be.accepted(...statuses);
  if (exchange.rejectedAs !== undefined)
    fail({ message: "A valid request is refused", expected: "2xx", actual: outcomeOf(exchange), exchange });
  return seen(exchange);
}

/** A faulty request was refused with one of these statuses and, if it carries error codes, with one of these. */
export function refused(
  exchange: Exchange,
  statuses: number | readonly number[],
  codes?: string | readonly string[],
): Proof {
  // Even the wrong refusal is no finding where the bank refuses the valid request too.
  if (!isSuccess(exchange) && exchange.response.status < 500) requireTwin(exchange);
  expect(exchange).to.be.refused(statuses, codes);
  return seenAlone(exchange);
}

/**
 * The check has compared these answers with its title by itself. One that can show nothing blocks the case: a server
 * error, an empty answer, or a refusal without a twin.
 */
export function seen(...exchanges: [Exchange, ...Exchange[]]): Proof {
  for (const exchange of exchanges) {
    if (exchange.response.status >= 500 || isHollow(exchange)) block(whyUnusable(exchange));
    if (!isTaken(exchange)) requireTwin(exchange);
  }
  return seenAlone(...exchanges);
}

/** As `seen`, for an answer that was read to get on: a refusal blocks the case too. */
export function shown(exchange: Exchange, blockedBy?: string): Exchange {
  if (!isTaken(exchange)) block(whyUnusable(exchange), blockedBy);
  return exchange;
}

/** For a call that has no valid form, such as a method that the endpoint lacks. Its refusal then counts by itself. */
export function withoutTwin(exchange: Exchange): Exchange {
  twinless.add(exchange);
  return exchange;
}

/** Says that the check has dealt with a refusal, such as a legal one that leads to another try. It proves nothing. */
export function allowFor(exchange: Exchange): Exchange {
  Scope.current.doubts.delete(exchange);
  return exchange;
}

/** For what HTTP does not show: a refusal in the TLS handshake, or what the customer met at the bank. */
export function seenOutsideHttp(): Proof {
  return new Proof([]);
}

const twinless = new WeakSet<Exchange>();

function requireTwin(refusal: Exchange): void {
  if (twinless.has(refusal) || Scope.current.hasTwinOf(refusal)) return;
  block(`No valid ${callOf(refusal)} was seen to succeed, so its refusal (${outcomeOf(refusal)}) proves nothing.`);
}

function seenAlone(...exchanges: Exchange[]): Proof {
  return new Proof(exchanges.map((exchange) => allowFor(exchange).entry));
}
