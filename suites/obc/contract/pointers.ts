import { isLosslessNumber } from "lossless-json";
import type { Schema } from "../../../harness/contract/types.js";
import { isObject, type JsonObject, pointerKeys, pointerTo } from "../../../harness/input/json.js";

/** Places in a request that several rules are about. */
export const AT = {
  requestId: "/requestInfo/xRequestId",
  bank: "/requestInfo/aspspId",
  redirectUri: "/requestInfo/tppRedirectURI",
  isLive: "/requestInfo/isLivePsuRequest",
  ipAddress: "/requestInfo/psuIPAddress",
  credentials: "/requestInfo/credentials",
  authorization: "/requestInfo/authorization",
  flags: "/requestInfo/flags",
  endToEndId: "/payments/endToEndIdentification",
  instructionId: "/payments/instructionIdentification",
  instrument: "/payments/localInstrument",
  amount: "/payments/instructedAmount/amount",
  currency: "/payments/instructedAmount/currency",
  debtorAccount: "/payments/debtorAccount",
  creditorIban: "/payments/creditorAccount/iban",
  creditorBic: "/payments/creditorAgent/bicfi",
  remittance: "/payments/remittanceInformationUnstructured",
  executionDate: "/payments/requestedExecutionDate",
  schedule: "/payments/schedule",
  startDate: "/payments/schedule/startDate",
  endDate: "/payments/schedule/endDate",
} as const;

/** Members that may be sent only with a debtor's account. */
export const DEBTOR_DETAILS = ["/payments/debtorAgent", "/payments/debtorName", "/payments/debtorAddress"];

/** New values by pointer. Undefined removes a member. */
export type Edits = Record<string, unknown>;

export function hasMembers(value: unknown): value is JsonObject {
  return isObject(value) && !isLosslessNumber(value);
}

function withValue(holder: unknown, [key, ...rest]: string[], value: unknown): unknown {
  if (key === undefined) return value;
  if (!hasMembers(holder) && value === undefined) return holder;
  const { [key]: old, ...others } = hasMembers(holder) ? holder : {};
  const member = withValue(old, rest, value);
  return member === undefined ? others : { ...(hasMembers(holder) && holder), [key]: member };
}

export function edited(request: JsonObject, edits: Edits): JsonObject {
  let result: unknown = request;
  for (const pointer in edits) result = withValue(result, pointerKeys(pointer), edits[pointer]);
  return result as JsonObject;
}

export function removing(pointers: readonly string[]): Edits {
  return Object.fromEntries(pointers.map((pointer) => [pointer, undefined]));
}

export function isWithin(pointer: string, parent: string): boolean {
  return pointer === parent || pointer.startsWith(`${parent}/`);
}

/** `/payments/creditorName` as a case is named: `payments.creditorName`. */
export function dotted(pointer: string): string {
  return pointerKeys(pointer).join(".");
}

export interface Member {
  pointer: string;
  schema: Schema;
  value: unknown;
  isRequired: boolean;
}

/** Each member of `value` that its schema names, parents first. */
export function* membersOf(schema: Schema, value: unknown, parent = ""): Generator<Member> {
  if (!hasMembers(value)) return;
  const required = (schema.required ?? []) as string[];
  for (const [name, own] of Object.entries((schema.properties ?? {}) as Record<string, Schema>)) {
    if (value[name] === undefined) continue;
    const pointer = pointerTo(parent, name);
    yield { pointer, schema: own, value: value[name], isRequired: required.includes(name) };
    yield* membersOf(own, value[name], pointer);
  }
}
