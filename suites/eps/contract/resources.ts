import { isObject, listAt, textAt, valueAt } from "../../../harness/input/json.js";
import { isHollow } from "../../../harness/runner/answers.js";
import { type Exchange, isSuccess } from "../../../harness/transport/exchange.js";
import type { Pointers } from "../settings.js";
import type { Kind } from "./templates.js";

export const RESOURCES = {
  contract: {
    noun: "purchase contract request",
    path: "/v1/purchasecontractrequests",
    id: "/requestUid",
    create: "createRequest",
    read: "readRequest",
    states: ["PENDING", "ACCEPTED", "INVALID_BUYER", "OUTDATED"],
  },
  intention: {
    noun: "bank intention",
    path: "/v1/bankintentions",
    id: "/uniqueIdentifier",
    create: "createIntention",
    read: "readIntention",
    states: ["PENDING", "ACCEPTED", "REJECTED", "SENT"],
  },
} satisfies Record<Kind, object>;

const KINDS = Object.keys(RESOURCES) as Kind[];

/** The type of an id is not public, so a number counts too. */
export function idAt(json: unknown, pointer: string): string | undefined {
  const value = valueAt(json, pointer);
  return typeof value === "number" || (typeof value === "string" && value !== "") ? String(value) : undefined;
}

/** Null, or an object or a list with nothing in it. */
export function isEmpty(json: unknown): boolean {
  return json === null || ((isObject(json) || Array.isArray(json)) && Object.keys(json).length === 0);
}

/** The states in which EPS has answered with a success, but found no match. */
export function isUnmatched(state: string | undefined): boolean {
  return state === "INVALID_BUYER" || state === "REJECTED";
}

export function stateOf(kind: Kind, { response }: Exchange, pointers: Pointers): string | undefined {
  return textAt(response.json, kind === "contract" ? "/status" : pointers.intentionState);
}

export function contractsOf({ response }: Exchange): unknown[] {
  return listAt(response.json, "/contracts");
}

export function settlementsOf(kind: Kind, exchange: Exchange, pointers: Pointers): string[] {
  const ids =
    kind === "intention"
      ? [idAt(exchange.response.json, "/settlementUniqueIdentifier")]
      : contractsOf(exchange).map((contract) => idAt(contract, pointers.contract.settlement));
  return ids.filter((id) => id !== undefined);
}

/** A successful answer that shows a contract request or an intention. */
export interface Shown {
  kind: Kind;
  isCreation: boolean;
  id: string | undefined;
  state: string | undefined;
}

export function shownIn(exchange: Exchange, pointers: Pointers, only?: Kind): Shown | undefined {
  const operation = exchange.match?.operation.id;
  const kind = KINDS.find((one) => operation === RESOURCES[one].create || operation === RESOURCES[one].read);
  if (!kind || (only && kind !== only)) return undefined;
  if (!isSuccess(exchange) || exchange.response.json === undefined || isHollow(exchange)) return undefined;
  const { create, id } = RESOURCES[kind];
  return {
    kind,
    isCreation: operation === create,
    id: idAt(exchange.response.json, id),
    state: stateOf(kind, exchange, pointers),
  };
}

export type LinkName = "dataLink" | "pdfLink" | "signedLink";

/** A link of one contract, whether it is written as text or as an object with `href`. */
export function linkOf(contract: unknown, name: LinkName, from: Exchange, pointers: Pointers): URL | undefined {
  const pointer = name === "signedLink" ? "/signedPurchaseContractLink" : pointers.contract[name];
  const href = textAt(contract, pointer) ?? textAt(contract, `${pointer}/href`);
  const base = from.request.url.href;
  return href?.includes("/") && URL.canParse(href, base) ? new URL(href, base) : undefined;
}

export function endOf({ startedAt, durationMs }: Exchange): number {
  return startedAt + durationMs;
}
