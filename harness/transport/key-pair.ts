import { createPrivateKey, type KeyObject, X509Certificate } from "node:crypto";
import { InputError } from "../input/errors.js";
import { LIMITS } from "../input/limits.js";
import { readBytes, readTextFile } from "../input/text-file.js";
import type { KeyPairSettings } from "../target/fields.js";

export interface KeyPair {
  key: KeyObject;
  /** The certificate of the key first, then its issuers. Empty when only a key was given. */
  chain: X509Certificate[];
}

/** Reads PEM or PKCS#12. Undefined when the settings name neither. */
export async function loadKeyPair(settings: KeyPairSettings = {}): Promise<KeyPair | undefined> {
  const { cert, key = cert, pkcs12, passphrase } = settings;
  const source = pkcs12 ?? key;
  if (source === undefined) return undefined;
  const pair = pkcs12
    ? await readPkcs12(pkcs12, passphrase)
    : { key: readKey(source, passphrase), chain: cert ? readCertificates(cert) : [] };
  const own = pair.chain.find((certificate) => certificate.checkPrivateKey(pair.key));
  if (!own && pair.chain.length > 0)
    throw new InputError(`${source}: the key belongs to no certificate in ${cert ?? source}`);
  return { key: pair.key, chain: own ? [own, ...pair.chain.filter((certificate) => certificate !== own)] : [] };
}

export function readCertificates(file: string): X509Certificate[] {
  const blocks = pemBlocks(file).filter((block) => block.startsWith("-----BEGIN CERTIFICATE-----"));
  try {
    return (blocks.length > 0 ? blocks : [readBytes(file, LIMITS.settingsFileBytes)]).map(
      (one) => new X509Certificate(one),
    );
  } catch {
    throw new InputError(`${file}: holds no readable certificate (expected PEM or DER)`);
  }
}

/** The blocks of a PEM file, whatever its encoding, line ends, indentation and surrounding text. */
function pemBlocks(file: string): string[] {
  const { text } = readTextFile(file, LIMITS.settingsFileBytes);
  const blocks = text
    .replace(/\\[rn]/g, "\n")
    .matchAll(/(-----BEGIN [A-Z\d ]+-----)((?:[^-]|-(?!-))*)(-----END [A-Z\d ]+-----)/g);
  return [...blocks].map(([, begin = "", content = "", end = ""]) => {
    // A key encrypted the old way starts with header lines.
    const headers = content.match(/^[ \t]*(Proc-Type|DEK-Info):.*$/gm) ?? [];
    const base64 = content.replace(/^[ \t]*(Proc-Type|DEK-Info):.*$|\s/gm, "").replace(/.{64}(?!$)/g, "$&\n");
    const top = headers.length > 0 ? [...headers.map((line) => line.trim()), ""] : [];
    return [begin, ...top, base64, end, ""].join("\n");
  });
}

function readKey(file: string, passphrase: string | undefined): KeyObject {
  const key = pemBlocks(file).find((block) => /^-----BEGIN [A-Z ]*PRIVATE KEY/.test(block));
  if (!key)
    throw new InputError(`${file}: holds no private key as PEM. For a .p12 or .pfx file, use the setting pkcs12.`);
  try {
    return createPrivateKey({ key, passphrase: passphrase ?? "" });
  } catch {
    throw new InputError(`${file}: ${key.includes("ENCRYPTED") ? lockedBy(passphrase) : "the private key is damaged"}`);
  }
}

function lockedBy(passphrase: string | undefined): string {
  return passphrase === undefined ? "it is encrypted, and no passphrase is set" : "the passphrase does not open it";
}

// Node's own reader refuses the legacy ciphers that many issuers still use, and does not hand out the key.
async function readPkcs12(file: string, passphrase: string | undefined): Promise<KeyPair> {
  const { asn1, pkcs12, pki } = (await import("node-forge")).default;
  const bytes = readBytes(file, LIMITS.settingsFileBytes).toString("binary");
  const der = (value: Parameters<typeof asn1.toDer>[0]): Buffer => Buffer.from(asn1.toDer(value).getBytes(), "binary");
  const open = (): ReturnType<typeof pkcs12.pkcs12FromAsn1> => {
    const whole = asn1.fromDer(bytes);
    try {
      return pkcs12.pkcs12FromAsn1(whole, passphrase ?? "");
    } catch (error) {
      if (String(error).includes("MAC") || !Array.isArray(whole.value)) throw error;
      // The checksum takes the passphrase as UTF-16 and AES takes it as UTF-8, which node-forge cannot do at once.
      // The checksum has just been verified, so it is left off.
      whole.value.splice(2);
      return pkcs12.pkcs12FromAsn1(whole, Buffer.from(passphrase ?? "").toString("binary"));
    }
  };
  let bags;
  try {
    bags = open().safeContents.flatMap((safe) => safe.safeBags);
  } catch (error) {
    throw new InputError(`${file}: ${/password/i.test(String(error)) ? lockedBy(passphrase) : "not a PKCS#12 file"}`);
  }
  const keyBag = bags.find(({ type }) => type === pki.oids.pkcs8ShroudedKeyBag || type === pki.oids.keyBag);
  if (!keyBag) throw new InputError(`${file}: holds no private key`);
  // node-forge understands RSA alone, and leaves other keys and their certificates as ASN.1.
  const key = keyBag.key ? pki.wrapRsaPrivateKey(pki.privateKeyToAsn1(keyBag.key)) : keyBag.asn1;
  return {
    key: createPrivateKey({ key: der(key), format: "der", type: "pkcs8" }),
    chain: bags
      .filter(({ type }) => type === pki.oids.certBag)
      .map((bag) => new X509Certificate(der(bag.cert ? pki.certificateToAsn1(bag.cert) : bag.asn1))),
  };
}
