// IG 6.5.4, 6.5.5 and 14.23 to 14.26: transaction reports.
import { randomUUID } from "node:crypto";
import type { JsonObject } from "../../definition.js";
import { asList, asObject } from "../basics/values.js";
import type { Table } from "../changes/change.js";
import { REPORTS } from "../changes/setups.js";
import {
  add,
  drop,
  edit,
  editDocument,
  editHeader,
  editList,
  editText,
  fail,
  refuseIf,
  rename,
  repeated,
  set,
  swap,
  when,
} from "../changes/transforms.js";
import type { Call } from "../requests/call.js";
import { PAGE_SIZE } from "../services/accounts/transactions.js";

const BOOKED = "transactions.booked";

const asksFor =
  (bookingStatus: string) =>
  ({ query }: Call): boolean =>
    query.get("bookingStatus") === bookingStatus;

/** Adds a copy of the last entry, under ids that will never be seen again. */
function withHold(entries: JsonObject[], { query }: Call): JsonObject[] {
  const last = entries.at(-1);
  if (!last || query.has("offset")) return entries;
  const ids = ["transactionId", "entryReference", "cardTransactionId"].filter((name) => last[name] !== undefined);
  const id = randomUUID().slice(0, 23);
  return [...entries, { ...last, ...Object.fromEntries(ids.map((name) => [name, id])), _links: undefined }];
}

export const TRANSACTION_FAULTS: Table = {
  "report-links-missing": {
    description: "A transaction report has no _links",
    on: ["listTransactions"],
    after: drop("transactions._links"),
  },
  "booked-list-missing": {
    description: "A report with no entries has no booked list",
    on: ["listTransactions"],
    after: edit(BOOKED, (entries) => (asList(entries).length > 0 ? entries : undefined)),
  },
  "pending-in-booked-report": {
    description: "A report of booked transactions has a pending list too",
    on: ["listTransactions"],
    after: when(asksFor("booked"), add("transactions", { pending: [] })),
  },
  "information-in-every-report": {
    description: "Every report has an information list",
    on: ["listTransactions"],
    after: when(asksFor("booked"), add("transactions", { information: [] })),
  },
  "standing-order-details-missing": {
    description: "Standing orders have no startDate or frequency",
    on: ["listTransactions"],
    after: drop("**.standingOrderDetails.startDate|frequency"),
  },
  "standing-orders-need-dates": {
    description: "Standing orders are refused without dateFrom",
    on: ["listTransactions"],
    before: refuseIf((call) => asksFor("information")(call) && !call.query.has("dateFrom"), "mandatory", "dateFrom"),
  },
  "booking-status-optional": {
    description: "A report is served without bookingStatus",
    skips: ["mandatory:bookingStatus"],
  },
  "booking-status-unchecked": { description: "bookingStatus takes any value", skips: ["enum:bookingStatus"] },
  "declared-booking-status-refused": {
    description: "Pending transactions are declared, but refused",
    on: REPORTS,
    before: refuseIf(asksFor("pending"), "offered", "bookingStatus"),
  },
  "unsupported-booking-status-ignored": {
    description: "Only booked transactions are offered, yet other requests are answered with them",
    setup: { settings: { accounts: { bookingStatuses: ["booked"] } } },
    on: REPORTS,
    before: ({ query }) => {
      if (/^(pending|both|information)$/.test(query.get("bookingStatus") ?? "")) query.set("bookingStatus", "booked");
    },
  },
  "date-from-optional": { description: "A report is served without dateFrom", skips: ["mandatory:dateFrom"] },
  "date-to-demanded": {
    description: "A report is refused without dateTo",
    on: REPORTS,
    before: refuseIf(({ query }) => query.has("dateFrom") && !query.has("dateTo"), "mandatory", "dateTo"),
  },
  "reversed-period-accepted": { description: "dateFrom may be after dateTo", skips: ["date-order:dateTo"] },
  "date-from-ignored": { description: "dateFrom does not filter", policy: { inPeriod: (date, _, to) => date <= to } },
  "date-to-ignored": { description: "dateTo does not filter", policy: { inPeriod: (date, from) => from <= date } },
  "date-from-exclusive": {
    description: "Entries booked on dateFrom are left out",
    policy: { inPeriod: (date, from, to) => from < date && date <= to },
  },
  "date-to-exclusive": {
    description: "Entries booked on dateTo are left out",
    policy: { inPeriod: (date, from, to) => from <= date && date < to },
  },
  "wildcard-accept-refused": {
    description: "Accept: */* gives 406",
    on: ["listTransactions"],
    before: refuseIf((call) => call.header("Accept")?.includes("*/*"), "accept"),
  },
  "statement-mislabelled": {
    description: "A camt or MT940 report is labelled as JSON",
    on: ["listTransactions"],
    after: editHeader("Content-Type", () => "application/json"),
  },
  "delta-request-crashes": {
    description: "Delta access, which is not offered, gives 500",
    on: ["listTransactions"],
    afterRefusal: when(({ query }) => query.has("deltaList") || query.has("entryReferenceFrom"), fail(500)),
  },
  "bookings-vanish-once-read": {
    description: "The oldest entry is left out when a report is asked for again",
    on: ["listTransactions"],
    after: when(
      ({ query }) => !query.has("offset"),
      when(
        repeated(({ account }) => account),
        editList(BOOKED, (entries) => entries.slice(1)),
      ),
    ),
  },
  "statement-as-csv": {
    description: "A report in text is a table of the bank's own, not MT940",
    setup: { variations: ["bg.transactions-as-mt940"] },
    on: ["listTransactions"],
    after: editDocument((text) => text.replace(/^:(\w+):/gm, "$1;")),
  },
  "camt-malformed": {
    description: "Reports come as camt that is not well formed",
    setup: { variations: ["bg.transactions-as-camt"] },
    on: ["listTransactions"],
    after: editDocument((xml) => xml.replace("</Document>", "")),
  },

  "paging-loops": { description: "The next page is the same page again", policy: { pageDrift: -PAGE_SIZE } },
  "paging-drops-entry": { description: "One entry is lost between pages", policy: { pageDrift: 1 } },
  "paging-repeats-entry": {
    description: "Each page starts with the last entry of the one before",
    policy: { pageDrift: -1 },
  },
  "paging-link-leaks-constant": {
    description: "Paging links say bookingStatus=BOOKED, which the bank then refuses",
    on: REPORTS,
    after: editText("*._links.next.href", (href) =>
      href.replace(/(?<=bookingStatus=)\w+/, (value) => value.toUpperCase()),
    ),
  },
  "paging-link-loses-filter": {
    description: "The next link drops dateTo",
    on: REPORTS,
    after: swap("*._links.next.href", /dateTo=[\d-]+&/, ""),
  },
  "paging-link-missing": {
    description: "A report stops after its first page, with no next link",
    on: REPORTS,
    after: drop("*._links.next"),
  },
  "transaction-ids-shared": {
    description: "Different transactions share an id",
    on: ["listTransactions"],
    after: swap(`${BOOKED}.*.transactionId`, /\d-\d$/, "0-1"),
  },
  "transaction-id-placeholder": {
    description: "Every transaction has the id NOTPROVIDED",
    on: ["listTransactions"],
    after: set(`${BOOKED}.*.transactionId|entryReference`, "NOTPROVIDED"),
  },
  "entry-reference-unstable": {
    description: "A booked transaction has a new entryReference on each fetch",
    on: ["listTransactions"],
    after: edit(`${BOOKED}.*.entryReference`, () => randomUUID().slice(0, 23)),
  },
  "holds-listed-as-booked": {
    description: "Card holds are listed as booked, and come back with another id",
    on: REPORTS,
    after: editList("*.booked", withHold),
  },

  "remittance-structured-as-object": {
    description: "remittanceInformationStructured is an object, where this version has text",
    on: ["listTransactions"],
    after: add(`${BOOKED}.*`, { remittanceInformationStructured: { reference: "RF18539007547034" } }),
  },
  "remittance-too-long": {
    description: "Remittance text runs to 141 characters, because of a leading space",
    on: ["listTransactions"],
    after: editText("**.remittanceInformationUnstructured", (text) => ` ${text.padEnd(140, ".")}`),
  },
  "transaction-amount-missing": {
    description: "Transactions have no transactionAmount",
    on: ["listTransactions"],
    after: drop("**.transactionAmount"),
  },
  "booking-date-as-timestamp": {
    description: "bookingDate is a date and a time",
    on: REPORTS,
    after: editText("**.bookingDate", (date) => `${date}T00:00:00Z`),
  },
  "debits-unsigned": { description: "Debits have no minus sign", after: swap("**.transactionAmount.amount", "-", "") },
  "signs-reversed": {
    description: "Debits are positive and credits negative",
    after: editText("**.transactionAmount.amount", (amount) =>
      amount.startsWith("-") ? amount.slice(1) : `-${amount}`,
    ),
  },
  "amount-in-foreign-currency": {
    description: "Some transactions show the foreign amount, not the one billed",
    on: REPORTS,
    after: editList("*.booked", (entries) =>
      entries.map((entry, index) =>
        index % 5 === 0
          ? { ...entry, transactionAmount: { currency: "NOK", amount: asObject(entry.transactionAmount).amount } }
          : entry,
      ),
    ),
  },
  "transaction-details-misnamed": {
    description: "Transaction details are wrapped in transactionDetails",
    on: ["readTransaction"],
    after: rename("transactionsDetails", "transactionDetails"),
  },
  "transaction-details-differ": {
    description: "A transaction's details show another amount than the report",
    on: ["readTransaction"],
    after: swap("**.transactionAmount.amount", /\d+/, "1$&"),
  },
  "transaction-details-missing": {
    description: "Transactions have ids, but their details give 404",
    on: ["readTransaction"],
    after: fail(404, "RESOURCE_UNKNOWN"),
  },
  "unknown-transaction-served": {
    description: "An unknown transaction id is served as the oldest transaction",
    skips: ["transaction-known"],
  },
};
