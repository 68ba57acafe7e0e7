import { expect } from "chai";
import { adopt } from "../../harness/library/adopt.js";
import { loadTarget } from "../../harness/target/load.js";
import { specFile } from "../../sandbox/profile.js";
import { estimate } from "../../suites/openapi/client/estimate.js";
import { prepare } from "../../suites/openapi/standard.js";
import { SUITES } from "../../suites/registry.js";
import { expectClean, resultOf, runOnSandbox } from "../support/runs.js";
import { CALLS, runOnBank, totalOf } from "./bank.js";
import { object, string } from "./server.js";

const PERMIT = { permit: { authorisePayments: true } };
const failures = (run) => run.results.filter(({ findings }) => findings.length > 0).map(({ id }) => id);

describe("payments of the openapi suite", () => {
  it("go on while they wait for the customer, and are counted", async () => {
    const { run, payments } = await runOnBank({ first: "RCVD", calls: [CALLS.read, CALLS.remove] });
    expectClean(run);
    expect(run.payments).to.include({ made: payments.length, executed: 0, unknown: 0 });
    expect(payments.filter(({ status }) => status !== "CANC")).to.deep.equal([]);
    expectClean(await runOnSandbox({ suite: "openapi" }, { permit: null }));
  });

  describe("stop at the first that is executed, with no finding", () => {
    const BANKS = {
      "as its answer says": [{ first: "ACSC", calls: [] }],
      "as its status says": [{ first: "RCVD", then: "ACSC" }],
      "although include leaves the status out": [{ first: "RCVD", then: "ACSC" }, { openapi: { include: ["pay"] } }],
      "whatever is selected": [{ first: "ACSC" }, { only: ["openapi.refusal.type"] }],
    };
    for (const [name, [bank, settings]] of Object.entries(BANKS)) {
      it(name, async () => {
        const { run, payments } = await runOnBank(bank, { concurrency: 32, ...settings });
        expect(payments).to.have.length(1);
        expect(run.payments).to.deep.include({ made: 1, executed: 1, unauthorised: 1, amounts: { EUR: "1.00" } });
        expect(run.verdict).to.equal("incomplete");
        expect(failures(run)).to.deep.equal([]);
      });
    }
  });

  describe("stop at the third whose fate is hidden", () => {
    const BANKS = {
      "by no status": { calls: [] },
      "by a bare pending": { first: "pending", calls: [] },
      "by a broken read": { first: "RCVD", intercept: ({ method }) => method === "GET" && [500] },
    };
    for (const [name, bank] of Object.entries(BANKS)) {
      it(name, async () => {
        const { run, payments } = await runOnBank(bank, { concurrency: 32 });
        expect(payments).to.have.length(3);
        expect(run.payments).to.include({ made: 3, unknown: 3 });
      });
    }
  });

  it("stay within maxTotalAmount under a permit", async () => {
    const { run, settled } = await runOnBank({ first: "ACSC" }, { ...PERMIT, maxTotalAmount: "12.00" });
    expect(totalOf(settled)).to.be.within(2, 12).and.to.equal(Number(run.payments.amounts.EUR));
    expect(JSON.stringify(run.results)).to.include("maxTotalAmount");
  });

  it("are what the target says they are", async () => {
    const { run } = await runOnBank({ first: "ACSC" }, { openapi: { movesNoMoney: ["*"] } });
    expectClean(run);
    const declared = { permit: null, openapi: { makesPayments: ["createPayee"] } };
    const { results } = await runOnSandbox({ suite: "openapi" }, declared);
    expect(JSON.stringify(results)).to.include("does not show what becomes of a payment");
  });

  describe("are approved", () => {
    const bank = { first: "RCVD", calls: [CALLS.read, CALLS.approve] };

    it("never without a permit", async () => {
      const { run, settled } = await runOnBank(bank);
      expect(settled).to.deep.equal([]);
      expect(resultOf(run, "openapi.coverage.operations").reason).to.include("permit.authorisePayments");
    });

    it("with one, and counted", async () => {
      const { run, settled } = await runOnBank(bank, PERMIT);
      expectClean(run);
      expect(run.payments).to.include({ executed: settled.length, unauthorised: 0 });
    });

    it("once at most by a write whose name does not say so", async () => {
      const steps = { ...CALLS.nudge["/payments/{paymentId}/steps"] };
      steps.post = { ...steps.post, parameters: [{ name: "X-Note", in: "header", schema: string({ maxLength: 9 }) }] };
      const { settled } = await runOnBank({
        first: "RCVD",
        calls: [CALLS.read, { "/payments/{paymentId}/steps": steps }],
      });
      expect(settled).to.have.length(1);
    });
  });

  it("differ from each other, so that a guard against duplicates refuses nothing", async () => {
    const amounts = new Set();
    const intercept = ({ method, text }) => {
      const [, amount] = /"amount":"?([\d.]+)/.exec(text) ?? [];
      return method === "POST" && amount && amounts.size === amounts.add(amount).size && [409];
    };
    const { run } = await runOnBank({ first: "RCVD", intercept });
    expectClean(run);
    amounts.clear();
    const lenient = await runOnBank({ first: "RCVD", intercept, accepts: (sent) => !!sent?.amount?.toString });
    expect(failures(lenient.run)).to.include.members(["openapi.refusal.length", "openapi.refusal.missing"]);
    expect(resultOf(lenient.run, "openapi.refusal.coercible-type").findings).to.have.length(2);
  });

  describe("that are rejected with a 2xx", () => {
    for (const statuses of [
      ["RJCT", "RJCT"],
      ["RCVD", "RJCT"],
    ]) {
      it(`count as refused (${statuses.join(", then ")})`, async () => {
        expectClean((await runOnBank({ first: "RCVD", invalid: statuses })).run);
        const { run } = await runOnBank({ first: statuses[0], then: statuses[1] });
        expect(resultOf(run, "openapi.valid.minimal").findings[0].actual).to.equal("201 RJCT");
        expect(resultOf(run, "openapi.refusal.missing").status).to.equal("blocked");
      });
    }
  });

  describe("that are invalid", () => {
    const lenient = { first: "RCVD", invalid: ["RCVD", "RCVD"], calls: [CALLS.read, CALLS.remove] };

    it("are removed before the next is sent", async () => {
      const { lines } = await runOnBank(lenient, { only: ["openapi.refusal.missing"] });
      const writes = lines.filter((line) => /^(POST|DELETE)/.test(line));
      expect(writes.slice(1, 4)).to.deep.equal(["POST /payments", "DELETE /payments/1", "POST /payments"]);
    });

    it("keep a long amount small", async () => {
      const schema = object({ amount: string({ pattern: "^\\d+$", maxLength: 9 }) });
      const { payments } = await runOnBank({ ...lenient, schema }, { only: ["openapi.refusal.length"] });
      expect(payments.at(-1).sent.amount).to.match(/^0{9}\d$/);
    });

    it("are far too large only where payments are seen to wait", async () => {
      const schema = object({ amount: { type: "number", maximum: 1000 } });
      const largest = async (first) => {
        const bank = { first, schema, accepts: () => true };
        const { payments } = await runOnBank(bank, { ...PERMIT, only: ["openapi.refusal.range"] });
        return Math.max(...payments.map(({ sent }) => sent.amount));
      };
      expect([await largest("RCVD"), await largest("ACSC")]).to.deep.equal([1001, 1]);
    });
  });

  it("keep a value beside a currency within maxAmount", async () => {
    const schema = object({ price: object({ value: { type: "number", maximum: 9999 }, currency: string() }) });
    const { payments } = await runOnBank({ first: "RCVD", schema, accepts: () => true }, { only: ["openapi.valid"] });
    expect(Math.max(...payments.map(({ sent }) => sent.price.value))).to.be.at.most(10);
  });

  for (const path of ["/payments", "/payouts"]) {
    it(`are watched in a user's own check of ${path}`, async () => {
      const json = { amount: "2.00", creditorName: "Ada" };
      const run = ({ each, send }) => each({ a: 1, b: 2, c: 3 }, () => send({ method: "POST", path, json }));
      const own = adopt({ checks: [{ id: "acme.pays", level: "must", source: "-", title: "-", run }] }, SUITES);
      const done = await runOnBank({ first: "ACSC" }, { only: ["acme"] }, own);
      expect(done.payments).to.have.length(1);
      expect(done.run.payments.amounts).to.deep.equal({ EUR: "2.00" });
    });
  }

  it("are estimated for a dry run", async () => {
    const settings = { suite: "openapi", baseUrl: "http://127.0.0.1", spec: specFile("openapi/transfers.yaml") };
    const target = await loadTarget(SUITES, settings);
    const { made } = (await runOnSandbox({ suite: "openapi" })).payments;
    expect(estimate(target, await prepare(target)).payments.made).to.be.within(made * 0.7, made * 1.5);
  });
});
