import { AsyncLocalStorage } from "node:async_hooks";
import { InputError } from "../input/errors.js";
import { Blocked } from "../transport/blocked.js";
import type { Exchange } from "../transport/exchange.js";
import { callOf, isTaken, whyUnusable } from "./answers.js";
import { NotApplicable, problemOf, Skipped } from "./expect.js";
import type { Ledger } from "./ledger.js";
import { type Problem, Proof } from "./outcome.js";
import type { Origin } from "./results.js";

const MAX_TRAIL = 30;
const current = new AsyncLocalStorage<Scope>();

/** One check while it runs. */
export interface Running {
  ledger: Ledger;
  /** Its requests go before those of higher ranks. */
  rank: number;
  shrinkStepsLeft: number;
  /** Runs the random part of a property: at once, or under a budget after every check's boundaries. */
  later(work: () => Promise<void>): Promise<void>;
  /** By key, what is still to be confirmed after its cases. */
  lastSteps: Map<string, () => Promise<unknown>>;
  isUsersOwn?: true;
}

/** A check, a case of it, or a shared set-up step: what requests and problems are credited to. */
export class Scope {
  /** The entries that led to this point, those of enclosing scopes first. */
  readonly trail: number[];
  readonly problems: Problem[] = [];
  last: Exchange | undefined;
  /** How the scope ended, when not by returning or by a failed assertion. */
  stoppedBy: unknown;
  hasCases = false;
  draws = 0;
  /** Preflight exchanges are recorded but not judged; clean-up goes on after an interruption. */
  purpose: "test" | "preflight" | "watch" | "clean-up";
  /** Refusals, errors and empty answers that nothing has looked at. One that is left keeps the case from passing. */
  readonly doubts = new Set<Exchange>();
  /** By call, a valid request that succeeded here or in a set-up step that was used here. */
  readonly #twins = new Map<string, Exchange>();
  #proof: Proof | undefined;

  /** @param key Seeds what is drawn here, so it must not depend on timing or on the selection of checks. */
  constructor(
    readonly check: Running,
    readonly origin: Origin,
    readonly key: string,
    private readonly parent?: Scope,
  ) {
    this.trail = parent ? [...parent.trail] : [];
    this.purpose = parent?.purpose ?? "test";
  }

  static get current(): Scope {
    const scope = current.getStore();
    if (!scope) throw new Error("this can be called only while a check runs");
    return scope;
  }

  forCase(name: string, draw?: Origin["draw"]): Scope {
    this.hasCases = true;
    const path = this.origin.case === undefined ? name : `${this.origin.case} / ${name}`;
    const origin = { check: this.origin.check, case: path, draw };
    return new Scope(this.check, origin, `${this.key}/${name}#${draw?.index ?? 0}`, this);
  }

  /** A scope for requests that are credited to this case, but are no part of its test. They go first. */
  beside(purpose: Scope["purpose"]): Scope {
    const scope = new Scope({ ...this.check, rank: -1 }, this.origin, this.key);
    scope.purpose = purpose;
    return scope;
  }

  /** Takes the answer to a request that was sent here. */
  receive(exchange: Exchange, isForeign: boolean): void {
    this.last = exchange;
    if (this.purpose !== "test") return;
    if (isTaken(exchange)) this.#keepTwin(exchange);
    else if (!isForeign) this.doubts.add(exchange);
  }

  /** Takes over what a shared set-up step has seen. */
  inherit(fixture: Scope): void {
    this.saw(...fixture.trail.filter((entry) => !this.trail.includes(entry)));
    this.last ??= fixture.last;
    for (const twin of fixture.#twins.values()) this.#keepTwin(twin);
  }

  /** Cases beside this one do not count, so that neither their order nor a replay changes the answer. */
  hasTwinOf(refusal: Exchange): boolean {
    const twin = this.#twins.get(callOf(refusal));
    return (twin !== undefined && isTaken(twin)) || this.parent?.hasTwinOf(refusal) === true;
  }

  #keepTwin(exchange: Exchange): void {
    const known = this.#twins.get(callOf(exchange));
    if (!exchange.request.defect && !(known && isTaken(known))) this.#twins.set(callOf(exchange), exchange);
  }

  saw(...entries: number[]): void {
    this.trail.push(...entries);
    // Keep how it began and what came last; the middle of a long walk through pages says little.
    if (this.trail.length > MAX_TRAIL) this.trail.splice(MAX_TRAIL / 2, this.trail.length - MAX_TRAIL);
  }

  add(problem: Problem): void {
    const placed = { exchange: this.last, ...problem };
    this.problems.push(placed);
    if (placed.exchange) this.doubts.delete(placed.exchange);
  }

  enter<T>(work: () => T): T {
    return current.run(this, work);
  }

  /** Runs `work` and keeps its outcome here. Only bad input, which ends the whole run, is thrown on. */
  async attempt(work: () => Promise<Proof>): Promise<this> {
    try {
      const proof: unknown = await this.enter(work);
      const [doubt] = this.doubts;
      if (doubt) throw new Blocked(whyUnusable(doubt));
      if (!(proof instanceof Proof)) throw new Blocked("The check ended without seeing what its title claims.");
      this.#proof = proof;
    } catch (error) {
      if (error instanceof InputError) throw error;
      const problem = problemOf(error);
      if (problem) this.add(problem);
      else this.stoppedBy = error ?? new Error("nothing was thrown");
    }
    return this;
  }

  /** Runs a step that can only block the check. */
  async confirm(step: () => Promise<unknown>): Promise<void> {
    try {
      await this.enter(step);
    } catch (error) {
      if (error instanceof Blocked) this.check.ledger.addBlocked(error);
      else this.check.ledger.addError(error);
    }
  }

  /** Runs a step that proves nothing. Undefined when it fails or is blocked. */
  async quietly<T>(work: () => Promise<T>): Promise<T | undefined> {
    try {
      return await this.enter(work);
    } catch (error) {
      if (error instanceof Blocked || error instanceof NotApplicable || problemOf(error)) return undefined;
      throw error;
    }
  }

  /** Writes the outcome to the check's ledger. */
  record(): void {
    const { ledger } = this.check;
    const { stoppedBy, origin } = this;
    const hasOwnOutcome = !this.hasCases || (this.#proof?.entries.length ?? 0) > 0;
    for (const problem of this.problems) ledger.addProblem(problem, { case: origin.case, setup: this.trail, origin });
    if (stoppedBy instanceof Blocked) ledger.addBlocked(stoppedBy, origin.case);
    else if (stoppedBy instanceof Skipped) ledger.addSkipped(stoppedBy.message, origin.case);
    else if (stoppedBy instanceof NotApplicable) ledger.notApplicable = stoppedBy.message;
    else if (stoppedBy !== undefined) ledger.addError(stoppedBy);
    else if (hasOwnOutcome) ledger.judged += 1;
    const shown = this.#proof?.entries.at(-1) ?? this.trail.at(-1);
    if (shown !== undefined && stoppedBy === undefined && hasOwnOutcome) ledger.addExample(shown);
  }
}
