// Signed requests (IG 4.2 and 12).
import { createHash, verify, type X509Certificate } from "node:crypto";
import type { Call } from "../../requests/call.js";
import { tppOf } from "./identity.js";

const ALWAYS_SIGNED = ["digest", "x-request-id"];
const SIGNED_WHEN_SENT = ["psu-id", "psu-corporate-id", "tpp-redirect-uri"];
const KEY_TYPES: Record<string, string> = { rsa: "rsa", ec: "ecdsa" };

function parametersOf(signature: string): Map<string, string> {
  return new Map(Array.from(signature.matchAll(/\b(\w+)="([^"]*)"/g), ([, name = "", value = ""]) => [name, value]));
}

function checkDigest(call: Call): void {
  const digest = call.header("Digest");
  call.ensure("mandatory", digest !== undefined, "Digest");
  if (digest === undefined) return;
  const [, bits, hash] = /^SHA-(256|512)=(.+)$/i.exec(digest) ?? [];
  call.ensure(
    "digest-matches",
    bits !== undefined && createHash(`sha${bits}`).update(call.raw).digest("base64") === hash,
  );
}

function checkCoverage(call: Call, signed: string[]): void {
  const wanted = call.bank.settings.signatures.alsoSign.map((name) => name.toLowerCase());
  const due = [...ALWAYS_SIGNED, ...SIGNED_WHEN_SENT, ...wanted];
  for (const name of due) {
    const isSent = name.startsWith("(") || call.header(name) !== undefined;
    call.ensure("signature-headers", !isSent || signed.includes(name), "Signature", name);
  }
  const hasFurther = signed.some((name) => !due.includes(name));
  call.ensure("signature-further-headers", !hasFurther || !call.bank.policy.refusesFurtherSignedHeaders, "Signature");
}

function signedText(call: Call, signed: string[]): Buffer {
  const { method = "", url = "" } = call.incoming;
  const valueOf = (name: string): string =>
    name === "(request-target)" ? `${method.toLowerCase()} ${url}` : (call.header(name) ?? "");
  return Buffer.from(signed.map((name) => `${name}: ${valueOf(name)}`).join("\n"), "latin1");
}

function checkSignature(
  call: Call,
  parameters: Map<string, string>,
  { publicKey, serialNumber }: X509Certificate,
): void {
  const serial = /^SN=([0-9a-f]+), ?CA=.+/i.exec(parameters.get("keyId") ?? "")?.[1];
  call.ensure("signature-key-id", serial !== undefined && BigInt(`0x${serial}`) === BigInt(`0x${serialNumber}`));

  const [, keyType, hash = "sha256"] =
    /^(\w+)-(sha1|sha256|sha512)$/.exec(parameters.get("algorithm")?.toLowerCase() ?? "") ?? [];
  const fitsKey = keyType !== undefined && keyType === KEY_TYPES[publicKey.asymmetricKeyType ?? ""];
  call.ensure("signature-algorithm", fitsKey && hash !== "sha1");

  const signed = (parameters.get("headers") ?? "date").toLowerCase().split(" ");
  checkCoverage(call, signed);
  const signature = Buffer.from(parameters.get("signature") ?? "", "base64");
  call.ensure("signature-verifies", verify(hash, signedText(call, signed), publicKey, signature));
}

/** A bank that does not demand signatures ignores them. */
export async function verifySignature(call: Call): Promise<void> {
  if (!call.bank.settings.signatures.required) return;
  const [signature, encoded] = [call.header("Signature"), call.header("TPP-Signature-Certificate")];
  call.ensure("signature-present", signature !== undefined);
  if (signature === undefined) return;
  call.ensure("certificate-present", encoded !== undefined, "TPP-Signature-Certificate", "qseal");
  if (encoded === undefined) return;

  const sealer = await tppOf(call, encoded, "qseal");
  if (call.tpp.certificate) call.ensure("certificates-agree", sealer.id === call.tpp.id);
  else call.tpp = sealer;
  checkDigest(call);
  checkSignature(call, parametersOf(signature), sealer.certificate);
}
