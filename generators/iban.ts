import fc from "fast-check";
import { bban, mod97, SEPA_COUNTRIES, twoDigits } from "./bban.js";
import { overwrite } from "./characters.js";
import { UNASSIGNED_COUNTRIES } from "./country.js";
import type { Variants } from "./variants.js";

export { ibanLength, SEPA_COUNTRIES } from "./bban.js";

const byCountry = new Map<string, fc.Arbitrary<string>>();

function compose(country: string, account: string): string {
  return country + twoDigits(98 - mod97(`${account}${country}00`)) + account;
}

/** The check of ISO 13616 alone, for any country. It says nothing of length or national check digits. */
export function hasValidCheckDigits(iban: string): boolean {
  return /^[A-Z]{2}(?!00|01|99)\d{2}[A-Za-z\d]+$/.test(iban) && mod97(iban.slice(4) + iban.slice(0, 4)) === 1;
}

/** An IBAN of the given SEPA country, or of any. The bank code is well formed, but need not be in use. */
export function iban({ country }: { country?: string | undefined } = {}): fc.Arbitrary<string> {
  if (country === undefined) return fc.constantFrom(...SEPA_COUNTRIES).chain((any) => iban({ country: any }));
  const arbitrary = byCountry.get(country) ?? bban(country).map((account) => compose(country, account));
  byCountry.set(country, arbitrary);
  return arbitrary;
}

export function ibanEdges(): Variants<string> {
  return {
    shortest: iban({ country: "NO" }),
    longest: iban({ country: "MT" }),
    "letters-in-bban": iban({ country: "FR" }).filter((value) => /[A-Z]/.test(value.slice(4))),
    "leading-zero-check-digits": iban({ country: "DE" }).filter((value) => value.charAt(2) === "0"),
  };
}

/** German IBANs have no national check that a second defect could hide in, so they are the base. */
export function ibanDefects(): Record<
  "checksum" | "too-short" | "too-long" | "unknown-country" | "characters",
  fc.Arbitrary<string>
> {
  const account = bban("DE");
  const valid = iban({ country: "DE" });
  return {
    // Stays within 02 to 98, where no two values are congruent.
    checksum: fc
      .tuple(valid, fc.integer({ min: 1, max: 96 }))
      .map(([value, shift]) => overwrite(value, 2, twoDigits(((Number(value.slice(2, 4)) - 2 + shift) % 97) + 2))),
    "too-short": account.map((digits) => compose("DE", digits.slice(0, -1))),
    "too-long": account.map((digits) => compose("DE", `${digits}1`)),
    "unknown-country": fc
      .tuple(fc.constantFrom(...UNASSIGNED_COUNTRIES), account)
      .map(([country, digits]) => compose(country, digits)),
    characters: fc
      .tuple(valid, fc.integer({ min: 4, max: 21 }), fc.constantFrom("!", "*", "_", "#"))
      .map(([value, at, char]) => overwrite(value, at, char)),
  };
}
