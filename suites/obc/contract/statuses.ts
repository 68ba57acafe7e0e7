import { textAt, valueAt } from "../../../harness/input/json.js";
import type { Fate } from "../../../harness/money/payment.js";
import { type Exchange, isSuccess } from "../../../harness/transport/exchange.js";
import { errorItems } from "./errors.js";

export const FINAL_STATUSES = ["ACSC", "RJCT", "CANC"];

const PLACES = ["/transfer/transactionStatus", "/payments/transactionStatus", "/transactionStatus"];
const FATES = new Map<string, Fate>([
  ["ACCP", "due"],
  ["ACWC", "due"],
  ["ACSP", "settled"],
  ["ACWP", "settled"],
  ["ACSC", "settled"],
  ["ACCC", "settled"],
  ["RJCT", "ended"],
  ["CANC", "ended"],
]);

/** The payment's status, wherever an answer shows it. A consent has none of its own, but the bank's raw one may. */
export function statusIn({ response: { json } }: Exchange): string | undefined {
  const own = PLACES.map((pointer) => textAt(json, pointer)).find(Boolean);
  const raw = Buffer.from(textAt(json, "/additionalData/rawConsent") ?? "", "base64").toString();
  return (own ?? /"transactionStatus"\s*:\s*"(\w{4})"/.exec(raw)?.[1])?.toUpperCase();
}

/** Undefined while the status leaves it open. ACTC is the last that some banks show, but others use it before SCA. */
export function fateOf(status: string | undefined, isApproved = false): Fate | undefined {
  return status === "ACTC" && isApproved ? "due" : FATES.get(status ?? "");
}

/** The status or code with which a consent or redemption is turned down inside a 2xx answer. */
export function rejectionIn(exchange: Exchange): string | undefined {
  if (!isSuccess(exchange)) return undefined;
  const status = statusIn(exchange);
  if (status !== undefined) return fateOf(status) === "ended" ? status : undefined;
  const [error] = valueAt(exchange.response.json, "/_links") === undefined ? errorItems(exchange) : [];
  return error && (error.code ?? "Errors");
}
