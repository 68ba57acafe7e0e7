import { textAt } from "../../../harness/input/json.js";
import { block, expect, skip } from "../../../harness/runner/expect.js";
import { type Exchange, isSuccess } from "../../../harness/transport/exchange.js";
import { linksAt, segment } from "../contract/links.js";
import type { BerlinGroupSettings, IdentityName, Psu } from "../settings.js";
import type { Bank, Call, CallOptions } from "./bank.js";
import { cancelWithSca } from "./sca.js";
import type { Token } from "./token.js";

/** From the range that RFC 5737 keeps for documentation. */
export const PSU_ADDRESS = "192.0.2.10";

const KINDS = {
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

/** A request that creates something. */
export interface Creation extends CallOptions, Preferences, Pick<Call, "json" | "body"> {
  kind: ResourceKind;
  collection: URL;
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

/** Sends a creating request, valid or not. Whatever the bank does create is removed when the run ends. */
export async function submit(bank: Bank, creation: Creation): Promise<{ exchange: Exchange; resource?: Resource }> {
  const { kind, collection, approach, explicit, psu, as } = creation;
  const preferences = { approach, explicit, psu };
  const headers = Object.assign(scaHeaders(bank.settings, preferences), creation.headers);
  const exchange = await bank.send(Object.assign({}, creation, { method: "POST", url: collection, headers }));
  const id = isSuccess(exchange) ? idOf(exchange, kind) : undefined;
  if (id === undefined) return { exchange };

  const resource: Resource = {
    kind,
    id,
    url: `${collection.href}/${segment(id)}`,
    created: exchange,
    preferences,
    as,
    forget: () => undefined,
  };
  const isRemovable = kind !== "payment" || bank.settings.payments.cancellation;
  resource.forget = bank.kit.created(kind, isRemovable ? () => cleanUp(bank, resource) : undefined);
  return { exchange, resource };
}

/** Sends a valid creating request and expects it to be accepted. */
export async function create(bank: Bank, creation: Creation): Promise<Resource> {
  const { exchange, resource } = await submit(bank, creation);
  expect(exchange).to.be.accepted();
  return resource ?? block(`The bank names no id for the ${creation.kind} that it created.`, "bg.schema.response-body");
}

/** A missing id is a finding of its own; the link to the resource lets the flow go on. */
function idOf({ response: { json, headers } }: Exchange, kind: ResourceKind): string | undefined {
  return textAt(json, KINDS[kind].id) || /\/([\w\-.~=]+)$/.exec(linksAt(json).self ?? headers.location ?? "")?.[1];
}

/** Calls the resource, or something below it such as `/status`, as the TPP that created it. */
export function callResource(
  bank: Bank,
  resource: Resource,
  method: string,
  below: string | URL = "",
  options: Partial<Call> = {},
): Promise<Exchange> {
  const url = typeof below === "string" ? new URL(resource.url + below) : below;
  return bank.send({ method, url, as: resource.as, token: resource.token, ...options });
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
  // A pain.002 has the status for the group, for each payment, or both.
  return (
    textAt(response.json, KINDS[kind].status) ??
    /<(?:\w+:)?(?:TxSts|PmtInfSts|GrpSts)>\s*(\w+)/.exec(response.text ?? "")?.[1]
  );
}

export async function statusOf(bank: Bank, resource: Resource): Promise<string> {
  const exchange = await read(bank, resource, "/status", {
    headers: { Accept: "application/json, application/xml;q=0.9" },
  });
  expect(exchange).to.be.accepted();
  return statusIn(exchange, resource.kind) ?? block("The status response holds no status.", "bg.schema.response-body");
}

export async function remove(bank: Bank, resource: Resource, options: CallOptions = {}): Promise<Exchange> {
  const headers = resource.kind === "payment" ? scaHeaders(bank.settings, resource.preferences) : {};
  const exchange = await callResource(bank, resource, "DELETE", "", { headers, ...options });
  if (isSuccess(exchange) && exchange.response.status !== 202) resource.forget();
  return exchange;
}

async function cleanUp(bank: Bank, resource: Resource): Promise<boolean> {
  const exchange = await remove(bank, resource, { provokes: 401 });
  if (exchange.response.status !== 202) return isSuccess(exchange);
  // An authorised standing order would go on paying, so it is worth a second approval.
  return (
    resource.kind === "payment" &&
    resource.isAuthorised === true &&
    (await cancelWithSca(bank, resource, exchange)) === "CANC"
  );
}
