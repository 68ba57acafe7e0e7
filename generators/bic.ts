import fc from "fast-check";
import { SEPA_COUNTRIES } from "./bban.js";
import { CAPITALS, characters, DIGITS, joined, overwrite } from "./characters.js";
import { UNASSIGNED_COUNTRIES } from "./country.js";
import type { Variants } from "./variants.js";

export interface BicOptions {
  country?: string | undefined;
  length?: 8 | 11 | undefined;
}

/** A BIC that is valid under both the 2009 and the 2014 edition of ISO 9362. It need not be in use. */
export function bic({ country, length }: BicOptions = {}): fc.Arbitrary<string> {
  const institution = joined(
    characters(CAPITALS, 4),
    country === undefined ? fc.constantFrom(...SEPA_COUNTRIES) : fc.constant(country),
    characters(`${CAPITALS}23456789`, 1),
    // In this place O is forbidden, and 0, 1 and 2 mark test, unconnected and reverse-billing codes.
    characters(`${CAPITALS.replace("O", "")}3456789`, 1),
  );
  // Only the head office's XXX may start with X.
  const branch = joined(characters(CAPITALS.replace("X", "") + DIGITS, 1), characters(CAPITALS + DIGITS, 2));
  if (length === 8) return institution;
  return joined(institution, length === 11 ? branch : fc.oneof({ withCrossShrink: true }, fc.constant(""), branch));
}

export function bicEdges({ country }: Pick<BicOptions, "country"> = {}): Variants<string> {
  const short = bic({ country, length: 8 });
  return {
    "eight-characters": short,
    "eleven-characters": bic({ country, length: 11 }),
    "head-office": short.map((value) => `${value}XXX`),
  };
}

export function bicDefects({ country }: Pick<BicOptions, "country"> = {}): Variants<string> {
  const short = bic({ country, length: 8 });
  const long = bic({ country, length: 11 });
  return {
    "too-short": short.map((value) => value.slice(0, 7)),
    "between-lengths": fc.tuple(long, fc.constantFrom(9, 10)).map(([value, length]) => value.slice(0, length)),
    "too-long": long.map((value) => `${value}A`),
    "lower-case": short.map((value) => value.toLowerCase()),
    "unknown-country": fc.constantFrom(...UNASSIGNED_COUNTRIES).chain((unknown) => bic({ country: unknown })),
    characters: fc.tuple(short, fc.nat(7)).map(([value, at]) => overwrite(value, at, "!")),
  };
}
