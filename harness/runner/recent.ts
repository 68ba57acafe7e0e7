/** A map that forgets its oldest keys, so that a rule's memory stays flat however long the traffic is. */
export class Recent<Value> {
  #young = new Map<string, Value>();
  #old = new Map<string, Value>();

  /** @param capacity At least this many of the latest keys are kept. */
  constructor(readonly capacity = 10_000) {}

  get(key: string): Value | undefined {
    return this.#young.get(key) ?? this.#old.get(key);
  }

  set(key: string, value: Value): void {
    if (this.#young.size >= this.capacity) [this.#old, this.#young] = [this.#young, new Map<string, Value>()];
    this.#young.set(key, value);
  }

  /** Keeps `value`, and gives what was there before. */
  swap(key: string, value: Value): Value | undefined {
    const before = this.get(key);
    this.set(key, value);
    return before;
  }
}
