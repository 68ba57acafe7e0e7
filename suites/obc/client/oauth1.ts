import { type KeyObject, randomBytes, sign } from "node:crypto";
import type { Outgoing } from "../../../harness/transport/connection.js";
import { bodyHash } from "../contract/body-hash.js";

export interface Signer {
  consumerKey: string;
  key: KeyObject;
}

export interface Occasion {
  nonce: string;
  /** Seconds since 1970. */
  timestamp: number;
}

export function occasionAt(now: Date): Occasion {
  return { nonce: randomBytes(8).toString("hex"), timestamp: Math.floor(now.getTime() / 1000) };
}

/** RFC 3986, which leaves fewer characters alone than `encodeURIComponent`. */
function encode(text: string): string {
  return encodeURIComponent(text).replace(/[!'()*]/g, (char) => `%${char.charCodeAt(0).toString(16).toUpperCase()}`);
}

/**
 * The `Authorization` header of one-legged OAuth 1.0a, as Mastercard's signers make it. They depart from RFC 5849:
 * the OAuth values are encoded once in the base string instead of twice, and in the header only the signature is.
 */
export function authorizationHeader(
  { method, url, body }: Omit<Outgoing, "headers">,
  { consumerKey, key }: Signer,
  { nonce, timestamp }: Occasion,
): string {
  const parameters = Object.entries({
    oauth_body_hash: bodyHash(body),
    oauth_consumer_key: consumerKey,
    oauth_nonce: nonce,
    oauth_signature_method: "RSA-SHA256",
    oauth_timestamp: String(timestamp),
    oauth_version: "1.0",
  });
  const query = [...url.searchParams].map((pair) => pair.map(encode));
  // NUL sorts before every character of a name, so pairs sort by name first.
  const sorted = [...parameters, ...query].map((pair) => pair.join("\0")).sort();
  const joined = sorted.join("&").replaceAll("\0", "=");
  const base = [method.toUpperCase(), encode(url.origin + url.pathname), encode(joined)].join("&");
  parameters.push(["oauth_signature", encode(sign("sha256", Buffer.from(base), key).toString("base64"))]);
  return `OAuth ${parameters.map(([name, value]) => `${name}="${value}"`).join(",")}`;
}
