import { AsyncLocalStorage } from "node:async_hooks";
import { InputError } from "../input/errors.js";
import { Blocked } from "../transport/blocked.js";
import type { Exchange } from "../transport/exchange.js";
import { NotApplicable, problemOf } from "./expect.js";
import type { Ledger } from "./ledger.js";
import type { Problem } from "./requirement.js";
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
  purpose: "test" | "preflight" | "clean-up";

  /** @param key Seeds what is drawn here, so it must not depend on timing or on the selection of checks. */
  constructor(
    readonly check: Running,
    readonly origin: Origin,
    readonly key: string,
    parent?: Scope,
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

  saw(...entries: number[]): void {
    this.trail.push(...entries);
    // Keep how it began and what came last; the middle of a long walk through pages says little.
    if (this.trail.length > MAX_TRAIL) this.trail.splice(MAX_TRAIL / 2, this.trail.length - MAX_TRAIL);
  }

  add(problem: Problem): void {
    this.problems.push({ exchange: this.last, ...problem });
  }

  enter<T>(work: () => T): T {
    return current.run(this, work);
  }

  /** Runs `work` and keeps its outcome here. Only bad input, which ends the whole run, is thrown on. */
  async attempt(work: () => Promise<void>): Promise<this> {
    try {
      await this.enter(work);
    } catch (error) {
      if (error instanceof InputError) throw error;
      const problem = problemOf(error);
      if (problem) this.add(problem);
      else this.stoppedBy = error ?? new Error("nothing was thrown");
    }
    return this;
  }

  /** Writes the outcome to the check's ledger. */
  record(): void {
    const { ledger } = this.check;
    const { stoppedBy, origin } = this;
    for (const problem of this.problems) ledger.addProblem(problem, { case: origin.case, setup: this.trail, origin });
    if (stoppedBy instanceof Blocked) ledger.addBlocked(stoppedBy, origin.case);
    else if (stoppedBy instanceof NotApplicable) ledger.notApplicable = stoppedBy.message;
    else if (stoppedBy !== undefined) ledger.addError(stoppedBy);
    else if (!this.hasCases) ledger.judged += 1;
    const shown = this.trail.at(-1);
    if (shown !== undefined && stoppedBy === undefined && !this.hasCases) ledger.addExample(shown);
  }
}
