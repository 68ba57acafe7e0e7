// IG 5.3.2 to 5.3.4 and 11.3: periodic, bulk and XML payments.
import { asObject } from "../basics/values.js";
import type { Table } from "../changes/change.js";
import { isPeriodic } from "../changes/setups.js";
import {
  all,
  body,
  drop,
  editDocument,
  editList,
  fail,
  refusedFor,
  refuseIf,
  refuseValue,
  sent,
  set,
  swap,
  when,
} from "../changes/transforms.js";
import type { Call } from "../requests/call.js";
import { Payment } from "../state/payment.js";

const isXmlPayment = ({ resource }: Call): boolean => resource instanceof Payment && resource.original !== undefined;

export const PAYMENT_KIND_FAULTS: Table = {
  "periodic-status-private": {
    description: "A standing order reports the status ACTV",
    on: ["readPaymentStatus"],
    after: when(isPeriodic, set("transactionStatus", "ACTV")),
  },
  "execution-rule-misspelt": {
    description: "The execution rule must be spelt preceeding",
    on: ["initiatePayment"],
    before: refuseValue("executionRule", /^preceding$/, "enum"),
  },
  "execution-rule-misspelt-on-read": {
    description: "A standing order reads back with the execution rule preceeding",
    on: ["readPayment"],
    after: swap("executionRule", "preceding", "preceeding"),
  },
  "execution-rule-unchecked": { description: "executionRule takes any value", skips: ["enum:executionRule"] },
  "frequency-unchecked": { description: "frequency takes any value", skips: ["enum:frequency"] },
  "frequency-optional": {
    description: "A standing order without a frequency is accepted",
    skips: ["mandatory:frequency"],
  },
  "declared-frequency-refused": {
    description: "The frequency EveryTwoWeeks is declared, but refused",
    on: ["initiatePayment"],
    before: refuseValue("frequency", /^EveryTwoWeeks$/, "enum"),
  },
  "frequency-overwritten": {
    description: "Every standing order reads back as Monthly",
    on: ["readPayment"],
    after: all(set("frequency", "Monthly"), drop("monthsOfExecution")),
  },
  "start-date-optional": {
    description: "A standing order without startDate is accepted",
    skips: ["mandatory:startDate"],
  },
  "past-start-date-accepted": { description: "A standing order can start in the past", skips: ["not-past:startDate"] },
  "end-before-start-accepted": {
    description: "A standing order can end before it starts",
    skips: ["date-order:endDate"],
  },
  "end-on-start-refused": {
    description: "A standing order that ends on its first day is refused",
    on: ["initiatePayment"],
    before: refuseIf(
      (call) => sent(call, "endDate") && asObject(call.json).endDate === asObject(call.json).startDate,
      "date-order",
    ),
  },
  "end-date-demanded": {
    description: "A standing order without endDate is refused",
    on: ["initiatePayment"],
    before: refuseIf((call) => sent(call, "startDate") && !sent(call, "endDate"), "mandatory", "endDate"),
  },
  "end-date-dropped": {
    description: "A standing order reads back without endDate",
    on: ["readPayment"],
    after: drop("endDate"),
  },
  "execution-day-unchecked": { description: "dayOfExecution takes any value", skips: ["pattern:dayOfExecution"] },
  "execution-day-31-refused": {
    description: "dayOfExecution 31, which means the month's end, is refused",
    on: ["initiatePayment"],
    before: refuseValue("dayOfExecution", /^31$/),
  },
  "execution-months-unchecked": {
    description: "monthsOfExecution can go with any frequency, and hold anything",
    skips: ["months", "enum:monthsOfExecution", "empty:monthsOfExecution"],
  },
  "periodic-sca-exempted": {
    description: "Standing orders are exempted from SCA",
    policy: { exempts: (resource) => resource instanceof Payment && resource.service === "periodic-payments" },
  },

  "bulk-entry-dropped": {
    description: "A bulk payment reads back without its last entry",
    on: ["readPayment"],
    after: editList("payments", (entries) => entries.slice(0, Math.max(1, entries.length - 1))),
  },
  "bulk-entries-overwritten": {
    description: "Every entry of a bulk payment reads back as the first",
    on: ["readPayment"],
    after: editList("payments", (entries) => entries.map(() => entries[0])),
  },
  "bulk-checks-first-entry-only": {
    description: "Only the first entry of a bulk payment is validated",
    policy: { entriesChecked: 1 },
  },
  "bulk-date-and-time-accepted": {
    description: "A bulk payment may have both an execution date and a time",
    skips: ["date-or-time"],
  },
  "bulk-entry-debtor-accepted": {
    description: "An entry of a bulk payment may have its own debtor or date",
    skips: ["bulk-entry"],
  },
  "bulk-empty-accepted": {
    description: "A bulk payment may have no entries",
    skips: ["empty:payments", "mandatory:payments"],
  },
  "bulk-debtor-optional": {
    description: "A payment or a bulk payment without debtorAccount is accepted",
    skips: ["mandatory:debtorAccount"],
  },
  "bulk-time-refused": {
    description: "requestedExecutionTime is declared for bulk payments, but refused",
    on: ["initiatePayment"],
    before: refuseIf((call) => sent(call, "requestedExecutionTime"), "offered", "requestedExecutionTime"),
  },
  "batch-booking-refused": {
    description: "A bulk payment that prefers batch booking is refused",
    on: ["initiatePayment"],
    before: refuseIf((call) => asObject(call.json).batchBookingPreferred === true, "offered", "batchBookingPreferred"),
  },

  "pain-refused": {
    description: "pain.001 products are declared, but XML gives 415",
    on: ["initiatePayment"],
    before: refuseIf(({ params }) => params.product?.startsWith("pain.001-"), "media-type"),
  },
  "pain-several-as-single": {
    description: "The single-payment endpoint takes a pain.001 with several transactions",
    skips: ["pain-single"],
  },
  "pain-totals-unchecked": {
    description: "The count and control sum of a pain.001 are not checked",
    skips: ["pain-totals"],
  },
  "pain-malformed-crashes": {
    description: "XML that is not a pain.001 gives 500",
    on: ["initiatePayment"],
    afterRefusal: when(
      ({ params }) => params.product?.startsWith("pain.001-"),
      refusedFor(["syntax", "pain-document"], fail(500)),
    ),
  },
  "pain-reads-back-as-json": {
    description: "A payment made in XML reads back as JSON",
    on: ["readPayment"],
    after: when(
      isXmlPayment,
      body(({ resource }) => (resource instanceof Payment ? resource.content : undefined)),
    ),
  },
  "pain-amount-altered": {
    description: "A pain.001 reads back with another amount",
    on: ["readPayment"],
    after: editDocument((xml) => xml.replace(/(InstdAmt[^>]*>)/, (tag) => `${tag}1`)),
  },
  "pain-status-for-json-payment": {
    description: "A payment made in JSON has its status as pain.002",
    on: ["readPaymentStatus"],
    after: body(
      ({ resource, now }) => (resource instanceof Payment ? resource.statusReport(now) : undefined),
      "application/xml",
    ),
  },
  "pain-status-private": {
    description: "A pain.002 carries a status outside the code list",
    setup: { variations: ["bg.status-as-pain002"] },
    on: ["readPaymentStatus"],
    after: editDocument((xml) => xml.replace(/<GrpSts>\w+/, "<GrpSts>OPEN")),
  },
  "multipart-refused": {
    description: "A standing order in XML is declared, but multipart gives 415",
    on: ["initiatePayment"],
    before: refuseIf((call) => call.header("Content-Type")?.startsWith("multipart/"), "media-type"),
  },
  "multipart-schedule-optional": {
    description: "A standing order in XML is accepted without its JSON part",
    skips: ["mandatory:json_standingorderType"],
  },
};
