import fc from "fast-check";
import { CAPITALS, characters, DIGITS, joined, overwrite } from "./characters.js";

/** Writes check digits into an account number. Undefined where the scheme has none for that number. */
type Seal = (bban: string) => string | undefined;

/** The remainder of ISO 7064 MOD 97-10 for digits and letters, with A to Z counting as 10 to 35. */
export function mod97(text: string): number {
  let remainder = 0;
  for (let at = 0; at < text.length; at += 1) {
    const code = text.charCodeAt(at);
    const value = code <= 0x39 ? code - 0x30 : (code | 0x20) - 0x61 + 10;
    remainder = (remainder * (value > 9 ? 100 : 10) + value) % 97;
  }
  return remainder;
}

export function twoDigits(value: number): string {
  return String(value).padStart(2, "0");
}

function sum(text: string, valueOf: (char: string, at: number) => number): number {
  return Array.from(text, valueOf).reduce((total, value) => total + value, 0);
}

function weighted(digits: string, weights: number[]): number {
  return sum(digits, (digit, at) => Number(digit) * (weights[at % weights.length] ?? 0));
}

/** Puts at `at` the check digit of the characters from `from` up to `to`. */
function digit(from: number, to: number, compute: (digits: string) => number, at = to): Seal {
  return (bban) => {
    const value = compute(bban.slice(from, to));
    return value > 9 ? undefined : overwrite(bban, at, String(value));
  };
}

const mod10 = (weights: number[]) => (digits: string) => (10 - (weighted(digits, weights) % 10)) % 10;
const mod11 = (weights: number[]) => (digits: string) => (11 - (weighted(digits, weights) % 11)) % 11;

function luhn(digits: string): number {
  const doubled = (char: string, at: number): number => Number(char) * ((digits.length - at) % 2 === 1 ? 2 : 1);
  return (10 - (sum(digits, (char, at) => doubled(char, at) - (doubled(char, at) > 9 ? 9 : 0)) % 10)) % 10;
}

function mod11And10(digits: string): number {
  let product = 10;
  for (const char of digits) product = (((product + Number(char)) % 10 || 10) * 2) % 11;
  return (11 - product) % 10;
}

function spanish(digits: string): number {
  const value = mod11([1, 2, 4, 8, 5, 10, 9, 7, 3, 6])(digits.padStart(10, "0"));
  return value === 10 ? 1 : value;
}

function lastTwo(compute: (body: string) => number): Seal {
  return (bban) => bban.slice(0, -2) + twoDigits(compute(bban.slice(0, -2)));
}

const iso7064 = lastTwo((body) => 98 - mod97(`${body}00`));

const ribKey = lastTwo((body) => {
  const digits = body.replace(/[A-Z]/g, (letter) => "12345678912345678923456789".charAt(CAPITALS.indexOf(letter)));
  return 97 - mod97(`${digits}00`);
});

const CIN_ODD_PLACES = [1, 0, 5, 7, 9, 13, 15, 17, 19, 21, 2, 4, 18, 20, 11, 3, 6, 8, 12, 14, 16, 10, 22, 25, 24, 23];

const cin: Seal = (bban) => {
  const total = sum(bban.slice(1), (char, at) => {
    const value = char <= "9" ? Number(char) : CAPITALS.indexOf(char);
    return at % 2 === 0 ? (CIN_ODD_PLACES[value] ?? 0) : value;
  });
  return overwrite(bban, 0, CAPITALS.charAt(total % 26));
};

const CZECH = [digit(4, 9, mod11([10, 5, 8, 4, 2])), digit(10, 19, mod11([6, 3, 7, 9, 10, 5, 8, 4, 2]))];

/** The layout of the IBAN registry (n digits, a capitals, c either), then the national check digits. */
const COUNTRIES: Record<string, [layout: string, ...seals: Seal[]]> = {
  DE: ["18n"], // First, so that values shrink to it. Its check method differs from bank to bank.
  AD: ["8n12c"],
  AL: ["8n16c", digit(0, 7, mod10([9, 7, 3, 1]))],
  AT: ["16n"],
  BE: ["12n", lastTwo((body) => mod97(body) || 97)],
  BG: ["4a6n8c"],
  CH: ["5n12c"],
  CY: ["8n16c"],
  CZ: ["20n", ...CZECH],
  DK: ["14n"],
  EE: ["16n", digit(2, 15, mod10([7, 1, 3]))],
  ES: ["20n", digit(0, 8, spanish), digit(10, 20, spanish, 9)],
  FI: ["14n", digit(0, 13, luhn)],
  FR: ["10n11c2n", ribKey],
  GB: ["4a14n"],
  GI: ["4a15c"],
  GR: ["7n16c"],
  HR: ["17n", digit(0, 6, mod11And10), digit(7, 16, mod11And10)],
  HU: ["24n", digit(0, 7, mod10([9, 7, 3, 1])), digit(8, 23, mod10([9, 7, 3, 1]))],
  IE: ["4a14n"],
  IS: ["22n", digit(12, 20, mod11([3, 2, 7, 6, 5, 4]))],
  IT: ["1a10n12c", cin],
  LI: ["5n12c"],
  LT: ["16n"],
  LU: ["3n13c"],
  LV: ["4a13c"],
  MC: ["10n11c2n", ribKey],
  MD: ["20c"],
  ME: ["18n", iso7064],
  MK: ["15n", iso7064], // The registry allows letters, but validators disagree on their check digits.
  MT: ["4a5n18c"],
  NL: ["4a10n", digit(4, 13, mod11([10, 9, 8, 7, 6, 5, 4, 3, 2]))],
  NO: ["11n", digit(0, 10, mod11([5, 4, 3, 2, 7, 6]))],
  PL: ["24n", digit(0, 7, mod10([3, 9, 7, 1]))],
  PT: ["21n", iso7064],
  RO: ["4a16c"],
  RS: ["18n", iso7064],
  SE: ["20n"],
  SI: ["15n", iso7064],
  SK: ["20n", ...CZECH],
  SM: ["1a10n12c", cin],
  VA: ["18n"],
};

const ALPHABETS: Record<string, string> = { n: DIGITS, a: CAPITALS, c: DIGITS + CAPITALS };

export const SEPA_COUNTRIES: readonly string[] = Object.keys(COUNTRIES);

/** The length of a SEPA country's IBANs. Undefined for any other country. */
export function ibanLength(country: string): number | undefined {
  const counts = COUNTRIES[country]?.[0].match(/\d+/g);
  return counts?.reduce((length, count) => length + Number(count), 4);
}

/** The national part of an IBAN. */
export function bban(country: string): fc.Arbitrary<string> {
  const entry = COUNTRIES[country];
  if (!entry) throw new RangeError(`${country} is not a SEPA country`);
  const [layout, ...seals] = entry;
  const parts = [...layout.matchAll(/(\d+)(\D)/g)].map(([, count, kind = ""]) =>
    characters(ALPHABETS[kind] ?? "", Number(count)),
  );
  return joined(...parts)
    .map((raw) => seals.reduce<string | undefined>((value, seal) => value && seal(value), raw))
    .filter((value) => value !== undefined);
}
