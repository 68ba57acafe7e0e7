import type { Schema } from "./types.js";

/** Shallower calls are not remembered: they are nearly all calls, and cannot multiply. */
const REMEMBERED_DEPTH = 3;

/**
 * Remembers results until the outermost call ends. Alternatives within alternatives judge the same value again and
 * again, which would take exponential time on a recursive schema.
 */
export class NestedMemo<Result> {
  private results?: Map<Schema, Map<unknown, Result>>;
  private depth = 0;

  get(schema: Schema, key: unknown, compute: () => Result): Result {
    this.depth += 1;
    try {
      if (this.depth < REMEMBERED_DEPTH) return compute();
      this.results ??= new Map();
      let known = this.results.get(schema);
      if (!known) this.results.set(schema, (known = new Map<unknown, Result>()));
      if (!known.has(key)) known.set(key, compute());
      return known.get(key) as Result;
    } finally {
      this.depth -= 1;
      if (this.depth === 0) this.results = undefined;
    }
  }
}
