import type { SuiteDefinition } from "../../harness/runner/suite.js";
import { epsSettings } from "./settings.js";

export const eps: SuiteDefinition = {
  name: "eps",
  title: "Ambita Electronic Property Settlement",
  section: "eps",
  settings: epsSettings,
  timeZone: "Europe/Oslo",
  // Every secret of EPS is one of OAuth 2.
  secretFields: [],
  personalFields: [
    "buyer",
    "buyers",
    "seller",
    "sellers",
    "identityNumber",
    "name",
    "firstName",
    "lastName",
    "username",
    "address",
    "property",
    "purchasePrice",
    "accountNumber",
    "description",
    "message",
    "kjoeper",
    "kjoepere",
    "selgere",
    "hjemmelshavere",
    "parter",
    "adresse",
    "oppgjoersinformasjon",
  ],
  drafter: async () => (await import("./target-draft.js")).drafter,
  load: async () => (await import("./suite.js")).suite,
};
