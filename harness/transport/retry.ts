import type { Outage } from "./outage.js";

export const TRIES = { least: 3, throttled: 10 };
const BACKOFF_MS = { first: 200, longest: 20_000 };

/** Decides, for one request, how long to wait before it is tried again. */
export class Retries {
  #tries = 0;
  #waited = 0;

  /** @param patienceMs How long throttling is waited out. */
  constructor(private readonly patienceMs: number) {}

  /** Undefined when the request has had its tries. */
  waitAfter({ waitMs, throttled }: Outage): number | undefined {
    this.#tries += 1;
    const mayGoOn = throttled && this.#tries < TRIES.throttled && this.#waited < this.patienceMs;
    if (waitMs === Infinity || (this.#tries >= TRIES.least && !mayGoOn)) return undefined;
    const backoff = Math.min(BACKOFF_MS.longest, BACKOFF_MS.first * 2 ** (this.#tries - 1));
    // A bank that keeps asking for no wait at all gets a short one.
    const wait = waitMs === undefined ? backoff : Math.max(waitMs, (backoff - BACKOFF_MS.first) / 20);
    this.#waited += wait;
    return wait;
  }
}
