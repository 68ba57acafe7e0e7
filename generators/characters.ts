import fc from "fast-check";

// Zero comes last, so that identifiers do not shrink to all zeros, which servers treat as a special case.
export const DIGITS = "1234567890";
export const CAPITALS = "ABCDEFGHIJKLMNOPQRSTUVWXYZ";

/** Between `min` and `max` characters of an alphabet. Shrinks towards few of its first character. */
export function characters(alphabet: string, min: number, max = min): fc.Arbitrary<string> {
  return fc
    .array(fc.nat(alphabet.length - 1), { minLength: min, maxLength: max, size: "max" })
    .map((places) => places.map((place) => alphabet.charAt(place)).join(""));
}

export function joined(...parts: fc.Arbitrary<string>[]): fc.Arbitrary<string> {
  return fc.tuple(...parts).map((texts) => texts.join(""));
}

export function overwrite(text: string, at: number, replacement: string): string {
  return text.slice(0, at) + replacement + text.slice(at + replacement.length);
}
