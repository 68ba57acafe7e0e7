import { env } from "../../harness/target/draft-yaml.js";
import type { Drafter } from "../../harness/target/drafter.js";

export const drafter: Drafter = {
  recognises: ({ contract }) =>
    contract.operations.some(({ path }) => /\/payments\/(aspsps|[\w-]+-credit-transfers\/consents)$/.test(path)),
  draft: () => ({
    set: { obc: { redirectUri: "https://tpp.example/callback" } },
    suggested: {
      obc: {
        oauth1: {
          consumerKey: env("OBC_CONSUMER_KEY"),
          pkcs12: "signing-key.p12",
          passphrase: env("OBC_KEY_PASSWORD"),
        },
        unregisteredRedirectUri: "https://tpp.example/not-registered",
        refunds: false,
        banks: [{ id: "00000000-0000-4000-8000-000000000001" }],
      },
    },
    notes: {},
    toDo: ["Give your project's keys under obc.oauth1.", "Set obc.redirectUri to one that you have registered."],
  }),
};
