// The error table gives each code its situations. Outside them, a code says that the refusal has another cause.
import { valueAt } from "../../../harness/input/json.js";
import type { Exchange } from "../../../harness/transport/exchange.js";
import { CAPABILITY_CODES, errorItems, hasCode, REQUEST_CODES } from "./errors.js";
import { flagsOf, REFUND_FLAG } from "./flags.js";
import { AT, DEBTOR_DETAILS, isWithin } from "./pointers.js";

/** Codes that name one cause, with the members that it lies in. */
const SPECIFIC = new Map<string, string[]>([
  ["INACTIVE_URL", [AT.redirectUri]],
  ["INVALID_PAYMENT_AMOUNT", [AT.amount]],
  ["STARTDATE_GREATER_THAN_ENDDATE", [AT.startDate, AT.endDate]],
  ["INVALID_STARTDATE_OR_ENDDATE", [AT.startDate, AT.endDate]],
  ["UNCLEAR_PAYMENT_INSTRUCTION", [AT.executionDate, AT.schedule]],
  ["REFUND_CAPABILITY_DISABLED", [AT.flags]],
]);

/** The same for codes whose situations are published for the SEPA consent alone. */
const GENERAL = new Map<string, string[]>([
  ["NOT_FOUND", [AT.bank, AT.instrument]],
  ["NOT_ALLOWED", [AT.bank, AT.instrument, AT.executionDate, AT.schedule]],
  ["PROVIDER_ERROR", [AT.bank, AT.instrument, AT.executionDate, AT.endToEndId, AT.credentials]],
]);

function areRelated(a: string, b: string): boolean {
  return isWithin(a, b) || isWithin(b, a);
}

function isSepaConsent({ match }: Exchange): boolean {
  return match?.operation.id === "sepaConsent";
}

/**
 * Whether every code that we know speaks of something else than the request's defect.
 * @param isAssumed No source names this defect, so the page does not list its code either.
 */
export function codesBlameAnother(exchange: Exchange, isAssumed: boolean): boolean {
  const { request, codes } = exchange;
  const pointer = request.defect?.pointer;
  const isMissing = pointer !== undefined && valueAt(request.json, pointer) === undefined;
  if (codes.includes("FORMAT_ERROR") || (isMissing && codes.includes("PROVIDER_ERROR"))) return false;
  if (codes.some((code) => GENERAL.has(code)) && (isAssumed || !isSepaConsent(exchange))) return false;
  const members = codes.flatMap((code) => SPECIFIC.get(code) ?? GENERAL.get(code) ?? []);
  return members.length > 0 && !members.some((member) => pointer !== undefined && areRelated(member, pointer));
}

/** Whether `Details` names members, and none that has to do with the request's defect. */
export function pathsBlameAnother(exchange: Exchange): boolean {
  const pointer = exchange.request.defect?.pointer ?? "";
  const atFault = pointer === AT.debtorAccount ? [pointer, ...DEBTOR_DETAILS] : [pointer];
  const named = errorItems(exchange).flatMap(({ paths }) => paths);
  const isElsewhere = (path: string): boolean => /^\/./.test(path) && !atFault.some((one) => areRelated(one, path));
  return named.length > 0 && named.every(isElsewhere);
}

/** Whether a refusal points at the request's defect, by a code that has one cause or by its path. */
export function namesTheDefect(exchange: Exchange): boolean {
  const pointer = exchange.request.defect?.pointer;
  if (pointer === undefined) return false;
  const parent = pointer.slice(0, pointer.lastIndexOf("/"));
  return errorItems(exchange).some(
    ({ code = "", paths }) =>
      SPECIFIC.get(code)?.some((member) => areRelated(member, pointer)) === true ||
      paths.some((path) => path === parent || isWithin(path, pointer)),
  );
}

/** Whether the bank turns down a request that Mastercard allows, with a code whose situation can hold for it. */
export function isDeclined(exchange: Exchange): boolean {
  const { request, codes } = exchange;
  if (hasCode(exchange, REQUEST_CODES)) return false;
  if (!isSepaConsent(exchange)) return hasCode(exchange, CAPABILITY_CODES);
  const isPlain = !isDated(exchange) && valueAt(request.json, AT.instrument) !== "SEPA_INSTANT";
  return (
    codes.includes("PROVIDER_ERROR") ||
    (codes.includes("NOT_ALLOWED") && !isPlain) ||
    (codes.includes("REFUND_CAPABILITY_DISABLED") && flagsOf(request.json).includes(REFUND_FLAG))
  );
}

/** A future-dated payment or a standing order, which no bank has to offer. */
export function isDated({ request }: Exchange): boolean {
  return [AT.executionDate, AT.schedule].some((pointer) => valueAt(request.json, pointer) !== undefined);
}
