import Big from "big.js";
import { isLosslessNumber } from "lossless-json";
import { bankingField, holdsAmount } from "../../../../generators/banking-fields.js";
import { isRecord, shapeOf } from "../../../../generators/schema.js";
import { pointerTo } from "../../../../harness/input/json.js";
import type { Sum } from "../../../../harness/money/payment.js";

/** An amount in a request, as a lenient server would read it. */
export interface Amount {
  pointer: string;
  amount: string;
  currency: string | undefined;
}

const NUMBER = /\d+([.,]\d+)?(e[+-]?\d{1,3})?/i;
const XML_AMOUNT = /<(?:\w+:)?(?:Instd)?Amt\s+Ccy=["'](\w*)["']\s*>([^<]*)/g;

function decimalIn(value: unknown): string | undefined {
  if (typeof value !== "string" && typeof value !== "number" && !isLosslessNumber(value)) return undefined;
  const text = NUMBER.exec(String(value))?.[0].replace(",", ".");
  return text && (/e/i.test(text) ? new Big(text).toFixed() : text.replace(/^0+(?=\d)/, ""));
}

function currencyIn(members: Record<string, unknown>): string | undefined {
  const [, code] = Object.entries(members).find(([name]) => bankingField(name, shapeOf([])) === "currency") ?? [];
  return typeof code === "string" && /^[a-z]{3}$/i.test(code) ? code.toUpperCase() : undefined;
}

export function amountsIn(value: unknown, pointer = "", parent = ""): Amount[] {
  if (typeof value === "string") {
    return [...value.matchAll(XML_AMOUNT)].flatMap(([, currency, text], at) => {
      const amount = decimalIn(text);
      return amount ? [{ pointer: pointerTo(pointer, at), amount, currency }] : [];
    });
  }
  if (Array.isArray(value)) return value.flatMap((item, at) => amountsIn(item, pointerTo(pointer, at), parent));
  if (!isRecord(value)) return [];
  const names = Object.keys(value);
  return Object.entries(value).flatMap(([name, member]) => {
    const here = pointerTo(pointer, name);
    const amount = decimalIn(member);
    if (!amount || !holdsAmount(name, parent, names)) return amountsIn(member, here, name);
    return [{ pointer: here, amount, currency: currencyIn(value) }];
  });
}

/** One sum for each item of a bulk. Of several amounts in one item, such as a first and a final one, the largest. */
export function sumsIn(request: unknown, usualCurrency: string): Sum[] {
  const byItem = new Map<string, Sum>();
  for (const { pointer, amount, currency = usualCurrency } of amountsIn(request)) {
    const [item = ""] = /^.*\/\d+(?=\/|$)/.exec(pointer) ?? [];
    if (new Big(amount).gte(byItem.get(item)?.amount ?? 0)) byItem.set(item, { amount, currency });
  }
  return [...byItem.values()];
}
