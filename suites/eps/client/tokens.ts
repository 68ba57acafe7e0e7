import { InputError } from "../../../harness/input/errors.js";
import { textAt, valueAt } from "../../../harness/input/json.js";
import { block } from "../../../harness/runner/expect.js";
import type { Toolkit } from "../../../harness/runner/toolkit.js";
import { type Exchange, isSuccess } from "../../../harness/transport/exchange.js";
import type { HttpRequest } from "../../../harness/transport/request.js";
import type { EpsSettings } from "../settings.js";

export interface Credentials {
  clientId: string;
  clientSecret: string;
}

/** The share of a token's lifetime after which it is renewed. */
const RENEW_AT = 0.8;

export function credentialsOf({ clientId, clientSecret }: EpsSettings): Credentials | undefined {
  return clientId === undefined || clientSecret === undefined ? undefined : { clientId, clientSecret };
}

export function tokenRequest(
  { target, settings }: Toolkit<EpsSettings>,
  { clientId, clientSecret }: Credentials,
  grant: Record<string, string> = {},
  encoding: "form" | "json" = "form",
): HttpRequest {
  if (!URL.canParse(settings.tokenUrl, target.baseUrl))
    throw new InputError("eps.tokenUrl is neither a URL nor a path");
  const fields = { grant_type: "client_credentials", client_id: clientId, client_secret: clientSecret, ...grant };
  const call = { method: "POST", url: new URL(settings.tokenUrl, target.baseUrl), repeatable: true };
  if (encoding === "json") return { ...call, json: fields };
  const headers = { "Content-Type": "application/x-www-form-urlencoded" };
  return { ...call, headers, body: new URLSearchParams(fields).toString() };
}

export function accessTokenOf(exchange: Exchange): string | undefined {
  return (isSuccess(exchange) && textAt(exchange.response.json, "/access_token")) || undefined;
}

/** One client's bearer token, renewed before it lapses and when EPS refuses it. */
export class Token {
  value = "";
  #renewAt = 0;
  #renewals = 0;
  readonly #toolkit: Toolkit<EpsSettings>;
  readonly #credentials: Credentials;
  readonly #setting: string;

  /** @param setting Where the target states the credentials, such as `eps.otherBank`. */
  constructor(toolkit: Toolkit<EpsSettings>, credentials: Credentials, setting: string) {
    this.#toolkit = toolkit;
    this.#credentials = credentials;
    this.#setting = setting;
  }

  async ensureFresh(): Promise<void> {
    if (this.#toolkit.now().getTime() < this.#renewAt) return;
    await this.#toolkit.once(`${this.#setting} token ${this.#renewals}`, () =>
      this.#renew().finally(() => (this.#renewals += 1)),
    );
  }

  /** Many requests in flight may be refused with the same token, and one renewal serves them all. */
  async replace(refused: string): Promise<void> {
    if (refused === this.value) this.#renewAt = 0;
    await this.ensureFresh();
  }

  async #renew(): Promise<void> {
    const askedAt = this.#toolkit.now().getTime();
    const exchange = await this.#toolkit.send({ ...tokenRequest(this.#toolkit, this.#credentials), foreign: true });
    const { status, json } = exchange.response;
    const { origin, pathname } = exchange.request.url;
    const advice = [400, 401, 403].includes(status)
      ? `refuses the client (${status}); check ${this.#setting}.clientId and ${this.#setting}.clientSecret`
      : `answers ${status} with no access_token; check eps.tokenUrl`;
    this.value = accessTokenOf(exchange) ?? block(`The token endpoint ${origin}${pathname} ${advice}.`);
    const seconds = Number(valueAt(json, "/expires_in"));
    this.#renewAt = seconds > 0 ? askedAt + seconds * 1000 * RENEW_AT : Infinity;
  }
}
