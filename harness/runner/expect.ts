import { Assertion, AssertionError, expect } from "chai";
import { Blocked } from "../transport/blocked.js";
import { type Exchange, isSuccess, outcomeOf } from "../transport/exchange.js";
import type { Problem } from "./outcome.js";

declare global {
  // eslint-disable-next-line @typescript-eslint/no-namespace -- chai is extended through its global namespace
  namespace Chai {
    interface Assertion {
      /** The exchange succeeded: with one of these statuses, or with any 2xx when none is given. */
      accepted(...statuses: number[]): void;
      /** The exchange was refused with one of these statuses and, if it carries error codes, with one of these. */
      refused(statuses: number | readonly number[], codes?: string | readonly string[]): void;
    }
  }
}

class Failure extends AssertionError<object> {
  constructor(readonly problem: Problem) {
    super(problem.message);
  }
}

export class NotApplicable extends Error {}

/** A part of the title that could not be seen, although nothing is wrong with the bank or the target. */
export class Skipped extends NotApplicable {}

/** Ends the case with a finding. */
export function fail(problem: Problem): never {
  throw new Failure(problem);
}

/** Ends the case as untested, which makes the run incomplete. Say what the user can do about it. */
export function block(reason: string, blockedBy?: string): never {
  throw new Blocked(reason, blockedBy);
}

/**
 * Ends the case because the bank's legal answer leaves nothing to test. If that goes for all its cases, the requirement
 * does not apply. Beside a case that was tested it is blocked, since only a part of its title was seen.
 */
export function skip(reason: string): never {
  throw new Skipped(reason);
}

/** Ends a case that the title does not claim at this bank. The other cases decide. */
export function leaveOut(reason: string): never {
  throw new NotApplicable(reason);
}

/** The problem that a failed assertion stands for. Any other error is the tool's fault, never the bank's. */
export function problemOf(error: unknown): Problem | undefined {
  if (error instanceof Failure) return error.problem;
  if (!(error instanceof Error) || error.name !== "AssertionError") return undefined;
  const { expected, actual } = error as { expected?: unknown; actual?: unknown };
  // `expect(value, "message")` puts the message before chai's own words, which quote the values.
  const [message = "", own] = error.message.split(": expected ");
  return { message, expected: expected === undefined ? own : show(expected), actual: show(actual) };
}

export function show(value: unknown): string {
  return value === undefined ? "nothing" : typeof value === "string" && value !== "" ? value : JSON.stringify(value);
}

export function anyOf(values: readonly (string | number)[]): string {
  return values.length > 1 ? `${values.slice(0, -1).join(", ")} or ${values.at(-1) ?? ""}` : values.join("");
}

Assertion.addMethod("accepted", function (this: Chai.AssertionStatic, ...statuses: number[]) {
  const exchange = this._obj as Exchange;
  const { status } = exchange.response;
  if (statuses.length > 0 ? statuses.includes(status) : isSuccess(exchange)) return;
  const message = isSuccess(exchange)
    ? "A valid request succeeds with the wrong status"
    : `A valid request ${status >= 500 ? "causes a server error" : "is refused"}`;
  fail({ message, expected: anyOf(statuses) || "2xx", actual: outcomeOf(exchange), exchange });
});

Assertion.addMethod("refused", function (this: Chai.AssertionStatic, ...given: Parameters<Chai.Assertion["refused"]>) {
  const exchange = this._obj as Exchange;
  const [oneOrMoreStatuses, oneOrMoreCodes = []] = given;
  const statuses = typeof oneOrMoreStatuses === "number" ? [oneOrMoreStatuses] : oneOrMoreStatuses;
  const codes = typeof oneOrMoreCodes === "string" ? [oneOrMoreCodes] : oneOrMoreCodes;
  const { status } = exchange.response;
  const hasCode =
    codes.length === 0 || exchange.codes.length === 0 || codes.some((code) => exchange.codes.includes(code));
  if (statuses.includes(status) && hasCode) return;
  const [kind, outcome] = isSuccess(exchange)
    ? ["accepted", "is accepted"]
    : status >= 500
      ? ["server-error", "causes a server error"]
      : statuses.includes(status)
        ? ["wrong-code", "is refused with the wrong code"]
        : ["wrong-status", "is refused with the wrong status"];
  fail({
    message: `A request that must be refused ${outcome}`,
    kind,
    pointer: exchange.request.defect?.pointer,
    expected: `${anyOf(statuses)} ${anyOf(codes)}`.trim(),
    actual: outcomeOf(exchange),
    exchange,
  });
});

export { expect };
