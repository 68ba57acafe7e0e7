import type { SuiteDefinition } from "../../harness/runner/suite.js";
import { berlinGroupSettings } from "./settings.js";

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
  ],
  load: async () => (await import("./suite.js")).suite,
};
