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
    const leftover = remove && { scope: Scope.current.beside("clean-up"), remove, removed };
    if (leftover) {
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
      // Whatever goes wrong with one, the others must still be removed.
      if (await leftover.scope.enter(leftover.remove).catch(() => false)) leftover.removed();
    });
  }
}
