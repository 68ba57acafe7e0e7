import { expect } from "chai";
import { loadBerlinGroupContract, requestSchema, responseSchema } from "../../suites/berlin-group/contract/load.js";
import { refusalOf } from "../support/refusal.js";
import { INVALID, LEGAL, violationsOf } from "./berlin-group-traffic.js";

describe("the Berlin Group contract", () => {
  for (const [name, traffic] of Object.entries(LEGAL)) {
    it(`accepts ${name}`, async () => {
      expect(violationsOf(await loadBerlinGroupContract(), traffic)).to.eql([]);
    });
  }

  for (const [name, traffic] of Object.entries(INVALID)) {
    it(`refuses ${name}`, async () => {
      const violations = violationsOf(await loadBerlinGroupContract(), traffic);
      expect(violations.map(({ pointer }) => pointer)).to.eql([traffic.pointer]);
    });
  }

  it("loads every edition without a warning, and no other", async () => {
    for (let patch = 4; patch <= 14; patch += 1) {
      expect(await loadBerlinGroupContract(`1.3.${patch}`)).to.deep.include({ version: `1.3.${patch}`, warnings: [] });
    }
    expect(await refusalOf(loadBerlinGroupContract("2.0"))).to.include("1.3.4 to 1.3.14");
  });

  it("follows the edition, and says which allowed a value", async () => {
    const judge = async (version, name, value) => {
      const contract = await loadBerlinGroupContract(version);
      return contract
        .validate(contract.schema(name), value)
        .map(({ expected }) => expected)
        .join();
    };
    expect(await judge("1.3.4", "balanceType", "authorised")).to.equal("");
    expect(await judge(undefined, "balanceType", "authorised")).to.include(
      "versions 1.3.4 to 1.3.5 allowed authorised",
    );
    expect(await judge("1.3.4", "scaStatus", "unconfirmed")).to.include("came after version 1.3.4");
    expect(await judge("1.3.8", "psuMessageText", "x".repeat(512))).to.include("allowed 512");
    expect(await judge("1.3.6", "cancellationAuthorisations", { cancellationIds: [] })).to.equal("");
    expect(await judge("1.3.8", "cancellationAuthorisations", { cancellationIds: [] })).to.equal("present");
    expect(await judge("1.3.11", "cardAccountReport", { _links: {} })).to.equal("");
  });

  it("derives a schema only once, so that it is compiled only once", async () => {
    const contract = await loadBerlinGroupContract();
    const [put, post] = [
      contract.match("PUT", "/v1/consents/1/authorisations/2"),
      contract.match("POST", "/v1/payments/a"),
    ];
    expect(responseSchema(contract, put, 200, undefined))
      .to.be.an("object")
      .and.equal(responseSchema(contract, put, 200, undefined));
    expect(requestSchema(contract, post, {}))
      .to.be.an("object")
      .and.equal(requestSchema(contract, post, undefined));
  });
});
