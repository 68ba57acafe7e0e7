import { X509Certificate } from "node:crypto";
import type { Socket } from "node:net";
import { TLSSocket } from "node:tls";
import { Refusal } from "../../basics/guards.js";
import type { Call } from "../../requests/call.js";
import { Recent } from "../../state/recent.js";
import type { Service } from "../../state/settings.js";
import { DEFAULT_TPP, type Tpp } from "../../state/tpp.js";

/** Tells TPPs apart where there are no certificates. */
export const TPP_HEADER = "X-Sandbox-TPP";

const FORWARDING_HEADERS = ["X-Client-Certificate", "TPP-QWAC-Certificate"];
const ROLES = { payments: ["PSP_PI"], accounts: ["PSP_AI"], funds: ["PSP_IC"], baskets: ["PSP_PI", "PSP_AI"] };

interface Parsed extends Required<Tpp> {
  expiresAt: number;
  issuer?: X509Certificate;
}

const parsedCertificates = new Recent<Parsed>();
const peerCertificates = new WeakMap<Socket, string>();

async function parse(encoded: string): Promise<Parsed> {
  const { psd2Attributes } = await import("../../../pki/read.js");
  try {
    const base64 = decodeURIComponent(encoded).replace(/-----[A-Z ]+-----|\s/g, "");
    const certificate = new X509Certificate(Buffer.from(base64, "base64"));
    const { organizationId = "", roles } = psd2Attributes(certificate.raw);
    return { id: organizationId, roles, certificate, expiresAt: Date.parse(certificate.validTo) };
  } catch {
    throw new Refusal("certificate-trusted");
  }
}

/** The TPP in a certificate given as base64 or PEM, if the certificate is good. */
export async function tppOf(call: Call, encoded: string, usage: "qwac" | "qseal"): Promise<Required<Tpp>> {
  let parsed = parsedCertificates.get(encoded);
  if (!parsed) parsedCertificates.set(encoded, (parsed = await parse(encoded)), 16);
  const issuer = call.bank.issuers[usage];
  if (issuer && parsed.issuer !== issuer && parsed.certificate.verify(issuer.publicKey)) parsed.issuer = issuer;
  call.ensure("certificate-trusted", parsed.id !== "" && (!issuer || parsed.issuer === issuer), "", usage);
  // Certificates are issued by the real clock, whatever the bank's says.
  call.ensure("certificate-current", parsed.expiresAt > Date.now(), "", usage);
  return parsed;
}

function presentedCertificate(call: Call): string | undefined {
  const { socket } = call.incoming;
  if (!(socket instanceof TLSSocket)) return FORWARDING_HEADERS.map((name) => call.header(name)).find(Boolean);
  const encoded = peerCertificates.get(socket) ?? socket.getPeerX509Certificate()?.raw.toString("base64") ?? "";
  peerCertificates.set(socket, encoded);
  call.ensure("certificate-present", encoded !== "", "", "qwac");
  return encoded;
}

export async function identify(call: Call): Promise<void> {
  const certificate = presentedCertificate(call);
  const named = call.header(TPP_HEADER);
  if (certificate) call.tpp = await tppOf(call, certificate, "qwac");
  else if (named) call.tpp = { ...DEFAULT_TPP, id: named };
}

export function ensureRole(call: Call, service: Service | "baskets"): void {
  const hasRole = ROLES[service].some((role) => call.tpp.roles.includes(role));
  call.ensure("role", hasRole, "", service);
}
