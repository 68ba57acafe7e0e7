import { parse } from "lossless-json";
import { isObject, pointerTo, valueAt } from "../../../harness/input/json.js";
import { show } from "../../../harness/runner/expect.js";
import type { Level, Problem } from "../../../harness/runner/outcome.js";
import { Recent } from "../../../harness/runner/recent.js";
import type { Exchange } from "../../../harness/transport/exchange.js";
import { inChapter } from "../chapters.js";
import { isSameAmount } from "../contract/amounts.js";
import { resourceKey, succeeded } from "../contract/operations.js";

const { rule } = inChapter("Payments");

/** Without these a payment is another payment. The others are optional in the bank's view of it. */
const ESSENTIAL = /^\/payments\/\d+$|\/(iban|bban|amount|currency|creditorName|frequency)$/;
/** IG 5.5 names dates as something that a bank may reformat, and a preference binds nobody. */
const ADJUSTABLE = /\/(requestedExecution\w+|startDate|endDate|batchBookingPreferred|chargeBearer|debtorName)$/;

interface Sent {
  text: string;
  entry: number;
}

/** Whether two spellings say the same, allowing for the reformatting of IG 5.5. */
function isEquivalent(name: string, sent: unknown, read: unknown): boolean {
  if (sent === read) return true;
  const [one, other] = [String(sent), String(read)];
  if (/^(amount|dayOfExecution|\d+)$/.test(name)) return isSameAmount(one, other);
  if (name === "requestedExecutionTime") return Date.parse(one) === Date.parse(other);
  if (name === "creditorAgent") return one.replace(/XXX$/, "") === other.replace(/XXX$/, "");
  // A bank may convert letters outside the mandatory character set in any way that it likes (IG 2.1).
  if (/[^\w /?:().,'+-]/.test(one)) return true;
  const letters = (text: string): string => text.toLowerCase().replace(/[^a-z\d]/g, "");
  return letters(one) === letters(other);
}

function differences(sent: unknown, read: unknown, pointer: string, exact: (pointer: string) => unknown): Problem[] {
  const name = pointer.replace(/.*\//, "");
  const label = /^\d+$/.test(name) ? `An entry of ${pointer.split("/").at(-2) ?? ""}` : name;
  if (read === undefined || read === null) {
    // A mandatory member that is missing is the schema's finding.
    const level: Level =
      pointer === "/batchBookingPreferred" ? "may" : /^\/payments\/\d+$/.test(pointer) ? "must" : "should";
    return /\/(instructedAmount|creditorAccount|creditorName|payments)$/.test(pointer)
      ? []
      : [{ message: `${label} was sent, but is not read back`, pointer, kind: "missing", expected: show(sent), level }];
  }
  if (typeof sent === "object" && sent !== null) {
    if (typeof read !== "object") return [];
    const members = Object.entries(sent).filter(([, value]) => value !== null);
    const inner = members.flatMap(([key, value]) =>
      differences(value, (read as Record<string, unknown>)[key], pointerTo(pointer, key), exact),
    );
    const hasMore = Array.isArray(sent) && Array.isArray(read) && read.length > sent.length;
    return hasMore
      ? [...inner, { message: `${name} is read back with more entries than were sent`, pointer, kind: "more" }]
      : inner;
  }
  const value = typeof read === "number" ? exact(pointer) : read;
  if (isEquivalent(name, sent, value)) return [];
  const isText = /\/(remittanceInformationUnstructured|endToEndIdentification)$/.test(pointer);
  const level: Level = ESSENTIAL.test(pointer) || isText ? "must" : ADJUSTABLE.test(pointer) ? "may" : "should";
  return [
    {
      message: `${label} is read back with another value`,
      pointer,
      kind: "changed",
      expected: String(sent),
      actual: String(value),
      level,
    },
  ];
}

/** The guidelines fix no order for the entries of a bulk, so each sent one is set against the one that fits it best. */
function inSentOrder(sent: unknown, read: unknown): unknown {
  const [sentEntries, readEntries] = [valueAt(sent, "/payments"), valueAt(read, "/payments")];
  if (!isObject(read) || !Array.isArray(sentEntries) || !Array.isArray(readEntries)) return read;
  const keyOf = (entry: unknown): string =>
    ["/creditorName", "/creditorAccount/iban", "/instructedAmount/amount"].map((at) => show(valueAt(entry, at))).join();
  const byKey = new Map<string, unknown[]>();
  for (const entry of readEntries.toReversed())
    byKey.set(keyOf(entry), (byKey.get(keyOf(entry)) ?? []).concat([entry]));
  const matched = sentEntries.map((entry) => byKey.get(keyOf(entry))?.pop());
  const taken = new Set(matched);
  const rest = readEntries.filter((entry) => !taken.has(entry)).reverse();
  const ordered = matched.map((entry): unknown => entry ?? rest.pop());
  return { ...read, payments: [...ordered, ...(rest as unknown[])] };
}

/** A number in a response, digit for digit. */
function exactIn({ response }: Exchange): (pointer: string) => unknown {
  let exact: unknown;
  return (pointer) =>
    valueAt((exact ??= parse(response.text ?? "", null, { onDuplicateKey: ({ newValue }) => newValue })), pointer);
}

export const readBackRules = [
  rule({
    id: "bg.payments.read-back",
    level: "must",
    source: "IG 5.5",
    title: "A payment is read back as it was sent, apart from reformatting",
    remember: () => new Recent<Sent>(2000),
    judge(exchange, _, sentById) {
      if (!succeeded(exchange, "initiatePayment", "getPaymentInformation")) return undefined;
      const { request, response, entry } = exchange;
      const key = resourceKey(exchange);
      if (key === undefined) return undefined;
      if (request.method === "POST") {
        sentById.set(key, { text: isObject(request.json) && !request.defect ? (request.text ?? "") : "", entry });
        return undefined;
      }
      const sent = sentById.get(key);
      if (!sent?.text || !isObject(response.json)) return undefined;
      const json: unknown = JSON.parse(sent.text);
      const provokedBy = { entry: sent.entry, size: sent.text.length };
      const problems = differences(json, inSentOrder(json, response.json), "", exactIn(exchange));
      // A body without the payment's core is the schema's finding, and shows nothing here.
      if (problems.length === 0 && !("instructedAmount" in response.json || "payments" in response.json))
        return undefined;
      return problems.map((problem) => ({ ...problem, provokedBy, related: [sent.entry] }));
    },
  }),
];
