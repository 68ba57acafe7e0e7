import { textAt, valueAt } from "../../../harness/input/json.js";
import type { Exchange } from "../../../harness/transport/exchange.js";

/** An access token that renews itself where it can. */
export class Token {
  value = "";
  refreshToken: string | undefined;
  #renewAt = Infinity;
  #renewing: Promise<boolean> | undefined;
  readonly #obtain: ((token: Token) => Promise<Exchange | undefined>) | undefined;

  /** @param obtain Gets a new token response, or undefined when there is no way to. */
  constructor(first: Exchange | string, obtain?: (token: Token) => Promise<Exchange | undefined>) {
    this.#obtain = obtain;
    if (typeof first === "string") this.value = first;
    else this.take(first);
  }

  take({ response: { json } }: Exchange): boolean {
    const value = textAt(json, "/access_token");
    if (!value) return false;
    const lifetime = Number(valueAt(json, "/expires_in"));
    this.value = value;
    this.refreshToken = textAt(json, "/refresh_token") ?? this.refreshToken;
    this.#renewAt = lifetime > 0 ? performance.now() + lifetime * 900 : Infinity;
    return true;
  }

  async keepFresh(): Promise<void> {
    if (performance.now() > this.#renewAt && !(await this.renew(this.value))) this.#renewAt = Infinity;
  }

  /** Whether there is now another token than `refused`. Requests that fail together share one renewal. */
  async renew(refused: string): Promise<boolean> {
    if (refused !== this.value) return true;
    const obtain = async (): Promise<boolean> => {
      const answer = await this.#obtain?.(this);
      return answer !== undefined && this.take(answer);
    };
    return (this.#renewing ??= obtain().finally(() => (this.#renewing = undefined)));
  }
}
