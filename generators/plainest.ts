import fc from "fast-check";

/** Answers every draw with the least number. */
class Least extends fc.Random {
  override clone(): fc.Random {
    return this;
  }

  override nextInt(min = 0): number {
    return min;
  }

  override nextBigInt(min: bigint): bigint {
    return min;
  }
}

/**
 * The value that `schemaValue` would shrink to, without the search: first codes, first branches, short texts.
 * Not for an arbitrary with a filter that refuses its least value, which would draw for ever.
 */
export function plainest<T>(arbitrary: fc.Arbitrary<T>): T {
  const unused = { clone: () => unused, next: () => 0, jump: () => undefined, getState: () => [] };
  return arbitrary.generate(new Least(unused), undefined).value;
}
