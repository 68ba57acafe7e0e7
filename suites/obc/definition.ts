import type { SuiteDefinition } from "../../harness/runner/suite.js";
import { offered } from "./offered.js";
import { obcSettings } from "./settings.js";

export const obc: SuiteDefinition = {
  name: "obc",
  title: "Mastercard Open Banking Connect",
  section: "obc",
  settings: obcSettings,
  timeZone: "UTC",
  secretFields: ["authorization", "credentials"],
  personalFields: [
    "psuIPAddress",
    "psuAgent",
    "credentials",
    "rawConsent",
    "amount",
    "iban",
    "identification",
    "memberIdentification",
    "creditorName",
    "debtorName",
    "creditorAddress",
    "debtorAddress",
    "remittanceInformationUnstructured",
    "remittanceInformationStructured",
    "remittanceInformationReference",
    // Error descriptions quote the value at fault.
    "Description",
  ],
  offered,
  drafter: async () => (await import("./target-draft.js")).drafter,
  load: async () => (await import("./suite.js")).suite,
};
