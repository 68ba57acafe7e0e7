import Big from "big.js";

/** An amount as an exact decimal, or undefined when the text is none. */
export function toDecimal(text: string): Big | undefined {
  return /^-?\d{1,40}(\.\d{1,40})?$/.test(text) ? new Big(text) : undefined;
}

export function isSameAmount(one: string, other: string): boolean {
  const [first, second] = [toDecimal(one), toDecimal(other)];
  return first && second ? first.eq(second) : one === other;
}
