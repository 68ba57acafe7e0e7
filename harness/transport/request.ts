import type { KeyPairSettings } from "../target/fields.js";
import type { Outgoing } from "./connection.js";
import type { Defect, Exchange } from "./exchange.js";

/**
 * What a suite makes of a response before anything judges it. `answer`: it is the bank's real answer, although its
 * status looks like throttling or an outage. `resend`: credentials were renewed, so try once more. `blocked`: it says
 * nothing about any requirement.
 */
export type Screening = "answer" | "resend" | { blocked: string } | undefined;

export interface HttpRequest {
  method: string;
  /** Absolute, or a path that is appended to the base URL. */
  url: string | URL;
  /** Added to the target's headers; undefined removes one. */
  headers?: Record<string, string | undefined>;
  body?: string | Buffer;
  /** Sent as `application/json` in place of `body`. A `LosslessNumber` is written digit for digit. */
  json?: unknown;
  /** Another client certificate than the target's, or none. Pass the same object each time, to share its pool. */
  tls?: KeyPairSettings | "none";
  defect?: Defect;
  /** Sending it twice does no harm. True for GET, HEAD and OPTIONS unless stated. */
  repeatable?: boolean;
  /** Not part of the API under test, such as a login page or a token endpoint: recorded, but no rule judges it. */
  foreign?: boolean;
  /** Return a redirect as it is. */
  manualRedirect?: boolean;
  /** The last step before each attempt, for a signature, a token or a nonce. It must send nothing itself. */
  sign?(request: Outgoing): void;
  screen?(exchange: Exchange): Screening | Promise<Screening>;
}

/** A plain call for JSON, whose 401 is about the credentials and says nothing of a requirement. */
export function asJsonCall(request: HttpRequest): HttpRequest {
  return {
    ...request,
    headers: { Accept: "application/json", ...request.headers },
    screen: ({ request: { url }, response }) =>
      response.status === 401 ? { blocked: `${url.origin} refuses the credentials (401).` } : undefined,
  };
}

export function headerOf(headers: Record<string, string | undefined>, name: string): string | undefined {
  const wanted = name.toLowerCase();
  for (const key in headers) if (key.toLowerCase() === wanted) return headers[key];
  return undefined;
}

/** Later headers replace earlier ones whatever their case, and undefined removes one. */
export function mergeHeaders(...layers: (Record<string, string | undefined> | undefined)[]): Record<string, string> {
  const byName = new Map<string, [string, string | undefined]>();
  for (const layer of layers) for (const name in layer) byName.set(name.toLowerCase(), [name, layer[name]]);
  const merged: Record<string, string> = {};
  for (const [name, value] of byName.values()) if (value !== undefined) merged[name] = value;
  return merged;
}

export function lowerCased(headers: Record<string, string>): Record<string, string> {
  const lower: Record<string, string> = {};
  for (const name in headers) lower[name.toLowerCase()] = headers[name] ?? "";
  return lower;
}
