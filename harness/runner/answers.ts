import { responseFor } from "../contract/response.js";
import { isObject } from "../input/json.js";
import { type Exchange, isSuccess, outcomeOf } from "../transport/exchange.js";

/** What two requests share when one is the valid twin of the other. */
export function callOf({ match, request }: Exchange): string {
  return match?.operation.id ?? `${request.method} ${request.url.pathname}`;
}

/** A success that holds nothing, where the contract promises a body. */
export function isHollow(exchange: Exchange): boolean {
  const { match, response } = exchange;
  const isEmpty = response.text?.trim() === "" || response.json === null || isMemberless(response.json);
  if (!isEmpty || exchange.isRightlyEmpty || !match || !isSuccess(exchange)) return false;
  const own = responseFor(match.operation, response.status);
  const successes = Object.entries(match.operation.responses).filter(([status]) => status.startsWith("2"));
  const promised = own ? [own] : successes.map(([, success]) => success);
  return promised.length > 0 && promised.every(({ content }) => Object.keys(content).length > 0);
}

function isMemberless(json: unknown): boolean {
  return isObject(json) && Object.keys(json).length === 0;
}

/** Whether the bank did what was asked, and answered with something. */
export function isTaken(exchange: Exchange): boolean {
  return isSuccess(exchange) && exchange.rejectedAs === undefined && !isHollow(exchange);
}

export function whyUnusable(exchange: Exchange): string {
  const outcome = `${outcomeOf(exchange)}${isHollow(exchange) ? " with nothing in it" : ""}`;
  return `This rests on ${callOf(exchange)}, to which the bank answers ${outcome}.`;
}
