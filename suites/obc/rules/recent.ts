const KEPT = 20_000;

/** Remembers the latest values by key, so that a long recording does not fill the memory. */
export class Recent<Value> {
  #young = new Map<string, Value>();
  #old = new Map<string, Value>();

  /** Keeps `value`, and gives what was there before. */
  swap(key: string, value: Value): Value | undefined {
    const before = this.#young.get(key) ?? this.#old.get(key);
    if (this.#young.size === KEPT) [this.#old, this.#young] = [this.#young, new Map<string, Value>()];
    this.#young.set(key, value);
    return before;
  }
}

export interface Seen {
  value: string;
  entry: number;
}

export function remember(): Recent<Seen> {
  return new Recent();
}
