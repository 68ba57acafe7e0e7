import { isObject } from "../../../harness/input/json.js";
import type { Exchange } from "../../../harness/transport/exchange.js";

/** Codes for a request that is wrong in itself. Their status is 400. */
export const REQUEST_CODES = [
  "FORMAT_ERROR",
  "INVALID_PAYMENT_AMOUNT",
  "STARTDATE_GREATER_THAN_ENDDATE",
  "INVALID_STARTDATE_OR_ENDDATE",
  "UNCLEAR_PAYMENT_INSTRUCTION",
];
/** Codes for a well-formed request that this bank or this caller cannot make. No status is published for these two lists. */
export const CAPABILITY_CODES = ["PROVIDER_ERROR", "NOT_ALLOWED", "REFUND_CAPABILITY_DISABLED"];
export const SETUP_CODES = ["INACTIVE_URL", "NOT_FOUND"];

export interface ErrorItem {
  /** Without white space, which Mastercard's own examples have in and around codes. */
  code: string | undefined;
  /** The pointers that `Details` names. */
  paths: string[];
}

function member(value: unknown, name: string): unknown {
  if (!isObject(value)) return undefined;
  return value[name] ?? Object.entries(value).find(([key]) => key.toLowerCase() === name.toLowerCase())?.[1];
}

/** Reads errors leniently, so that a wrong wrapper is one finding of one rule and hides nothing. */
export function errorItems({ response }: Exchange): ErrorItem[] {
  const wrapper = member(response.json, "Errors");
  const errors = member(wrapper, "Error") ?? wrapper;
  const items: unknown[] = Array.isArray(errors) ? errors : [errors];
  return items.filter(isObject).map((item) => {
    const [code, details] = [member(item, "ReasonCode"), member(item, "Details")];
    return {
      code: typeof code === "string" ? code.replace(/\s/g, "") : undefined,
      paths: typeof details === "string" ? parseDetails(details).paths : [],
    };
  });
}

/** Reads `path[0]=/a/b;path[1]=/c`. It is well formed when every entry has that form and the numbers rise. */
export function parseDetails(details: string): { paths: string[]; isWellFormed: boolean } {
  const paths: string[] = [];
  let isWellFormed = true;
  let last = -1;
  for (const entry of details.trim().replace(/;$/, "").split(";")) {
    const [, index, path] = /^path(?:\[(\d+)\])?=(.*)$/s.exec(entry.trim()) ?? [];
    if (path !== undefined) paths.push(path);
    isWellFormed &&= Number(index) > last && (path === "" || path?.startsWith("/") === true);
    last = Number(index);
  }
  return { paths, isWellFormed };
}

export function hasCode({ codes }: Exchange, wanted: readonly string[]): boolean {
  return codes.some((code) => wanted.includes(code));
}

export function hasDocumentedCode(exchange: Exchange): boolean {
  return [REQUEST_CODES, CAPABILITY_CODES, SETUP_CODES].some((codes) => hasCode(exchange, codes));
}

export function refusesCredentials(exchange: Exchange): boolean {
  const { status } = exchange.response;
  return (status === 401 || status === 403) && !hasDocumentedCode(exchange);
}

/** An internal fault, a slow bank, throttling or refused credentials: none says anything about a requirement. */
export function isInconclusive(exchange: Exchange): boolean {
  const { status } = exchange.response;
  return status >= 500 || status === 408 || status === 429 || refusesCredentials(exchange);
}
