// IG 6.3 and 6.4: creating, reading and deleting consents.
import { addDays } from "../basics/calendar.js";
import { asList, asObject } from "../basics/values.js";
import type { Table } from "../changes/change.js";
import {
  add,
  all,
  body,
  drop,
  edit,
  editText,
  fail,
  refusedFor,
  refuseIf,
  refuseValue,
  sent,
  set,
  status,
  store,
  swap,
  valuesAt,
  when,
} from "../changes/transforms.js";
import type { Call } from "../requests/call.js";
import { Consent } from "../state/consent.js";

function revive(consent: NonNullable<Call["resource"]>): void {
  consent.status = consent.signedBy.length > 0 ? "valid" : "received";
}

export const CONSENT_FAULTS: Table = {
  "consent-id-missing": {
    description: "A new consent has no consentId",
    on: ["createConsent"],
    after: drop("consentId"),
  },
  "consent-members-optional": {
    description: "A consent may lack its indicators, validUntil and frequencyPerDay",
    skips: [
      "mandatory:recurringIndicator",
      "mandatory:validUntil",
      "mandatory:frequencyPerDay",
      "mandatory:combinedServiceIndicator",
    ],
  },
  "one-off-consent-refused": {
    description: "One-off consents are refused",
    on: ["createConsent"],
    before: refuseIf((call) => asObject(call.json).recurringIndicator === false, "offered", "recurringIndicator"),
  },
  "bank-offered-consent-refused": {
    description: "Bank-offered consents are declared, but the TPP must name the accounts",
    on: ["createConsent"],
    before: refuseIf(
      (call) => valuesAt(call.json, "access.accounts|balances|transactions").some((list) => asList(list).length === 0),
      "empty",
      "access",
    ),
  },
  "global-consent-refused": {
    description: "Global consents are declared, but refused",
    on: ["createConsent"],
    before: refuseIf((call) => sent(call, "access.allPsd2"), "consent-model"),
  },
  "balances-only-consent-refused": {
    description: "A dedicated consent must have an accounts list",
    on: ["createConsent"],
    before: refuseIf(
      (call) => sent(call, "access.balances|transactions.*") && !sent(call, "access.accounts"),
      "mandatory",
      "access.accounts",
    ),
  },
  "owner-name-request-refused": {
    description: "A consent that asks for the owner's name is refused",
    on: ["createConsent"],
    before: refuseIf((call) => sent(call, "access.additionalInformation.ownerName"), "offered"),
  },
  "empty-access-accepted": { description: "A consent that asks for nothing is accepted", skips: ["access-given"] },
  "mixed-access-accepted": { description: "A consent may mix empty lists with filled ones", skips: ["access-unmixed"] },
  "additional-access-unchecked": {
    description: "Additional information may be asked for an account with no main right",
    skips: ["access-additional"],
  },
  "past-valid-until-accepted": { description: "validUntil may be in the past", skips: ["valid-until"] },
  "valid-until-today-refused": {
    description: "A consent that is valid until today is refused",
    on: ["createConsent"],
    before: refuseIf((call) => asObject(call.json).validUntil === call.today, "valid-until", "validUntil"),
  },
  "longest-validity-refused": {
    description: "validUntil 9999-12-31, which asks for the most, is refused",
    on: ["createConsent"],
    before: refuseValue("validUntil", /^9999/, "range"),
  },
  "frequency-per-day-unchecked": {
    description: "frequencyPerDay may be zero, negative or huge",
    skips: ["range:frequencyPerDay"],
  },
  "one-off-frequency-unchecked": {
    description: "A one-off consent may have a frequency above 1",
    skips: ["one-off-frequency"],
  },
  "session-request-crashes": {
    description: "combinedServiceIndicator true gives 500",
    afterRefusal: refusedFor(["sessions"], fail(500)),
  },

  "last-action-date-missing": {
    description: "A consent has no lastActionDate until it is authorised",
    on: ["readConsent"],
    after: when(({ resource }) => resource?.isOpen, drop("lastActionDate")),
  },
  "consent-access-dropped": {
    description: "A consent reads back without access",
    on: ["readConsent"],
    after: drop("access"),
  },
  "consent-access-widened": {
    description: "A consent reads back with rights that were not asked for",
    on: ["readConsent"],
    after: add("access", (_, { accounts, balances, transactions }) => {
      const named = accounts ?? balances ?? transactions;
      return { accounts: named, balances: named, transactions: named };
    }),
  },
  "recurring-indicator-flipped": {
    description: "Every consent reads back as recurring",
    on: ["readConsent"],
    after: set("recurringIndicator", true),
  },
  "valid-until-extended": {
    description: "A consent reads back as valid for 30 days more than was asked",
    on: ["readConsent"],
    after: editText("validUntil", (date) => addDays(date, 30)),
  },
  "valid-until-overwritten": {
    description: "A consent's validUntil becomes the day on which it ended",
    on: ["readConsent"],
    after: when(
      ({ resource }) => resource?.status === "expired" || resource?.status === "terminatedByTpp",
      edit("validUntil", (_, { today }) => today),
    ),
  },
  "frequency-shown-not-granted": {
    description: "A consent shows four reads a day, but fewer are granted",
    setup: { variations: ["bg.frequency-lowered"] },
    on: ["readConsent"],
    after: when(({ resource }) => resource instanceof Consent && resource.terms.recurring, set("frequencyPerDay", 4)),
  },
  "consent-status-capitalised": {
    description: "consentStatus is in capitals",
    after: editText("consentStatus", (value) => value.toUpperCase()),
  },
  "consent-valid-before-sca": {
    description: "A consent reports valid before anyone has authorised it",
    after: swap("consentStatus", "received", "valid"),
  },
  "consent-stuck-after-sca": {
    description: "A consent stays received after it is authorised",
    after: swap("consentStatus", /^valid$/, "received"),
  },
  "failed-consent-status-as-error": {
    description: "The status of a rejected or ended consent comes as a 401",
    on: ["readConsentStatus"],
    after: when(
      ({ resource }) => resource?.status === "rejected" || resource?.status === "terminatedByTpp",
      fail(401, "CONSENT_INVALID"),
    ),
  },
  "consent-delete-asks-for-sca": {
    description: "Deleting a consent gives 202, and leaves it as it was",
    on: ["deleteConsent"],
    after: all(
      store(revive),
      status(202),
      body(({ resource }) => resource?.statusBody),
    ),
  },
  "consent-delete-has-no-effect": {
    description: "Deleting a consent gives 204, and leaves it as it was",
    on: ["deleteConsent"],
    after: store(revive),
  },
  "deleted-consent-wrong-status": {
    description: "A consent that the TPP deleted is revokedByPsu",
    after: swap("consentStatus", "terminatedByTpp", "revokedByPsu"),
  },
};
