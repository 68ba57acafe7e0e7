// IG 7 and 5.8: authorisation, in every approach.
import { randomUUID } from "node:crypto";
import { asList, asText } from "../basics/values.js";
import type { Table } from "../changes/change.js";
import { AUTHORISE, CONFIRMED, CREATE, isMultiLevel, isPayment, isPeriodic } from "../changes/setups.js";
import {
  add,
  all,
  drop,
  dropHeader,
  dropParameter,
  edit,
  editHeader,
  editList,
  fail,
  refusedFor,
  rename,
  repeated,
  sent,
  set,
  status,
  store,
  swap,
  valuesAt,
  when,
} from "../changes/transforms.js";
import { takeEffect } from "../services/lifecycle.js";

const APPROACH = "ASPSP-SCA-Approach";
const SCA_STATUS = "scaStatus";

export const AUTHORISATION_FAULTS: Table = {
  "sca-approach-missing": { description: "No answer has ASPSP-SCA-Approach", after: dropHeader(APPROACH) },
  "sca-approach-lower-case": {
    description: "ASPSP-SCA-Approach is in lower case",
    after: editHeader(APPROACH, (value) => value.toLowerCase()),
  },
  "sca-approach-wrong": {
    description: "ASPSP-SCA-Approach says EMBEDDED beside a redirect link",
    after: editHeader(APPROACH, () => "EMBEDDED"),
  },
  "sca-redirect-missing": {
    description: "The redirect approach gives no scaRedirect link",
    after: drop("_links.scaRedirect"),
  },
  "sca-redirect-dead": {
    description: "The scaRedirect link leads nowhere",
    after: swap("_links.scaRedirect.href", "/login/", "/log-in/"),
  },
  "sca-status-link-too-early": {
    description: "A scaStatus link is given before any authorisation exists",
    on: CREATE,
    after: when(
      ({ resource }) => resource?.authorisations.length === 0,
      add("_links", ({ bank, resource }) => ({
        scaStatus: bank.link(`${resource?.authorisationsPath() ?? ""}/${randomUUID()}`),
      })),
    ),
  },
  "sca-status-link-dead": {
    description: "The SCA status of consents and standing orders gives 404",
    on: ["readScaStatus"],
    after: when((call) => isPeriodic(call) || !isPayment(call), fail(404, "RESOURCE_UNKNOWN")),
  },
  "start-link-to-authorisation": {
    description: "A start link points at an authorisation that exists already",
    on: CREATE,
    after: when(
      (_, reply) => valuesAt(reply.body, "_links.scaRedirect").length > 0,
      add("_links", (_, { scaStatus }) => ({ startAuthorisation: scaStatus, scaRedirect: undefined })),
    ),
  },
  "confirmation-link-misplaced": {
    description: "A confirmation link comes without a redirect link",
    on: AUTHORISE,
    after: when(
      ({ authorisation }) => authorisation?.approach === "embedded",
      add("_links", (_, { scaStatus }) => ({ confirmation: scaStatus })),
    ),
  },
  "chosen-method-in-redirect": {
    description: "chosenScaMethod comes with the redirect approach",
    after: when(
      (_, reply) => valuesAt(reply.body, "_links.scaRedirect").length > 0,
      add("", {
        chosenScaMethod: { authenticationType: "SMS_OTP", authenticationMethodId: "sms", name: "Text message" },
      }),
    ),
  },
  "authorisation-id-missing": {
    description: "A new authorisation has no authorisationId",
    on: ["startAuthorisation"],
    after: drop("authorisationId"),
  },
  "authorisation-start-as-200": {
    description: "Starting an authorisation gives 200",
    on: ["startAuthorisation"],
    after: status(200),
  },
  "authorisation-update-as-201": {
    description: "Updating an authorisation gives 201",
    on: ["updateAuthorisation"],
    after: status(201),
  },
  "sca-status-missing": {
    description: "An updated authorisation has no scaStatus",
    on: ["updateAuthorisation"],
    after: drop(SCA_STATUS),
  },
  "authorisation-list-empty": {
    description: "The list of authorisations is always empty",
    on: ["listAuthorisations"],
    after: set("authorisationIds", []),
  },
  "authorisation-id-unchecked": {
    description: "An authorisation is read and updated under any id",
    skips: ["authorisation-known"],
  },
  "sca-status-misspelt": {
    description: "The last SCA status is spelt finalized",
    after: swap(SCA_STATUS, "finalised", "finalized"),
  },
  "sca-status-stuck": {
    description: "The SCA status stays started after SCA has succeeded",
    on: ["readScaStatus"],
    after: swap(SCA_STATUS, "finalised", "started"),
  },
  "sca-status-goes-backwards": {
    description: "A finalised authorisation is received again from its second read",
    on: ["readScaStatus"],
    after: when(
      ({ authorisation }) => authorisation?.status === "finalised",
      when(
        repeated(({ authorisation }) => authorisation),
        set(SCA_STATUS, "received"),
      ),
    ),
  },
  "finalised-before-sca": {
    description: "An authorisation is finalised before the customer has acted",
    on: ["readScaStatus"],
    after: swap(SCA_STATUS, /^(received|started)$/, "finalised"),
  },
  "authorised-twice": {
    description: "A resource that is authorised, rejected or cancelled takes a further authorisation",
    skips: ["resource-open"],
  },
  "finished-authorisation-updated": {
    description: "A finalised authorisation can be updated",
    skips: ["sca-not-done"],
  },
  "failed-authorisation-updated": { description: "A failed authorisation can be updated", skips: ["sca-not-failed"] },
  "authorisation-body-crashes": {
    description: "An update of an authorisation with a body of the wrong type gives 500",
    on: ["updateAuthorisation"],
    afterRefusal: refusedFor(["type", "syntax"], fail(500)),
  },
  "failed-authorisation-crashes": {
    description: "Updating a failed authorisation gives 500",
    afterRefusal: refusedFor(["sca-not-failed"], fail(500)),
  },

  "otp-length-as-string": {
    description: "otpMaxLength is a string, and otpFormat is capitalised",
    after: all(edit("challengeData.otpMaxLength", asText), set("challengeData.otpFormat", "Integer")),
  },
  "challenge-data-as-string": {
    description: "challengeData.data is one string, not a list",
    after: edit("challengeData.data", (data) => asList(data).join()),
  },
  "sca-methods-without-link": {
    description: "scaMethods come without a link to select one",
    after: rename("_links.selectAuthenticationMethod", "next"),
  },
  "selection-link-without-methods": {
    description: "The link to select a method comes without scaMethods",
    after: drop("scaMethods"),
  },
  "sca-method-type-missing": {
    description: "SCA methods have no authenticationType",
    after: drop("**.authenticationType"),
  },
  "sca-method-name-missing": { description: "SCA methods have no name", after: drop("scaMethods.*.name") },
  "unknown-sca-method-accepted": { description: "Any authenticationMethodId is accepted", skips: ["sca-method"] },
  "implicit-method-status-wrong": {
    description: "The only SCA method is chosen, but the status does not say so",
    setup: { variations: ["bg.one-sca-method"] },
    after: swap(SCA_STATUS, "scaMethodSelected", "received"),
  },
  "decoupled-method-keeps-approach": {
    description: "Picking the app leaves ASPSP-SCA-Approach at EMBEDDED",
    on: ["updateAuthorisation"],
    after: editHeader(APPROACH, (value) => value.replace("DECOUPLED", "EMBEDDED")),
  },
  "unknown-psu-accepted": { description: "Any PSU-ID is taken for the customer", skips: ["psu-known"] },
  "wrong-password-accepted": { description: "Any password is accepted", skips: ["password"] },
  "wrong-otp-accepted": { description: "Any one-time password is accepted", skips: ["otp"] },
  "sca-steps-skippable": {
    description: "The one-time password is accepted without the password",
    skips: ["sca-order"],
  },
  "wrong-credentials-as-400": {
    description: "A wrong password or OTP gives 400 FORMAT_ERROR",
    afterRefusal: refusedFor(["password", "otp"], status(400), set("tppMessages.*.code", "FORMAT_ERROR")),
  },
  "wrong-credentials-without-link": {
    description: "After a wrong password or OTP there is no link to try again",
    afterRefusal: refusedFor(["password", "otp"], drop("_links")),
  },

  "finalised-on-denial": {
    description: "An authorisation that the customer denies succeeds",
    policy: { honoursDenial: false },
  },
  "denial-leaves-authorisation-open": {
    description: "An authorisation that the customer denies never fails",
    on: ["readScaStatus"],
    after: swap(SCA_STATUS, "failed", "started"),
  },
  "redirect-uri-ignored": {
    description: "After SCA the customer is left at the bank, not sent back to the TPP",
    on: ["redirectLogin"],
    after: status(200),
  },
  "state-dropped": {
    description: "The customer comes back from a redirect without state",
    setup: CONFIRMED,
    on: ["redirectLogin"],
    after: dropParameter("state"),
  },
  "confirmation-code-missing": {
    description: "The customer comes back without confirmationCode",
    setup: CONFIRMED,
    on: ["redirectLogin"],
    after: dropParameter("confirmationCode"),
  },
  "confirmation-code-on-denial": {
    description: "A confirmationCode is issued although the customer denied",
    setup: CONFIRMED,
    on: ["redirectLogin"],
    after: editHeader("Location", (href) => {
      const url = new URL(href);
      if (!url.searchParams.has("confirmationCode")) url.searchParams.set("confirmationCode", randomUUID());
      return url.href;
    }),
  },
  "confirmation-code-unchecked": {
    description: "Any confirmationCode is accepted",
    setup: CONFIRMED,
    skips: ["confirmation-code"],
  },
  "confirmation-not-awaited": {
    description: "A resource takes effect before the TPP's confirmation call",
    setup: CONFIRMED,
    on: ["redirectLogin"],
    after: when(
      ({ authorisation }) => authorisation?.status === "unconfirmed",
      store((resource, call) => takeEffect(call, resource)),
    ),
  },
  "confirmation-links-missing": {
    description: "The answer to a confirmation call has no _links",
    setup: CONFIRMED,
    on: ["updateAuthorisation"],
    after: when((call) => sent(call, "confirmationCode"), drop("_links")),
  },

  "multilevel-one-signer-enough": {
    description: "A multi-level resource takes effect after one signer",
    policy: { signaturesNeeded: () => 1 },
  },
  "multilevel-signer-counts-twice": {
    description: "One signer can give both signatures",
    policy: { countsSignerTwice: true },
  },
  "multilevel-status-not-partial": {
    description: "A payment with one of two signatures stays RCVD",
    after: swap("transactionStatus", "PATC", "RCVD"),
  },
  "multilevel-starts-implicitly": {
    description: "A multi-level payment comes with a scaRedirect link",
    on: CREATE,
    after: when(
      isMultiLevel,
      add("_links", ({ bank }) => ({ scaRedirect: { href: `${bank.context.url}/login` } })),
    ),
  },
  "multilevel-lists-one-authorisation": {
    description: "Only the last of several authorisations is listed",
    on: ["listAuthorisations"],
    after: editList("authorisationIds", (ids) => ids.slice(-1)),
  },
};
