// Legal ways to answer that a client may not expect.
import Big from "big.js";
import type { JsonObject } from "../../definition.js";
import { addDays } from "../basics/calendar.js";
import { minorUnitsOf } from "../basics/currencies.js";
import { asList, asObject, asText } from "../basics/values.js";
import type { Table } from "../changes/change.js";
import { CREATE } from "../changes/setups.js";
import { add, addHeaders, all, body, drop, edit, set, swap, when } from "../changes/transforms.js";
import { AMOUNT } from "../requests/data-types.js";
import type { Transform } from "../routes/hooks.js";
import { OWNER_NAME } from "../state/accounts.js";
import { Payment } from "../state/payment.js";

const asProblem: Transform = (reply) => {
  const { tppMessages, _links } = asObject(reply.body);
  const { code, text, path } = asObject(asList(tppMessages)[0]);
  if (typeof code !== "string") return;
  const detail = typeof path === "string" ? `${path}: ${asText(text)}` : text;
  reply.body = {
    type: `https://berlingroup.example/error-codes/${code}`,
    title: "The request was refused",
    detail,
    code,
    _links,
  };
  reply.headers["Content-Type"] = "application/problem+json";
};

function withOverdraft({ currency, amount }: JsonObject): JsonObject {
  return {
    currency,
    amount: Big(asText(amount))
      .plus(500)
      .toFixed(minorUnitsOf(asText(currency))),
  };
}

export const RESPONSE_VARIATIONS: Table = {
  "problem-json": { description: "Errors follow RFC 7807 (IG 4.13.2)", afterRefusal: asProblem },
  "empty-errors": { description: "Errors have no body (IG 4.13)", afterRefusal: body(() => undefined) },
  "no-self-links": {
    description: "New resources have no self or status link (IG 5.3.1)",
    on: CREATE,
    after: drop("_links.self|status"),
  },
  "whole-resource-returned": {
    description: "A new payment is returned in full (IG 4.4)",
    on: ["initiatePayment"],
    after: when(
      ({ resource }) => resource instanceof Payment && !resource.original,
      add("", ({ resource }) => (resource instanceof Payment ? resource.content : {})),
    ),
  },
  "reformatted-read-back": {
    description: "A payment reads back with all its decimals, and with debtorName (IG 5.5)",
    on: ["readPayment"],
    after: all(
      edit("**.instructedAmount.amount", (amount, _, { currency }) =>
        AMOUNT.test(asText(amount)) ? Big(asText(amount)).toFixed(minorUnitsOf(asText(currency))) : amount,
      ),
      add("", (_, { debtorName = OWNER_NAME }) => ({ debtorName })),
    ),
  },
  "extra-fields": {
    description: "Answers carry members and links of the bank's own (IG 4.16)",
    after: all(
      add("", { bankReference: "sandbox-1" }),
      add("accounts.*", { branch: "Frankfurt" }),
      add("_links", ({ bank }) => ({ ibanCheck: bank.link(bank.path("/iban-check")) })),
    ),
  },
  "no-notifications-for-request": {
    description: "Status notifications are known, but not given for this request (IG 5.3.1)",
    on: CREATE,
    after: addHeaders({ "ASPSP-Notification-Support": "false" }),
  },
  "timestamps-without-zone": {
    description: "Date-times are local, with no offset (IG 14.34)",
    after: swap("**.lastChangeDateTime", /Z$/, ""),
  },
  "own-authentication-type": {
    description: "An SCA method has the bank's own type PUSH_DEC (IG 14.9)",
    after: swap("**.authenticationType", "PUSH_OTP", "PUSH_DEC"),
  },
  "status-as-pain002": {
    description: "The status of a payment made in XML always comes as pain.002 (IG 5.4)",
    on: ["readPaymentStatus"],
    before: ({ incoming }) => void (incoming.headers.accept = "application/xml"),
  },
  "transactions-as-camt": {
    description: "Transactions come as camt.052 only (IG 6.5.4)",
    policy: { reportFormats: ["application/xml"] },
  },
  "transactions-as-mt940": {
    description: "Transactions come as MT940 only (IG 6.5.4)",
    policy: { reportFormats: ["text/plain"] },
  },
  "empty-first-page": {
    description: "A report starts with an empty page and a next link",
    on: ["listTransactions"],
    after: when(
      ({ query }) => !query.has("offset") && query.get("bookingStatus") !== "information",
      set("transactions.booked|pending", []),
      add("transactions._links", ({ bank, path, query }) => ({
        next: bank.link(`${path}?${query.toString()}&offset=0`),
      })),
    ),
  },
  "counterparty-in-free-text": {
    description: "A transaction names its other party in the remittance text alone (IG 14.24)",
    on: ["listTransactions", "readTransaction"],
    after: all(
      edit(
        "**.remittanceInformationUnstructured",
        (text, _, { creditorName, debtorName }) => `${asText(creditorName ?? debtorName)} ${asText(text)}`,
      ),
      drop("**.creditorName|creditorAccount|debtorName|debtorAccount"),
    ),
  },
  "undated-transactions": {
    description: "Credits have no dates, and debits are valued when the bill falls due (IG 14.24)",
    on: ["listTransactions", "readTransaction"],
    after: all(
      edit("**.bookingDate", (date, _, { debtorName }) => (debtorName ? undefined : date)),
      edit("**.valueDate", (date, _, { debtorName }) => (debtorName ? undefined : addDays(asText(date), 45))),
    ),
  },
  "overdraft-in-available-balance": {
    description: "The available balance includes an overdraft, and does not say so (IG 14.22)",
    after: add("**.balances.*", (_, { balanceType, balanceAmount }) =>
      balanceType === "interimAvailable"
        ? { balanceAmount: withOverdraft(asObject(balanceAmount)), creditLimitIncluded: undefined }
        : {},
    ),
  },
};
