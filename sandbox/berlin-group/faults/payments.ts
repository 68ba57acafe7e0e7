// IG 5 and 11: single payments and their cancellation.
import type { Table } from "../changes/change.js";
import { isSigned, PAYMENT_READS } from "../changes/setups.js";
import {
  add,
  body,
  drop,
  edit,
  editText,
  fail,
  refusedFor,
  refuseIf,
  rename,
  repeated,
  sent,
  set,
  status,
  store,
  swap,
  when,
} from "../changes/transforms.js";
import type { Call } from "../requests/call.js";

const STATUS = "transactionStatus";
const firstIds = new WeakMap<object, string | undefined>();

function firstPaymentId({ bank, resource }: Call): string | undefined {
  if (!firstIds.has(bank)) firstIds.set(bank, resource?.id);
  return firstIds.get(bank);
}

export const PAYMENT_FAULTS: Table = {
  "payment-id-missing": {
    description: "A new payment has no paymentId",
    on: ["initiatePayment"],
    after: drop("paymentId"),
  },
  "payment-status-missing": {
    description: "A new payment has no transactionStatus",
    on: ["initiatePayment"],
    after: drop("transactionStatus"),
  },
  "payment-id-reused": {
    description: "Every payment is given the id of the first",
    on: ["initiatePayment"],
    after: edit("paymentId", (id, call) => firstPaymentId(call) ?? id),
  },
  "links-to-other-payment": {
    description: "The self and status links lead to the first payment made",
    on: ["initiatePayment"],
    after: editText("_links.self|status.href", (href, call) =>
      href.replace(call.resource?.id ?? "", firstPaymentId(call) ?? ""),
    ),
  },
  "creditor-address-demanded": {
    description: "A payment without creditorAddress is refused",
    on: ["initiatePayment"],
    before: refuseIf(
      (call) => sent(call, "creditorName") && !sent(call, "creditorAddress"),
      "mandatory",
      "creditorAddress",
    ),
  },
  "creditor-address-refused": {
    description: "A payment with creditorAddress is refused",
    on: ["initiatePayment"],
    before: refuseIf((call) => sent(call, "creditorAddress"), "unknown-member", "creditorAddress"),
  },
  "declared-product-refused": {
    description: "Instant payments are declared, but refused as unknown",
    on: ["initiatePayment"],
    before: refuseIf(({ params }) => params.product?.startsWith("instant-"), "product"),
  },
  "unknown-product-accepted": { description: "A payment can be made under any product name", skips: ["product"] },
  "wrong-product-accepted": {
    description: "A payment can be addressed under another product",
    skips: ["product-matches"],
  },
  "wrong-service-accepted": {
    description: "A payment can be addressed under another payment service",
    skips: ["service-matches"],
  },
  "unknown-payment-has-status": {
    description: "An unknown payment has the status RCVD",
    on: ["readPaymentStatus"],
    afterRefusal: refusedFor(
      ["resource-known"],
      status(200),
      body(() => ({ transactionStatus: "RCVD" })),
    ),
  },
  "payment-open-to-other-tpp": {
    description: "Any TPP can read and cancel a payment",
    skips: ["resource-owner:payment"],
  },
  "idempotency-ignored": {
    description: "A repeated X-Request-ID makes a second payment, against the bank's promise",
    setup: { settings: { payments: { idempotentRequestId: true } } },
    on: ["initiatePayment"],
    after: (_, call) => call.bank.firstReplies.delete(`${call.tpp.id} ${call.header("X-Request-ID") ?? ""}`),
  },
  "past-execution-date-accepted": {
    description: "A payment can be dated in the past",
    skips: ["not-past:requestedExecutionDate", "not-past:requestedExecutionTime"],
  },
  "future-date-refused": {
    description: "Future dating is declared, yet a dated payment is refused",
    on: ["initiatePayment"],
    before: refuseIf((call) => sent(call, "requestedExecutionDate"), "offered", "requestedExecutionDate"),
  },
  "future-date-silently-ignored": {
    description: "Future dating is not offered, yet a dated payment is accepted",
    setup: { settings: { payments: { futureDated: false } } },
    skips: ["offered:requestedExecutionDate"],
    on: ["readPayment"],
    after: when(({ params }) => params.paymentService === "payments", drop("requestedExecutionDate")),
  },

  "amount-rounded": {
    description: "A payment reads back with its amount rounded to a whole number",
    on: ["readPayment"],
    after: editText("**.instructedAmount.amount", (amount) => Math.round(Number(amount)).toFixed(2)),
  },
  "amount-loses-a-cent": {
    description: "Amounts pass through a binary float, and some lose a cent",
    on: ["readPayment"],
    after: editText("**.instructedAmount.amount", (amount) =>
      (Math.floor(Math.fround(Number(amount)) * 100) / 100).toFixed(2),
    ),
  },
  "currency-overwritten": {
    description: "Every payment reads back in euros",
    on: ["readPayment"],
    after: set("**.instructedAmount.currency", "EUR"),
  },
  "accounts-swapped": {
    description: "A payment reads back with debtor and creditor swapped",
    on: ["readPayment"],
    after: add("", (_, { debtorAccount, creditorAccount }) =>
      creditorAccount ? { debtorAccount: creditorAccount, creditorAccount: debtorAccount } : {},
    ),
  },
  "remittance-dropped": {
    description: "A payment reads back without its remittance text",
    on: ["readPayment"],
    after: drop("**.remittanceInformationUnstructured"),
  },
  "end-to-end-id-dropped": {
    description: "A payment reads back without endToEndIdentification",
    on: ["readPayment"],
    after: drop("**.endToEndIdentification"),
  },
  "debtor-account-dropped": {
    description: "A payment reads back without debtorAccount",
    on: ["readPayment"],
    after: drop("debtorAccount"),
  },
  "execution-date-dropped": {
    description: "A payment reads back without its execution date",
    on: ["readPayment"],
    after: drop("requestedExecutionDate"),
  },
  "creditor-name-truncated": {
    description: "creditorName reads back cut to 35 characters",
    on: ["readPayment"],
    after: editText("**.creditorName", (name) => name.slice(0, 35)),
  },
  "apostrophe-escaped": {
    description: "An apostrophe reads back as an HTML entity",
    on: ["readPayment"],
    after: swap("**.creditorName|remittanceInformationUnstructured", /'/g, "&#39;"),
  },
  "payment-unreadable-after-sca": {
    description: "A payment can no longer be read once it is authorised",
    on: ["readPayment"],
    after: when(isSigned, fail(403, "RESOURCE_UNKNOWN")),
  },

  "status-in-words": {
    description: "transactionStatus is spelt out, as in Received",
    on: PAYMENT_READS,
    after: swap(STATUS, "RCVD", "Received"),
  },
  "status-goes-backwards": {
    description: "An authorised payment is RCVD again from its second status read",
    on: ["readPaymentStatus"],
    after: when(
      isSigned,
      when(
        repeated(({ resource }) => resource),
        set(STATUS, "RCVD"),
      ),
    ),
  },
  "status-stuck-after-sca": {
    description: "A payment stays RCVD after it is authorised",
    on: PAYMENT_READS,
    after: swap(STATUS, /ACSC|ACCC|ACCP/, "RCVD"),
  },
  "status-disagrees": {
    description: "A payment and its status endpoint give different statuses",
    on: ["readPayment"],
    after: swap(STATUS, "RCVD", "RJCT"),
  },
  "settled-before-sca": {
    description: "A payment is settled before anyone has authorised it",
    on: ["initiatePayment", "readPayment", "readPaymentStatus"],
    after: swap(STATUS, "RCVD", "ACSC"),
  },
  "future-payment-settled-at-once": {
    description: "A future-dated payment or a standing order is settled when it is authorised",
    on: PAYMENT_READS,
    after: swap(STATUS, "ACCP", "ACSC"),
  },
  "single-payment-partly-accepted": {
    description: "A single payment reports PART, which is for bulk payments",
    on: PAYMENT_READS,
    after: swap(STATUS, "ACSC", "PART"),
  },
  "funds-available-too-early": {
    description: "fundsAvailable comes with the status RCVD",
    on: ["readPaymentStatus"],
    after: add("", { fundsAvailable: true }),
  },
  "failed-status-as-error": {
    description: "The status of a rejected or cancelled payment comes as a 400",
    on: ["readPaymentStatus"],
    after: when(
      ({ resource }) => resource?.status === "RJCT" || resource?.status === "CANC",
      fail(400, "PAYMENT_FAILED"),
    ),
  },

  "cancellation-as-200": {
    description: "A cancellation that needs no authorisation gives 200",
    on: ["cancelPayment"],
    after: when(
      (_, reply) => reply.status === 204,
      status(200),
      body(() => ({ transactionStatus: "CANC" })),
    ),
  },
  "early-cancellation-sca-crashes": {
    description: "Authorising a cancellation before the DELETE gives 500",
    on: ["startAuthorisation"],
    afterRefusal: when(({ path }) => path.endsWith("/cancellation-authorisations"), fail(500)),
  },
  "cancellation-has-no-effect": {
    description: "DELETE gives 204, but the payment stays as it was",
    on: ["cancelPayment"],
    after: when(
      (_, reply) => reply.status === 204,
      store((payment) => (payment.status = "RCVD")),
    ),
  },
  "cancellation-reported-as-rejected": {
    description: "A cancelled payment has the status RJCT",
    on: PAYMENT_READS,
    after: swap(STATUS, "CANC", "RJCT"),
  },
  "executed-payment-cancelled": {
    description: "A payment can be cancelled after it has been executed",
    skips: ["cancellable"],
  },
  "late-cancellation-as-400": {
    description: "Cancelling an executed payment gives 400 FORMAT_ERROR",
    afterRefusal: refusedFor(["cancellable"], fail(400, "FORMAT_ERROR")),
  },
  "cancelled-before-sca": {
    description: "A cancellation takes effect although its 202 asks for authorisation",
    on: ["cancelPayment"],
    after: store((payment) => (payment.status = "CANC")),
  },
  "cancellation-status-missing": {
    description: "The 202 of a cancellation has no transactionStatus",
    on: ["cancelPayment"],
    after: drop(STATUS),
  },
  "cancellation-link-wrong": {
    description: "The 202 of a cancellation links to the payment's own authorisations",
    on: ["cancelPayment"],
    after: swap("_links.*.href", "cancellation-authorisations", "authorisations"),
  },
  "cancellation-ids-misnamed": {
    description: "Cancellation authorisations are listed as cancellationIds",
    on: ["listAuthorisations"],
    after: when(({ resource }) => resource?.kind === "cancellation", rename("authorisationIds", "cancellationIds")),
  },
  "cancellation-fails-authorisations": {
    description: "Cancelling a payment marks its own authorisations as failed",
    on: ["cancelPayment"],
    after: store(({ authorisations }) => {
      for (const authorisation of authorisations) authorisation.status = "failed";
    }),
  },
  "cancellation-not-offered-as-404": {
    description: "Cancellation is not offered, and DELETE gives 404 in place of 405",
    setup: { settings: { payments: { cancellation: false } } },
    afterRefusal: when(
      ({ incoming }) => incoming.method === "DELETE",
      refusedFor(["method"], fail(404, "RESOURCE_UNKNOWN")),
    ),
  },
};
