import { randomUUID } from "node:crypto";
import Big from "big.js";
import { expect } from "chai";
import { dryRun } from "../../cli/dry-run.js";
import { adopt } from "../../harness/library/adopt.js";
import { loadTarget } from "../../harness/target/load.js";
import { SUITES } from "../../suites/registry.js";
import { runThroughProxy, withJson } from "../support/proxy.js";
import { expectClean, resultOf } from "../support/runs.js";
import { answerWith, BANK_ID, runAndRecord, runObc, SEPA_CONSENTS, sepaConsent } from "./support.js";

const WATCH = "obc.money.needs-approval";
const REDEMPTIONS = "/payments/sepa-credit-transfers";
const FLOWS = ["obc.*-payment", "obc.redemption"];
const NO_PERMIT = { permit: { authorisePayments: false }, cases: 0, concurrency: 32 };
const PAYEE = { creditorAccount: { iban: "DE89370400440532013000" } };

const isConsent = ({ url }) => url.endsWith("-transfers/consents");
const accepted = ({ calls }) => calls.filter((call) => isConsent(call) && call.status === 200);
const bank = (members) => ({ obc: { banks: [{ id: BANK_ID, ...members }] } });
const viaProxy = (sandbox, ...rest) => runThroughProxy({ suite: "obc", ...sandbox }, ...rest);

/** Adds `members` to the answer of each consent that `isMeant`. */
const showing =
  (members, isMeant = () => true) =>
  (call) =>
    isConsent(call) && isMeant(call) ? withJson(call, (json) => ({ ...json, ...members })) : undefined;

/** A user's check that sends ten requests at once. */
function ownCheck(path, body) {
  const run = ({ each, send }) =>
    each({ ...Array(10).fill(path) }, async () => void (await send({ method: "POST", path, json: body() })));
  return adopt({ checks: [{ id: "acme.pays", level: "must", source: "Ours", title: "Pays", run }] }, SUITES);
}

describe("OBC and money", () => {
  it("counts each consent, and the payments that it executes", async () => {
    const run = await viaProxy({}, undefined, { only: [...FLOWS, WATCH] });
    expectClean(run);
    const amounts = { EUR: "3.00", GBP: "1.00" };
    expect(run.payments).to.eql({ made: accepted(run).length, executed: 4, amounts, unauthorised: 0, unknown: 0 });
  });

  it("does not know what became of a consent that was approved and not redeemed", async () => {
    const { payments } = await runObc({}, { only: ["obc.sepa-payment.authorisation"] });
    expect(payments).to.include({ made: 1, executed: 0, unknown: 1 });
  });

  for (const fault of ["consent-executed", "consent-authorised"]) {
    it(`stops at the first payment under ${fault}, whatever is selected`, async () => {
      const run = await viaProxy({ faults: [fault] }, undefined, { ...NO_PERMIT, only: ["obc.sepa-consent"] });
      expect(accepted(run)).to.have.length(1);
      expect(run.payments).to.deep.include({ executed: 1, unauthorised: 1, amounts: { EUR: "1.00" } });
      expect(resultOf(run, WATCH).status).to.equal("failed");
      expect(resultOf(run, "obc.sepa-consent.wrong-type").untested[0].blockedBy).to.equal(WATCH);
    });
  }

  it("stops where only one bank executes, and says so only in its raw consent", async () => {
    const rawConsent = Buffer.from('{"transactionStatus":"ACSC"}').toString("base64");
    const executes = showing({ additionalData: { rawConsent } }, ({ url }) => url.includes("cross-border"));
    const run = await viaProxy({}, executes, { ...NO_PERMIT, only: ["*.valid", "*.amounts-accepted"] });
    expect(accepted(run).filter(({ url }) => url.includes("cross-border")).length).to.be.within(1, 3);
    expect(resultOf(run, WATCH).status).to.equal("failed");
  });

  it("takes a consent that is accepted before its SCA as waiting", async () => {
    const run = await viaProxy({}, showing({ transactionStatus: "ACCP" }), { ...NO_PERMIT, only: [WATCH] });
    expectClean(run);
    expect(run.payments.executed).to.equal(0);
  });

  it("stops without a finding where the customer's credentials may have exempted the payment", async () => {
    const settings = {
      ...NO_PERMIT,
      ...bank({ credentials: { login: "someone" } }),
      only: [WATCH, "*.codes-accepted"],
    };
    const run = await runObc({ faults: ["consent-executed"] }, settings);
    expect([run.verdict, run.payments.executed]).to.eql(["incomplete", 1]);
  });

  it("keeps within maxTotalAmount at a bank that executes everything", async () => {
    const settings = { maxTotalAmount: "15.00", concurrency: 32, only: ["obc.sepa-consent.*-accepted"] };
    const run = await viaProxy({ faults: ["consent-executed"] }, undefined, settings);
    const amounts = accepted(run).map(({ body }) => JSON.parse(body).payments.instructedAmount.amount);
    const total = amounts.reduce((sum, amount) => sum.plus(amount), new Big(0));
    expect(total.toNumber()).to.be.within(5, 15).and.to.equal(Number(run.payments.amounts.EUR));
  });

  it("approves no payment past maxTotalAmount", async () => {
    const run = await viaProxy({}, undefined, { maxTotalAmount: "2.00", only: FLOWS });
    expect(run.calls.filter(({ url, status }) => url.endsWith("-transfers") && status === 200)).to.have.length(2);
    expect([run.verdict, run.payments.executed]).to.eql(["incomplete", 2]);
  });

  it("approves no standing order", async () => {
    const payments = { ...PAYEE, schedule: { startDate: "2099-01-05", frequency: "DAIL" } };
    const run = await runObc({}, { ...bank({ sepa: { payments } }), only: ["obc.sepa-payment.redemption"] });
    expect(run.results[0].reason).to.match(/standing order/);
  });

  const UNAPPROVED = {
    "authorisation-reusable": ["reused-authorisation", { EUR: "2.00" }],
    "denial-ignored": ["denied", { EUR: "2.00" }],
    "unknown-authorisation-pending": ["unknown-authorisation", { EUR: "1.00", XXX: "10.00" }],
  };
  for (const [fault, [name, amounts]] of Object.entries(UNAPPROVED)) {
    it(`counts and reports the payment under ${fault}`, async () => {
      const run = await runObc({ faults: [fault] }, { only: [`obc.redemption.${name}`] });
      expect(run.payments).to.deep.include({ executed: 2, unauthorised: 1, amounts });
      expect(resultOf(run, WATCH).status).to.equal("failed");
    });
  }

  it("takes neither a replay nor a late rejection for a payment", async () => {
    const replayed = await runObc({ variations: ["replayed-repeats"] }, { only: ["*.reused-authorisation"] });
    expect(replayed.payments).to.include({ made: 1, executed: 1 });

    let readings = 0;
    const rejectsSecond = ({ url }) =>
      url.endsWith("status") && (readings += 1) > 1
        ? answerWith(200, { payments: { transactionStatus: "RJCT" } })
        : undefined;
    const faults = ["unknown-authorisation-pending"];
    const rejected = await viaProxy({ faults }, rejectsSecond, { only: ["*.unknown-authorisation"] });
    expectClean(rejected);
    expect([rejected.payments.executed, rejected.results[0].notes]).to.eql([1, []]);
  });

  it("counts an approved payment once when a spoilt authorisation string redeems it", async () => {
    let last;
    const findsApproval = (call) => {
      if (!call.url.endsWith("-transfers")) return undefined;
      const json = JSON.parse(call.body);
      if (json.requestInfo?.authorization?.length > 5000) {
        json.requestInfo.authorization = last;
        call.body = JSON.stringify(json);
        call.headers["content-length"] = String(call.body.length);
      } else if (json.requestInfo?.authorization?.length > 50) last = json.requestInfo.authorization;
      return undefined;
    };
    const run = await viaProxy({}, findsApproval, { only: ["obc.redemption.invalid-request"] });
    expect(run.results.map(({ status }) => status)).to.eql(["warned"]);
    expect(run.payments).to.include({ made: 2, executed: 2, unauthorised: 0, unknown: 0 });
  });

  const OWN = {
    consents: [SEPA_CONSENTS, "consent-executed", () => sepaConsent({}, { xRequestId: randomUUID() })],
    redemptions: [
      REDEMPTIONS,
      "unknown-authorisation-pending",
      () => ({ requestInfo: { xRequestId: randomUUID(), aspspId: BANK_ID, authorization: "code=1" } }),
    ],
  };
  for (const [name, [path, fault, body]] of Object.entries(OWN)) {
    it(`stops the ${name} of a user's own check too`, async () => {
      const settings = { ...NO_PERMIT, only: ["acme.pays"] };
      const run = await viaProxy({ faults: [fault] }, undefined, settings, ownCheck(path, body));
      expect(run.calls.filter(({ url }) => url === path)).to.have.length(1);
      expect(run.payments).to.include({ executed: 1, unauthorised: 1 });
      expect(resultOf(run, "acme.pays").status).to.equal("blocked");
    });
  }

  it("sends no amount above maxAmount, valid or not", async () => {
    const only = ["*amount*", "*decimals*", "*.wrong-type", "*.malformed-value"];
    const { traffic } = await runAndRecord({}, { only, maxAmount: "0.50", cases: 3 });
    const amounts = traffic.map(({ request }) => Math.abs(request.json?.payments?.instructedAmount?.amount) || 0);
    expect(Math.max(...amounts)).to.equal(0.5);
  });

  it("says in a dry run what the target's own payments would move", async () => {
    const payments = { ...PAYEE, instructedAmount: { currency: "EUR", amount: 2.5 } };
    const customer = { http: [{ method: "POST", url: "{{link}}", form: { decision: "{{decision}}" } }] };
    const settings = { suite: "obc", baseUrl: "http://127.0.0.1:1", customer, only: FLOWS };
    const printed = async (more) => {
      const lines = [];
      const { log } = console;
      console.log = (line) => lines.push(line);
      await dryRun([await loadTarget(SUITES, { ...settings, ...more })]).finally(() => (console.log = log));
      return lines.join("\n");
    };
    const permit = { authorisePayments: true };
    expect(await printed({ permit, ...bank({ sepa: { payments } }) }))
      .to.match(/Would execute: about 2 payments for 5\.00? EUR/)
      .and.to.include("Could move: at most 50.00");
    expect(await printed({ permit, ...bank({}) })).to.not.include("Would execute: about");
  });
});
