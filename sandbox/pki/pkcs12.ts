import forge from "node-forge";
import type { Credential } from "./issue.js";

/** A certificate, its key and its issuer in one file. */
export function toPkcs12({ cert, key }: Credential, issuer: string, passphrase: string): Buffer {
  const chain = [cert, issuer].map((pem) => forge.pki.certificateFromPem(pem));
  const file = forge.pkcs12.toPkcs12Asn1(forge.pki.privateKeyFromPem(key), chain, passphrase, { algorithm: "aes256" });
  return Buffer.from(forge.asn1.toDer(file).getBytes(), "binary");
}
