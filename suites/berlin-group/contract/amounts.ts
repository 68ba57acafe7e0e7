import Big from "big.js";
import { valueAt } from "../../../harness/input/json.js";

/** An amount as an exact decimal, or undefined when the text is none. */
export function toDecimal(text: string): Big | undefined {
  return /^-?\d{1,40}(\.\d{1,40})?$/.test(text) ? new Big(text) : undefined;
}

export function isSameAmount(one: string, other: string): boolean {
  const [first, second] = [toDecimal(one), toDecimal(other)];
  return first && second ? first.eq(second) : one === other;
}

/** The amount of a transaction. One sent as a number breaks the schema, but can still be compared. */
export function amountOf(transaction: unknown): string | undefined {
  const amount = valueAt(transaction, "/transactionAmount/amount");
  return typeof amount === "string" || typeof amount === "number" ? String(amount) : undefined;
}
