import fc from "fast-check";
import { characters, DIGITS, joined, overwrite } from "./characters.js";
import type { Variants } from "./variants.js";

const ORGANISATION_WEIGHTS = [3, 2, 7, 6, 5, 4, 3, 2];
const IDENTITY_WEIGHTS = [
  [3, 7, 6, 1, 8, 9, 4, 5, 2],
  [5, 4, 3, 2, 7, 6, 5, 4, 3, 2],
];
/** The tax administration marks a test person by adding this to the month, so the number is nobody's. */
const SYNTHETIC_MONTHS = 80;
const D_NUMBER_DAYS = 40;

/** Appends one modulus 11 check digit for each row of weights. Some bodies have none. */
function sealed(bodies: fc.Arbitrary<string>, ...rows: number[][]): fc.Arbitrary<string> {
  const seal = (digits: string, weights: number[]): string => {
    const sum = weights.reduce((total, weight, at) => total + weight * Number(digits[at]), 0);
    const digit = (11 - (sum % 11)) % 11;
    return digits + (digit === 10 ? "-" : String(digit));
  };
  return bodies.map((body) => rows.reduce(seal, body)).filter((value) => !value.includes("-"));
}

function digitDefects(valid: fc.Arbitrary<string>): Variants<string> {
  return {
    // The last digit, because from 2032 an identity number has several right values for the one before it.
    "check-digit": fc
      .tuple(valid, fc.integer({ min: 1, max: 9 }))
      .map(([value, step]) => overwrite(value, value.length - 1, String((Number(value.at(-1)) + step) % 10))),
    "too-short": valid.map((value) => value.slice(0, -1)),
    "too-long": valid.map((value) => `${value}0`),
    letter: valid.map((value) => overwrite(value, value.length - 1, "X")),
  };
}

/** Begins with 2 or 3, as test organisations do. Registered ones begin with 8 or 9. */
export function organisationNumber(): fc.Arbitrary<string> {
  return sealed(joined(characters("32", 1), characters(DIGITS, 7)), ORGANISATION_WEIGHTS);
}

export function organisationNumberDefects(): Variants<string> {
  return digitDefects(organisationNumber());
}

function identityOn(dates: fc.Arbitrary<[day: number, month: number, year: number]>): fc.Arbitrary<string> {
  const written = dates.map(([day, month, year]) =>
    [day, month + SYNTHETIC_MONTHS, year].map((part) => String(part).padStart(2, "0")).join(""),
  );
  // Individual numbers below 500 stand for the 1900s.
  const individual = joined(characters("12340", 1), characters(DIGITS, 2));
  return sealed(joined(written, individual), ...IDENTITY_WEIGHTS);
}

/** A synthetic national identity number or, with `dNumber`, a synthetic D-number. */
export function identityNumber({ dNumber = false }: { dNumber?: boolean } = {}): fc.Arbitrary<string> {
  const day = fc.integer({ min: 1, max: 28 }).map((value) => value + (dNumber ? D_NUMBER_DAYS : 0));
  return identityOn(fc.tuple(day, fc.integer({ min: 1, max: 12 }), fc.integer({ min: 40, max: 99 })));
}

export function identityNumberEdges(): Variants<string> {
  return {
    "leading-zero": identityOn(fc.constant([1, 1, 90])),
    "end-of-year": identityOn(fc.constant([31, 12, 99])),
    "leap-day": identityOn(fc.constant([29, 2, 96])),
    "d-number": identityNumber({ dNumber: true }),
  };
}

/** Each keeps the synthetic month, so none is a typing error away from a real person's number. */
export function identityNumberDefects(): Variants<string> {
  return { ...digitDefects(identityNumber()), "impossible-day": identityOn(fc.constant([32, 1, 90])) };
}

/** Municipality, holding, unit, lease and section, such as `3411-815-1-0-746`. An absent part is 0. */
export function cadastreId(): fc.Arbitrary<string> {
  const municipality = fc.integer({ min: 301, max: 5636 }).map((value) => String(value).padStart(4, "0"));
  const upTo = (max: number): fc.Arbitrary<number> => fc.integer({ min: 1, max });
  return fc.tuple(municipality, upTo(99_999), upTo(9999), fc.nat(9999), fc.nat(999)).map((parts) => parts.join("-"));
}

export function cadastreIdEdges(): Variants<string> {
  return { shortest: fc.constant("0301-1-1-0-0"), longest: fc.constant("5636-99999-9999-9999-999") };
}

export function cadastreIdDefects(): Variants<string> {
  const withPart = (at: number, part: string): fc.Arbitrary<string> =>
    cadastreId().map((id) => id.split("-").with(at, part).join("-"));
  return {
    "municipality-too-short": withPart(0, "301"),
    "holding-too-long": withPart(1, "100000"),
    "unit-too-long": withPart(2, "10000"),
    "lease-too-long": withPart(3, "10000"),
    "section-too-long": withPart(4, "1000"),
    letter: withPart(1, "A"),
  };
}
