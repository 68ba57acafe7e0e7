import { env } from "../../harness/target/draft-yaml.js";
import type { Drafter } from "../../harness/target/drafter.js";

export const drafter: Drafter = {
  recognises: ({ contract }) =>
    contract.operations.some(({ path }) => /\/(purchasecontractrequests|bankintentions)\b/.test(path)),
  draft: () => ({
    set: { waitFor: 360, eps: { tokenUrl: "/authentication/v2/token" } },
    suggested: {
      eps: {
        clientId: env("EPS_CLIENT_ID"),
        clientSecret: env("EPS_CLIENT_SECRET"),
        testCases: { ready: { broker: "310000019", buyer: "01819010001", property: "0301-10-1-0-0" } },
      },
    },
    notes: {
      waitFor: "Seconds to wait for a broker, whose system may look for changes only every five minutes.",
      "eps.clientId": "The bank's OAuth 2 client.",
      "eps.testCases": "Settlements that exist in the test system. These numbers are synthetic.",
    },
    toDo: ["Give eps.clientId and eps.clientSecret.", "Name a settlement under eps.testCases.ready."],
  }),
};
