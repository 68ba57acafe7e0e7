import { type JsonObject, textAt, valueAt } from "../../../harness/input/json.js";
import type { Order, Payment, Sum } from "../../../harness/money/payment.js";
import { isTaken } from "../../../harness/runner/answers.js";
import { Scope } from "../../../harness/runner/scope.js";
import type { Toolkit } from "../../../harness/runner/toolkit.js";
import { Blocked } from "../../../harness/transport/blocked.js";
import { type Exchange, isSuccess } from "../../../harness/transport/exchange.js";
import type { HttpRequest } from "../../../harness/transport/request.js";
import { hasDocumentedCode } from "../contract/errors.js";
import { AT } from "../contract/pointers.js";
import { type Product, PRODUCT_NAMES } from "../contract/profiles.js";
import { comesAuthorised, SCA_REDIRECT } from "../contract/redirects.js";
import { fateOf, rejectionIn, statusIn } from "../contract/statuses.js";
import { consentOrder, NO_CURRENCY, paymentCallOf } from "./orders.js";

/** What the caller knows of a request that may pay. */
export interface Intent {
  /** The customer is going to approve this consent. */
  isToBeAuthorised?: boolean;
  /** The consent whose authorisation string this redemption carries. */
  consent?: Exchange;
  /** The run cannot rule out that a customer approved what this redemption pays. */
  mayBeApproved?: boolean;
}

type ReadStatus = (product: Product, about: JsonObject, paymentId: string) => Promise<Exchange>;

/**
 * Puts each request that can move money before the harness's watch. A consent is one payment, with the redemption that
 * follows its approval. Any other redemption that the server takes is one more.
 */
export class PaymentBook {
  readonly #byConsent = new WeakMap<Exchange, Payment>();
  readonly #byConsentRequestId = new Map<string, Payment>();
  readonly #byPaymentId = new Map<string, Payment>();
  readonly #redeemed = new Set<Payment>();
  /** The most that a redemption of an unknown consent is taken to move. */
  #largest: string;

  constructor(
    private readonly toolkit: Toolkit,
    private readonly isPrepared: boolean,
    private readonly readStatus: ReadStatus,
  ) {
    this.#largest = toolkit.target.maxAmount;
  }

  async send(request: HttpRequest, intent: Intent = {}): Promise<Exchange> {
    const call = paymentCallOf(request);
    if (call?.step === "consent") return this.#consent(call.product, request, intent);
    if (call?.step === "redemption") return this.#redemption(call.product, request, intent);
    const exchange = await this.toolkit.send(request);
    const payment = call && this.#byPaymentId.get(textAt(exchange.request.json, "/paymentId") ?? "");
    if (payment && !request.defect) await note(payment, exchange);
    return exchange;
  }

  /** Call it before the customer approves: at some banks that alone executes the payment. */
  willApprove(consent: Exchange): void {
    const payment = this.#byConsent.get(consent);
    if (payment) payment.isAuthorised = true;
  }

  paymentOf(consent: Exchange): Payment | undefined {
    return this.#byConsent.get(consent);
  }

  #consent(product: Product, request: HttpRequest, { isToBeAuthorised }: Intent): Promise<Exchange> {
    return this.#pay({ ...consentOrder(product, request), isToBeAuthorised }, request, async (payment, created) => {
      // With credentials the bank knows the customer, and may waive SCA.
      const isExempt = this.isPrepared || valueAt(created.request.json, AT.credentials) !== undefined;
      // OBC gives no status before the redemption, so there is nothing to look at.
      payment.follower = { created, isExempt: () => Promise.resolve(isExempt) };
      if (!isTaken(created)) return;
      this.#byConsent.set(created, payment);
      const id = textAt(created.response.json, "/consentRequestId");
      if (id) this.#byConsentRequestId.set(id, payment);
      if (payment.total.gt(this.#largest)) this.#largest = payment.total.toFixed();

      const status = statusIn(created) ?? "no status";
      const fate = fateOf(status);
      // Some banks accept a payment before its SCA, and then still give a link.
      const hasLink = valueAt(created.response.json, SCA_REDIRECT) !== undefined;
      if (fate === "settled" || (fate === "due" && !hasLink)) await payment.note({ fate, status, exchange: created });
      else if (comesAuthorised(created)) await payment.note({ fate: "due", status: "authorised", exchange: created });
      else await payment.note({ fate: "waiting", status, exchange: created });
    });
  }

  async #redemption(product: Product, request: HttpRequest, intent: Intent): Promise<Exchange> {
    const payment = intent.consent && this.#byConsent.get(intent.consent);
    const sums = payment?.order.sums;
    if (!this.#awaitsRedemption(payment)) return this.#unapprovedRedemption(product, request, intent, sums);
    // A lenient server may or may not find the approval behind a spoilt string.
    if (request.defect?.pointer === AT.authorization)
      return this.#unapprovedRedemption(product, request, { mayBeApproved: true }, sums);
    // The watch let this payment through as a consent, and has held its amount against the cap since.
    const redemption = await this.toolkit.send(request);
    if (isSuccess(redemption)) await this.#followApproved(payment, product, redemption);
    return redemption;
  }

  /** With an authorisation string that is made up, spoilt, denied or used, or that a user's own check has brought. */
  async #unapprovedRedemption(
    product: Product,
    request: HttpRequest,
    { mayBeApproved = false }: Intent,
    sums: Sum[] = [{ amount: this.#largest, currency: NO_CURRENCY }],
  ): Promise<Exchange> {
    // No customer stands between a redemption and the money, so it counts against the cap from the start.
    const order = { route: `${PRODUCT_NAMES[product].slug} redemption`, sums, isToBeAuthorised: true };
    let made: Payment | undefined;
    const redemption = await this.#pay(order, request, async (payment, answer) => {
      const { json } = answer.response;
      const isReplay = this.#byPaymentId.has(textAt(json, "/transfer/paymentId") ?? "");
      if (isReplay) return;
      const named = this.#byConsentRequestId.get(textAt(json, "/consent/consentRequestId") ?? "");
      order.sums = named?.order.sums ?? sums;
      if (this.#awaitsRedemption(named)) await this.#followApproved(named, product, answer);
      else await this.#follow((made = payment), product, answer, mayBeApproved || this.isPrepared);
    });
    // The watch has read its status by now.
    if (made?.fate === "ended") redemption.rejectedAs ??= "and then a rejection";
    return redemption;
  }

  #awaitsRedemption(payment: Payment | undefined): payment is Payment {
    return payment?.isAuthorised === true && !this.#redeemed.has(payment);
  }

  async #followApproved(payment: Payment, product: Product, redemption: Exchange): Promise<void> {
    this.#redeemed.add(payment);
    await this.#follow(payment, product, redemption, false);
    if (payment.fate === "waiting" || payment.fate === "due")
      await Scope.current.beside("watch").quietly(async () => payment.follower?.look?.());
  }

  async #follow(payment: Payment, product: Product, redemption: Exchange, isExempt: boolean): Promise<void> {
    const aspspId = textAt(redemption.request.json, AT.bank);
    const consentId = textAt(redemption.response.json, "/consent/consentId");
    const paymentId = textAt(redemption.response.json, "/transfer/paymentId");
    if (paymentId) this.#byPaymentId.set(paymentId, payment);
    payment.follower = {
      created: redemption,
      look: async () => {
        if (consentId && paymentId)
          await note(payment, await this.readStatus(product, { aspspId, consentId }, paymentId));
      },
      isExempt: () => Promise.resolve(isExempt),
    };
    await note(payment, redemption);
  }

  /** @param follow Gets each answer after which a payment may exist. */
  async #pay(
    order: Order,
    request: HttpRequest,
    follow: (payment: Payment, answer: Exchange) => Promise<void>,
  ): Promise<Exchange> {
    const outcome = await this.toolkit.pay(order, async (payment, depart) => {
      let last: Exchange | undefined;
      const watched: HttpRequest = {
        ...request,
        sign(outgoing) {
          depart();
          last = undefined;
          request.sign?.(outgoing);
        },
        screen: (answer) => request.screen?.((last = answer)),
      };
      try {
        const answer = await this.toolkit.send(watched);
        if (!isTurnedDown(answer)) await follow(payment, answer);
        return answer;
      } catch (error) {
        // Throwing would leave it on the books, though throttling or refused credentials made no payment.
        if (error instanceof Blocked && last && isTurnedDown(last)) return error;
        throw error;
      }
    });
    if (outcome instanceof Blocked) throw outcome;
    return outcome;
  }
}

/** A server that fails may have acted first, unless it says why it refuses. */
function isTurnedDown(answer: Exchange): boolean {
  if (isSuccess(answer)) return rejectionIn(answer) !== undefined;
  const { status } = answer.response;
  return (status >= 400 && status < 500) || hasDocumentedCode(answer);
}

async function note(payment: Payment, exchange: Exchange): Promise<void> {
  const status = isSuccess(exchange) ? statusIn(exchange) : undefined;
  const fate = fateOf(status, payment.isAuthorised);
  if (status && fate) await payment.note({ fate, status, exchange });
}
