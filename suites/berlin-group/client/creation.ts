import { textAt } from "../../../harness/input/json.js";
import { block } from "../../../harness/runner/expect.js";
import { accepted } from "../../../harness/runner/proof.js";
import { type Exchange, isSuccess } from "../../../harness/transport/exchange.js";
import { linksAt, segment } from "../contract/links.js";
import type { Bank, Call, CallOptions } from "./bank.js";
import { distinctPayment } from "./distinct.js";
import { type Intent, type Made, watchPayment } from "./payment-watch.js";
import {
  KINDS,
  type Preferences,
  remove,
  type Resource,
  type ResourceKind,
  scaHeaders,
  statusIn,
} from "./resources.js";
import { cancelWithSca } from "./sca.js";

/** A request that creates something. */
export interface Creation extends CallOptions, Preferences, Intent, Pick<Call, "json" | "body"> {
  kind: ResourceKind;
  collection: URL;
  /** POST, unless the method is the defect. */
  method?: string;
  /** Writes `json` as the body, where the defect is in how it is written. */
  encode?: (json: string) => string | Buffer;
}

/** Sends a creating request, valid or not. Whatever the bank does create is removed when the run ends. */
export function submit(bank: Bank, creation: Creation): Promise<Made> {
  const { kind, collection, method = "POST", approach, explicit, psu, as, encode, repeats } = creation;
  const preferences = { approach, explicit, psu };
  const json = kind === "payment" && !repeats ? distinctPayment(bank, creation.json) : creation.json;
  const content = encode ? { json: undefined, body: encode(JSON.stringify(json)) } : { json };
  const headers = Object.assign(scaHeaders(bank.settings, preferences), creation.headers);
  const call: Call = Object.assign({}, creation, content, { method, url: collection, headers });

  const make = async (sent: Call): Promise<Made> => {
    const exchange = await bank.send(sent);
    const resource = resourceIn(exchange, { kind, preferences, as });
    if (resource && resource.id !== repeats?.id) removeAtEnd(bank, resource);
    if (isSuccess(exchange) && statusIn(exchange, kind) === "rejected") exchange.rejectedAs = "rejected";
    if (isSuccess(exchange) && statusIn(exchange, kind) === "RJCT") exchange.rejectedAs = "RJCT";
    return { exchange, resource };
  };
  return kind === "payment" ? watchPayment(bank, call, make, { ...creation, json }) : make(call);
}

/** Sends a valid creating request and expects it to be accepted. */
export async function create(bank: Bank, creation: Creation): Promise<Resource> {
  const { exchange, resource } = await submit(bank, creation);
  accepted(exchange);
  return resource ?? block(`The bank names no id for the ${creation.kind} that it created.`, "bg.schema.response-body");
}

/** What an answer has created, if it names that. */
export function resourceIn(
  created: Exchange,
  about: Pick<Resource, "kind" | "preferences" | "as">,
): Resource | undefined {
  if (!isSuccess(created)) return undefined;
  const { json, headers } = created.response;
  // A missing id is a finding of its own; the link to the resource lets the flow go on.
  const id =
    textAt(json, KINDS[about.kind].id) || /\/([\w\-.~=]+)$/.exec(linksAt(json).self ?? headers.location ?? "")?.[1];
  if (id === undefined) return undefined;
  const { origin, pathname } = created.request.url;
  return { id, url: `${origin}${pathname}/${segment(id)}`, created, forget: () => undefined, ...about };
}

function removeAtEnd(bank: Bank, resource: Resource): void {
  const isRemovable = resource.kind !== "payment" || bank.settings.payments.cancellation;
  resource.forget = bank.kit.created(resource.kind, isRemovable ? () => cleanUp(bank, resource) : undefined);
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
