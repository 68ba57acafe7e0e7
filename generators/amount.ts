import fc from "fast-check";
import { LosslessNumber } from "lossless-json";
import { minorUnits } from "./currency.js";
import type { Variants } from "./variants.js";

export { countryDefects } from "./country.js";
export { currencyDefects, minorUnits } from "./currency.js";

export interface AmountOptions {
  currency: string;
  /** The largest valid amount, as a decimal string. */
  max: string;
  /** The number of decimals that is written and allowed. By default the currency's minor units. */
  decimals?: number | undefined;
}

function decimalsOf({ currency, decimals }: AmountOptions): number {
  const known = decimals ?? minorUnits(currency);
  if (known === undefined) throw new RangeError(`ISO 4217 gives no minor units for ${currency}`);
  return known;
}

/** How many units of the last decimal place fit in `decimal`. */
function toUnits(decimal: string, decimals: number): bigint {
  const [, whole, fraction = ""] = /^(\d+)(?:\.(\d+))?$/.exec(decimal) ?? [];
  if (whole === undefined) throw new RangeError(`${decimal} is not a decimal amount`);
  return BigInt(whole + fraction.padEnd(decimals, "0").slice(0, decimals));
}

function fromUnits(units: bigint, decimals: number): string {
  const digits = String(units).padStart(decimals + 1, "0");
  return decimals === 0 ? digits : `${digits.slice(0, -decimals)}.${digits.slice(-decimals)}`;
}

/** Positive amounts up to `max` with just so many decimals. Undefined where there are none. */
function upTo(max: string, decimals: number): fc.Arbitrary<string> | undefined {
  const limit = toUnits(max, decimals);
  if (limit < 1n) return undefined;
  const one = 10n ** BigInt(decimals);
  // Counting from one whole unit and wrapping round makes values shrink to 1.00 rather than 0.01.
  const start = one <= limit ? one - 1n : 0n;
  return fc.bigInt(0n, limit - 1n).map((step) => fromUnits(((start + step) % limit) + 1n, decimals));
}

/** As `upTo`, with a last digit that matters. */
function significant(max: string, decimals: number): fc.Arbitrary<string> | undefined {
  return upTo(max, decimals)?.filter((value) => decimals === 0 || !value.endsWith("0"));
}

function existing<T>(variants: Record<string, fc.Arbitrary<T> | undefined | false>): Variants<T> {
  return Object.fromEntries(Object.entries(variants).filter(([, arbitrary]) => arbitrary)) as Variants<T>;
}

/** Amounts such as 0.29, which lose a unit when a float is multiplied into minor units and truncated. */
function floatHazards(max: string, decimals: number): fc.Arbitrary<string> | undefined {
  const limit = Math.min(Number(toUnits(max, decimals)), 2000);
  const hazards = Array.from({ length: limit }, (_, at) => at + 1)
    .filter((units) => Math.trunc((units / 10 ** decimals) * 10 ** decimals) !== units)
    .map((units) => fromUnits(BigInt(units), decimals));
  return hazards.length > 0 ? fc.constantFrom(...hazards) : undefined;
}

/** A positive amount of at most `max`. */
export function amount(options: AmountOptions): fc.Arbitrary<string> {
  const arbitrary = upTo(options.max, decimalsOf(options));
  if (!arbitrary) throw new RangeError(`No positive amount of ${options.currency} is at most ${options.max}`);
  return arbitrary;
}

/** The edges that exist for this currency under `max`: JPY, for one, has no `one-decimal`. */
export function amountEdges(options: AmountOptions): Variants<string> {
  const { max } = options;
  const decimals = decimalsOf(options);
  const limit = toUnits(max, decimals);
  return existing({
    smallest: limit > 0n && fc.constant(fromUnits(1n, decimals)),
    "no-decimals": upTo(max, 0),
    "one-decimal": decimals > 1 && significant(max, 1),
    "all-minor-units": decimals > 0 && significant(max, decimals),
    "trailing-zero":
      decimals > 0 && significant(max, decimals - 1)?.map((value) => value + (decimals > 1 ? "0" : ".0")),
    longest: limit > 1n && fc.constant(fromUnits(limit % 10n === 0n ? limit - 1n : limit, decimals)),
    "float-hazard": floatHazards(max, decimals),
  });
}

/**
 * Malformed amounts. Read leniently, all but `too-many-digits` stay within `max`.
 * `digits` is the most that may stand before the point.
 */
export function amountDefects(options: AmountOptions & { digits?: number }): Variants<string> {
  const { max, digits = 14 } = options;
  const decimals = decimalsOf(options);
  const valid = amount(options);
  const whole = upTo(max, 0);
  return existing({
    "too-many-decimals": significant(max, decimals + 1),
    "far-too-many-decimals": significant(max, decimals + 4),
    comma: decimals > 0 && valid.map((value) => value.replace(".", ",")),
    exponent: (whole ?? valid).map((value) => `${value}e0`),
    "letters-around-digits": valid.map((value) => `abc${value}xyz`),
    "not-a-number": fc.constantFrom("abc", "NaN", "Infinity"),
    "trailing-point": whole?.map((value) => `${value}.`),
    empty: fc.constant(""),
    "too-many-digits": fc.bigInt(10n ** BigInt(digits), 10n ** BigInt(digits + 1) - 1n).map(String),
  });
}

/** Well-formed amounts that only some standards forbid. */
export function nonPositiveAmounts(options: AmountOptions): Variants<string> {
  return {
    zero: fc.constant(fromUnits(0n, decimalsOf(options))),
    negative: amount(options).map((value) => `-${value}`),
  };
}

/** A valid amount as a JSON number, digit for digit. Serialise it with lossless-json. */
export function amountAsNumber(options: AmountOptions): fc.Arbitrary<LosslessNumber> {
  return amount(options).map((value) => new LosslessNumber(value));
}
