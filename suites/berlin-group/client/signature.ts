import { createHash, sign, type X509Certificate } from "node:crypto";
import type { Outgoing } from "../../../harness/transport/connection.js";
import type { KeyPair } from "../../../harness/transport/key-pair.js";
import { headerOf } from "../../../harness/transport/request.js";

/** IG 12.2: each of these is signed exactly when it is sent. */
const SIGNED_HEADERS = ["digest", "x-request-id", "psu-id", "psu-corporate-id", "tpp-redirect-uri"];

export interface SignatureOptions {
  algorithm: "sha256" | "sha512";
  alsoSign: readonly string[];
  /** For a signature that is faulty on purpose: a header to leave unsigned, or another hash than the digest's. */
  leaveOut?: string;
  signWith?: string;
}

export function digestOf(body: Outgoing["body"], algorithm: SignatureOptions["algorithm"]): string {
  return `SHA-${algorithm.slice(3)}=${createHash(algorithm)
    .update(body ?? "")
    .digest("base64")}`;
}

/** Adds `Digest`, `Signature` and `TPP-Signature-Certificate`. */
export function signRequest(
  request: Outgoing,
  key: KeyPair["key"],
  certificate: X509Certificate,
  options: SignatureOptions,
): void {
  const { headers, method, url } = request;
  const { algorithm, alsoSign, signWith = algorithm } = options;
  headers.Digest = digestOf(request.body, algorithm);
  const valueOf = (name: string): string | undefined =>
    name === "(request-target)" ? `${method.toLowerCase()} ${url.pathname}${url.search}` : headerOf(headers, name);
  const wanted = new Set([...SIGNED_HEADERS, ...alsoSign.map((name) => name.toLowerCase())]);
  const names = [...wanted].filter((name) => valueOf(name) !== undefined && name !== options.leaveOut);
  const signed = names.map((name) => `${name}: ${valueOf(name) ?? ""}`).join("\n");
  headers.Signature = [
    `keyId="${keyIdOf(certificate)}"`,
    `algorithm="${key.asymmetricKeyType === "ec" ? "ecdsa" : "rsa"}-${signWith}"`,
    `headers="${names.join(" ")}"`,
    `signature="${sign(signWith, Buffer.from(signed), key).toString("base64")}"`,
  ].join(",");
  headers["TPP-Signature-Certificate"] = certificate.raw.toString("base64");
}

/** The issuer is written as in the guidelines' example: in the order of RFC 2253, with spaces percent-encoded. */
function keyIdOf({ serialNumber, issuer }: X509Certificate): string {
  const name = issuer
    .split("\n")
    .reverse()
    .join(",")
    .replace(/[^\x21\x23-\x7e]+/gu, encodeURIComponent);
  return `SN=${serialNumber.toLowerCase().replace(/^0+(?=.)/, "")},CA=${name}`;
}

export function organizationIdentifier(certificate: X509Certificate | undefined): string | undefined {
  return /^(?:organizationIdentifier|2\.5\.4\.97)=(.+)$/m.exec(certificate?.subject ?? "")?.[1];
}
