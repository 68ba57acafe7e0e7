import { listAt, textAt } from "../../../harness/input/json.js";
import { violationProblems } from "../../../harness/runner/contract-rules.js";
import type { Problem } from "../../../harness/runner/outcome.js";
import type { Exchange } from "../../../harness/transport/exchange.js";
import { inChapter } from "../chapters.js";
import { responseSchema } from "../contract/load.js";
import { succeeded } from "../contract/operations.js";
import { reportPointer } from "../contract/transactions.js";
import { valueProblems } from "./values.js";

const { rule } = inChapter("Response bodies");

/** The formats other than JSON, by operation and by what the media type ends in. */
const DOCUMENTS: Record<string, Record<string, [pattern: RegExp, name: string]>> = {
  getTransactionList: {
    xml: [/camt\.05[234]|BkToCstmr/, "camt.052, camt.053 or camt.054"],
    plain: [/^(\{.*)?:20:|\n:20:/, "MT940, MT941 or MT942"],
  },
  getPaymentInitiationStatus: { xml: [/CstmrPmtStsRpt/, "pain.002"] },
  getPaymentInformation: { xml: [/CstmrCdtTrfInitn/, "pain.001"], "form-data": [/CstmrCdtTrfInitn/, "pain.001"] },
};

/** A bank that takes a faulty request may echo its fault; the check that sent it has reported that. */
function ownValues(exchange: Exchange): ReturnType<typeof valueProblems> {
  return succeeded(exchange) && !exchange.request.defect ? valueProblems(exchange.response) : {};
}

/** A paging link is opaque (IG 4.15), and one such as `transactions/page` has the shape of the call for one transaction. */
function isFurtherPage(exchange: Exchange): boolean {
  return (
    succeeded(exchange, "getTransactionDetails") &&
    reportPointer(exchange.response.json) !== undefined &&
    /^(pages?|next|\d{1,4})$/i.test(exchange.match.parameters.transactionId ?? "")
  );
}

export const bodyRules = [
  rule({
    id: "bg.schema.response-body",
    level: "must",
    source: "IG 14 and each call's response table",
    title: "A response has its mandatory members, each of the right type, length and code list",
    judge(exchange, { contract }) {
      if (!succeeded(exchange)) return undefined;
      const { request, response } = exchange;
      const match =
        (isFurtherPage(exchange) && contract.match("GET", "/v1/accounts/any/transactions")) || exchange.match;
      const schema = responseSchema(contract, match, response.status, request.json);
      if (schema && response.text === "") return [{ message: "The body is empty", pointer: "", kind: "empty" }];
      return schema && response.json !== undefined
        ? violationProblems(contract.validate(schema, response.json))
        : undefined;
    },
  }),

  rule({
    id: "bg.schema.iban",
    level: "must",
    source: "IG 14.34; ISO 13616",
    title: "Each IBAN in a response has valid check digits and its country's length",
    judge: (exchange) => ownValues(exchange).ibans,
  }),

  rule({
    id: "bg.schema.amount",
    level: "must",
    source: "IG 14.3",
    title: "Each amount in a response has no more decimals than its currency, and at most 14 figures",
    judge: (exchange) => ownValues(exchange).amounts,
  }),

  rule({
    id: "bg.schema.account-reference",
    // The official OpenAPI files allow several, so banks that follow them are not failed.
    level: "should",
    source: "IG 14.18",
    title: "An account reference holds exactly one identifier",
    judge: (exchange) => ownValues(exchange).references,
  }),

  rule({
    id: "bg.schema.documents",
    level: "must",
    source: "IG 4.4, 5.4, 5.5, 6.5.4",
    title: "An answer in XML or text is camt, MT94x, pain.001 or pain.002, as its call requires",
    judge(exchange) {
      const { text, json, mediaType } = exchange.response;
      if (!text || json !== undefined || !succeeded(exchange)) return undefined;
      const [pattern, name] = DOCUMENTS[exchange.match.operation.id]?.[mediaType.replace(/.*[/+]/, "")] ?? [];
      return (
        pattern &&
        (pattern.test(text)
          ? []
          : [{ message: "The body is not the document that this call answers with", expected: name }])
      );
    },
  }),

  rule({
    id: "bg.schema.own-codes",
    level: "may",
    source: "IG 14.9, 14.14",
    title: "Consent statuses and SCA method types are the standard's own; a bank may add documented ones",
    judge(exchange, { contract }) {
      const { json } = exchange.response;
      const methods = listAt(json, "/scaMethods").map((_, index) => `/scaMethods/${index}/authenticationType`);
      const pointers = ["/consentStatus", "/chosenScaMethod/authenticationType", ...methods].filter((pointer) =>
        textAt(json, pointer),
      );
      if (pointers.length === 0) return undefined;
      return pointers.flatMap((pointer): Problem[] => {
        const [name, actual = ""] = [pointer.replace(/.*\//, ""), textAt(json, pointer)];
        const isKnown = (contract.schema(name)["x-codes"] as string[]).includes(actual);
        return isKnown ? [] : [{ message: `${name} has a value of the bank's own`, pointer, actual }];
      });
    },
  }),
];
