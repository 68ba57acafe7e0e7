import { setTimeout as sleep } from "node:timers/promises";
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
const MOST_UNSEEN = 3;

const TO_GO_ON = "To go on paying all the same, set permit.authorisePayments.";
const EXECUTES = `The bank has executed a payment that nobody authorised, so the run makes no more. ${TO_GO_ON}`;
const HIDES = `The bank does not show what becomes of a payment, so the run makes no more. ${TO_GO_ON}`;

interface Route {
  /** Its first payment whose fate was seen. */
  witness?: Payment;
  trial?: Promise<unknown>;
  lookedAt: number;
  looking?: Promise<void>;
}

/** The one way to a payment. It tries each product with one payment, stops when money moves unasked, and counts. */
export class MoneyWatch {
  /** Each payment that may exist, with the scope in which it is looked at. */
  readonly #payments = new Map<Payment, Scope>();
  readonly #routes = new Map<string, Route>();
  readonly #unseen = new Set<Payment>();
  readonly #cap: Cap;
  readonly #window: Limiter;
  readonly #oneByOne = new Limiter(1, 0);
  #executesUnasked = false;
  #blockedBy: string | undefined;

  /** @param book The requirement that an unauthorised payment breaks. */
  constructor(
    private readonly target: Target,
    private readonly signal: AbortSignal,
    private readonly book?: { id: string; ledger: Ledger },
  ) {
    this.#cap = new Cap(target.maxTotalAmount);
    this.#window = new Limiter(target.concurrency, 0);
  }

  async pay<T>(order: Order, send: Sender<T>): Promise<T> {
    const route = this.#routes.get(order.route) ?? { lookedAt: 0 };
    this.#routes.set(order.route, route);
    while (!route.witness) {
      const routes = [...this.#routes.values()];
      // The run's very first payment goes alone.
      const others = routes.some(({ witness }) => witness) ? [] : routes;
      const ahead = route.trial ?? others.find(({ trial }) => trial !== undefined)?.trial;
      if (!ahead) return this.#try(route, order, send);
      await ahead;
    }
    await this.#lookAgain(route, route.witness);
    return this.#make(this.#payment(order), this.#window, send);
  }

  /** Before the clean-up, which may hide that a payment was executed late. */
  async lookAtWitnesses(): Promise<void> {
    await this.#lookLast([...this.#routes.values()].flatMap(({ witness }) => witness ?? []));
  }

  /** After the clean-up: what has become of the payments that are left. */
  async lookAtRest(): Promise<void> {
    await this.#lookLast([...this.#payments.keys()]);
  }

  get totals(): PaymentTotals {
    const all = [...this.#payments.keys()];
    const executed = all.filter(({ isExecuted }) => isExecuted);
    const isUnknown = ({ fate, isAuthorised }: Payment): boolean => !fate || (fate === "waiting" && isAuthorised);
    return {
      made: all.length,
      executed: executed.length,
      amounts: byCurrency(executed.flatMap(({ order }) => order.sums)),
      unauthorised: executed.filter(({ wasExecutedUnasked }) => wasExecutedUnasked).length,
      unknown: all.filter(isUnknown).length,
    };
  }

  #payment(order: Order): Payment {
    return new Payment(order, (payment, sight) => this.#onChange(payment, sight));
  }

  /** Makes the first payment of a product, and gives the bank a moment to execute it. */
  #try<T>(route: Route, order: Order, send: Sender<T>): Promise<T> {
    const payment = this.#payment(order);
    const trial = async (): Promise<T> => {
      const sent = await this.#make(payment, this.#oneByOne, send);
      if (payment.fate === "waiting" && payment.follower?.look) {
        const pause = Math.min(this.target.waitFor * 100, LONGEST_TRIAL_MS);
        await sleep(pause, undefined, { signal: this.signal }).catch(() => undefined);
        await this.#look(payment);
      }
      // One that is rejected or removed at once says nothing of what the bank does with the next.
      if (payment.fate === "waiting" || payment.isExecuted) route.witness = payment;
      route.lookedAt = performance.now();
      return sent;
    };
    const result = trial().finally(() => (route.trial = undefined));
    route.trial = result.catch(() => undefined);
    return result;
  }

  async #make<T>(payment: Payment, gate: Limiter, send: Sender<T>): Promise<T> {
    const { order } = payment;
    const scope = Scope.current;
    await gate.acquire(scope.check.rank);
    try {
      this.#requireOpen(order);
      if (!order.isOversized) await this.#cap.admit(payment);
      const depart = (): void => {
        this.#requireOpen(order);
        this.#payments.set(payment, scope.beside("watch"));
      };
      const sent = await send(payment, depart);
      if (!payment.follower) this.#payments.delete(payment);
      else if (payment.fate === undefined || payment.fate === "waiting") await this.#look(payment);
      return sent;
    } catch (error) {
      // One whose answer was lost stays on the books, since the bank may have made it.
      if (error instanceof Blocked && error.wasTurnedAway && !payment.follower) this.#payments.delete(payment);
      throw error;
    } finally {
      if (this.#payments.has(payment)) {
        if (!payment.fate && !this.#routes.get(order.route)?.witness) this.#unseen.add(payment);
        this.#recount(payment);
      }
      this.#cap.arrive(payment);
      gate.release();
    }
  }

  #requireOpen({ route, isOversized }: Order): void {
    const { witness } = this.#routes.get(route) ?? {};
    if (!this.target.permit.authorisePayments) {
      if (this.#executesUnasked) throw new Blocked(EXECUTES, this.#blockedBy);
      if (!witness && this.#unseen.size >= MOST_UNSEEN) throw new Blocked(HIDES);
    }
    if (isOversized && (this.#executesUnasked || !witness))
      throw new Blocked("An amount far above maxAmount goes only to a bank that is seen to wait for the customer.");
  }

  #recount(payment: Payment): void {
    const mayBeExecuted = payment.order.isToBeAuthorised === true || this.#unseen.has(payment);
    this.#cap.commit(payment, payment.isExecuted || (mayBeExecuted && payment.fate !== "ended"));
  }

  async #onChange(payment: Payment, sight?: Sight): Promise<void> {
    this.#unseen.delete(payment);
    this.#recount(payment);
    if (!sight || !payment.isExecuted || payment.isAuthorised || payment.wasExecutedUnasked) return;
    payment.wasExecutedUnasked = this.#executesUnasked = true;

    const [{ follower, order }, scope] = [payment, this.#payments.get(payment)];
    if (!follower || !scope || !this.book) return;
    // Where the bank gives no answer about an exemption, nothing is held against it.
    if ((await scope.quietly(() => follower.isExempt())) !== false) return;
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
