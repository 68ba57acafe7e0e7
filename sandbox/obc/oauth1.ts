import { createHash, generateKeyPair, type KeyObject, verify } from "node:crypto";
import { promisify } from "node:util";
import { Refusal } from "./errors.js";
import { type IsOn, Store } from "./world.js";

const TOLERANCE_IN_SECONDS = 900;

let keys: Promise<{ publicKey: KeyObject; privateKey: KeyObject }> | undefined;

/** Making a key is slow, so a process makes one, and only when a sandbox demands signatures. */
export function callerKeys(): NonNullable<typeof keys> {
  return (keys ??= promisify(generateKeyPair)("rsa", { modulusLength: 2048 }));
}

/** The parameters of `OAuth a="b",c="d"`, decoded. Undefined when the header has another form or repeats a name. */
export function parseAuthorization(header: string): Map<string, string> | undefined {
  if (!/^OAuth /i.test(header)) return undefined;
  const parameters = new Map<string, string>();
  const parameter = / *(\w+)="([^"]*)" *(?:,(?!$)|$)/y;
  for (parameter.lastIndex = "OAuth ".length; parameter.lastIndex < header.length;) {
    const [, name, value = ""] = parameter.exec(header) ?? [];
    if (name === undefined || parameters.has(name)) return undefined;
    try {
      parameters.set(name, decodeURIComponent(value));
    } catch {
      return undefined;
    }
  }
  return parameters;
}

function escape(text: string): string {
  return Array.from(Buffer.from(text), (byte) => {
    const char = String.fromCharCode(byte);
    return /[\w.~-]/.test(char) ? char : `%${byte.toString(16).toUpperCase().padStart(2, "0")}`;
  }).join("");
}

/** As Mastercard's signers build it: the values of the OAuth parameters are not encoded before they are joined. */
function baseString(method: string, url: URL, parameters: Map<string, string>): string {
  const own = [...parameters].filter(([name]) => name.startsWith("oauth_") && name !== "oauth_signature");
  const pairs = [...own, ...[...url.searchParams].map(([name, value]) => [escape(name), escape(value)] as const)];
  const order = (a: string, b: string): number => Number(a > b) - Number(a < b);
  pairs.sort((a, b) => order(a[0], b[0]) || order(a[1], b[1]));
  return `${method}&${escape(url.origin + url.pathname)}&${escape(pairs.map((pair) => pair.join("=")).join("&"))}`;
}

export interface Gate {
  consumerKey: string;
  publicKey: KeyObject;
  now: () => Date;
  on: IsOn;
}

/** Makes the gateway's check, which throws a refusal for a request that is not properly signed. */
export function signatureCheck({ consumerKey, publicKey, now, on }: Gate): (request: Request, body: string) => void {
  const nonces = new Store<true>();

  function problemOf(request: Request, body: string): string | false {
    const header = request.headers.get("authorization");
    if (header === null) return !on("signature-optional") && "The request is not signed";
    const parameters = parseAuthorization(header);
    if (!parameters) return "The Authorization header is malformed";
    const get = (name: string): string => parameters.get(`oauth_${name}`) ?? "";
    if (get("consumer_key") !== consumerKey) return "The consumer key is unknown";
    if (get("signature_method") !== "RSA-SHA256") return "The signature method is not RSA-SHA256";
    const hash = createHash("sha256").update(body).digest("base64");
    if (get("body_hash") !== hash && !on("body-hash-unchecked")) return "The body does not match its hash";
    const base = Buffer.from(baseString(request.method, new URL(request.url), parameters));
    if (!verify("sha256", base, publicKey, Buffer.from(get("signature"), "base64")) && !on("signature-unverified")) {
      return "The signature is wrong";
    }
    if (on("replay-unchecked")) return false;
    if (!(Math.abs(now().getTime() / 1000 - Number(get("timestamp"))) <= TOLERANCE_IN_SECONDS))
      return "The timestamp is stale";
    if (nonces.has(get("nonce"))) return "The nonce was used before";
    nonces.set(get("nonce"), true);
    return false;
  }

  return (request, body) => {
    const description = problemOf(request, body);
    if (description) throw new Refusal([{ code: "AUTHENTICATION_FAILED", description }], 401);
  };
}
