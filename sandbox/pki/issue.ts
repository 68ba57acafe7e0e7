import "reflect-metadata";
import { KeyObject, randomBytes, webcrypto } from "node:crypto";
import * as x509 from "@peculiar/x509";
import { encodeQcStatements, ORGANIZATION_IDENTIFIER, QC_STATEMENTS, type Role, type Usage } from "./qc-statements.js";

export type { Usage };

/** A certificate and its private key, as PEM. */
export interface Credential {
  cert: string;
  key: string;
}

export interface TppProfile {
  name: string;
  /** Such as PSDDE-BAFIN-100001. */
  organizationId: string;
  roles: readonly Role[];
  /** Days until it expires; negative for one that has. */
  days: number;
  domain?: string;
}

export interface Authority extends Credential {
  issueServer(): Promise<Credential>;
  issueTpp(tpp: TppProfile, usage: Usage): Promise<Credential>;
}

const RSA = { name: "RSASSA-PKCS1-v1_5", hash: "SHA-256", modulusLength: 2048, publicExponent: Uint8Array.of(1, 0, 1) };
const AUTHORITY_NAME = "C=DE, O=psd2-conformance, CN=PSD2 Test CA";
const AUTHORITY_DAYS = 3650;
const DAY_MS = 86_400_000;
const { digitalSignature, nonRepudiation, keyEncipherment, keyCertSign, cRLSign } = x509.KeyUsageFlags;

const newKeys = (): Promise<webcrypto.CryptoKeyPair> => webcrypto.subtle.generateKey(RSA, true, ["sign", "verify"]);

function tppExtensions({ organizationId, roles, domain = "tpp.example" }: TppProfile, usage: Usage): x509.Extension[] {
  const authorityId = organizationId.slice("PSD".length).split("-", 2).join("-");
  const statements = new x509.Extension(QC_STATEMENTS, false, encodeQcStatements(usage, roles, authorityId));
  if (usage === "qseal") return [statements, new x509.KeyUsagesExtension(digitalSignature | nonRepudiation, true)];
  return [
    statements,
    new x509.KeyUsagesExtension(digitalSignature | keyEncipherment, true),
    new x509.ExtendedKeyUsageExtension([x509.ExtendedKeyUsage.clientAuth, x509.ExtendedKeyUsage.serverAuth]),
    new x509.SubjectAlternativeNameExtension([{ type: "dns", value: domain }]),
  ];
}

function tppSubject({ name, organizationId, domain = "tpp.example" }: TppProfile, usage: Usage): x509.Name {
  return new x509.Name([
    { C: [organizationId.slice(3, 5)] },
    { O: [{ utf8String: name }] },
    { [ORGANIZATION_IDENTIFIER]: [{ utf8String: organizationId }] },
    { CN: [{ utf8String: usage === "qwac" ? domain : name }] },
  ]);
}

/** A new certificate authority for tests. */
export async function createAuthority(): Promise<Authority> {
  const authorityKeys = await newKeys();

  async function issue(
    subject: string | x509.Name,
    days: number,
    extensions: x509.Extension[],
    keys?: webcrypto.CryptoKeyPair,
  ): Promise<Credential> {
    const { publicKey, privateKey } = keys ?? (await newKeys());
    const certificate = await x509.X509CertificateGenerator.create({
      serialNumber: `4${randomBytes(8).toString("hex").slice(1)}`,
      subject,
      issuer: AUTHORITY_NAME,
      notBefore: new Date(Date.now() + (Math.min(days, 0) - 1) * DAY_MS),
      notAfter: new Date(Date.now() + days * DAY_MS),
      signingAlgorithm: RSA,
      publicKey,
      signingKey: authorityKeys.privateKey,
      extensions: [
        new x509.BasicConstraintsExtension(keys === authorityKeys, undefined, true),
        await x509.SubjectKeyIdentifierExtension.create(publicKey),
        await x509.AuthorityKeyIdentifierExtension.create(authorityKeys.publicKey),
        ...extensions,
      ],
    });
    const key = KeyObject.from(privateKey).export({ type: "pkcs8", format: "pem" }).toString();
    return { cert: `${certificate.toString("pem")}\n`, key };
  }

  const signsCertificates = new x509.KeyUsagesExtension(keyCertSign | cRLSign, true);
  return {
    ...(await issue(AUTHORITY_NAME, AUTHORITY_DAYS, [signsCertificates], authorityKeys)),
    issueTpp: (tpp, usage) => issue(tppSubject(tpp, usage), tpp.days, tppExtensions(tpp, usage)),
    issueServer: () =>
      issue("CN=localhost", 365, [
        new x509.ExtendedKeyUsageExtension([x509.ExtendedKeyUsage.serverAuth]),
        new x509.SubjectAlternativeNameExtension([
          { type: "dns", value: "localhost" },
          { type: "ip", value: "127.0.0.1" },
        ]),
      ]),
  };
}
