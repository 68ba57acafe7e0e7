import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect } from "chai";
import { loadTarget } from "../../harness/target/load.js";
import { obc } from "../../suites/obc/definition.js";
import { expectClean, resultOf, runSettings } from "../support/runs.js";
import { BANK_ID, remarks, runAndRecord, runObc } from "./support.js";

const VALID = "obc.sepa-consent.valid";
const AMOUNT = "obc.sepa-consent.amount-not-positive";
const errors = (ReasonCode, Details?) => ({ Errors: { Error: [{ ReasonCode, Details }] } });
const bank = (members) => ({ obc: { banks: [{ id: BANK_ID, ...members }] } });

/** Runs against a server that gives `[status, body]` for each request. */
async function runOnStub(answer, settings = {}) {
  const server = createServer(async (request, response) => {
    const text = Buffer.concat(await request.toArray()).toString();
    const [status, body] = answer(request.url, JSON.parse(text || "{}"));
    response.writeHead(status, { "Content-Type": "application/json", "Retry-After": "0" }).end(JSON.stringify(body));
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const baseUrl = `http://127.0.0.1:${server.address().port}`;
  if (!answer) server.close();
  try {
    return await runSettings({ suite: "obc", baseUrl, only: [VALID, AMOUNT, "obc.errors"], cases: 0, ...settings });
  } finally {
    server.close();
  }
}

/** A server with no list of banks, that accepts a positive amount and gives `refusal` for any other. */
const onlyConsents =
  (refusal) =>
  (path, { requestInfo, payments }) => {
    if (!path.endsWith("/consents")) return [404, errors("UNKNOWN_OPERATION")];
    if (!payments) return [400, errors("FORMAT_ERROR")];
    return payments.instructedAmount.amount > 0 ? [200, { originalRequestInfo: requestInfo }] : refusal;
  };

async function errorOf(promise) {
  const error = await promise.then(
    () => undefined,
    (thrown) => thrown,
  );
  expect(error?.name, error?.stack).to.equal("InputError");
  return error.message;
}

describe("OBC targets", () => {
  const STOPS = {
    "a closed port": [undefined, /refuse|nothing listens/i],
    "401 to everything": [() => [401, {}], /refuses the credentials \(401\); set obc.oauth1/],
    "404 to everything": [() => [404, {}], /baseUrl must end just before \/payments/],
    "500 to everything": [() => [500, errors("INTERNAL")], /internal fault/],
  };
  for (const [name, [answer, cause]] of Object.entries(STOPS)) {
    it(`stops in the preflight at ${name}`, async () => {
      const run = await runOnStub(answer);
      expect(run.verdict).to.equal("incomplete");
      expect(run.cause).to.match(cause);
      expect(run.requests).to.be.at.most(3);
    });
  }

  it("tests a server that has only the SEPA consent", async () => {
    expectClean(
      await runOnStub(
        onlyConsents([400, errors("INVALID_PAYMENT_AMOUNT", "path[0]=/payments/instructedAmount/amount")]),
      ),
    );
  });

  for (const status of [500, 504, 401]) {
    it(`takes ${status} as inconclusive`, async () => {
      const run = await runOnStub(onlyConsents([status, { message: "no" }]));
      expect([run.verdict, resultOf(run, AMOUNT).status, ...remarks(run)]).to.deep.equal(["incomplete", "blocked"]);
    });
  }

  it("takes a documented code whose status is not published with any status", async () => {
    const answer = (path, body) =>
      body.requestInfo?.flags ? [500, errors("REFUND_CAPABILITY _DISABLED")] : onlyConsents([])(path, body);
    const run = await runOnStub(answer, { obc: { refunds: false }, only: ["*.refunds-disabled", "obc.errors"] });
    expectClean(run);
    expect(remarks(run)).to.deep.equal(["may obc.errors.status 500"]);
  });

  it("counts no refusal while the valid twin is refused", async () => {
    const run = await runObc({ faults: ["name-letters-only"] }, { only: [VALID, AMOUNT] });
    expect(resultOf(run, VALID).status).to.equal("failed");
    expect(resultOf(run, AMOUNT)).to.deep.nested.include({ status: "blocked", "untested[0].blockedBy": VALID });
  });

  const GUESSES = {
    "an unregistered redirect URI": [{ obc: { redirectUri: "https://other.example/back" } }, /set obc.redirectUri/],
    "an unknown bank": [{ obc: { banks: [{ id: BANK_ID.replace(/1$/, "f") }] } }, /name a bank .* under obc.banks/],
    "an account that is refused": [
      bank({ sepa: { payments: { creditorAccount: { iban: "DE00123" } } } }),
      /accounts that it knows/,
    ],
  };
  for (const [name, [settings, hint]] of Object.entries(GUESSES)) {
    it(`is blocked, not failed, by ${name}`, async () => {
      const run = await runObc({}, { ...settings, only: [VALID, AMOUNT] });
      expect(run.results.map(({ status }) => status)).to.deep.equal(["blocked", "blocked"]);
      expect(resultOf(run, VALID).reason).to.match(hint);
    });
  }

  it("warns where only the old definition is broken, and notes what is assumed", async () => {
    const faults = ["urgent-unknown", "unknown-bank-defaulted"];
    const run = await runObc({ faults }, { only: ["obc.domestic-consent.codes-accepted", "*.unknown-bank"] });
    expect([run.verdict, run.counts.warned, run.counts.passed]).to.deep.equal(["conformant", 1, 1]);
  });

  it("does not pass a rule that prepared answers ignore", async () => {
    const run = await runObc({ variations: ["prepared-answers"] }, { only: [VALID, AMOUNT] });
    expect([resultOf(run, VALID).status, resultOf(run, AMOUNT).status]).to.deep.equal(["passed", "not-applicable"]);
  });

  const UNPAID = {
    "without the permit": [{ permit: { authorisePayments: false } }, "not-applicable", /permit.authorisePayments/],
    "to an example account": [bank({}), "blocked", /creditorAccount/],
  };
  for (const [name, [settings, status, reason]] of Object.entries(UNPAID)) {
    it(`moves no money ${name}`, async () => {
      const { run, traffic } = await runAndRecord({}, { ...settings, only: ["obc.sepa-payment", "obc.redemption"] });
      for (const result of run.results.filter(({ kind }) => kind === "check")) {
        expect(result.status).to.equal(status);
        expect(result.reason).to.match(reason);
      }
      expect(traffic.filter(({ request }) => request.url.pathname.endsWith("-transfers"))).to.be.empty;
    });
  }

  it("is blocked without a customer", async () => {
    const run = await runOnStub(onlyConsents([]), {
      permit: { authorisePayments: true },
      only: ["obc.sepa-payment.redemption"],
    });
    expect(run.results[0].reason).to.match(/Set customer/);
  });

  it("takes a request as people type it, and sends amounts digit for digit with fresh ids", async () => {
    const payments = {
      instructedAmount: { currency: "EUR", amount: "1.10" },
      creditorAccount: { iban: "de89 3704 0044 0532 0130 00" },
      creditorName: 42,
    };
    const send = async () =>
      (await runAndRecord({}, { ...bank({ sepa: { payments } }), only: [VALID] })).traffic.at(-1);
    const [first, second] = [await send(), await send()];
    expect(first.response.status).to.equal(200);
    expect(first.request.text)
      .to.include('"amount":1.10')
      .and.to.include('"DE89370400440532013000"')
      .and.to.include('"42"');
    expect(first.request.json.requestInfo.xRequestId).to.not.equal(second.request.json.requestInfo.xRequestId);
    expect(first.request.json.payments.endToEndIdentification).to.not.equal(
      second.request.json.payments.endToEndIdentification,
    );
  });

  const MISTAKES = {
    "a supplied request that is invalid": [
      { sepa: { payments: { creditorAddress: {} } } },
      /obc.banks\[0\].sepa .*country is missing/,
    ],
    "an amount above maxAmount": [
      { sepa: { payments: { instructedAmount: { currency: "EUR", amount: 11 } } } },
      /above maxAmount/,
    ],
    "a required member that nothing supplies": [
      { requires: ["/payments/nickname"] },
      /requires names \/payments\/nickname/,
    ],
    "an unknown profile": [{ profile: "Swiss" }, /profile/],
  };
  for (const [name, [members, message]] of Object.entries(MISTAKES)) {
    it(`names ${name}`, async () => {
      expect(await errorOf(runObc({}, { ...bank(members), only: [VALID] }))).to.match(message);
    });
  }

  it("writes neither authorisation strings nor credentials nor the consumer key", async () => {
    const out = mkdtempSync(join(tmpdir(), "obc-"));
    const sepa = { payments: { creditorAccount: { iban: "DE89370400440532013000" } } };
    const settings = { ...bank({ sepa, credentials: { login: "canary-login" } }), only: ["obc.sepa-payment"] };
    try {
      const sandbox = { settings: { oauth1: { consumerKey: "canary-consumer" } } };
      expectClean(await runObc(sandbox, settings, { out, reports: ["json", "har"] }));
      const har = readFileSync(join(out, "traffic.har"), "utf8");
      expect(har)
        .to.include("redacted:AUTHORIZATION")
        .and.to.not.match(/canary|code=[\da-f]{8}|oauth_signature/);
    } finally {
      rmSync(out, { recursive: true });
    }
  });

  it("loads the example target", async () => {
    Object.assign(process.env, { OBC_CONSUMER_KEY: "consumer", OBC_KEY_PASSWORD: "password" });
    const target = await loadTarget([obc], "examples/targets/obc.yaml");
    expect(target.settings.banks).to.not.be.empty;
    expect(target.permit.authorisePayments).to.equal(false);
  });
});
