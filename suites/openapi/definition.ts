import type { SuiteDefinition } from "../../harness/runner/suite.js";
import { openapiSettings } from "./settings.js";

export const openapi: SuiteDefinition = {
  name: "openapi",
  title: "OpenAPI contract",
  section: "openapi",
  settings: openapiSettings,
  timeZone: "UTC",
  secretFields: ["pin", "cvc", "cvv", "scaAuthenticationData", "confirmationCode"],
  personalFields: [
    ...["iban", "bban", "pan", "maskedPan", "msisdn", "accountNumber", "account_number", "Identification"],
    ...["name", "Name", "ownerName", "creditorName", "debtorName", "firstName", "lastName", "first_name", "last_name"],
    ...["email", "phone", "address", "streetName", "PSU-ID", "PSU-IP-Address", "remittanceInformationUnstructured"],
  ],
  drafter: async () => (await import("./target-draft.js")).drafter,
  load: async () => (await import("./suite.js")).suite,
};
