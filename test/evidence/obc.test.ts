import { expect } from "chai";
import { runThroughProxy, withJson } from "../support/proxy.js";
import { expectClean, resultOf } from "../support/runs.js";
import { answerWith, BANK_ID, judge, recorded, refusal, runAndRecord, runObc, sepaConsent } from "../obc/support.js";

const CZECH_ID = BANK_ID.replace(/1$/, "5");

const sent = (call) => JSON.parse(call.body || "{}");
const isConsent = ({ url }) => url.endsWith("-transfers/consents");
const isRedemption = ({ url }) => url.endsWith("-transfers");
const isStatus = ({ url }) => url.endsWith("/payment-status");
const inDays = (days) => new Date(Date.now() + days * 86_400_000).toISOString().slice(0, 10);
const only = (bank) => ({ obc: { banks: [bank] } });

/** Gives `answer` wherever the sandbox refuses. */
const refusingWith = (answer) => async (call) => {
  const real = await call.forward();
  return real.status >= 400 ? answer : real;
};

/** Takes the first `count` consents, and answers all others alike. */
function failingAfter(count, answer) {
  let left = count;
  return (call) => (isConsent(call) && (left -= 1) < 0 ? answer : undefined);
}

const changing = (isMeant, change) => (call) => (isMeant(call) ? withJson(call, change) : undefined);
const without = (member) => (json) => void delete json[member];

async function resultWith(name, misbehave, settings = {}, sandbox = {}) {
  const id = `obc.${name}`;
  const run = await runThroughProxy({ suite: "obc", ...sandbox }, misbehave, { only: [id], cases: 0, ...settings });
  return resultOf(run, id);
}

function expectStatuses(cases) {
  for (const [title, [name, status, ...rest]] of Object.entries(cases)) {
    it(`${name} is ${status} ${title}`, async () => {
      const result = await resultWith(name, ...rest);
      expect(result.status, result.reason).to.equal(status);
    });
  }
}

describe("An OBC reason code passes only in its own situation", () => {
  const notFound = refusingWith(refusal("NOT_FOUND"));
  const formatError = refusingWith(refusal("FORMAT_ERROR"));
  const remittance = "/payments/remittanceInformationUnstructured";
  const decliningWholeAmounts = (code) => (call) =>
    isConsent(call) && /"amount":\d+[,}]/.test(call.body) ? refusal(code) : undefined;

  expectStatuses({
    "with NOT_FOUND at a profile that has the instrument": ["sepa-consent.instrument-not-at-bank", "failed", notFound],
    "with NOT_FOUND at a profile that lacks it": [
      "sepa-consent.instrument-not-at-bank",
      "not-applicable",
      undefined,
      only({ id: CZECH_ID, instant: false }),
    ],
    "with FORMAT_ERROR for a member that only the bank requires": [
      "sepa-consent.bank-field-missing",
      "failed",
      (call) => (isConsent(call) && !call.body.includes("Unstructured") ? refusal("FORMAT_ERROR") : undefined),
      only({ id: BANK_ID, requires: [remittance] }),
    ],
    "where the bank requires the debtor's account": [
      "sepa-consent.bank-field-missing",
      "passed",
      undefined,
      {},
      { settings: { banks: [{ id: BANK_ID, requires: ["/payments/debtorAccount"] }] } },
    ],
    "where Mastercard's own rule comes first": [
      "sepa-consent.bank-field-missing",
      "not-applicable",
      formatError,
      only({ id: BANK_ID.replace(/1$/, "4"), requires: [remittance] }),
    ],
    "with INACTIVE_URL for any fault": ["sepa-consent.wrong-length", "blocked", refusingWith(refusal("INACTIVE_URL"))],
    "with PROVIDER_ERROR for any fault": [
      "sepa-consent.unknown-code",
      "blocked",
      refusingWith(refusal("PROVIDER_ERROR")),
    ],
    "with the path of another member": [
      "sepa-consent.too-many-decimals",
      "not-applicable",
      refusingWith(refusal("FORMAT_ERROR", { path: "/requestInfo/xRequestId" })),
    ],
    "with the path of the other date": [
      "sepa-consent.start-after-end",
      "passed",
      refusingWith(refusal("STARTDATE_GREATER_THAN_ENDDATE", { path: "/payments/schedule/endDate" })),
    ],
    "when the bank declines some": [
      "sepa-consent.amounts-accepted",
      "blocked",
      decliningWholeAmounts("PROVIDER_ERROR"),
    ],
    "when a plain payment is NOT_ALLOWED": [
      "sepa-consent.amounts-accepted",
      "warned",
      decliningWholeAmounts("NOT_ALLOWED"),
    ],
  });
});

describe("An OBC refusal counts only if the defect caused it", () => {
  const signed = { variations: ["oauth1"] };
  expectStatuses({
    "when the bank goes down": [
      "sepa-consent.end-to-end-id-reused",
      "blocked",
      failingAfter(1, refusal("PROVIDER_ERROR")),
    ],
    "when a quota is used up": ["sepa-consent.too-many-decimals", "blocked", failingAfter(2, refusal("FORMAT_ERROR"))],
    "when no date so far ahead is taken": [
      "sepa-consent.bank-holiday",
      "blocked",
      (call) => (sent(call).payments?.requestedExecutionDate >= inDays(100) ? refusal("PROVIDER_ERROR") : undefined),
      only({ id: BANK_ID, holidays: [inDays(200)] }),
    ],
    "with its code under 500": [
      "sepa-consent.too-many-decimals",
      "blocked",
      refusingWith(refusal("FORMAT_ERROR", { status: 500 })),
    ],
    "with a crash": ["authentication.unsigned", "blocked", refusingWith(answerWith(500, {})), {}, signed],
  });

  it("sends no payment twice, even without its end-to-end id", async () => {
    const { traffic } = await runAndRecord({}, { only: ["*.amounts-accepted", "*.wrong-length"], cases: 2 });
    const payments = traffic
      .flatMap(({ request }) => request.json?.payments ?? [])
      .map((payment) => JSON.stringify({ ...payment, endToEndIdentification: undefined }));
    expect(payments.length).to.be.above(100);
    expect(new Set(payments).size).to.equal(payments.length);
  });
});

describe("An OBC acceptance counts only if the server took the request", () => {
  const hasLongName = (call) => isConsent(call) && sent(call).payments.creditorName.length === 70;
  const rejecting = (member) => (json) => void (json[member] && (json[member].transactionStatus = "RJCT"));
  expectStatuses({
    "with RJCT": [
      "sepa-consent.lengths-accepted",
      "blocked",
      changing(hasLongName, (json) => ({ ...json, transactionStatus: "RJCT" })),
    ],
    "with errors under 200": [
      "sepa-consent.lengths-accepted",
      "blocked",
      (call) => (hasLongName(call) ? refusal("PROVIDER_ERROR", { status: 200 }) : undefined),
    ],
    "with text for an answer": [
      "sepa-consent.valid",
      "blocked",
      (call) => (isConsent(call) ? { status: 200, body: "OK" } : undefined),
    ],
    "with a rejection": ["sepa-payment.redemption", "blocked", changing(isRedemption, rejecting("transfer"))],
    "with a rejection in its status": ["sepa-payment.redemption", "blocked", changing(isStatus, rejecting("payments"))],
    "on prepared answers": [
      "sepa-consent.amounts-accepted",
      "not-applicable",
      undefined,
      {},
      { variations: ["prepared-answers"] },
    ],
  });
});

describe("An OBC read counts only if something was read", () => {
  const isList = ({ url }) => url.endsWith("/aspsps");
  expectStatuses({
    "with no bank": ["banks.list", "blocked", changing(isList, without("aspsps"))],
    "with no status": [
      "health.available",
      "blocked",
      changing(({ url }) => url.endsWith("/health"), without("status")),
    ],
    "with no payment": ["sepa-payment.status", "not-applicable", changing(isStatus, without("payments"))],
    "with no raw consent": [
      "raw-consent.available",
      "not-applicable",
      undefined,
      {},
      { variations: ["no-raw-consent"] },
    ],
    "with no consentRequestId": [
      "sepa-payment.redemption",
      "blocked",
      changing(isRedemption, (json) => void delete json.consent.consentRequestId),
    ],
    "with no paymentId to compare": [
      "redemption.reused-authorisation",
      "not-applicable",
      changing(isRedemption, without("transfer")),
      {},
      { faults: ["authorisation-reusable"] },
    ],
  });

  const STATUS = "/payments/sepa-credit-transfers/payment-status";
  const RULES = {
    "banks.filtered": [recorded("/payments/aspsps", { country: "DE" }, 200, { aspsps: [] }), "not-applicable"],
    "status.final": [
      recorded(STATUS, { paymentId: "1" }, 200, { payments: { transactionStatus: "ACSC" } }),
      "not-applicable",
    ],
    "errors.shape": [recorded(STATUS, {}, 400, { Errors: { Error: [] } }), "warned"],
    "errors.status": [recorded(STATUS, sepaConsent(), 400, refusal("PROVIDER_ERROR").body), "not-applicable"],
  };
  for (const [name, [exchange, status]] of Object.entries(RULES)) {
    it(`${name} does not pass on an answer that shows nothing of it`, async () => {
      expect(resultOf(await judge([exchange]), `obc.${name}`).status).to.equal(status);
    });
  }

  it("leaves out what a bank need not offer", async () => {
    const variations = ["strict-banks", "only-slovak"];
    const ids = ["*.payment-type-not-allowed", "*.optional-members", "*.lengths-accepted", "*.missing-member"];
    expectClean(await runObc({ variations }, { only: ids, cases: 0 }));
  });
});
