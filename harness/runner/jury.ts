import type { Target } from "../target/target.js";
import type { Blocked } from "../transport/blocked.js";
import type { Exchange } from "../transport/exchange.js";
import { isHollow } from "./answers.js";
import { Ledger, type Sighting } from "./ledger.js";
import type { Rule } from "./requirement.js";
import type { Standard } from "./suite.js";

interface Seat {
  rule: Rule<unknown, Standard>;
  ledger: Ledger;
  memory: unknown;
}

/** Adds what the standard makes of an exchange: its operation, its error codes, and whether it may be empty. */
export function identify(exchange: Exchange, standard: Standard): void {
  exchange.match ??= standard.match(exchange.request.method, exchange.request.url.pathname);
  if (exchange.response.status >= 400) exchange.codes = standard.errorCodes?.(exchange) ?? [];
  if (standard.allowsEmpty && isHollow(exchange) && standard.allowsEmpty(exchange)) exchange.isRightlyEmpty = true;
}

/** Puts each exchange, live or recorded, before every rule that applies to the target. */
export class Jury {
  readonly ledgers: Ledger[] = [];
  readonly #seats: Seat[] = [];
  readonly #standard: Standard;

  constructor(rules: readonly Rule<unknown, Standard>[], target: Target, standard: Standard) {
    this.#standard = standard;
    for (const rule of rules) {
      const ledger = new Ledger(rule, "rule");
      const reason = rule.notApplicable?.(target);
      ledger.notApplicable = reason || "No exchange was of the kind that this rule judges.";
      this.ledgers.push(ledger);
      if (!reason) this.#seats.push({ rule, ledger, memory: rule.remember?.() });
    }
  }

  /** @param sighting Asked for only when there is a problem. */
  judge(exchange: Exchange, sighting: () => Sighting = () => ({})): void {
    for (const { rule, ledger, memory } of this.#seats) {
      try {
        const problems = rule.judge(exchange, this.#standard, memory);
        if (!problems) continue;
        ledger.judged += 1;
        if (exchange.match) ledger.operations.add(exchange.match.operation.id);
        if (problems.length === 0) ledger.addExample(exchange.entry);
        const seen = problems.length > 0 ? sighting() : {};
        for (const problem of problems) ledger.addProblem({ exchange, ...problem }, seen);
      } catch (error) {
        ledger.addError(error);
      }
    }
  }

  /** When a run stops early, a rule that has seen nothing is untested rather than not applicable. */
  blockIdle(cause: Blocked): void {
    for (const { ledger } of this.#seats) if (ledger.judged === 0) ledger.addBlocked(cause);
  }
}
