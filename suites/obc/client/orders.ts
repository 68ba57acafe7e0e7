import Big from "big.js";
import { stringify } from "lossless-json";
import type { Order, Sum } from "../../../harness/money/payment.js";
import type { HttpRequest } from "../../../harness/transport/request.js";
import { type Product, PRODUCT_NAMES, PRODUCTS } from "../contract/profiles.js";

/** The code of ISO 4217 for no currency. */
export const NO_CURRENCY = "XXX";

const PAYMENT_PATH = /\/([a-z-]+)-credit-transfers(\/consents|\/payment-status)?\/*(?:[?#]|$)/;
const STEPS = { "/consents": "consent", "/payment-status": "status", "": "redemption" } as const;

export interface PaymentCall {
  product: Product;
  step: (typeof STEPS)[keyof typeof STEPS];
}

/** Looser than the contract, since a lenient server may act on another method or spelling. */
export function paymentCallOf({ url }: HttpRequest): PaymentCall | undefined {
  const [, slug, ending = ""] = PAYMENT_PATH.exec(String(url).toLowerCase()) ?? [];
  const product = PRODUCTS.find((one) => PRODUCT_NAMES[one].slug === slug);
  return product && { product, step: STEPS[ending as keyof typeof STEPS] };
}

/** Reads the text, so that a sum is found in broken JSON and under a wrong type too. */
function sumIn(text: string): Sum {
  const [, written = "0"] = /"amount"\s*:[\s"[+-]*(\d+(?:(?:\.|,(?=\d))\d+)?(?:[eE][+-]?\d{1,3})?)/.exec(text) ?? [];
  const amount = written.replace(",", ".");
  const [, currency = NO_CURRENCY] = /"currency"\s*:\s*"([A-Z]{3})"/.exec(text) ?? [];
  return { amount: /e/i.test(amount) ? new Big(amount).toFixed() : amount, currency };
}

/** Each bank behind the server decides for itself what it executes, and instant payments take another rail. */
export function consentOrder(product: Product, { json, body }: HttpRequest): Order {
  const text = stringify(json) ?? body?.toString() ?? "";
  const [, bank = "no bank"] = /"aspspId"\s*:\s*"([\da-f-]{36})"/i.exec(text) ?? [];
  const rail = text.includes('"SEPA_INSTANT"') ? "sepa-instant" : PRODUCT_NAMES[product].slug;
  return { route: `${rail} at ${bank.toLowerCase()}`, sums: [sumIn(text)] };
}
