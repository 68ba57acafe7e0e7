import { isObject } from "../../../harness/input/json.js";
import { isTaken } from "../../../harness/runner/answers.js";
import { anyOf, block, fail, leaveOut, skip } from "../../../harness/runner/expect.js";
import type { Level, Problem } from "../../../harness/runner/outcome.js";
import { type Proof, refused, seen, shown } from "../../../harness/runner/proof.js";
import type { Toolkit } from "../../../harness/runner/toolkit.js";
import { type Exchange, isSuccess, outcomeOf } from "../../../harness/transport/exchange.js";
import type { Refusal } from "../contract/error-table.js";
import { errorItems, hasCode, hasDocumentedCode, REQUEST_CODES } from "../contract/errors.js";
import { refusalProblems } from "../contract/refusals.js";
import { codesBlameAnother, isDeclined, namesTheDefect, pathsBlameAnother } from "../contract/situations.js";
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

/** Blocks the case on an answer that lacks what is needed of it. The rule for its body has the finding. */
export function blockOnBody({ match }: Exchange, reason: string): never {
  const rule = match?.operation.id === "sepaConsent" ? "obc.sepa-consent.response" : "obc.response.body";
  block(`${reason} See ${rule}.`, rule);
}

/** A success that can be read. */
export function readable(exchange: Exchange): Exchange {
  if (!isObject(shown(exchange).response.json)) blockOnBody(exchange, "The answer is no JSON object.");
  return exchange;
}

export interface Certainty {
  /** Lower than the check's, where this case is less certain. */
  level?: Level;
}

export interface Acceptance extends Certainty {
  /** Whether the target says that the bank takes it. */
  declared?: boolean;
  /** The title leaves a bank free to decline this value. */
  mayDecline?: boolean;
}

export interface Expectation extends Refusal, Certainty {
  /** Sends the request without its defect. */
  control?: () => Promise<Exchange>;
}

/** Turns the answer to a request that is known to be valid, or invalid, into findings or a proof. */
export class Outcomes {
  constructor(
    private readonly toolkit: Toolkit,
    readonly isPrepared: boolean,
  ) {}

  /** For a request whose twin is accepted and that differs from it in one valid value. */
  accepted(exchange: Exchange, { level, declared, mayDecline }: Acceptance = {}): Proof {
    if (exchange.rejectedAs !== undefined) block(`The bank rejects a valid request (${outcomeOf(exchange)}).`);
    if (isSuccess(exchange)) return seen(readable(exchange));
    if (isDeclined(exchange) && !this.isPrepared) {
      if (declared) block(`The target says that this is offered, but the answer is ${outcomeOf(exchange)}.`);
      const message = "The bank does not take a request that Mastercard's rules allow";
      this.toolkit.report({ ...refusedProblem(exchange, "may"), message });
      const reason = `The bank does not offer this (${outcomeOf(exchange)}).`;
      return mayDecline || level === "may" ? leaveOut(reason) : skip(reason);
    }
    if (level === "may") {
      this.report([refusedProblem(exchange, level)]);
      leaveOut(`A value that we made up is refused (${outcomeOf(exchange)}).`);
    }
    // Mastercard has further reason codes, whose table could not be read.
    const isUnknown = exchange.codes.length > 0 && !hasCode(exchange, REQUEST_CODES);
    return this.fail(refusedProblem(exchange, isUnknown ? "should" : level));
  }

  /** For a request whose twin is accepted and that differs from it in one defect. */
  async refused(exchange: Exchange, { level, control, ...refusal }: Expectation = {}): Promise<Proof> {
    const { status } = exchange.response;
    const { codes = [], paths = [], documented, overtakenBy = [] } = refusal;
    const isAssumed = level === "may";
    const about = { pointer: exchange.request.defect?.pointer, actual: outcomeOf(exchange), exchange, level };
    // A rejection inside a 200 will do only where no source gives the status.
    if (isSuccess(exchange) && !(isAssumed && exchange.rejectedAs !== undefined)) {
      const expected = documented ? anyOf(codes) : "a refusal";
      this.fail({ ...about, message: acceptedMessage(exchange, isAssumed), kind: "accepted", expected });
    }
    const withAnyStatus = documented ? [...codes, ...overtakenBy].filter((code) => !REQUEST_CODES.includes(code)) : [];
    if (status >= 500 && !hasCode(exchange, withAnyStatus)) (isAssumed ? skip : block)(INTERNAL_FAULT);
    if (documented && errorItems(exchange).length === 0 && !this.isPrepared)
      block("The refusal holds no error that could be read. See obc.errors.shape.", "obc.errors.shape");
    if (hasCode(exchange, overtakenBy) && !hasCode(exchange, codes))
      leaveOut(`Another rule of the error table comes first (${outcomeOf(exchange)}).`);
    if (control && !namesTheDefect(exchange) && !this.isPrepared) requireControl(exchange, await control());

    const problems = refusalProblems(exchange, refusal);
    const isCallersFault = REQUEST_CODES.includes(codes[0] ?? "FORMAT_ERROR");
    if (status !== 400 && isCallersFault && !isAssumed && !hasDocumentedCode(exchange)) {
      const message = "An invalid request is refused with the wrong status";
      problems.push({ message, kind: "wrong-status", expected: "400" });
    }
    this.report(problems.map((problem) => ({ ...about, ...problem, level: problem.level ?? level })));
    // Where the table fixes the code or the path, a wrong one is a finding by now.
    const hasOtherCause =
      (!documented && codesBlameAnother(exchange, isAssumed)) ||
      (paths.length > 0 && documented !== "code and path" && !isAssumed && pathsBlameAnother(exchange));
    if (hasOtherCause && problems.every((problem) => problem.level === "may"))
      skip(`The refusal (${outcomeOf(exchange)}) names another cause than the defect in the request.`);
    return status >= 500 ? refused(exchange, status) : seen(exchange);
  }

  /** Blocks the case unless a valid request that another check tests was accepted. */
  async twinAccepted(exchange: Exchange, testedBy: string): Promise<Exchange> {
    if (isSuccess(exchange)) return readable(exchange);
    if (this.isPrepared) skip(PREPARED);
    return this.toolkit.setup(testedBy, () => fail(refusedProblem(exchange)));
  }

  /** That prepared answers follow the rules is not promised, so there a problem is a note and its case is untested. */
  report(problems: Problem[]): void {
    for (const problem of problems) this.toolkit.report(this.isPrepared ? { ...problem, level: "may" } : problem);
    if (this.isPrepared && problems.length > 0) skip(PREPARED);
  }

  /** As `report`, and ends the case. */
  fail(problem: Problem): never {
    if (this.isPrepared) this.report([problem]);
    fail(problem);
  }
}

function acceptedMessage({ rejectedAs }: Exchange, isAssumed: boolean): string {
  if (rejectedAs !== undefined) return "An invalid request is turned down with a status of success";
  return isAssumed ? "A request that we expect to be refused is accepted" : "An invalid request is accepted";
}

/** An outage, a quota or duplicate protection would refuse the request without its defect too. */
function requireControl(refusal: Exchange, control: Exchange): void {
  if (isTaken(control)) return;
  block(`The request fails without its defect too (${outcomeOf(control)}), so ${outcomeOf(refusal)} proves nothing.`);
}
