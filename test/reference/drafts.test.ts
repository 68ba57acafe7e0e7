import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { draftTarget } from "../../harness/target/draft.js";
import { loadTarget } from "../../harness/target/load.js";
import { SUITES } from "../../suites/registry.js";
import { scratch } from "../audit/har.js";

const FOLDER = join(import.meta.dirname, "../../../shared/reference");

const EXPECTED = {
  "consorsbank-1.3.6.yaml": { version: "1.3.6", "payments.bulk": [], "accounts.consentModels": ["dedicated"] },
  "dkb-1.3.6.json": { version: "1.3.6", "payments.single": ["sepa-credit-transfers"], signingBaskets: false },
  "iceland-iobws-3.2.yaml": { version: "1.3.8", "accounts.cardAccounts": true, signingBaskets: true },
  "openpayments-1.3.3.yaml": { pathPrefix: "/paymentinitiation/v1", services: ["payments"] },
  "sparda-sdv-it.json": { pathPrefix: "/v1", "payments.cancellation": false, "accounts.transactionDetails": false },
  "swiss-nextgen.yaml": { version: "1.3.8", "payments.single[0]": "domestic-swiss-credit-transfers-isr" },
  "triodos.json": {
    "payments.bulk": ["sepa-credit-transfers"],
    "funds.consent": "extended",
    "signatures.required": true,
  },
};

describe("targets drafted from published files", () => {
  const { path, write } = scratch();
  const draft = async (spec) => {
    const { text } = await draftTarget(SUITES, path("bank.yaml"), { spec: join(FOLDER, spec) });
    return loadTarget(SUITES, write("bank.yaml", text));
  };

  for (const name of readdirSync(join(FOLDER, "bank-specs"))) {
    it(`${name} loads, with what the bank offers`, async () => {
      const target = await draft(`bank-specs/${name}`);
      expect(target).to.include({ suite: "berlin-group", baseUrl: "https://sandbox.bank.example" });
      expect(target.settings).to.deep.nested.include(EXPECTED[name] ?? {});
    });
  }

  it("tells the other standards apart", async () => {
    expect((await draft("obc/obc-pis-1.16.0.openapi.json")).suite).to.equal("obc");
    expect((await draft("other-apis/uk-confirmation-funds.json")).suite).to.equal("openapi");
  });
});
