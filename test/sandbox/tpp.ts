import { createHash, randomUUID, sign, X509Certificate } from "node:crypto";
import { readFileSync } from "node:fs";
import { Agent, request } from "undici";
import { startSandbox } from "../../sandbox/index.js";

export const IBAN = "DE40100100103307118608";
export const REDIRECT_URI = "https://tpp.example/callback";
export const PAYMENTS = "/v1/payments/sepa-credit-transfers";

export const payment = (members = {}) => ({
  instructedAmount: { currency: "EUR", amount: "1.50" },
  debtorAccount: { iban: IBAN },
  creditorAccount: { iban: "NL91ABNA0417164300" },
  creditorName: "O'Neill",
  ...members,
});

export const consent = (access, members = {}) => ({
  access,
  recurringIndicator: true,
  validUntil: "9999-12-31",
  frequencyPerDay: 2,
  combinedServiceIndicator: false,
  ...members,
});

function signatureHeaders(seal, headers, body = "") {
  const certificate = new X509Certificate(readFileSync(seal.cert));
  const all = { ...headers, digest: `SHA-256=${createHash("sha256").update(body).digest("base64")}` };
  const names = ["digest", "x-request-id", "psu-id", "tpp-redirect-uri"].filter((name) => all[name]);
  const text = names.map((name) => `${name}: ${all[name]}`).join("\n");
  const value = sign("sha256", Buffer.from(text), readFileSync(seal.key)).toString("base64");
  const keyId = `SN=${certificate.serialNumber},CA=${certificate.issuer.replaceAll("\n", ",")}`;
  return {
    digest: all.digest,
    signature: `keyId="${keyId}",algorithm="rsa-sha256",headers="${names.join(" ")}",signature="${value}"`,
    "tpp-signature-certificate": certificate.raw.toString("base64"),
  };
}

/** A small TPP that shares no code with the suites. Header names are in lower case; `undefined` leaves one out. */
export function tppFor({ url, target }, identity = { tls: target.tls, seal: target.berlinGroup.signatures?.seal }) {
  const read = (path) => path && readFileSync(path);
  const connect = { ca: read(target.tls?.ca), cert: read(identity.tls?.cert), key: read(identity.tls?.key) };
  const dispatcher = new Agent({ connect });

  async function send(method, path, content?, extra = {}) {
    const isForm = content instanceof URLSearchParams;
    const body = isForm || typeof content !== "object" ? content?.toString() : JSON.stringify(content);
    const headers = {
      "x-request-id": randomUUID(),
      "psu-ip-address": "2001:db8::1",
      "tpp-redirect-uri": REDIRECT_URI,
      "content-type": body && (isForm ? "application/x-www-form-urlencoded" : "application/json"),
      ...target.headers,
      ...identity.headers,
      ...extra,
    };
    const signed = { ...headers, ...(identity.seal && signatureHeaders(identity.seal, headers, body)), ...extra };
    const response = await request(new URL(path, url), { method, body, headers: signed, dispatcher });
    const text = await response.body.text();
    const json = response.headers["content-type"]?.includes("json") ? JSON.parse(text) : undefined;
    const outcome = `${response.statusCode} ${json?.tppMessages?.[0].code ?? json?.error ?? ""}`.trim();
    return { outcome, headers: response.headers, text, json };
  }

  /** Plays the customer, and gives the query with which they come back. */
  async function decide(link, decision = "approve", { id, password, otp } = target.berlinGroup.psu, more = {}) {
    const { headers } = await send("POST", link, new URLSearchParams({ psuId: id, password, otp, decision, ...more }));
    return headers.location && new URL(headers.location).searchParams;
  }

  return {
    send,
    decide,
    get: (path, headers?) => send("GET", path, undefined, headers),
    /** Creates a resource and has the customer approve it. */
    async authorised(path, body) {
      const { json } = await send("POST", path, body);
      await decide(json._links.scaRedirect.href);
      return json;
    },
  };
}

export async function withBank(options, use) {
  const sandbox = await startSandbox(options);
  try {
    await use(tppFor(sandbox), sandbox);
  } finally {
    await sandbox.close();
  }
}
