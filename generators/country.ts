import fc from "fast-check";
import type { Variants } from "./variants.js";

/** Codes that ISO 3166 leaves to private use, so that no country will ever have them. */
export const UNASSIGNED_COUNTRIES = ["QQ", "QX", "QM", "QV"] as const;

export function countryDefects(): Variants<string> {
  return {
    unknown: fc.constantFrom(...UNASSIGNED_COUNTRIES),
    "lower-case": fc.constantFrom("de", "fr", "nl"),
    "too-short": fc.constantFrom("D", "F", "N"),
    "too-long": fc.constantFrom("DEU", "FRA", "NLD"),
  };
}
