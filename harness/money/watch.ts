import { setTimeout as sleep } from "node:timers/promises";
import { leaveOut } from "../runner/expect.js";
import type { Ledger } from "../runner/ledger.js";
import type { Problem } from "../runner/outcome.js";
import { inParallel } from "../runner/parallel.js";
import type { PaymentTotals } from "../runner/results.js";
import { Scope } from "../runner/scope.js";
import type { Target } from "../target/target.js";
import { Blocked } from "../transport/blocked.js";
import { Limiter } from "../transport/limiter.js";
import { Cap } from "./cap.js";
import { type Order, Payment, type Sender, type Sight } from "./payment.js";
import { byCurrency } from "./totals.js";

/** The first payment of a product is watched for a tenth of `waitFor`, and at most this long. */
const LONGEST_TRIAL_MS = 2000;
/** While more payments follow it, it is looked at again this often. */
const LOOK_AGAIN_MS = 2000;
/** Without the permit: how many may be under way at a time, and how many may have an unknown fate. */
const MOST_AT_RISK = 3;

const TO_GO_ON = "To go on paying all the same, set permit.authorisePayments.";
const EXECUTES = `The bank has executed a payment that nobody authorised, so the run makes no more. ${TO_GO_ON}`;
const HIDES = `The bank does not show what becomes of a payment, so the run makes no more. ${TO_GO_ON}`;
const NOT_SHOWN = "The bank did not show what became of each payment.";
const TOO_LARGE = "An amount far above maxAmount goes only to a bank that is seen to wait for the customer.";

interface Route {
  /** Its first payment whose fate was seen. */
  witness?: Payment;
  trial?: Promise<unknown>;
  executesUnasked: boolean;
  lookedAt: number;
  looking?: Promise<void>;
}

/** The one way to a payment. It tries each product with one payment, stops when money moves unasked, and counts. */
export class MoneyWatch {
  /** Each payment that may exist, with the scope in which it is looked at. */
  readonly #payments = new Map<Payment, Scope>();
  readonly #routes = new Map<string, Route>();
  /** Sent, and with no fate to be seen afterwards. */
  readonly #unseen = new Set<Payment>();
  readonly #cap: Cap;
  readonly #window: Limiter;
  #executesUnasked = false;
  #blockedBy: string | undefined;

  /** @param book The requirement that an unauthorised payment breaks. */
  constructor(
    private readonly target: Target,
    private readonly signal: AbortSignal,
    private readonly book?: { id: string; ledger: Ledger },
  ) {
    const { maxTotalAmount, concurrency, permit } = target;
    this.#cap = new Cap(maxTotalAmount);
    this.#window = new Limiter(permit.authorisePayments ? concurrency : Math.min(concurrency, MOST_AT_RISK), 0);
  }

  /** Whether money has moved that the run did not ask for, which no selection of requirements may hide. */
  get hasMovedUnasked(): boolean {
    return this.#executesUnasked;
  }

  async pay<T>(order: Order, send: Sender<T>): Promise<T> {
    const route = this.#routeOf(order);
    while (!route.witness) {
      const routes = [...this.#routes.values()];
      // The run's very first payment goes alone.
      const others = routes.some(({ witness }) => witness) ? [] : routes;
      const ahead = route.trial ?? others.find(({ trial }) => trial !== undefined)?.trial;
      if (ahead) await ahead;
      else {
        const result = this.#make(order, send).finally(() => (route.trial = undefined));
        route.trial = result.catch(() => undefined);
        return result;
      }
    }
    await this.#lookAgain(route, route.witness);
    return this.#make(order, send);
  }

  /** Before the clean-up, which may hide that a payment was executed late. */
  async lookAtWitnesses(): Promise<void> {
    const witnesses = [...this.#routes.values()].flatMap(({ witness }) => witness ?? []);
    await this.#lookLast(witnesses);
    if (this.#executesUnasked) await this.#lookLast([...this.#payments.keys()]);
  }

  /** After the clean-up: what has become of the payments that are left. */
  async close(): Promise<void> {
    await this.#lookLast([...this.#payments.keys()]);
    // Under a budget, the look at the last payments may be what was cut.
    if (this.#hidden > 0 && this.target.maxRequests === undefined) this.book?.ledger.addBlocked(new Blocked(NOT_SHOWN));
  }

  get totals(): PaymentTotals {
    const all = [...this.#payments.keys()];
    const executed = all.filter(({ isExecuted }) => isExecuted);
    const isUnknown = ({ fate, isAuthorised, isPresumed }: Payment): boolean =>
      !fate || (fate === "waiting" && (isAuthorised || isPresumed));
    return {
      made: all.length,
      executed: executed.length,
      amounts: byCurrency(executed.flatMap(({ order }) => order.sums)),
      unauthorised: executed.filter(({ wasExecutedUnasked }) => wasExecutedUnasked).length,
      unknown: all.filter(isUnknown).length,
    };
  }

  /** How many the bank has taken without showing what became of them. */
  get #hidden(): number {
    return [...this.#unseen].filter(({ follower }) => follower).length;
  }

  #routeOf({ route: name }: Order): Route {
    const route = this.#routes.get(name) ?? { lookedAt: 0, executesUnasked: false };
    this.#routes.set(name, route);
    return route;
  }

  async #make<T>(order: Order, send: Sender<T>): Promise<T> {
    const scope = Scope.current;
    const payment = new Payment(order, (changed, sight) => this.#onChange(changed, sight));
    await this.#window.acquire(scope.check.rank);
    try {
      this.#requireOpen(order);
      // A user who writes an amount into a check means it.
      if (!order.isOversized) await this.#cap.admit(payment, scope.check.isUsersOwn === true && !this.#executesUnasked);
      const sent = await send(payment, () => {
        this.#requireOpen(order);
        this.#payments.set(payment, scope.beside("watch"));
      });
      if (payment.follower) await this.#observe(payment);
      else if (!payment.isInDoubt) this.#payments.delete(payment);
      return sent;
    } catch (error) {
      // One whose answer was lost stays on the books, since the bank may have made it.
      if (error instanceof Blocked && error.wasTurnedAway && !payment.follower) this.#payments.delete(payment);
      throw error;
    } finally {
      if (this.#payments.has(payment)) {
        if (!payment.fate) this.#unseen.add(payment);
        this.#recount(payment);
      }
      this.#cap.arrive(payment);
      this.#window.release();
    }
  }

  /** Looks at a new payment. The first of its product, or one that does not show yet, gets a moment and another look. */
  async #observe(payment: Payment): Promise<void> {
    const route = this.#routeOf(payment.order);
    const isOpen = (): boolean => payment.fate === undefined || payment.fate === "waiting";
    if (isOpen()) await this.#look(payment);
    if (isOpen() && payment.follower?.look && (!route.witness || !payment.fate)) {
      const pause = Math.min(this.target.waitFor * 100, LONGEST_TRIAL_MS);
      await sleep(pause, undefined, { signal: this.signal }).catch(() => undefined);
      await this.#look(payment);
    }
    // One that is rejected or removed at once says nothing of what the bank does with the next.
    if (route.witness || !(payment.fate === "waiting" || payment.isExecuted)) return;
    route.witness = payment;
    route.lookedAt = performance.now();
  }

  #requireOpen(order: Order): void {
    const { witness } = this.#routeOf(order);
    if (!this.target.permit.authorisePayments) {
      if (this.#executesUnasked) throw new Blocked(EXECUTES, this.#blockedBy);
      // Lost answers and server errors close only the products that were never seen to wait.
      if ((witness ? this.#hidden : this.#unseen.size) >= MOST_AT_RISK) throw new Blocked(HIDES);
    }
    if (!order.isOversized) return;
    if (this.#executesUnasked || !witness) throw new Blocked(TOO_LARGE);
    if (witness.isPresumed) leaveOut(TOO_LARGE);
  }

  #recount(payment: Payment): void {
    const mayBeLate = this.#routeOf(payment.order).executesUnasked && payment.follower?.look !== undefined;
    const isUnknown = this.#unseen.has(payment) || payment.isPresumed;
    const mayBeExecuted = payment.order.isToBeAuthorised === true || isUnknown || mayBeLate;
    this.#cap.commit(payment, payment.isExecuted || (mayBeExecuted && payment.fate !== "ended"));
  }

  async #onChange(payment: Payment, sight?: Sight): Promise<void> {
    this.#unseen.delete(payment);
    this.#recount(payment);
    if (!sight || !payment.isExecuted || payment.isAuthorised || payment.wasExecutedUnasked) return;
    const route = this.#routeOf(payment.order);
    payment.wasExecutedUnasked = this.#executesUnasked = true;
    if (!route.executesUnasked) {
      route.executesUnasked = true;
      for (const other of this.#payments.keys()) this.#recount(other);
    }
    await this.#report(payment, sight);
  }

  async #report(payment: Payment, sight: Sight): Promise<void> {
    const { follower, order } = payment;
    const scope = this.#payments.get(payment);
    if (!follower || !scope || !this.book) return;
    try {
      if (await scope.enter(() => follower.isExempt())) return;
    } catch (error) {
      if (!(error instanceof Blocked)) throw error;
      const reason = `A payment that nobody authorised is executed, and the run cannot tell whether it is exempt. ${error.message}`;
      this.book.ledger.addBlocked(new Blocked(reason), order.route);
      return;
    }
    this.#blockedBy = this.book.id;
    const problem: Problem = {
      message: `A payment that nobody has authorised is ${sight.isAmbiguous ? "shown as accepted" : "executed"}`,
      level: sight.isAmbiguous ? "should" : "must",
      expected: "a status that waits for the customer",
      actual: sight.status,
      exchange: follower.created,
      related: [sight.exchange.entry],
    };
    this.book.ledger.addProblem(problem, { case: order.route, origin: scope.origin });
  }

  async #lookAgain(route: Route, witness: Payment): Promise<void> {
    if (witness.fate === "waiting" && performance.now() - route.lookedAt > LOOK_AGAIN_MS) {
      route.lookedAt = performance.now();
      route.looking = this.#look(witness);
    }
    await route.looking;
  }

  async #lookLast(payments: Payment[]): Promise<void> {
    const open = payments.filter(({ fate }) => fate === undefined || fate === "waiting");
    await inParallel(open, this.target.concurrency, (payment) => this.#look(payment, "clean-up"));
  }

  async #look(payment: Payment, purpose: Scope["purpose"] = "watch"): Promise<void> {
    const { follower } = payment;
    const scope = this.#payments.get(payment);
    if (!follower?.look || !scope) return;
    scope.purpose = purpose;
    await scope.quietly(async () => follower.look?.());
  }
}
