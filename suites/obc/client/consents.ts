import { block, fail, leaveOut, skip } from "../../../harness/runner/expect.js";
import type { Proof } from "../../../harness/runner/proof.js";
import type { Toolkit } from "../../../harness/runner/toolkit.js";
import { type Exchange, isSuccess, outcomeOf } from "../../../harness/transport/exchange.js";
import type { Refusal } from "../contract/error-table.js";
import { errorItems, hasCode, REQUEST_CODES } from "../contract/errors.js";
import { edited, type Edits } from "../contract/pointers.js";
import { type Product, PRODUCT_NAMES } from "../contract/profiles.js";
import { isDated, isDeclined } from "../contract/situations.js";
import type { BankSettings, Settings } from "../settings.js";
import type { Obc } from "../standard.js";
import type { Api, CallOptions } from "./api.js";
import type { Directory } from "./directory.js";
import { Offer, productsOf } from "./offers.js";
import { type Acceptance, type Certainty, type Outcomes, readable, refusedProblem } from "./outcomes.js";

/** Members whose value in the valid request is only a guess at what the bank knows. */
const GUESSED =
  /\/(aspspId|tppRedirectURI|credentials|localInstrument|currency|(debt|credit)or(Account|Agent))(\/|$)|^(\/|\/requestInfo|\/payments)?$/;

export interface Variant extends Certainty {
  /** The optional members that the twin has beyond the valid request. */
  extra?: string;
}

export interface Defective extends Variant, Refusal {
  /** Brings the control request closer to the defective one than the twin is. */
  nearestValid?: Edits;
}

/** A kind of bank that a check needs, with the words for it. */
export type Need = [what: string, suits: (bank: BankSettings) => boolean];

export function consentCheckId(product: Product, name: string): string {
  return `obc.${PRODUCT_NAMES[product].slug}-consent.${name}`;
}

/** Sends consents that differ in one way from a twin, once that twin is known to be accepted. */
export class Consents {
  constructor(
    private readonly toolkit: Toolkit<Settings>,
    private readonly standard: Obc,
    private readonly parts: { api: Api; directory: Directory; outcomes: Outcomes },
  ) {}

  async all(): Promise<Offer[]> {
    return this.toolkit.once("offers", async () =>
      (await this.parts.directory.banks()).flatMap((bank) =>
        productsOf(bank).map((product) => new Offer(this.toolkit, this.standard, bank, product)),
      ),
    );
  }

  /** The banks that offer a product and meet a need. With none, the check does not apply. */
  async offers(product: Product, [what, suits]: Need = ["", () => true]): Promise<[Offer, ...Offer[]]> {
    const [first, ...rest] = (await this.all()).filter((offer) => offer.product === product && suits(offer.bank));
    if (!first) leaveOut(`obc.banks has no bank for ${PRODUCT_NAMES[product].name} payments${what && ` ${what}`}.`);
    return [first, ...rest];
  }

  async offer(product: Product, need?: Need): Promise<Offer> {
    return (await this.offers(product, need))[0];
  }

  send({ product }: Offer, request: unknown, options?: CallOptions): Promise<Exchange> {
    return this.parts.api.call(`${product}Consent`, request, options);
  }

  /** The answer to the valid request, with or without extra members. It is sent once in a run. */
  answer(offer: Offer, extra?: string): Promise<Exchange> {
    const key = `${offer.product} consent at ${offer.bank.id} with ${extra ?? "nothing more"}`;
    return this.toolkit.once(key, () => this.send(offer, offer.request(extra)));
  }

  /** Ends the case unless the valid request is accepted. A refusal is a failure only if no guess of ours explains it. */
  expectValid(offer: Offer, exchange: Exchange): Exchange {
    if (isSuccess(exchange) && exchange.rejectedAs === undefined) return readable(exchange);
    const isBlamed = errorItems(exchange).some(({ code = "", paths }) =>
      code === "FORMAT_ERROR" ? paths.some((path) => !GUESSED.test(path)) : REQUEST_CODES.includes(code),
    );
    if (isBlamed && !this.parts.outcomes.isPrepared) fail(refusedProblem(exchange));
    const refusal = `The valid ${PRODUCT_NAMES[offer.product].name} consent for bank ${offer.bank.id} is refused (${outcomeOf(exchange)})`;
    if (hasCode(exchange, ["INACTIVE_URL"]))
      block(`${refusal}; set obc.redirectUri to a URI that you have registered.`);
    if (this.parts.outcomes.isPrepared)
      block(`${refusal}; give a request that has a prepared answer as ${offer.place}.request.`);
    block(
      `${refusal}; name a bank that you can use under obc.banks, with what it requires, and accounts that it knows under ${offer.place}.payments.`,
    );
  }

  /** The accepted twin of the requests that follow. */
  async twin(offer: Offer, extra?: string): Promise<Exchange> {
    const { setup } = this.toolkit;
    const valid = await setup(consentCheckId(offer.product, "valid"), async () =>
      this.expectValid(offer, await this.answer(offer)),
    );
    if (extra === undefined) return valid;
    const { declared, level } = offer.extras[extra] ?? {};
    if (declared === false) leaveOut(`The target says that the bank does not offer this (${extra}).`);
    const exchange = await this.answer(offer, extra);
    if (isSuccess(exchange)) return readable(exchange);
    const reason = `The bank does not take the valid request that this builds on (${outcomeOf(exchange)}).`;
    if (this.parts.outcomes.isPrepared) skip(reason);
    if (level === "may") leaveOut(reason);
    if (!declared && isDeclined(exchange)) (isDated(exchange) ? leaveOut : skip)(reason);
    return setup(consentCheckId(offer.product, "optional-members"), () => fail(refusedProblem(exchange)));
  }

  /** For the answer to a request that differs from the valid one in a valid way. */
  accepted(exchange: Exchange, acceptance?: Acceptance): Proof {
    const { outcomes } = this.parts;
    const proof = outcomes.accepted(exchange, acceptance);
    if (outcomes.isPrepared) skip("A prepared answer is found by the request's ids, whatever else the request holds.");
    return proof;
  }

  async accepts(offer: Offer, edits: Edits, variant: Variant & Acceptance = {}): Promise<Proof> {
    await this.twin(offer, variant.extra);
    return this.accepted(await this.send(offer, edited(offer.request(variant.extra), edits)), variant);
  }

  /** The first of the edits is the member at fault. */
  async refuses(offer: Offer, edits: Edits, expected: Defective & { name: string }): Promise<Proof> {
    const { name, extra, level, nearestValid = {} } = expected;
    await this.twin(offer, extra);
    const defect = { name, pointer: Object.keys(edits)[0] };
    const request = edited(offer.request(extra), edits);
    const exchange = await this.send(offer, request, { defect, mayBeUnauthorised: level === "may" });
    const control = (): Promise<Exchange> => this.send(offer, edited(offer.request(extra), nearestValid));
    return this.parts.outcomes.refused(exchange, { ...expected, control });
  }
}
