import { anyOf, block, fail, skip } from "../../../harness/runner/expect.js";
import type { Level, Problem } from "../../../harness/runner/requirement.js";
import type { Toolkit } from "../../../harness/runner/toolkit.js";
import { type Exchange, isSuccess, outcomeOf } from "../../../harness/transport/exchange.js";
import type { Refusal } from "../contract/error-table.js";
import { CAPABILITY_CODES, errorItems, hasCode, hasDocumentedCode, REQUEST_CODES } from "../contract/errors.js";
import { refusalProblems } from "../contract/refusals.js";
import { INTERNAL_FAULT } from "./api.js";

const PREPARED = "The server replays prepared answers, and has none that fits this request.";

export function refusedProblem(exchange: Exchange, level?: Level): Problem {
  const [pointer] = errorItems(exchange).flatMap(({ paths }) => paths);
  return {
    message: "A valid request is refused",
    pointer,
    expected: "200",
    actual: outcomeOf(exchange),
    exchange,
    level,
  };
}

export interface Certainty {
  /** Lower than the check's, where this case is less certain. */
  level?: Level;
}

/** Turns the answer to a request that is known to be valid, or invalid, into findings. */
export class Outcomes {
  constructor(
    private readonly toolkit: Toolkit,
    readonly isPrepared: boolean,
  ) {}

  /** For a request whose twin is accepted and that differs from it in one valid value. */
  accepted(exchange: Exchange, { level, declared }: Certainty & { declared?: boolean } = {}): boolean {
    if (isSuccess(exchange)) return true;
    if (hasCode(exchange, CAPABILITY_CODES) && !hasCode(exchange, REQUEST_CODES) && !this.isPrepared) {
      if (declared) block(`The target says that this is offered, but the answer is ${outcomeOf(exchange)}.`);
      const message = "The bank does not take a request that Mastercard's rules allow";
      this.toolkit.report({ ...refusedProblem(exchange, "may"), message });
      skip(`The bank does not offer this (${outcomeOf(exchange)}).`);
    }
    // Mastercard has further reason codes, whose table could not be read.
    const isUnknown = exchange.codes.length > 0 && !hasCode(exchange, REQUEST_CODES);
    this.report([refusedProblem(exchange, isUnknown && level !== "may" ? "should" : level)]);
    return false;
  }

  /** For a request whose twin is accepted and that differs from it in one defect. */
  refused(exchange: Exchange, { level, ...refusal }: Refusal & Certainty = {}): void {
    const { status } = exchange.response;
    const about = { pointer: exchange.request.defect?.pointer, actual: outcomeOf(exchange), exchange, level };
    if (isSuccess(exchange)) {
      const message =
        level === "may" ? "A request that we expect to be refused is accepted" : "An invalid request is accepted";
      const expected = refusal.documented ? anyOf(refusal.codes ?? []) : "a refusal";
      this.report([{ ...about, message, kind: "accepted", expected }]);
      return;
    }
    if (status >= 500 && !(refusal.documented && hasCode(exchange, refusal.codes ?? []))) {
      // What is merely assumed cannot leave a run incomplete.
      if (level === "may") skip(INTERNAL_FAULT);
      block(INTERNAL_FAULT);
    }
    if (refusal.documented && errorItems(exchange).length === 0 && !this.isPrepared) {
      block("The refusal holds no error that could be read. See obc.errors.shape.", "obc.errors.shape");
    }
    const problems = refusalProblems(exchange, refusal);
    const isCallersFault = REQUEST_CODES.includes(refusal.codes?.[0] ?? "FORMAT_ERROR");
    if (status !== 400 && isCallersFault && level !== "may" && !hasDocumentedCode(exchange)) {
      problems.push({
        message: "An invalid request is refused with the wrong status",
        kind: "wrong-status",
        expected: "400",
      });
    }
    this.report(problems.map((problem) => ({ ...about, ...problem, level: problem.level ?? level })));
  }

  /** Blocks the case unless a valid request that another check tests was accepted. */
  async twinAccepted(exchange: Exchange, testedBy: string): Promise<void> {
    if (isSuccess(exchange)) return;
    if (this.isPrepared) skip(PREPARED);
    await this.toolkit.setup(testedBy, () => fail(refusedProblem(exchange)));
  }

  /** That prepared answers follow the rules is not promised, so there a problem is a note and its case is untested. */
  report(problems: Problem[]): void {
    for (const problem of problems) this.toolkit.report(this.isPrepared ? { ...problem, level: "may" } : problem);
    if (this.isPrepared && problems.length > 0) skip(PREPARED);
  }
}
