import { LIMITS } from "../input/limits.js";
import { type Exchange, isSuccess } from "./exchange.js";

const MAX_RETRY_AFTER_MS = 120_000;

export interface Outage {
  reason: string;
  /** The bank did not act on the request, so even a payment may be sent again. */
  unprocessed: boolean;
  hungUp?: boolean;
  throttled?: boolean;
  /** The request itself may have caused it, so it is no sign that the bank is gone. */
  mayBeProvoked?: boolean;
  /** How long the bank asks us to wait; Infinity when another try is pointless. */
  waitMs?: number;
}

/** Whether a response comes from throttling, a gateway or a broken line, and so says nothing about a requirement. */
export function outageOf(exchange: Exchange): Outage | undefined {
  const { request, response } = exchange;
  const { status, headers, flaws } = response;
  if (status === 429) {
    const reason = `${request.url.origin} throttles the requests (429); lower the rate with --rate.`;
    return { reason, unprocessed: true, throttled: true, waitMs: retryAfter(headers["retry-after"]) };
  }
  if (status === 408 || (status >= 502 && status <= 504) || status >= 520) {
    const reason = `${request.url.origin} is unavailable: it or its gateway answers ${status}.`;
    return { reason, unprocessed: false, waitMs: retryAfter(headers["retry-after"]) };
  }
  if ((status >= 500 || isSuccess(exchange)) && isStrayPage(exchange)) {
    const reason = `${request.url.origin} answers ${status} with a web page, as a gateway does in place of the API.`;
    return { reason, unprocessed: false, mayBeProvoked: request.defect !== undefined };
  }
  if (flaws.includes("too-deep")) {
    const reason = `A response is nested deeper than the limit of ${LIMITS.nesting} levels.`;
    return { reason, unprocessed: false, waitMs: Infinity };
  }
  return undefined;
}

/** HTML where neither the request nor the contract has any. */
function isStrayPage({ request, response: { mediaType, json, text = "" }, match }: Exchange): boolean {
  if (mediaType !== "text/html" || json !== undefined || !/^\s*<(?!\?xml|Document\b)/.test(text)) return false;
  const declared = Object.values(match?.operation.responses ?? {}).flatMap(({ content }) => Object.keys(content));
  return ![request.headers.accept ?? "", ...declared].some((type) => type.includes("html"));
}

/** A body that ends when the connection closes cannot be told from one that the line cut short. */
export function mayBeCutShort({ response: { flaws, headers, text } }: Exchange): boolean {
  const isDelimited = "content-length" in headers || "transfer-encoding" in headers;
  return flaws.includes("not-json") && !isDelimited && /^\s*[[{]/.test(text ?? "");
}

function retryAfter(header: string | undefined): number | undefined {
  if (!header) return undefined;
  const wait = /^\s*\d+(\.\d+)?\s*$/.test(header) ? Number(header) * 1000 : Date.parse(header) - Date.now();
  if (Number.isNaN(wait)) return undefined;
  return wait > MAX_RETRY_AFTER_MS ? Infinity : Math.max(0, wait);
}
