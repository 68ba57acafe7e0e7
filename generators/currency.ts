import currencies from "currency-codes";
import fc from "fast-check";
import type { Variants } from "./variants.js";

/** Metals, units of account and test codes: ISO 4217 gives them no minor unit, which the library reads as 0. */
const WITHOUT_MINOR_UNIT = /^X(A[GU]|B[A-D]|DR|P[DT]|SU|TS|UA|XX)$/;

const MINOR_UNITS = new Map<string, number>([
  ...currencies.data
    .filter(({ code }) => !WITHOUT_MINOR_UNIT.test(code))
    .map(({ code, digits }) => [code, digits] as const),
  // Newer than the library's list.
  ["XCG", 2],
  ["XAD", 2],
]);

/** The number of decimals in ISO 4217. Undefined for an unknown code, and for one that has no minor unit. */
export function minorUnits(currency: string): number | undefined {
  return MINOR_UNITS.get(currency);
}

export function currencyDefects(): Variants<string> {
  return {
    unknown: fc.constantFrom("QQQ", "QXZ", "QMA"),
    "lower-case": fc.constantFrom("eur", "chf", "gbp"),
    "too-short": fc.constantFrom("EU", "CH", "GB"),
    "too-long": fc.constantFrom("EURO", "CHFR", "GBPS"),
    "numeric-code": fc.constantFrom("978", "756", "826"),
  };
}
