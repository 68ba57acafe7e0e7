import fc from "fast-check";
import { amount } from "./amount.js";
import { type BankingField, bankingField, wordsOf } from "./banking-fields.js";
import { bic } from "./bic.js";
import { CAPITALS, characters, DIGITS } from "./characters.js";
import { minorUnits } from "./currency.js";
import { addDays, futureDate, pastDate, period } from "./date.js";
import { iban } from "./iban.js";
import { ipAddress, uuid } from "./identifiers.js";
import { patternTest, wholePatternTest } from "./pattern-test.js";
import { matching } from "./pattern.js";
import type { Shape } from "./schema.js";
import { text } from "./text.js";

/** Where a single value stands, and what is wanted of it. */
export interface Place {
  /** The name of the member or parameter. */
  name: string;
  /** Set where values should sit on their lower or upper limit. */
  limit: "lower" | "upper" | undefined;
  today: string;
  currency: string;
  maxAmount: string;
}

type Strings = fc.Arbitrary<string>;

const ALPHANUMERIC = CAPITALS.toLowerCase() + DIGITS;
/** Ordinary values keep off the lower limit, so that a fault there does not spoil every request. */
const USUAL_LENGTH = 4;
const LONGEST_TEXT = 5000;

/** Dates in one request keep their order: from before to, both past, and start before end, both ahead. */
function date({ name, today }: Place): Strings {
  const words = wordsOf(name);
  if (/\bbirth\b/.test(words)) return pastDate(addDays(today, -30 * 365));
  if (/\b(end|until|final|last|expiry|expiration|valid to)\b/.test(words)) {
    return period(today, "ascending").map(({ end }) => end);
  }
  if (/\b(from|since)\b/.test(words)) return pastDate(addDays(today, -7));
  return /\bto\b/.test(words) ? pastDate(today, { within: 7 }) : futureDate(today);
}

const dateTime = (place: Place): Strings => date(place).map((day) => `${day}T12:00:00Z`);
const word = (): Strings => characters(ALPHANUMERIC, 1, 8);
const url = (): Strings => word().map((path) => `https://example.com/${path}`);
const base64 = (): Strings => word().map(btoa);

const FORMATS: Record<string, (place: Place) => Strings> = {
  date,
  "date-time": dateTime,
  time: () => fc.constantFrom("12:00:00Z", "00:00:00Z", "23:59:59Z"),
  duration: () => fc.integer({ min: 1, max: 30 }).map((days) => `P${days}D`),
  uuid,
  email: () => word().map((local) => `${local}@example.com`),
  hostname: () => word().map((host) => `${host}.example.com`),
  ipv4: () => ipAddress(),
  ipv6: () => ipAddress({ version: 6 }),
  uri: url,
  url,
  iri: url,
  "uri-reference": url,
  "json-pointer": () => word().map((key) => `/${key}`),
  byte: base64,
  base64,
  decimal: () => fc.integer({ min: 1, max: 9 }).map(String),
};

function amounts({ currency, maxAmount: max }: Place): Strings[] {
  // A pattern may forbid the currency's own number of decimals, or the limit leave no room for fewer.
  return [minorUnits(currency) ?? 2, 0, 1, 2].flatMap((decimals) => {
    try {
      return [amount({ currency, max, decimals })];
    } catch {
      return [];
    }
  });
}

/** Candidates, best first. */
const FIELDS: Record<BankingField, (place: Place) => Strings[]> = {
  iban: () => [iban(), ...["DE", "GB", "CH", "IS", "NO"].map((country) => iban({ country }))],
  bic: () => [bic(), bic({ length: 11 }), bic({ length: 8 })],
  amount: amounts,
  currency: ({ currency }) => [fc.constant(currency), fc.constant(currency.toLowerCase())],
  country: () => [fc.constantFrom("DE", "FR", "NL", "GB")],
  date: (place) => {
    const httpDate = date(place).map((day) => new Date(day).toUTCString());
    return place.name === "Date" ? [httpDate, date(place)] : [date(place), httpDate];
  },
  "date-time": (place) => [dateTime(place)],
  "ip-address": () => [ipAddress()],
  uuid: () => [uuid()],
  url: () => [url()],
};

/**
 * `arbitrary` with a good value in place of each bad one, or undefined if a sample holds no good one.
 * Unlike a filter it cannot loop for ever on a schema that nothing satisfies.
 */
export function keeping<T>(arbitrary: fc.Arbitrary<T>, isGood: (value: T) => boolean): fc.Arbitrary<T> | undefined {
  for (let seed = 0; seed < 8; seed += 1) {
    for (const good of fc.sample(arbitrary, { seed, numRuns: 1 }).filter(isGood)) {
      return arbitrary.map((value) => (isGood(value) ? value : good));
    }
  }
  return undefined;
}

function lengths({ minLength = 0, maxLength }: Shape, limit: Place["limit"]): { min: number; max: number } {
  // Servers commonly read an empty string as a missing one.
  const min = Math.min(Math.max(minLength, 1), maxLength ?? Infinity);
  if (limit === "lower" && minLength > 0) return { min, max: min };
  if (limit === "upper" && maxLength !== undefined && maxLength <= LONGEST_TEXT)
    return { min: maxLength, max: maxLength };
  const max = Math.min(maxLength ?? Infinity, min + 15);
  return { min: Math.max(min, Math.min(USUAL_LENGTH, max)), max };
}

/** Sources of strings for a shape, best first. */
function* sources(shape: Shape, place: Place, fits: (value: string) => boolean): Generator<Strings | undefined> {
  const format = shape.format !== undefined && Object.hasOwn(FORMATS, shape.format) ? FORMATS[shape.format] : undefined;
  const field = bankingField(place.name, shape);
  const isDecimalAmount = field === "amount" && shape.format === "decimal";
  if (format && !isDecimalAmount) yield format(place);
  else if (field) yield* FIELDS[field](place);
  const range = lengths(shape, place.limit);
  if (range.min > LONGEST_TEXT) return;
  // An example knows what prose alone says of a field. It may name a real host, or be a large amount.
  const examples = shape.examples.filter((it): it is string => typeof it === "string" && /^[ -~]+$/.test(it));
  const [example] = examples.filter((it) => !it.includes("://") && it === it.trim() && fits(it));
  const wantsLimit = place.limit !== undefined && (place.limit === "upper" ? shape.maxLength : shape.minLength);
  if (example !== undefined && !wantsLimit && field !== "amount") yield fc.constant(example);
  for (const pattern of shape.patterns) yield matching(pattern, range, fits);
  if (range.min <= range.max)
    yield place.limit || shape.format ? characters(ALPHANUMERIC, range.min, range.max) : text(range);
}

export function stringValue(shape: Shape, place: Place): Strings | undefined {
  const { minLength = 0, maxLength = Infinity } = shape;
  // A value that matches the whole pattern is valid however the server reads it.
  for (const testOf of [wholePatternTest, patternTest]) {
    const tests = shape.patterns.map(testOf);
    const fits = (value: string): boolean =>
      value.length >= minLength && value.length <= maxLength && tests.every((test) => test(value));
    for (const source of sources(shape, place, fits)) {
      const arbitrary = source && keeping(source, fits);
      if (arbitrary) return arbitrary;
    }
  }
  return undefined;
}

/** Whole multiples of `step` within the limits. */
function multiples(shape: Shape, place: Place, step: number): fc.Arbitrary<number> | undefined {
  const { minimum = -Infinity, maximum = Infinity, exclusiveMinimum = -Infinity, exclusiveMaximum = Infinity } = shape;
  const lowest = Math.max(Math.ceil(minimum / step), Math.floor(exclusiveMinimum / step) + 1);
  const highest = Math.min(Math.floor(maximum / step), Math.ceil(exclusiveMaximum / step) - 1);
  const times = (count: number | bigint): number => Number((Number(count) * step).toPrecision(16));
  const isAmount = bankingField(place.name, shape) === "amount";
  const edge = place.limit && !isAmount ? { lower: lowest, upper: highest }[place.limit] : NaN;
  const from = Math.max(lowest, Math.min(1, highest));
  const to = Math.min(highest, Math.max(from, isAmount ? Math.floor(Number(place.maxAmount) / step) : from + 99));
  if (lowest > highest || !Number.isSafeInteger(from)) return undefined;
  // The schema allows only multiples that survive a division in floating point.
  const counts = Number.isSafeInteger(edge) ? [fc.constant(edge)] : [];
  return [...counts, fc.bigInt(BigInt(from), BigInt(to)).map(Number)]
    .map((count) =>
      keeping(count.map(times), (value) => !shape.multipleOf || Number.isInteger(value / shape.multipleOf)),
    )
    .find(Boolean);
}

/** Whole numbers where the limits admit any, since those are the same in every notation. */
export function numberValue(shape: Shape, place: Place, wholeOnly: boolean): fc.Arbitrary<number> | undefined {
  const { multipleOf } = shape;
  const steps = multipleOf ? [Math.ceil(multipleOf), multipleOf] : [1, 2 ** -2, 2 ** -10, 2 ** -20];
  for (const step of steps.filter((size) => !wholeOnly || Number.isInteger(size))) {
    const arbitrary = multiples(shape, place, step);
    if (arbitrary) return arbitrary;
  }
  return undefined;
}
