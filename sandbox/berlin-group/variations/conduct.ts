// Legal choices of what to demand, and of how a flow runs.
import { addDays } from "../basics/calendar.js";
import { asObject } from "../basics/values.js";
import type { Table } from "../changes/change.js";
import { AUTHORISE, CREATE, isPeriodic, PAYMENT_READS, SIGNED } from "../changes/setups.js";
import { editText, fail, refusedFor, refuseIf, set, status, swap, when } from "../changes/transforms.js";
import type { Call } from "../requests/call.js";
import { DATE } from "../requests/data-types.js";
import { customerOf } from "../services/sca/customer-script.js";
import { Consent } from "../state/consent.js";
import { Payment } from "../state/payment.js";
import { DEFAULTS } from "../state/settings.js";

const ID_TYPE = "ONLINE_BANKING";
const API_KEY = "sandbox-api-key";

const named = ({ bank, params }: Call): Call["resource"] => bank.resources.get(params.id ?? "");

const withStepParameter = editText(
  "_links.selectAuthenticationMethod|authoriseTransaction.href",
  (href) => `${href}?step=2`,
);

function lacksStepParameter(call: Call): boolean {
  const authorisation = named(call)?.authorisations.find(({ id }) => id === call.params.authorisationId);
  return ["psuAuthenticated", "scaMethodSelected"].includes(authorisation?.status ?? "") && !call.query.has("step");
}

function asksAgainForOldEntries(call: Call): boolean {
  const consent = call.bank.resources.get(call.header("Consent-ID") ?? "");
  const hasRead = consent instanceof Consent && [...consent.everRead].some((key) => key.includes("listTransactions"));
  const from = call.query.get("dateFrom") ?? "";
  return hasRead && !call.query.has("offset") && DATE.test(from) && from < addDays(call.today, -90);
}

export const CONDUCT_VARIATIONS: Table = {
  "any-amount-accepted": {
    description: "A payment of zero or less is accepted, on which the guidelines are silent (IG 14.3)",
    skips: ["positive:amount"],
  },
  "accept-ignored": { description: "A report is served whatever Accept names (RFC 7231, 5.3.2)", skips: ["accept"] },
  "more-than-declared": {
    description: "Consent models, frequencies and delta parameters that the target does not declare are taken",
    setup: { settings: { accounts: { consentModels: ["dedicated"] }, payments: { frequencies: ["Monthly"] } } },
    skips: ["consent-model", "offered:frequency", "offered:deltaList", "offered:entryReferenceFrom"],
  },
  "past-cut-off-time": {
    description: "A payment dated today is refused (IG 14.11.2)",
    on: ["initiatePayment"],
    before: refuseIf((call) => asObject(call.json).requestedExecutionDate === call.today, "not-past"),
  },
  "unknown-id-as-404": {
    description: "Unknown ids in the path give 404 (IG 4.12)",
    afterRefusal: refusedFor(
      [
        "resource-known",
        "resource-owner",
        "product-matches",
        "service-matches",
        "authorisation-known",
        "consent-known",
        "consent-owner",
        "transaction-known",
      ],
      status(404),
      set("tppMessages.*.code", "RESOURCE_UNKNOWN"),
    ),
  },
  "unknown-members-refused": {
    description: "Members that the bank does not know are refused (IG 11.1)",
    policy: { refusesUnknownMembers: true },
  },
  "debtor-account-optional": {
    description: "A single or periodic payment needs no debtorAccount (IG 11.1)",
    policy: { debtorAccountOptional: true },
  },
  "psu-id-type-demanded": {
    description: "PSU-ID must come with the bank's own PSU-ID-Type (IG 5.3.1)",
    setup: {
      settings: {
        psu: { idType: ID_TYPE },
        testData: {
          multilevel: {
            signers: DEFAULTS.testData.multilevel.signers.map((signer) => ({ ...signer, idType: ID_TYPE })),
          },
        },
      },
    },
    before: refuseIf(
      (call) => call.header("PSU-ID") && call.header("PSU-ID-Type") !== ID_TYPE,
      "mandatory",
      "PSU-ID-Type",
    ),
  },
  "redirect-uri-demanded": {
    description: "TPP-Redirect-URI is needed in every approach (IG 5.3.1)",
    target: ({ sca }) => ({ headers: { "TPP-Redirect-URI": sca.redirectUri } }),
    on: CREATE,
    before: refuseIf((call) => !call.header("TPP-Redirect-URI"), "mandatory", "TPP-Redirect-URI"),
  },
  "psu-id-demanded": {
    description: "Payments and consents need PSU-ID (IG 5.3.1)",
    on: ["initiatePayment", "createConsent"],
    before: refuseIf((call) => !call.header("PSU-ID"), "mandatory", "PSU-ID"),
  },
  "psu-id-refused": {
    description: "Payments and consents must come without PSU-ID (IG 5.3.1)",
    setup: { settings: { sca: { approaches: ["redirect"] } } },
    target: ({ psu }) => ({
      customer: customerOf(psu.id),
      berlinGroup: { psu: { id: null }, testData: { multilevel: null } },
    }),
    on: ["initiatePayment", "createConsent"],
    before: refuseIf((call) => call.header("PSU-ID"), "offered", "PSU-ID"),
  },
  "api-key-demanded": {
    description: "Every call needs a gateway's key, which the target declares",
    target: () => ({ headers: { "X-Api-Key": API_KEY } }),
    before: refuseIf((call) => call.header("X-Api-Key") !== API_KEY, "mandatory", "X-Api-Key"),
  },
  "xml-execution-date-fixed": {
    description: "A pain.001 must carry the execution date 1999-01-01 (IG 11.2)",
    setup: { settings: { payments: { futureDated: false, bulkExecution: [] } } },
    on: ["initiatePayment"],
    before: refuseIf(
      (call) => !isPeriodic(call) && /ReqdExctnDt>\s*(<Dt>)?2\d{3}-/.test(call.raw.toString()),
      "not-past",
    ),
  },
  "further-signed-headers-refused": {
    description: "A signature that covers Date is refused (IG 12.2)",
    setup: SIGNED,
    policy: { refusesFurtherSignedHeaders: true },
  },

  "confirmation-call": {
    description: "A redirect ends with the TPP's confirmation call (IG 7.6)",
    policy: { confirmationCall: true },
  },
  "explicit-start": {
    description: "The TPP must always start the authorisation (IG 4.6)",
    policy: { alwaysExplicitStart: true },
  },
  "embedded-implicit-start": {
    description: "The bank starts an embedded authorisation itself (IG 4.6)",
    policy: { embeddedImplicitStart: true },
  },
  "one-sca-method": {
    description: "There is one SCA method, which the bank picks (IG 5.1.9)",
    policy: { oneScaMethod: true },
  },
  "sca-exempted": {
    description: "Single payments are exempted from SCA (IG 5.1.8)",
    policy: {
      exempts: (resource) =>
        resource instanceof Payment && resource.service === "payments" && resource.signers.length === 1,
    },
  },
  "links-carry-state": {
    description: "Links to the next step have a query parameter that must be sent back (IG 4.15)",
    on: AUTHORISE,
    before: refuseIf(lacksStepParameter, "mandatory", "step"),
    after: withStepParameter,
    afterRefusal: withStepParameter,
  },
  "payment-access-ends-early": {
    description: "A payment's status is never final, and access ends after 15 minutes (IG 4.14.1)",
    on: PAYMENT_READS,
    before: refuseIf(
      (call) => call.now.getTime() - (named(call)?.createdAt ?? Infinity) > 15 * 60_000,
      "resource-current",
    ),
    after: swap("transactionStatus", /ACSC|ACCC/, "ACTC"),
  },
  "cancelled-payment-gone": {
    description: "A cancelled payment can no longer be addressed (IG 4.7)",
    on: PAYMENT_READS,
    after: when(({ resource }) => resource?.status === "CANC", fail(403, "RESOURCE_UNKNOWN")),
  },

  "one-off-read-once": {
    description: "A one-off consent expires on a second read of the same data (IG 6)",
    policy: { oneOffReadOnce: true },
  },
  "valid-until-shortened": {
    description: "No consent lasts more than a week (IG 6.3.1.1)",
    policy: { longestConsentDays: 7 },
  },
  "frequency-lowered": {
    description: "At most two reads a day are granted, whatever is asked (IG 6.3.1.1)",
    policy: { mostReadsGranted: 2 },
  },
  "replaced-consent-expired": {
    description: "A replaced consent is expired, not terminatedByTpp (IG 6.3.1.1)",
    policy: { replacedStatus: (recurring) => (recurring ? "expired" : undefined) },
  },
  "long-history-once": {
    description: "Transactions older than 90 days are served only in a consent's first report",
    on: ["listTransactions"],
    before: refuseIf(asksAgainForOldEntries, "history", "dateFrom"),
  },
};
