const CAPACITY = 20_000;

/**
 * A map that forgets what has long gone unused, so that memory stays bounded however long the server runs.
 * It is not the rules' `Recent`, since the sandbox shares no code with what it proves.
 */
export class Recent<Value> {
  private young = new Map<string, { value: Value; weight: number }>();
  private old = new Map<string, { value: Value; weight: number }>();
  private readonly kept = new Map<string, Value>();
  private load = 0;

  get(key: string): Value | undefined {
    const young = this.young.get(key);
    if (young) return young.value;
    const old = this.old.get(key);
    if (old) this.set(key, old.value, old.weight);
    return old?.value ?? this.kept.get(key);
  }

  delete(key: string): void {
    this.young.delete(key);
    this.old.delete(key);
  }

  /** Stores an entry that is never forgotten. */
  keep(key: string, value: Value): void {
    this.kept.set(key, value);
  }

  /** `weight` is about the entry's size in kilobytes. */
  set(key: string, value: Value, weight = 1): void {
    if (this.load >= CAPACITY) {
      this.old = this.young;
      this.young = new Map();
      this.load = 0;
    }
    this.young.set(key, { value, weight });
    this.load += weight;
  }
}
