import type { SuiteDefinition } from "../../harness/runner/suite.js";
import { type BerlinGroupSettings, berlinGroupSettings } from "./settings.js";

export const berlinGroup: SuiteDefinition = {
  name: "berlin-group",
  title: "Berlin Group NextGenPSD2",
  section: "berlinGroup",
  settings: berlinGroupSettings,
  timeZone: "Europe/Berlin",
  secretFields: [
    ...["scaAuthenticationData", "confirmationCode", "encryptedPassword"],
    ...["additionalPassword", "additionalEncryptedPassword"],
  ],
  personalFields: [
    ...[
      "PSU-ID",
      "PSU-Corporate-ID",
      "PSU-IP-Address",
      "PSU-Device-ID",
      "PSU-Geo-Location",
      "psuId",
      "psuName",
      "psuMessage",
    ],
    ...["iban", "bban", "pan", "maskedPan", "msisdn", "cardNumber", "other", "linkedAccounts", "amount"],
    ...["name", "ownerName", "ownerNames", "displayName", "details", "payee", "explanation", "challengeData"],
    ...["creditorName", "debtorName", "ultimateCreditor", "ultimateDebtor", "creditorAlias", "creditor", "debtor"],
    ...["creditorAddress", "creditorNameAndAddress", "cardAcceptorAddress", "cardAcceptorPhone", "cardAcceptorId"],
    ...["remittanceInformationUnstructured", "remittanceInformationUnstructuredArray", "additionalInformation"],
    ...["remittanceInformationStructured", "remittanceInformationStructuredArray", "transactionDetails"],
    ...["mandateId", "creditorId", "debtorId", "endToEndId", "cardInformation", "registrationInformation"],
    // Error texts quote the value at fault.
    ...["text", "detail"],
  ],
  offered: ({ services, payments, accounts, funds, signingBaskets, sca, signatures }: BerlinGroupSettings) => ({
    ...{ services, payments, accounts, signingBaskets },
    funds: { consent: funds.consent === "extended" ? "extended" : "none" },
    sca: { approaches: sca.approaches, oauth: sca.oauth && { mode: sca.oauth.mode, grant: sca.oauth.grant } },
    signatures: { required: signatures.required },
  }),
  drafter: async () => (await import("./target-draft.js")).drafter,
  load: async () => (await import("./suite.js")).suite,
};
