import type fc from "fast-check";

/** Arbitraries keyed by a permanent kebab-case name: the valid boundaries of a value, or its single defects. */
export type Variants<T> = Record<string, fc.Arbitrary<T>>;
