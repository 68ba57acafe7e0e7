import Big from "big.js";
import { Blocked } from "../transport/blocked.js";
import type { Payment } from "./payment.js";

/** Keeps what is executed, and what could be by now, within `maxTotalAmount`. Currencies count at face value. */
export class Cap {
  /** Executed, or about to be authorised. */
  readonly #committed = new Set<Payment>();
  /** Sent, and not yet seen to wait for the customer. */
  readonly #underway = new Set<Payment>();
  readonly #waiting: (() => void)[] = [];

  constructor(private readonly limit: string) {}

  /**
   * Waits until the cap would hold even if this payment and all that are under way were executed.
   * @param mayOvershoot One that is too large for that goes all the same, alone, as long as the cap is not reached.
   */
  async admit(payment: Payment, mayOvershoot: boolean): Promise<void> {
    while (totalOf([...this.#committed, ...this.#underway, payment]).gt(this.limit)) {
      if (this.#underway.size === 0 && mayOvershoot && totalOf([...this.#committed]).lt(this.limit)) break;
      if (this.#underway.size === 0) {
        throw new Blocked(
          `One more payment could take what this run has executed past maxTotalAmount (${this.limit}). Raise it to go on.`,
        );
      }
      await new Promise<void>((resume) => this.#waiting.push(resume));
    }
    this.#underway.add(payment);
  }

  arrive(payment: Payment): void {
    this.#underway.delete(payment);
    for (const resume of this.#waiting.splice(0)) resume();
  }

  commit(payment: Payment, isCommitted: boolean): void {
    if (isCommitted) this.#committed.add(payment);
    else this.#committed.delete(payment);
  }
}

function totalOf(payments: Payment[]): Big {
  return [...new Set(payments)].reduce((sum, { total }) => sum.plus(total), new Big(0));
}
