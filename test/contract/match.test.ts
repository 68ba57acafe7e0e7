import { expect } from "chai";
import { loadBerlinGroupContract } from "../../suites/berlin-group/contract/load.js";
import { api, load } from "./support.js";

describe("matching a request to its operation", () => {
  const cases = {
    "GET /v1/accounts/": "getAccountList",
    "GET /psd2/bank/v1.1/accounts/accounts": "readAccountDetails",
    "GET /v2/tenant/accounts/7/balances": "getBalances",
    "GET /payments/v1/accounts": "getAccountList",
    "GET /xs2a/accounts": "getAccountList",
    "GET /api/consents/7/status": "getConsentStatus",
    "GET /v1/consents/7/authorisations": "getConsentAuthorisation",
    "GET /v2/consents/confirmation-of-funds/7": "getConsentConfirmationOfFunds",
    "POST /v1/bulk-payments/our-own-product": "initiatePayment",
    "GET /v1/payments/sepa/7/status": "getPaymentInitiationStatus",
    "POST /v1/oauth/token": undefined,
    "GET /v1/consents/7/accounts": undefined,
    "GET /accounts": undefined,
    "GET /assets/payments/img/logo.png": undefined,
    "PATCH /v1/accounts": undefined,
  };
  for (const [request, id] of Object.entries(cases)) {
    it(`${request} is ${id ?? "none"}`, async () => {
      expect((await loadBerlinGroupContract()).match(...request.split(" "))?.operation.id).to.equal(id);
    });
  }

  it("gives the base path and the decoded parameters", async () => {
    const match = (await loadBerlinGroupContract()).match("GET", "/psd2/t-1/v1/payments/100%/a%2Fb");
    expect(match.basePath).to.equal("/psd2/t-1/v1");
    expect(match.parameters).to.eql({ "payment-service": "payments", "payment-product": "100%", paymentId: "a/b" });
  });

  it("prefers literals and the version asked for, and holds bare templates to their server", async () => {
    const paths = ["/{id}", "/pets/{id}", "/pets/mine", "/files/{name}.{type}", "/v1/a", "/v2/a", "/{tenant}/v1/b"];
    const document = api(
      Object.fromEntries(paths.map((path) => [path, { get: {} }])),
      {},
      { servers: [{ url: "https://a.example/api/" }] },
    );
    const contract = await load(document);
    const found = (path) => contract.match("GET", path)?.operation.path;
    expect(["/x/pets/mine", "/api/pets/7", "/api/7", "/other/7", "/v2/a"].map(found)).to.eql([
      "/pets/mine",
      "/pets/{id}",
      "/{id}",
      undefined,
      "/v2/a",
    ]);
    expect(contract.match("GET", "/files/a.json").parameters).to.eql({ name: "a", type: "json" });
    expect(contract.match("GET", "/api/uk/v1/b").parameters).to.eql({ tenant: "uk" });
  });
});
