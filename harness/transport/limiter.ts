const SLOWEST_INTERVAL_MS = 1000;

interface Waiter {
  rank: number;
  start(): void;
}

/** Lets requests go at the target's concurrency and rate, lowest rank first, and slows down when the bank throttles. */
export class Limiter {
  readonly #waiting: Waiter[] = [];
  readonly #fastestInterval: number;
  #free: number;
  #interval: number;
  #nextStart = 0;
  #pausedUntil = 0;
  #startedSincePause = 0;
  #timer: NodeJS.Timeout | undefined;

  constructor(concurrency: number, rate: number) {
    this.#free = concurrency;
    this.#interval = this.#fastestInterval = rate > 0 ? 1000 / rate : 0;
  }

  /** Resolves when the request may start. The caller then owes one `release` or `cancel`. */
  acquire(rank: number): Promise<void> {
    return new Promise((start) => {
      // Kept in descending order, so that the next to go is popped from the end.
      let low = 0;
      for (let high = this.#waiting.length; low < high;) {
        const middle = (low + high) >> 1;
        if ((this.#waiting[middle]?.rank ?? 0) > rank) low = middle + 1;
        else high = middle;
      }
      this.#waiting.splice(low, 0, { rank, start });
      this.#startNext();
    });
  }

  release(): void {
    this.#free += 1;
    const eased = this.#interval * 0.98;
    this.#interval = Math.max(this.#fastestInterval, eased < 1 ? 0 : eased);
    this.#startNext();
  }

  /** Gives back a turn that was not used, so that it costs no waiting time. */
  cancel(): void {
    this.#nextStart = 0;
    this.release();
  }

  pause(milliseconds: number): void {
    const now = performance.now();
    // Requests in flight together are throttled together; that is one signal, not several.
    if (now >= this.#pausedUntil) {
      // Spread the wait over the requests that led to it. A bank that throttles a share of them at any pace would
      // otherwise slow the run to a crawl.
      const spread = milliseconds / Math.max(1, this.#startedSincePause - 1);
      this.#interval = Math.max(this.#interval, Math.min(spread, this.#interval * 2 + 10, SLOWEST_INTERVAL_MS));
      this.#startedSincePause = 0;
    }
    this.#pausedUntil = Math.max(this.#pausedUntil, now + milliseconds);
  }

  /** Ends a pause, so that those who wait learn at once that the run has stopped. */
  resume(): void {
    this.#pausedUntil = this.#nextStart = 0;
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#startNext();
  }

  #startNext(): void {
    while (this.#free > 0 && this.#waiting.length > 0 && !this.#timer) {
      const now = performance.now();
      const wait = Math.max(this.#nextStart, this.#pausedUntil) - now;
      if (wait > 0) {
        this.#timer = setTimeout(() => {
          this.#timer = undefined;
          this.#startNext();
        }, Math.ceil(wait));
        return;
      }
      this.#free -= 1;
      this.#startedSincePause += 1;
      this.#nextStart = now + this.#interval;
      this.#waiting.pop()?.start();
    }
  }
}
