import { createCustomer, NO_CUSTOMER } from "../../../harness/customer/customer.js";
import { type Customer, type CustomerTask, isLanding } from "../../../harness/customer/task.js";
import { type JsonObject, textAt } from "../../../harness/input/json.js";
import { block, fail, skip } from "../../../harness/runner/expect.js";
import type { Toolkit } from "../../../harness/runner/toolkit.js";
import { type Exchange, isSuccess, outcomeOf } from "../../../harness/transport/exchange.js";
import { hasCode, REQUEST_CODES } from "../contract/errors.js";
import { AT } from "../contract/pointers.js";
import { type Product, PRODUCT_NAMES } from "../contract/profiles.js";
import { authorisationIn, isDenial } from "../contract/redirects.js";
import type { Settings } from "../settings.js";
import { type Api, type CallOptions, requestInfo } from "./api.js";
import { consentCheckId, type Consents } from "./consents.js";
import type { Offer } from "./offers.js";
import { blockOnBody, type Outcomes, readable, refusedProblem } from "./outcomes.js";

export interface Authorised {
  offer: Offer;
  consent: Exchange;
  /** What the customer came back with. */
  authorization: string;
}

export interface Redeemed extends Authorised {
  redemption: Exchange;
}

export function paymentCheckId(product: Product, step: string): string {
  return `obc.${PRODUCT_NAMES[product].slug}-payment.${step}`;
}

/** Takes payments from consent to status. Only checks that the target permits to move money use it. */
export class Payments {
  #customer: Customer | undefined;

  constructor(
    private readonly toolkit: Toolkit<Settings>,
    private readonly parts: { api: Api; consents: Consents; outcomes: Outcomes },
  ) {}

  /** The bank at which a product, or any product, is paid. */
  async offer(product?: Product): Promise<Offer> {
    const { consents } = this.parts;
    const offers = product ? await consents.offers(product) : await consents.all();
    if (!this.toolkit.target.customer) block(NO_CUSTOMER);
    const payable = offers.filter(({ hasPayee }) => hasPayee);
    const offer = payable.find((one) => !one.has(AT.schedule));
    if (!offer && payable[0])
      block(`A standing order goes on paying past maxTotalAmount. Remove the schedule under ${payable[0].place}.`);
    const place = `${offers[0]?.place ?? "obc.banks"}.payments.creditorAccount`;
    return offer ?? block(`No money is sent to an example account. Name your own as ${place}.`);
  }

  /** Makes a new consent and has the customer decide on it. */
  async decide(offer: Offer, decision: CustomerTask["decision"]): Promise<Authorised> {
    const { api, consents } = this.parts;
    const isToBeAuthorised = decision === "approve";
    const consent = await this.toolkit.setup(consentCheckId(offer.product, "valid"), async () =>
      consents.expectValid(offer, await consents.send(offer, offer.request(), { isToBeAuthorised })),
    );
    const links = (consent.response.json as JsonObject | undefined)?._links;
    if (links === undefined) skip("The consent has no _links, so the customer has nowhere to go.");
    const link = textAt(links, "/scaRedirect") ?? "";
    if (!URL.canParse(link)) blockOnBody(consent, "The consent's scaRedirect is no URL.");

    const { redirectUri, bank, product } = offer;
    const consentRequestId = textAt(consent.response.json, "/consentRequestId") ?? "";
    const variables = { resourceKind: "payment", product, aspspId: bank.id, consentRequestId };
    if (isToBeAuthorised) api.book.willApprove(consent);
    const landing = await (this.#customer ??= createCustomer(this.toolkit))({ link, redirectUri, decision, variables });
    if (!landing || !isLanding(landing, redirectUri)) {
      const reason = `The customer did not come back to ${redirectUri}; check customer in the target file.`;
      return decision === "deny" ? skip(reason) : block(reason);
    }
    return { offer, consent, authorization: authorisationIn(landing, redirectUri) };
  }

  async approve(offer: Offer): Promise<Authorised> {
    const authorised = await this.decide(offer, "approve");
    if (authorised.authorization === "") fail({ message: "The customer comes back without an authorisation string" });
    if (isDenial(authorised.authorization)) {
      block("The bank sent the customer back with an error; check customer in the target file.");
    }
    return authorised;
  }

  /** The run's one approved consent for a product. */
  authorised(offer: Offer): Promise<Authorised> {
    return this.toolkit.once(`authorised ${offer.product} consent`, () => this.approve(offer));
  }

  redemptionRequest({ offer, authorization }: Authorised): JsonObject {
    return requestInfo({ aspspId: offer.bank.id, authorization });
  }

  redeem({ offer, consent }: Authorised, request: unknown, options?: CallOptions): Promise<Exchange> {
    return this.parts.api.call(`${offer.product}Redemption`, request, { ...options, consent });
  }

  /** The run's one payment for a product. */
  redeemed(offer: Offer): Promise<Redeemed> {
    const { once, setup } = this.toolkit;
    return once(`${offer.product} payment`, async () => {
      const authorised = await setup(paymentCheckId(offer.product, "authorisation"), () => this.authorised(offer));
      const redemption = await this.redeem(authorised, this.redemptionRequest(authorised));
      const isRejected = redemption.rejectedAs !== undefined;
      if (isSuccess(redemption) && !isRejected) return { ...authorised, redemption: readable(redemption) };
      if (
        isRejected ||
        hasCode(redemption, ["PROVIDER_ERROR"]) ||
        (this.parts.outcomes.isPrepared && !hasCode(redemption, REQUEST_CODES))
      ) {
        block(
          `The bank does not carry out the approved payment (${outcomeOf(redemption)}); check the accounts under ${offer.place}.`,
        );
      }
      return fail(refusedProblem(redemption));
    });
  }

  /** The ids of that payment, for the checks that follow redemption. */
  async ids(offer: Offer): Promise<{ aspspId: string; consentId: string; paymentId: string | undefined }> {
    const { redemption } = await this.toolkit.setup(paymentCheckId(offer.product, "redemption"), () =>
      this.redeemed(offer),
    );
    const consentId = textAt(redemption.response.json, "/consent/consentId");
    if (!consentId) blockOnBody(redemption, "The redemption gives no consentId.");
    return { aspspId: offer.bank.id, consentId, paymentId: textAt(redemption.response.json, "/transfer/paymentId") };
  }

  /** Makes valid status requests for that payment. */
  async statusRequests(offer: Offer): Promise<() => JsonObject> {
    const { paymentId, ...about } = await this.ids(offer);
    if (!paymentId && offer.product === "crossBorder") skip("The redemption gives no paymentId, which it need not.");
    if (!paymentId) block("The redemption gives no paymentId. See obc.response.body.", "obc.response.body");
    return () => ({ ...requestInfo(about), paymentId });
  }
}
