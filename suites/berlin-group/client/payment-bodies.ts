import Big from "big.js";
import { minorUnits } from "../../../generators/currency.js";
import type { JsonObject } from "../../../harness/input/json.js";
import type { Target } from "../../../harness/target/target.js";
import { type BerlinGroupSettings, CORE_PRODUCTS } from "../settings.js";

/** The accounts of the guidelines' own example (IG 5.3.1), for a target that names none. */
const EXAMPLE = { debtor: "DE40100100103307118608", creditor: "DE02100100109307118603" };
const SERVICES = { single: "payments", bulk: "bulk-payments", periodic: "periodic-payments" } as const;

/** Each payment adds a tag of its own to it. */
export const CREDITOR_NAME = "Test Merchant";

export type PaymentKind = keyof typeof SERVICES;

/** One product under one payment service. */
export interface Offer {
  kind: PaymentKind;
  service: (typeof SERVICES)[PaymentKind];
  product: string;
  /** The core product of IG 11.1 whose structure it has, if any. */
  like: (typeof CORE_PRODUCTS)[number] | undefined;
  isXml: boolean;
  currency: string;
  fields: JsonObject;
  /** Mandatory members of the core structure that the bank has made optional. */
  optional: string[];
}

export function offersOf(
  { services, payments }: BerlinGroupSettings,
  kind: PaymentKind,
  format: "json" | "xml" = "json",
): Offer[] {
  const offers = (services.includes("payments") ? payments[kind] : []).map((product): Offer => {
    const own = Object.hasOwn(payments.products, product) ? payments.products[product] : undefined;
    const core = CORE_PRODUCTS.find((name) => name === product.replace(/^pain\.001-/, ""));
    const { like = core, currency = "EUR", fields = {} } = own ?? {};
    return {
      kind,
      service: SERVICES[kind],
      product,
      like,
      isXml: product.startsWith("pain.001"),
      currency,
      fields,
      optional: payments.optionalMembers,
    };
  });
  return offers.filter(({ isXml }) => isXml === (format === "xml"));
}

export function nameOf({ service, product }: Offer): string {
  return `${service}/${product}`;
}

export function mainAccount({ testData }: BerlinGroupSettings): { iban: string; currency: string; balance?: string } {
  return testData.accounts[0] ?? { iban: EXAMPLE.debtor, currency: "EUR" };
}

/** A small amount with all the decimals of its currency. `share` of them together stay under the target's limit. */
export function modestAmount(max: string, currency: string, share = 1): string {
  const decimals = minorUnits(currency) ?? 2;
  const most = new Big(max).div(share);
  return (most.lt("1.234") ? most : new Big("1.234")).toFixed(decimals, Big.roundDown);
}

export const ADDRESS = {
  streetName: "Teststrasse",
  buildingNumber: "1",
  townName: "Berlin",
  postCode: "10115",
  country: "DE",
};

/** The mandatory members of a transfer, and for a cross-border one those that IG 11.1 lets a bank demand. */
export function transfer({ settings, maxAmount }: Target<BerlinGroupSettings>, offer: Offer, share = 1): JsonObject {
  const iban = settings.testData.creditorIban ?? EXAMPLE.creditor;
  const conditional = offer.like === "cross-border-credit-transfers" && {
    ...creditorDetails(iban),
    chargeBearer: "SHAR",
  };
  return {
    instructedAmount: { currency: offer.currency, amount: modestAmount(maxAmount, offer.currency, share) },
    creditorAccount: { iban },
    creditorName: CREDITOR_NAME,
    ...conditional,
  };
}

export function creditorDetails(iban: string): JsonObject {
  const country = iban.slice(0, 2);
  return {
    creditorAgent: iban === EXAMPLE.creditor ? "PBNKDEFFXXX" : `TEST${country}2AXXX`,
    creditorAddress: { ...ADDRESS, country },
  };
}
