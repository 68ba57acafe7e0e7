import type { JsonObject } from "../../harness/input/json.js";
import { env } from "../../harness/target/draft-yaml.js";
import type { Drafter, SuiteDraft } from "../../harness/target/drafter.js";
import { mergeSettings } from "../../harness/target/layers.js";
import { offerOf } from "./contract/offer.js";
import { standardCallsIn } from "./contract/spec-review.js";
import { CORE_PRODUCTS } from "./settings.js";

const SEPA = CORE_PRODUCTS[0];
const SERVICES = ["payments", "accounts", "funds"];

const SUGGESTED: JsonObject = {
  version: "1.3.8",
  pathPrefix: "/v1",
  payments: { single: [SEPA], bulk: [SEPA], periodic: [SEPA], futureDated: true, cancellation: true },
  accounts: { consentModels: ["dedicated", "bank-offered"], bookingStatuses: ["booked", "pending", "both"] },
  signingBaskets: true,
  sca: { redirectUri: "https://tpp.example/callback", oauth: { mode: "pre-step", tokenUrl: "/oauth/token" } },
  signatures: { required: true, seal: { cert: "qseal.pem", key: "qseal-key.pem" } },
  psu: { id: "test-customer", password: env("PSU_PASSWORD"), otp: env("PSU_OTP") },
  testData: { accounts: [{ iban: "DE02120300000000202051", currency: "EUR" }] },
};

const NOTES = {
  berlinGroup: "What the bank offers. Checks of anything else do not apply.",
  "berlinGroup.accounts.consentModels": "Of dedicated, bank-offered, global and account-list.",
  "berlinGroup.sca.approaches": "Of redirect, embedded and decoupled. The first is used wherever a check needs any.",
  "berlinGroup.sca.oauth": "Where the bank uses OAuth 2.",
  "berlinGroup.sca.oauth.mode": "pre-step, or integrated, which takes the place of the redirect approach.",
};

export const drafter: Drafter = {
  recognises: async ({ contract }) => (await standardCallsIn(contract)).length > 0,
  async draft(file) {
    const calls = file ? await standardCallsIn(file.contract) : [];
    const offer: SuiteDraft =
      file && calls.length > 0
        ? offerOf(file, calls)
        : {
            set: { berlinGroup: { services: SERVICES, payments: { single: [SEPA] } } },
            suggested: {},
            notes: {},
            toDo: ["Say what the bank offers under berlinGroup."],
          };
    return {
      set: mergeSettings(offer.set, { berlinGroup: { sca: { approaches: ["redirect"] } } }),
      suggested: mergeSettings({ berlinGroup: SUGGESTED }, offer.suggested),
      notes: { ...NOTES, ...offer.notes },
      toDo: [...offer.toDo, "Name a test account under berlinGroup.testData."],
    };
  },
};
