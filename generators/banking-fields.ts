import type { Shape } from "./schema.js";

export type BankingField =
  "iban" | "bic" | "amount" | "currency" | "country" | "date-time" | "date" | "ip-address" | "uuid" | "url";

const NAMES: [BankingField, RegExp][] = [
  ["iban", /\biban( number)?$/],
  ["bic", /\b(bic|bicfi|bic fi|bic code|swift code)$/],
  ["amount", /\b(amount|amt)( value|( in)? (cents|minor( units)?))?$/],
  ["currency", /\b(currency|ccy)( code)?$|^currency of\b/],
  ["country", /\bcountry( code)?$|^country of\b/],
  ["date-time", /\bdate ?time$/],
  ["date", /\bdate$|^date (from|to|of birth)$|^valid (from|to|until)$/],
  ["ip-address", /\bip( address)?$/],
  ["uuid", /\b(uuid|request id|interaction id|idempotency key)$/],
  ["url", /\b(url|uri)$/],
];

const PATTERNS: [BankingField, RegExp][] = [
  ["iban", /^\^?\[A-Z\]\{2(,2)?\}(\[0-9\]|\\d)\{2(,2)?\}\[[^\]]+\]\{\d+,30\}\$?$/],
  ["bic", /^\^?\[A-Z\]\{6(,6)?\}\[A-Z2-9\]/],
];

/** `creditorIBAN`, `creditor_iban` and `Creditor-IBAN` all become `creditor iban`. */
export function wordsOf(name: string): string {
  return name
    .replace(/([a-z\d])([A-Z])|([A-Z])([A-Z][a-z])/g, "$1$3 $2$4")
    .replace(/[^A-Za-z\d]+/g, " ")
    .trim()
    .toLowerCase();
}

/** What a field recognisably holds, going by its name or its pattern. */
export function bankingField(name: string, { patterns }: Shape): BankingField | undefined {
  const words = wordsOf(name);
  return (NAMES.find(([, sign]) => sign.test(words)) ??
    PATTERNS.find(([, sign]) => patterns.some((pattern) => sign.test(pattern))))?.[0];
}

/** Whether a member holds an amount, also where only its parent or a currency beside it shows that. */
export function holdsAmount(name: string, parent: string, siblings: readonly string[]): boolean {
  const fieldOf = (one: string): BankingField | undefined => NAMES.find(([, sign]) => sign.test(wordsOf(one)))?.[0];
  if (fieldOf(name) === "amount") return true;
  if (!/^(value|sum|total)$/.test(wordsOf(name))) return false;
  return fieldOf(parent) === "amount" || siblings.some((sibling) => fieldOf(sibling) === "currency");
}
