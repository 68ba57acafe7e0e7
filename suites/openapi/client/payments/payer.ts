import Big from "big.js";
import { valueAt } from "../../../../harness/input/json.js";
import type { Order, Payment } from "../../../../harness/money/payment.js";
import { block } from "../../../../harness/runner/expect.js";
import type { Toolkit } from "../../../../harness/runner/toolkit.js";
import { type Exchange, isSuccess } from "../../../../harness/transport/exchange.js";
import type { HttpRequest } from "../../../../harness/transport/request.js";
import type { OpenapiSettings } from "../../settings.js";
import { leavesOf, nameAt } from "../draft.js";
import { isReference } from "../feeds.js";
import { sumsIn } from "./amounts.js";
import type { FollowUpFinder } from "./follow-ups.js";
import { mentionsPayment, type Role } from "./roles.js";
import { statusIn } from "./statuses.js";
import { Tracker } from "./tracker.js";

export const NEEDS_PERMIT =
  "It approves a payment, which moves money; set permit.authorisePayments, or exclude the operation.";

/** What is known of a request beyond its text. */
export interface Intent {
  url: URL;
  role: Role | undefined;
  isReader: boolean;
  /** The operation with its product. */
  route: string;
  /** What reports call the things that it creates. */
  kind: string;
  /** Its parameters and body. */
  values: unknown;
  /** The same without its defect. */
  twin?: unknown;
}

/** Every request of the suite goes through here, so that none makes or advances a payment unwatched. */
export class Payer {
  readonly #byPath = new Map<string, Tracker>();
  readonly #byId = new Map<string, Tracker>();

  constructor(
    private readonly toolkit: Toolkit<OpenapiSettings>,
    private readonly finder: FollowUpFinder,
  ) {}

  async send(request: HttpRequest, intent: Intent): Promise<Exchange> {
    const { role, url } = intent;
    if (role === "approves" && !this.toolkit.target.permit.authorisePayments) block(NEEDS_PERMIT);
    if (role === "makes") return this.#make(request, intent);
    if (intent.isReader) {
      const exchange = await this.toolkit.send(request);
      const tracker = this.#byPath.get(url.pathname);
      if (tracker && request.method === "GET") await tracker.note(exchange);
      return exchange;
    }
    const tracker = this.#subjectOf(intent);
    if (!tracker) return role === "approves" ? this.#make(request, intent) : this.toolkit.send(request);
    const isRemoval = role === "cancels" || (request.method === "DELETE" && this.#byPath.has(url.pathname));
    return isRemoval ? tracker.cancel(request) : this.#advance(request, intent, tracker);
  }

  async #make(request: HttpRequest, intent: Intent): Promise<Exchange> {
    const screen: HttpRequest["screen"] = (answer) => {
      const status = statusIn(answer);
      if (status?.meaning === "rejected") answer.rejectedAs = status.word;
      return request.screen?.(answer);
    };
    const { exchange, tracker } = await this.toolkit.pay(this.#orderOf(request, intent), async (payment, depart) => {
      payment.isAuthorised = intent.role === "approves";
      const created = await this.toolkit.send({ ...request, screen, sign: depart });
      payment.isInDoubt = created.response.status >= 500 && !request.defect;
      const isTaken = created.response.status < 400;
      return { exchange: created, tracker: isTaken ? await this.#track(payment, created, intent) : undefined };
    });
    // Many servers check the form at once, and the rest a moment later.
    exchange.rejectedAs ??= tracker?.rejectedAs;
    if (request.defect && exchange.rejectedAs === undefined) await tracker?.removeNow();
    return exchange;
  }

  /** Any write to a waiting payment may set it off. So these go one at a time, and a look follows each. */
  async #advance(request: HttpRequest, { role }: Intent, tracker: Tracker): Promise<Exchange> {
    const { payment } = tracker;
    if (payment.isExecuted || payment.fate === "ended") return this.toolkit.send(request);
    // This order never departs, as its payment is on the books already. It only waits for its turn and for the cap.
    return this.toolkit.pay({ route: "a write to a payment", sums: payment.order.sums }, async () => {
      const wasAuthorised = payment.isAuthorised;
      payment.isAuthorised ||= role === "approves";
      const exchange = await this.toolkit.send(request);
      if (isSuccess(exchange)) await tracker.lookAfter(exchange);
      else payment.isAuthorised = wasAuthorised;
      return exchange;
    });
  }

  #orderOf({ defect }: HttpRequest, { route, role, values, twin }: Intent): Order {
    const { target, settings } = this.toolkit;
    const [written, meant] = [sumsIn(values, settings.currency), sumsIn(twin, settings.currency)];
    const assumed = [{ amount: target.maxAmount, currency: settings.currency }];
    const sums = [written, meant].find(({ length }) => length > 0) ?? assumed;
    const isTooLarge = (amount: string): boolean =>
      new Big(amount).gt(target.maxAmount) && !meant.some((sum) => new Big(amount).lte(sum.amount));
    return {
      route,
      sums,
      isToBeAuthorised: role === "approves",
      isOversized: defect !== undefined && sums.some(({ amount }) => isTooLarge(amount)),
    };
  }

  async #track(payment: Payment, created: Exchange, { kind }: Intent): Promise<Tracker> {
    const followUps = this.finder.of(created);
    const tracker = new Tracker(this.toolkit, payment, created, followUps);
    for (const path of followUps.paths) this.#byPath.set(path, tracker);
    if (followUps.id !== undefined) this.#byId.set(followUps.id, tracker);
    await tracker.begin(kind);
    return tracker;
  }

  /** The payment of this run that a request is about, by its address or by an id in it. */
  #subjectOf({ url, values }: Intent): Tracker | undefined {
    if (this.#byPath.size + this.#byId.size === 0) return undefined;
    for (let path = url.pathname; path !== ""; path = path.slice(0, path.lastIndexOf("/"))) {
      const tracker = this.#byPath.get(path);
      if (tracker) return tracker;
    }
    return leavesOf(values)
      .filter((pointer) => isReference(nameAt(pointer)) && mentionsPayment(nameAt(pointer)))
      .map((pointer) => this.#byId.get(String(valueAt(values, pointer))))
      .find((tracker) => tracker !== undefined);
  }
}
