import { textAt } from "../../../harness/input/json.js";
import { type Exchange, isSuccess } from "../../../harness/transport/exchange.js";
import { obcChapter } from "../chapters.js";
import { AT } from "../contract/pointers.js";
import { FINAL_STATUSES, rejectionIn } from "../contract/statuses.js";
import { type Obc, SOURCES } from "../standard.js";
import { remember } from "./seen.js";

const { rule } = obcChapter("Across calls");

/** A text of a successful answer. Prepared answers repeat themselves, and masked values all look alike. */
function answered(exchange: Exchange, obc: Obc, pointer: string): string | undefined {
  if (!exchange.match || !isSuccess(exchange) || obc.isPrepared(exchange.request.url)) return undefined;
  const text = textAt(exchange.response.json, pointer);
  return text?.includes("[redacted:") ? undefined : text;
}

export const sequenceRules = [
  rule({
    id: "obc.response.consent-request-id",
    level: "should",
    source: SOURCES.response,
    title: "Each consent has a consentRequestId of its own",
    remember,
    judge(exchange, obc, consents) {
      const pointer = "/consentRequestId";
      const [actual, value] = [answered(exchange, obc, pointer), textAt(exchange.request.json, AT.requestId)];
      if (!actual || !value) return undefined;
      const before = consents.swap(actual, { value: value.toLowerCase(), entry: exchange.entry });
      // The same request id may be answered with the same consent.
      if (!before || before.value === value.toLowerCase()) return [];
      return [{ message: "Two consents have the same consentRequestId", pointer, actual, related: [before.entry] }];
    },
  }),
  rule({
    id: "obc.status.final",
    level: "may",
    source: SOURCES.assumed,
    title: "A payment that is settled, rejected or cancelled stays so",
    remember,
    judge(exchange, obc, payments) {
      const isRedemption = exchange.match?.operation.id.endsWith("Redemption");
      const pointer = `/${isRedemption ? "transfer" : "payments"}/transactionStatus`;
      const actual = answered(exchange, obc, pointer);
      const id = isRedemption
        ? answered(exchange, obc, "/transfer/paymentId")
        : textAt(exchange.request.json, "/paymentId");
      if (!actual || !id) return undefined;
      const before = payments.swap(`${textAt(exchange.request.json, AT.bank) ?? ""} ${id}`, {
        value: actual,
        entry: exchange.entry,
      });
      if (!before || !FINAL_STATUSES.includes(before.value)) return undefined;
      if (before.value === actual) return [];
      return [
        { message: "A final status has changed", pointer, expected: before.value, actual, related: [before.entry] },
      ];
    },
  }),
  rule({
    id: "obc.recorded.redeemed-twice",
    level: "may",
    source: SOURCES.assumed,
    title: "In recorded traffic, one consent makes one payment",
    remember,
    judge(exchange, obc, consents) {
      const pointer = "/transfer/paymentId";
      const [consent, actual] = [
        answered(exchange, obc, "/consent/consentRequestId"),
        answered(exchange, obc, pointer),
      ];
      if (!consent || !actual || obc.checked.has(exchange) || rejectionIn(exchange)) return undefined;
      const before = consents.swap(consent, { value: actual, entry: exchange.entry });
      if (!before || before.value === actual) return [];
      return [
        {
          message: "One consent has made two payments",
          pointer,
          expected: before.value,
          actual,
          related: [before.entry],
        },
      ];
    },
  }),
];
