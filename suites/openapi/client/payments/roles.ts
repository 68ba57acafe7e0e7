// A file does not say which call moves money, so this goes by names.
import { holdsAmount, wordsOf } from "../../../../generators/banking-fields.js";
import { type Schema, shapeOf } from "../../../../generators/schema.js";
import type { Operation } from "../../../../harness/contract/types.js";

/** What a write does to a payment. */
export type Role = "makes" | "approves" | "cancels";

export type Call = Pick<Operation, "id" | "method" | "path">;

/** What the requests of an operation can hold. */
export interface Contents {
  hasAmount: boolean;
  names: string[];
}

const SURE = "pay|payment|payout|refund|credit transfer|standing order|direct debit";
/** These are said of other things too, as in a file transfer. */
const LIKELY = "transfer|charge|debit|deposit|disbursement|remittance|top ?up|transaction|wire|withdraw|withdrawal";
const PAYMENT = new RegExp(`\\b(${SURE}|${LIKELY})s?\\b`);
const SURE_PAYMENT = new RegExp(`\\b(${SURE})s?\\b`);
const ENDS_IN_PAYMENT = new RegExp(`\\b(${SURE}|${LIKELY})s?( initiations?| orders?| product)?$`);

const PARTY = /\b(creditor|payee|beneficiary|recipient|counterparty|destination|debtor|payer|iban|to account)\b/;
const PREPARATION =
  /\b(consent|confirmation|of fund|check|quote|fee|rate|limit|link|template|mandate|invoice|search|preview|simulat\w+|validat\w+|verif\w+|calculat\w+)s?$/;
const ABOUT_PAYMENTS = /\b(webhook|callback|notification|event|report|setting)s?\b/;
const APPROVAL =
  /^(approve|approvals?|authori[sz]e|captures?|confirm|confirmations?|execute|executions?|release|sign|submit)$/;
const CANCELLATION = /^(cancel|cancellations?|void)$/;
const KIND_PARAMETER = /\b(product|service|type|scheme|kind)$/;
const DEEPEST_MEMBER = 6;

export function mentionsPayment(text: string): boolean {
  return PAYMENT.test(wordsOf(text));
}

const knownContents = new WeakMap<Operation, Contents>();

export function contentsOf(operation: Operation): Contents {
  const contents = knownContents.get(operation) ?? searchContents(operation);
  knownContents.set(operation, contents);
  return contents;
}

function searchContents({ requestBody, parameters }: Operation): Contents {
  const inQuery = parameters.filter((parameter) => parameter.in === "query").map(({ name }) => name);
  const contents = { hasAmount: inQuery.some((name) => holdsAmount(name, "", inQuery)), names: inQuery };
  const visited = new Set<Schema>();
  const visit = (schema: Schema, parent: string, depth: number): void => {
    if (depth > DEEPEST_MEMBER || visited.has(schema)) return;
    visited.add(schema);
    const { properties, items, choices } = shapeOf([schema]);
    for (const part of [...items, ...choices.flatMap(({ branches }) => branches)]) visit(part, parent, depth);
    const names = [...properties.keys()];
    for (const [name, schemas] of properties) {
      if (shapeOf(schemas).readOnly) continue;
      contents.names.push(name);
      contents.hasAmount ||= holdsAmount(name, parent, names);
      for (const member of schemas) visit(member, name, depth + 1);
    }
  };
  for (const schema of Object.values(requestBody?.content ?? {})) visit(schema ?? {}, "", 0);
  return contents;
}

/** Whether a segment of a path is an id, unlike a fixed word or a parameter such as `{payment-product}`. */
function isIdSegment(segment: string): boolean {
  return segment.startsWith("{") && !KIND_PARAMETER.test(wordsOf(segment));
}

/** The words that say what a path is about, and the segments before them. */
function subjectOf(path: string): { subject: string; before: string[]; endsInId: boolean } {
  const segments = path
    .replace(/[?#].*/, "")
    .split("/")
    .filter(Boolean);
  const last = segments.findLastIndex(
    (segment) => !segment.startsWith("{") || (!isIdSegment(segment) && mentionsPayment(segment)),
  );
  const before = segments.slice(0, Math.max(last, 0));
  return { subject: wordsOf(segments[last] ?? ""), before, endsInId: isIdSegment(segments.at(-1) ?? "") };
}

export function makesPayment({ id, method, path }: Call, { hasAmount, names }: Contents): boolean {
  const { subject, before, endsInId } = subjectOf(path);
  if ((method !== "POST" && method !== "PUT") || ABOUT_PAYMENTS.test(wordsOf(path))) return false;
  const hasParty = names.some((name) => PARTY.test(wordsOf(name)));
  if (ENDS_IN_PAYMENT.test(subject)) {
    const isNamedSo = SURE_PAYMENT.test(wordsOf(path));
    // A PUT makes one only at an id of the client's choice.
    return method === "PUT" ? endsInId && (hasAmount || hasParty) : hasAmount || hasParty || (isNamedSo && !endsInId);
  }
  const paymentAt = before.findIndex((segment) => ENDS_IN_PAYMENT.test(wordsOf(segment)));
  const isPartOfPayment = paymentAt !== -1 && before.slice(paymentAt + 1).some(isIdSegment);
  if (method === "PUT" || isPartOfPayment || PREPARATION.test(subject)) return false;
  return hasAmount && (hasParty || mentionsPayment(`${path} ${id}`));
}

/** @param makers The operations of the same file that make payments. */
export function stepOf({ method, path }: Call, makers: readonly Operation[]): Role | undefined {
  const { subject, before } = subjectOf(path);
  const namesPayment = (words: string): boolean => ENDS_IN_PAYMENT.test(words) && SURE_PAYMENT.test(words);
  const isOnPayment =
    before.map(wordsOf).some(namesPayment) || makers.some((maker) => path.startsWith(`${maker.path}/`));
  if (!isOnPayment || !["POST", "PUT", "PATCH"].includes(method)) return undefined;
  if (CANCELLATION.test(subject)) return "cancels";
  return APPROVAL.test(subject) ? "approves" : undefined;
}

/** @param declared Those that the target says make payments, whatever their names. */
export function rolesOf(writes: readonly Operation[], declared: ReadonlySet<Operation>): Map<Operation, Role> {
  const candidates = writes.filter((one) => declared.has(one) || makesPayment(one, contentsOf(one)));
  // Below the id of a payment, only such a thing as a refund is a new one.
  const changesPayment = ({ path }: Operation): boolean => {
    const { subject, endsInId } = subjectOf(path);
    const isBelow = candidates.some((other) => other.method === "POST" && path.startsWith(`${other.path}/{`));
    return isBelow && (endsInId || !ENDS_IN_PAYMENT.test(subject));
  };
  const makers = candidates.filter((one) => declared.has(one) || !changesPayment(one));
  const roles = new Map<Operation, Role>();
  for (const operation of writes) {
    const role = makers.includes(operation) ? "makes" : stepOf(operation, makers);
    if (role) roles.set(operation, role);
  }
  return roles;
}

/** The operation with its product, and without ids. */
export function routeOf({ method, path }: Call, parameters: Record<string, unknown>): string {
  const filled = path.replace(/\{([^{}]+)\}/g, (slot, name: string) =>
    isIdSegment(slot) ? slot : String(parameters[name]),
  );
  return `${method} ${filled}`;
}
