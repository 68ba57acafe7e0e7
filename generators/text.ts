import fc from "fast-check";
import { CAPITALS, characters, DIGITS } from "./characters.js";
import type { Variants } from "./variants.js";

/** The Latin set of the SEPA rulebooks, which every bank accepts (Berlin Group IG 2.1). */
export const MANDATORY_CHARACTERS = `${CAPITALS.toLowerCase()}${CAPITALS}${DIGITS}/-?:().,'+ `;

/** Servers trim and squeeze spaces, and SEPA identifiers may neither start or end with a slash nor hold two in a row. */
const UNSAFE = /^[ /]|[ /]$|(?<= ) |(?<=\/)\//g;

/** Text in the mandatory character set that a bank has no reason to refuse or reformat. */
export function text({ min = 1, max }: { min?: number | undefined; max: number }): fc.Arbitrary<string> {
  if (min > max) throw new RangeError(`No text has at least ${min} and at most ${max} characters`);
  return characters(MANDATORY_CHARACTERS, min, max).map((value) => value.replace(UNSAFE, "a"));
}

export function textEdges(max: number): Variants<string> {
  return { "one-character": characters(CAPITALS, 1), "at-limit": text({ min: max, max }) };
}

/** One character over the limit. */
export function tooLongText(max: number): fc.Arbitrary<string> {
  return text({ min: max + 1, max: max + 1 });
}
