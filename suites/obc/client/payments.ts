import { createCustomer, NO_CUSTOMER } from "../../../harness/customer/customer.js";
import { type Customer, type CustomerTask, isLanding } from "../../../harness/customer/task.js";
import { type JsonObject, textAt } from "../../../harness/input/json.js";
import { block, fail, skip } from "../../../harness/runner/expect.js";
import type { Toolkit } from "../../../harness/runner/toolkit.js";
import { type Exchange, isSuccess, outcomeOf } from "../../../harness/transport/exchange.js";
import { hasCode, REQUEST_CODES } from "../contract/errors.js";
import { type Product, PRODUCT_NAMES } from "../contract/profiles.js";
import type { Settings } from "../settings.js";
import { type Api, type CallOptions, requestInfo } from "./api.js";
import { consentCheckId, type Consents } from "./consents.js";
import type { Offer } from "./offers.js";
import { type Outcomes, refusedProblem } from "./outcomes.js";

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
    const offer = offers.find(({ hasPayee }) => hasPayee);
    const place = `${offers[0]?.place ?? "obc.banks"}.payments.creditorAccount`;
    return offer ?? block(`No money is sent to an example account. Name your own as ${place}.`);
  }

  /** Makes a new consent and has the customer decide on it. */
  async decide(offer: Offer, decision: CustomerTask["decision"]): Promise<Authorised> {
    const { consents } = this.parts;
    const consent = await this.toolkit.setup(consentCheckId(offer.product, "valid"), async () =>
      consents.expectValid(offer, await consents.send(offer, offer.request())),
    );
    const links = (consent.response.json as JsonObject | undefined)?._links;
    if (links === undefined) skip("The consent has no _links, so the customer has nowhere to go.");
    const link = textAt(links, "/scaRedirect") ?? "";
    const rule = offer.product === "sepa" ? "obc.sepa-consent.response" : "obc.response.body";
    if (!URL.canParse(link)) block(`The consent's scaRedirect is no URL. See ${rule}.`, rule);

    const { redirectUri, bank, product } = offer;
    const consentRequestId = textAt(consent.response.json, "/consentRequestId") ?? "";
    const variables = { resourceKind: "payment", product, aspspId: bank.id, consentRequestId };
    const landing = await (this.#customer ??= createCustomer(this.toolkit))({ link, redirectUri, decision, variables });
    if (!landing || !isLanding(landing, redirectUri)) {
      const reason = `The customer did not come back to ${redirectUri}; check customer in the target file.`;
      return decision === "deny" ? skip(reason) : block(reason);
    }
    // The redirect URI may have a query of its own, which is no part of the authorisation.
    const own = new URL(redirectUri).search.slice(1).split("&");
    const added = landing.search
      .slice(1)
      .split("&")
      .filter((parameter) => !own.includes(parameter));
    return { offer, consent, authorization: landing.hash.slice(1) || added.join("&") };
  }

  async approve(offer: Offer): Promise<Authorised> {
    const authorised = await this.decide(offer, "approve");
    if (authorised.authorization === "") fail({ message: "The customer comes back without an authorisation string" });
    if (new URLSearchParams(authorised.authorization).has("error")) {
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

  redeem({ product }: Offer, request: unknown, options?: CallOptions): Promise<Exchange> {
    return this.parts.api.call(`${product}Redemption`, request, options);
  }

  /** The run's one payment for a product. */
  redeemed(offer: Offer): Promise<Redeemed> {
    const { once, setup } = this.toolkit;
    return once(`${offer.product} payment`, async () => {
      const authorised = await setup(paymentCheckId(offer.product, "authorisation"), () => this.authorised(offer));
      const redemption = await this.redeem(offer, this.redemptionRequest(authorised));
      if (isSuccess(redemption)) return { ...authorised, redemption };
      if (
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
    if (!consentId) block("The redemption gives no consentId. See obc.response.body.", "obc.response.body");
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
