import type { Transport } from "../transport/transport.js";
import { inParallel } from "./parallel.js";
import type { RunResults } from "./results.js";
import { Scope } from "./scope.js";

interface Leftover {
  /** The scope to credit the removal to; the creating one is not kept, as it holds its exchanges. */
  scope: Scope;
  remove: () => Promise<boolean>;
  removed: () => void;
}

/** Counts what a run creates at the bank, and removes what can be removed. */
export class Leftovers {
  readonly counts: NonNullable<RunResults["created"]> = {};
  readonly #pending = new Set<Leftover>();
  readonly #transport: Transport;

  constructor(transport: Transport) {
    this.#transport = transport;
  }

  add(kind: string, remove?: () => Promise<boolean>): () => void {
    const count = (this.counts[kind] ??= { created: 0, removed: 0 });
    count.created += 1;
    let isGone = false;
    const removed = (): void => {
      if (!isGone) count.removed += 1;
      isGone = true;
      if (leftover && this.#pending.delete(leftover)) this.#transport.reserve(-1);
    };
    const { check, origin, key } = Scope.current;
    const leftover = remove && { scope: new Scope(check, origin, key), remove, removed };
    if (leftover) {
      leftover.scope.purpose = "clean-up";
      this.#pending.add(leftover);
      this.#transport.reserve(1);
    }
    return removed;
  }

  /** A removal that fails is no finding; it shows as a difference between the two counts. */
  async removeAll(concurrency: number): Promise<void> {
    await inParallel(this.#pending, concurrency, async (leftover) => {
      if (!this.#pending.delete(leftover)) return;
      this.#transport.reserve(-1);
      await leftover.scope.attempt(async () => {
        if (await leftover.remove()) leftover.removed();
      });
    });
  }
}
