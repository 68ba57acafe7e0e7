import { textAt, valueAt } from "../../../harness/input/json.js";
import type { Payment } from "../../../harness/money/payment.js";
import { block, skip } from "../../../harness/runner/expect.js";
import { accepted, type Proof, shown } from "../../../harness/runner/proof.js";
import { type Exchange, isSuccess } from "../../../harness/transport/exchange.js";
import { fateOf } from "../contract/payment-fate.js";
import type { BerlinGroupSettings, IdentityName, Psu } from "../settings.js";
import type { Bank, Call, CallOptions } from "./bank.js";
import type { Token } from "./token.js";

/** From the range that RFC 5737 keeps for documentation. */
export const PSU_ADDRESS = "192.0.2.10";

export const KINDS = {
  payment: { id: "/paymentId", status: "/transactionStatus" },
  consent: { id: "/consentId", status: "/consentStatus" },
  "funds-consent": { id: "/consentId", status: "/consentStatus" },
  basket: { id: "/basketId", status: "/transactionStatus" },
} as const;

export type ResourceKind = keyof typeof KINDS;
export type Approach = BerlinGroupSettings["sca"]["approaches"][number];

export interface Preferences {
  approach?: Approach;
  explicit?: boolean;
  psu?: Psu;
}

/** A payment, consent or basket that exists at the bank. */
export interface Resource {
  kind: ResourceKind;
  id: string;
  url: string;
  created: Exchange;
  preferences: Preferences;
  as: IdentityName | undefined;
  /** From integrated OAuth, once it is authorised. */
  token?: Token;
  isAuthorised?: boolean;
  /** The latest status that the run has read. */
  status?: string;
  /** A payment's own entry in the run's watch over the money. */
  watched?: Payment;
  /** The payments in a basket. */
  members?: Resource[];
  /** Tells the run that there is nothing left to clean up. */
  forget(): void;
}

export function psuHeaders({ id, idType, corporateId }: Psu): Record<string, string> {
  const headers: Record<string, string> = { "PSU-IP-Address": PSU_ADDRESS };
  // What the PSU settings leave open, the target's own headers may still set.
  if (id !== undefined) headers["PSU-ID"] = id;
  if (idType !== undefined) headers["PSU-ID-Type"] = idType;
  if (corporateId !== undefined) headers["PSU-Corporate-ID"] = corporateId;
  return headers;
}

export function scaHeaders(
  { sca, psu: usual }: BerlinGroupSettings,
  { approach = sca.approaches[0], explicit, psu = usual }: Preferences,
): Record<string, string> {
  const hasChoice = sca.approaches.length > 1;
  return {
    "TPP-Redirect-URI": sca.redirectUri,
    ...psuHeaders(psu),
    ...(hasChoice && { "TPP-Redirect-Preferred": String(approach === "redirect") }),
    ...(hasChoice && approach === "decoupled" && { "TPP-Decoupled-Preferred": "true" }),
    ...(explicit && { "TPP-Explicit-Authorisation-Preferred": "true" }),
  };
}

/** Calls the resource, or something below it such as `/status`, as the TPP that created it. */
export async function callResource(
  bank: Bank,
  resource: Resource,
  method: string,
  below: string | URL = "",
  options: Partial<Call> = {},
): Promise<Exchange> {
  const url = typeof below === "string" ? new URL(resource.url + below) : below;
  const exchange = await bank.send({ method, url, as: resource.as, token: resource.token, ...options });
  await noteStatus(resource, exchange);
  return exchange;
}

/** Every answer about a resource passes here, so the watch over the money misses no status. */
export async function noteStatus(resource: Resource, exchange: Exchange): Promise<void> {
  const status = isSuccess(exchange) ? statusIn(exchange, resource.kind) : undefined;
  if (status === undefined) return;
  resource.status = status;
  const { watched, created } = resource;
  const fate = watched && fateOf(status, created, watched.isAuthorised);
  if (fate) await watched.note({ ...fate, status, exchange });
}

/** From here on, the execution of a payment or of those in a basket is the run's own doing. */
export function markAuthorised({ watched, members = [] }: Resource): void {
  if (watched) watched.isAuthorised = true;
  members.forEach(markAuthorised);
}

/** With integrated OAuth a bank may keep a resource from view until there is a token for it. */
export async function read(
  bank: Bank,
  resource: Resource,
  below: string | URL = "",
  options: CallOptions = {},
): Promise<Exchange> {
  const lacksToken = bank.settings.sca.oauth?.mode === "integrated" && !resource.token;
  const exchange = await callResource(bank, resource, "GET", below, {
    provokes: lacksToken ? 401 : undefined,
    ...options,
  });
  if (lacksToken && exchange.response.status === 401)
    skip("The bank shows a resource only with its token, and this one has none.");
  return exchange;
}

export function statusIn({ response }: Exchange, kind: ResourceKind): string | undefined {
  const inJson = textAt(response.json, KINDS[kind].status);
  if (inJson !== undefined) return inJson;
  // A pain.002 has the status for the group, for each payment, or both. The payment's own is the one that counts.
  const inXml = (name: string): string | undefined =>
    new RegExp(`<(?:\\w+:)?${name}>\\s*(\\w+)`).exec(response.text ?? "")?.[1];
  return inXml("TxSts") ?? inXml("PmtInfSts") ?? inXml("GrpSts");
}

export const ANY_STATUS_FORMAT = { Accept: "application/json, application/xml;q=0.9" };

export async function readStatus(bank: Bank, resource: Resource): Promise<{ status: string; proof: Proof }> {
  const exchange = await read(bank, resource, "/status", { headers: ANY_STATUS_FORMAT });
  const proof = accepted(exchange);
  const status = statusIn(exchange, resource.kind);
  return { status: status ?? block("The status response holds no status.", "bg.schema.response-body"), proof };
}

export async function statusOf(bank: Bank, resource: Resource): Promise<string> {
  return (await readStatus(bank, resource)).status;
}

/** A member of an answer that the check is about to compare. Where it is missing, nothing was seen. */
export function memberOf(exchange: Exchange, pointer: string): unknown {
  const value = valueAt(shown(exchange).response.json, pointer);
  return value ?? block(`The answer has no ${pointer.slice(1)} to compare.`, "bg.schema.response-body");
}

export async function remove(bank: Bank, resource: Resource, options: CallOptions = {}): Promise<Exchange> {
  const headers = resource.kind === "payment" ? scaHeaders(bank.settings, resource.preferences) : {};
  const exchange = await callResource(bank, resource, "DELETE", "", { headers, ...options });
  if (!isSuccess(exchange) || exchange.response.status === 202) return exchange;
  resource.forget();
  await resource.watched?.cancelled();
  return exchange;
}
