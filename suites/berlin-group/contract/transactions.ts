import { isObject, listAt } from "../../../harness/input/json.js";
import { linksAt } from "./links.js";

/** Where the report of an account or a card account is in a response. */
export function reportPointer(json: unknown): "/transactions" | "/cardTransactions" | undefined {
  if (!isObject(json)) return undefined;
  return isObject(json.transactions)
    ? "/transactions"
    : isObject(json.cardTransactions)
      ? "/cardTransactions"
      : undefined;
}

export function nextLink(json: unknown): string | undefined {
  return linksAt(json, `${reportPointer(json) ?? ""}/_links`).next ?? linksAt(json).next;
}

/** The link that stands in for a report which is too large to be sent (IG 6.5.4). */
export function downloadLink(json: unknown): string | undefined {
  const pointer = reportPointer(json) ?? "";
  const hasEntries = ["booked", "pending", "information"].some((list) => listAt(json, `${pointer}/${list}`).length > 0);
  return hasEntries ? undefined : (linksAt(json).download ?? linksAt(json, `${pointer}/_links`).download);
}

/** What a transaction is, leaving aside its ids. */
export function contentKey(entry: unknown): string {
  if (!isObject(entry)) return "";
  const amount = isObject(entry.transactionAmount) ? entry.transactionAmount.amount : undefined;
  const parts = [
    entry.bookingDate,
    amount,
    entry.creditorName,
    entry.debtorName,
    entry.remittanceInformationUnstructured,
  ];
  return parts.map((part) => (typeof part === "string" || typeof part === "number" ? part : "")).join("|");
}
