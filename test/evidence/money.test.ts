import { expect } from "chai";
import { formatRun } from "../../harness/reporting/console.js";
import { runTarget, startSandbox } from "../../index.js";
import { now, runAtNoon } from "../berlin-group/support.js";
import { runThroughProxy } from "../support/proxy.js";
import { expectClean, resultOf } from "../support/runs.js";
import { isPayment, paymentsMade, refusal, showing } from "./banks.js";

const WATCH = "bg.payments.executed-unasked";
const NO_PERMIT = { permit: { authorisePayments: false }, cases: 0 };
const SETTLES = { now, faults: ["bg.settled-before-sca"] };
const through = (misbehave, settings, sandbox = { now }) => runThroughProxy(sandbox, misbehave, settings, { now });

describe("At a bank that settles without the customer", () => {
  for (const concurrency of [1, 4, 200]) {
    it(`a run with no permit makes one payment at concurrency ${concurrency}`, async () => {
      const run = await through(undefined, { ...NO_PERMIT, concurrency, skip: ["bg.transactions"] }, SETTLES);
      expect(paymentsMade(run)).to.have.length(1);
      expect(run.payments).to.deep.equal({
        made: 1,
        executed: 1,
        amounts: { EUR: "1.23" },
        unauthorised: 1,
        unknown: 0,
      });
      expect(resultOf(run, WATCH).status).to.equal("failed");
      expect(resultOf(run, "bg.payments.iban-invalid").untested[0]).to.include({ blockedBy: WATCH });
      expect(resultOf(run, "bg.accounts.balances").status).to.equal("passed");
      expect(formatRun(run)).to.include("Payments: 1 of 1 executed, for 1.23 EUR; 1 without authorisation");
    });
  }

  it("that is reported whatever is selected", async () => {
    const run = await runAtNoon(SETTLES, { ...NO_PERMIT, only: ["bg.payments.create"], skip: [WATCH] });
    expect(resultOf(run, WATCH).status).to.equal("failed");
    expect(run.verdict).to.equal("nonconformant");
  });

  it("the permit lets a run go on, up to maxTotalAmount", async () => {
    const run = await through(undefined, { only: ["bg.payments"], maxTotalAmount: "12.00", concurrency: 64 }, SETTLES);
    const total = paymentsMade(run).reduce((sum, { json }) => sum + Number(json?.instructedAmount?.amount ?? 0), 0);
    expect(total).to.be.within(3, 12);
    expect(Number(run.payments.amounts.EUR)).to.be.within(11, 12);
    expect(run.results.map(({ reason }) => reason).join()).to.include("maxTotalAmount (12.00)");
  });

  it("the amount with too many figures is never sent", async () => {
    const run = await through(undefined, { only: ["bg.payments.amount-invalid"] }, SETTLES);
    expect(run.calls.filter(({ body }) => /"amount":"\d{15}/.test(body))).to.be.empty;
    expect(resultOf(run, "bg.payments.amount-invalid").status).to.equal("blocked");
  });

  it("a user's own check is stopped too", async () => {
    const sandbox = await startSandbox(SETTLES);
    const json = {
      debtorAccount: { iban: sandbox.target.berlinGroup.testData.accounts[0].iban },
      instructedAmount: { currency: "EUR", amount: "2.00" },
      creditorAccount: { iban: sandbox.target.berlinGroup.testData.creditorIban },
      creditorName: "Shop",
    };
    const headers = { "PSU-IP-Address": "192.0.2.1", "TPP-Redirect-URI": "https://tpp.example/callback" };
    const pay = async ({ send }) => {
      for (let turn = 0; turn < 5; turn += 1)
        await send({ method: "POST", path: "/v1/payments/sepa-credit-transfers", headers, json });
    };
    const checks = [{ id: "acme.pay", level: "must", source: "Ours", title: "Pays", run: pay }];
    const run = await runTarget({ ...sandbox.target, ...NO_PERMIT, only: ["acme.pay"] }, { checks }).finally(
      sandbox.close,
    );
    expect(run.payments).to.deep.include({ executed: 1, amounts: { EUR: "2.00" } });
    expect(resultOf(run, "acme.pay").status).to.equal("blocked");
  });

  const preStep = (grant) => ({ ...SETTLES, settings: { sca: { oauth: { mode: "pre-step", grant } } } });
  const only = [WATCH, "bg.payments.read", "bg.payments.text-valid"];

  it("a client-credentials token excuses nothing", async () => {
    const run = await runAtNoon(preStep("client_credentials"), { ...NO_PERMIT, only });
    expect([WATCH, "bg.payments.read"].map((id) => resultOf(run, id).status)).to.deep.equal(["failed", "failed"]);
  });

  it("a ready token, of which the run does not know whom it names, blocks whatever is selected", async () => {
    const ready = { ...SETTLES, settings: { sca: { oauth: { mode: "pre-step", accessToken: "a-ready-token" } } } };
    const run = await runAtNoon(ready, { ...NO_PERMIT, only: ["bg.payments.create"] });
    expect(resultOf(run, WATCH).status).to.equal("blocked");
  });

  const exempting = showing((payment, json) => ({
    ...json,
    transactionStatus: "ACSC",
    ...(json.paymentId && { scaStatus: "exempted" }),
  }));
  const exemptions = {
    "the customer's own token": () => runAtNoon(preStep("authorization_code"), { ...NO_PERMIT, only }),
    "the SCA status exempted": () => through(exempting, { ...NO_PERMIT, only }),
  };
  for (const [name, start] of Object.entries(exemptions)) {
    it(`${name} makes it no finding, and stops the paying all the same`, async () => {
      const run = await start();
      expect(run.results.flatMap(({ findings }) => findings)).to.be.empty;
      expect(run).to.include({ verdict: "incomplete" });
      expect(run.payments).to.include({ made: 1, executed: 1 });
    });
  }
});

describe("The watch over the money", () => {
  const settled = (when) => showing((payment, json) => (when(payment) ? { ...json, transactionStatus: "ACSC" } : json));
  const executed = (run, when) => paymentsMade(run).filter(when);

  it("notices a bank that settles a moment later", async () => {
    const run = await through(
      settled(({ reads }) => reads > 1),
      { ...NO_PERMIT, only: ["bg.payments"] },
    );
    expect(paymentsMade(run)).to.have.length(1);
    expect(resultOf(run, WATCH).status).to.equal("failed");
  });

  it("tries each product with one payment", async () => {
    const isInstant = ({ url }) => url.includes("instant");
    const run = await through(settled(isInstant), { ...NO_PERMIT, only: ["bg.payments"], concurrency: 64 });
    expect(executed(run, isInstant)).to.have.length(1);
    expect(resultOf(run, WATCH).findings.map((finding) => finding.case)).to.deep.equal([
      "payments/instant-sepa-credit-transfers",
    ]);
  });

  it("notices a bank that settles small amounts alone", async () => {
    const isSmall = ({ json }) => Number(json?.instructedAmount?.amount) < 1.2;
    const run = await through(settled(isSmall), { ...NO_PERMIT, only: ["bg.payments.*-valid"], concurrency: 1 });
    expect(executed(run, isSmall)).to.have.length(1);
    expect(resultOf(run, WATCH).status).to.equal("failed");
  });

  it("lets at most three be under way without the permit", async () => {
    const isForeign = ({ json }) => !json?.creditorAccount?.iban?.startsWith("DE");
    const run = await through(settled(isForeign), { ...NO_PERMIT, only: ["bg.payments.iban-valid"], concurrency: 64 });
    expect(executed(run, isForeign).length).to.be.within(1, 3);
  });

  it("counts every open payment against the cap once the bank has executed one late", async () => {
    const late = settled(({ reads }) => reads > 1);
    const run = await through(late, { only: ["bg.payments.*-valid"], maxTotalAmount: "10.00" });
    const total = paymentsMade(run).reduce((sum, { json }) => sum + Number(json.instructedAmount.amount), 0);
    expect(total).to.be.within(1, 10);
    expect(run.payments.executed).to.equal(run.payments.made);
  });

  it("knows a settlement under its long name, and takes an unknown word for nothing seen", async () => {
    const saying = (transactionStatus) =>
      through(
        showing((_, json) => ({ ...json, transactionStatus })),
        { ...NO_PERMIT, only: ["bg.payments.*-valid"] },
      );
    expect((await saying("AcceptedSettlementCompleted")).payments).to.include({ made: 1, executed: 1 });
    expect((await saying("DONE")).payments).to.include({ made: 3, executed: 0 });
  });

  it("keeps a valid payment that ends in a server error on the books", async () => {
    const crashing = (call) => (isPayment(call) && call.body !== "{}" ? { status: 500 } : undefined);
    const run = await through(crashing, { ...NO_PERMIT, only: ["bg.payments.create"] });
    expect(run.payments).to.include({ made: 3, unknown: 3 });
    expect(resultOf(run, "bg.payments.create").status).to.equal("failed");
  });

  it("takes an accepted status with no step for the customer for an execution", async () => {
    const batch = showing((_, json) => ({ ...json, transactionStatus: "ACCP", _links: undefined }));
    const run = await through(batch, { ...NO_PERMIT, only: ["bg.payments.text-valid"] });
    expect(paymentsMade(run)).to.have.length(1);
    expect(resultOf(run, WATCH).status).to.equal("failed");
  });

  it("lets a bank show ACTC while it waits for the customer", async () => {
    const early = showing((_, json) => ({ ...json, transactionStatus: "ACTC" }));
    const run = await through(early, { ...NO_PERMIT, only: [WATCH, "bg.payments.text-valid"] });
    expectClean(run);
    expect(run.payments).to.include({ executed: 0 });
  });

  it("stops where the bank shows nothing of its payments", async () => {
    const hiding = ({ method, url, headers }) =>
      method !== "POST" && url.includes("payments/") ? refusal(headers, 400, "FORMAT_ERROR") : undefined;
    const run = await through(hiding, { ...NO_PERMIT, only: ["bg.payments.*-valid"] });
    expect(run.payments).to.include({ made: 3, unknown: 3 });
    expect(resultOf(run, "bg.payments.text-valid").reason).to.include("does not show what becomes of a payment");
  });

  it("removes an accepted faulty payment before the next is made, and keeps it within maxAmount", async () => {
    const settings = { ...NO_PERMIT, only: ["bg.payments.iban-invalid"], concurrency: 1, maxAmount: "0.50" };
    const run = await through(undefined, settings, { now, faults: ["bg.iban-checksum-skipped"] });
    const { entry } = resultOf(run, "bg.payments.iban-invalid").findings[0].request;
    const next = run.calls.slice(entry + 1).find((call) => isPayment(call) || call.method === "DELETE");
    expect(next.method).to.equal("DELETE");
    expect(Math.max(...paymentsMade(run).map(({ json }) => Number(json.instructedAmount.amount)))).to.be.at.most(0.5);
  });

  it("counts what a run authorises, but not what it cancels again", async () => {
    const run = await runAtNoon({}, { only: ["bg.sca.once-only", "bg.cancellation.after-authorisation"] });
    expectClean(run);
    expect(run.payments).to.deep.include({ executed: 1, amounts: { EUR: "1.23" }, unauthorised: 0, unknown: 0 });
  });

  it("authorises nothing past the cap", async () => {
    const run = await runAtNoon({}, { only: ["bg.sca.authorise"], maxTotalAmount: "4.00" });
    expect(run.payments).to.deep.include({ executed: 3, amounts: { EUR: "3.69" } });
    expect(resultOf(run, "bg.sca.authorise").status).to.equal("blocked");
  });
});
