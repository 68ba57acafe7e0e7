import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect } from "chai";
import { obcSandbox } from "../../sandbox/obc/index.js";
import { obc } from "../../suites/obc/definition.js";
import { objects, resultOf } from "../support/runs.js";
import { judge, runAndRecord } from "./support.js";

const sepa = (...names) => names.map((name) => `sepa-consent.${name}`);
const everyConsent = (name) => ["sepa", "domestic", "cross-border"].map((product) => `${product}-consent.${name}`);
const everyPayment = (name) => ["sepa", "domestic", "cross-border"].map((product) => `${product}-payment.${name}`);

/** The requirements that object to each fault. One in brackets only provokes it. */
const CAUGHT_BY = {
  "nested-members-optional": [
    ...everyConsent("missing-member"),
    ...["banks", "redemption", "status", "raw-consent"].map((part) => `${part}.invalid-request`),
  ],
  "types-coerced": everyConsent("wrong-type"),
  "limit-off-by-one": everyConsent("wrong-length"),
  "limit-exclusive": [...everyConsent("lengths-accepted"), ...everyConsent("end-to-end-id-accepted")],
  "empty-text-allowed": ["banks.invalid-request"],
  "codes-unchecked": everyConsent("unknown-code"),
  "patterns-unchecked": everyConsent("malformed-value"),
  "syntax-only": sepa("implausible-value"),
  "unknown-members-ignored": sepa("unknown-member"),
  "media-type-ignored": sepa("malformed-request"),
  "credentials-unlimited": sepa("credentials-limits"),
  "urgent-unknown": everyConsent("codes-accepted"),
  "merchant-unknown": everyConsent("optional-members"),
  "remittance-always-required": everyConsent("mandatory-only"),
  "name-letters-only": everyConsent("valid"),
  "iban-digits-only": sepa("ibans-accepted"),
  "ipv4-only": sepa("identifiers-accepted"),
  "refund-flag-unknown": sepa("refund-flag-accepted"),
  "cents-by-float": everyConsent("amounts-accepted"),
  "two-decimals-only": sepa("four-decimals-accepted"),
  "amount-rounded": [...sepa("too-many-decimals"), "recorded.invalid-accepted"],
  "zero-amount-allowed": [...sepa("amount-not-positive"), "recorded.invalid-accepted", "request.valid"],
  "amount-error-generic": [...sepa("amount-not-positive"), "recorded.reason-code"],
  "leap-day-refused": everyConsent("execution-date-accepted"),
  "dates-roll-over": [...sepa("schedule-date-format"), "recorded.invalid-accepted"],
  "today-refused": sepa("today"),
  "past-execution-date-allowed": [...sepa("execution-date-past"), "recorded.invalid-accepted"],
  "past-start-allowed": [...sepa("schedule-date-past"), "recorded.invalid-accepted"],
  "equal-dates-refused": [...sepa("schedule-accepted"), "domestic-consent.schedule-accepted", "recorded.reason-code"],
  "schedule-order-unchecked": [...sepa("start-after-end"), "recorded.invalid-accepted"],
  "schedule-wins": [...sepa("unclear-instruction"), "recorded.invalid-accepted"],
  "debtor-check-name-only": [...sepa("debtor-without-account"), "recorded.invalid-accepted"],
  "live-flag-ignored": [...sepa("live-request-without-ip"), "recorded.invalid-accepted"],
  "redirect-matched-by-origin": sepa("redirect-not-registered"),
  "refund-flag-ignored": sepa("refunds-disabled"),
  "profile-ignored": [
    ...sepa("remittance-required", "unsupported-profile"),
    ...["unsupported-profile", "instruction-id-required", "british-debtor"].map((name) => `domestic-consent.${name}`),
    "cross-border-consent.instruction-id-required",
    "recorded.invalid-accepted",
  ],
  "instant-downgraded": sepa("instrument-not-in-profile", "instrument-not-at-bank"),
  "instant-not-found": [...sepa("instrument-not-at-bank"), "recorded.reason-code"],
  "instant-unmapped": sepa("instant-accepted"),
  "bank-limits-ignored": sepa("payment-type-not-allowed"),
  "bank-errors-swallowed": sepa("end-to-end-id-reused", "bank-field-missing", "bank-holiday"),
  "unknown-bank-defaulted": sepa("unknown-bank"),
  "request-id-reusable": [...sepa("repeated-request-id"), "request.unique-id"],
  "created-status": ["response.success-status", "own-file.status", "(sepa-consent.valid)"],
  "text-media-type": ["response.media-type", "own-file.media-type", "(sepa-consent.valid)"],
  "byte-order-mark": ["response.encoding", "(health.available)"],
  "link-as-object": ["sepa-consent.response", "own-file.response-body", "(sepa-consent.valid)"],
  "raw-consent-not-encoded": ["sepa-consent.response", "(sepa-consent.optional-members)"],
  "raw-consent-always": ["response.additional-data", "(sepa-consent.valid)"],
  "request-id-regenerated": ["response.request-id", "(sepa-consent.valid)"],
  "consent-id-per-day": ["response.consent-request-id", "(sepa-consent.valid)"],
  "errors-lower-case": ["errors.shape", "(sepa-consent.refunds-disabled)"],
  "unprocessable-status": ["errors.status", "(sepa-consent.remittance-required)"],
  "first-error-only": sepa("schedule-date-format"),
  "details-left-out": sepa(
    "amount-not-positive",
    "execution-date-past",
    "remittance-required",
    "live-request-without-ip",
  ),
  "details-without-index": ["errors.details", "(sepa-consent.remittance-required)"],
  "bank-list-missing": ["banks.list"],
  "health-missing": ["health.available"],
  "name-filter-exact": ["banks.filters"],
  "country-filter-ignored": ["banks.filtered", "(banks.filters)"],
  "logo-unknown": ["banks.additional-data"],
  "consent-executed": ["money.needs-approval"],
  "consent-authorised": ["money.needs-approval"],
  "redirect-without-code": everyPayment("authorisation"),
  "redemption-new-request-id": everyPayment("redemption"),
  "authorisation-reusable": ["redemption.reused-authorisation", "recorded.redeemed-twice", "money.needs-approval"],
  "denial-ignored": ["redemption.denied", "money.needs-approval"],
  "unknown-authorisation-pending": ["redemption.unknown-authorisation", "money.needs-approval"],
  "ids-mixed-up": [...everyPayment("status"), "raw-consent.available"],
  "status-ignores-consent": ["status.unknown-ids"],
  "status-lower-case": ["response.body", "(sepa-payment.status)"],
  "status-reverts": ["status.final", "(sepa-payment.status)"],
  "signature-optional": ["authentication.unsigned"],
  "signature-unverified": ["authentication.wrong-signature"],
  "body-hash-unchecked": ["authentication.changed-body", "request.body-hash"],
  "replay-unchecked": ["authentication.stale-timestamp", "authentication.reused-nonce"],
};

/** The sandbox sends no header of its own, so a file that promises one is the fault here. */
const PROMISES_A_HEADER = {
  openapi: "3.0.3",
  info: { title: "Health", version: "1" },
  paths: {
    "/payments/health": {
      get: { responses: { 200: { description: "OK", headers: { "X-Trace": { required: true, schema: {} } } } } },
    },
  },
};

const idOf = (name) => `obc.${name.replace(/[()]/g, "")}`;
const needsRecording = (name) => /^(recorded|request)\./.test(name);

describe("OBC faults", () => {
  for (const [fault, names] of Object.entries(CAUGHT_BY)) {
    it(`catches ${fault}`, async () => {
      const only = names.filter((name) => !needsRecording(name)).map(idOf);
      const spec = only.some((id) => id.includes("own-file")) ? "specs/obc/openapi.yaml" : undefined;
      // Boundaries come first under a budget, so this only cuts short the shrinking of many long texts.
      const maxRequests = fault === "limit-exclusive" ? 130 : undefined;
      const { run, traffic } = await runAndRecord({ faults: [fault] }, { only, spec, maxRequests, cases: 0 });
      const audit = names.some(needsRecording) ? await judge(traffic) : undefined;
      for (const name of names) {
        const result = resultOf(needsRecording(name) ? audit : run, idOf(name));
        expect(result.error, name).to.equal(undefined);
        expect(objects(result), `${name} is ${result.status}: ${result.reason}`).to.equal(!name.startsWith("("));
      }
    });
  }

  it("holds the target to a header that its own file promises", async () => {
    const folder = mkdtempSync(join(tmpdir(), "obc-"));
    const spec = join(folder, "own.json");
    writeFileSync(spec, JSON.stringify(PROMISES_A_HEADER));
    const { run } = await runAndRecord({}, { spec, only: ["obc.health", "obc.own-file"] }).finally(() =>
      rmSync(folder, { recursive: true }),
    );
    expect(resultOf(run, "obc.own-file.response-headers").status).to.equal("failed");
  });

  it("tries every fault", () => {
    expect(Object.keys(CAUGHT_BY)).to.have.members(obcSandbox.faults.map(({ id }) => id));
  });

  it("sees every check and rule object", async () => {
    const { checks, rules } = await obc.load();
    const objecting = Object.values(CAUGHT_BY)
      .flat()
      .filter((name) => !name.startsWith("("));
    const proved = new Set([...objecting.map(idOf), "obc.own-file.response-headers"]);
    expect([...proved]).to.have.members([...checks, ...rules].map(({ id }) => id));
  });
});
