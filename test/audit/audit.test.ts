import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { auditFiles } from "../../harness/audit/audit.js";
import { judgeExchange } from "../../harness/audit/judge.js";
import { readResults } from "../../harness/reporting/results-file.js";
import { SUITES } from "../../suites/registry.js";
import { refusalOf } from "../support/refusal.js";
import { resultOf } from "../support/runs.js";
import { BANK, consentStatus, entry, failure, found, pairs, REQUEST_ID, scratch } from "./har.js";

const PAYMENT = {
  instructedAmount: { currency: "EUR", amount: "1.00" },
  debtorAccount: { iban: "DE02120300000000202051" },
  creditorAccount: { iban: "DE89370400440532013000" },
  creditorName: "Shop",
};
const PAYMENTS = "/payments/sepa-credit-transfers";
const WRONG_TYPE = "bg.schema.response-body /consentStatus";
const SHOP = JSON.stringify({
  openapi: "3.0.3",
  paths: {
    "/orders": {
      get: {
        responses: {
          200: { content: { "application/json": { schema: { properties: { total: { type: "integer" } } } } } },
        },
      },
    },
  },
});

describe("audit", () => {
  const { audit, har, path, write } = scratch();

  describe("finding the API", () => {
    const page = { headers: pairs({ "Content-Type": "text/html" }), content: { text: "<p>Hello" } };
    const unrelated = [
      entry("GET https://shop.example/accounts", [{ id: 1 }]),
      entry("GET https://shop.example/api/v1/accounts", { accounts: [{ id: 1, name: "Ann" }], total: 1 }),
      entry("GET https://api.bank.example/help/v1/accounts", {}, { response: page }),
      entry("GET /accounts", {}, { response: page, request: { headers: pairs({ Accept: "text/html" }) } }),
      entry("POST /token", { code: "NO" }, { status: 400 }),
      entry("GET data:text/plain,a", {}),
      entry("OPTIONS /consents", {}),
      ...[0, 302, 304, 429, 503].map((status) => consentStatus(1, { status })),
      ...[{ _error: "reset" }, { _foreign: true }, { _fromCache: "disk" }].map((mark) => consentStatus(1, mark)),
    ];

    it("finds standard and base path, and skips and counts the rest", async () => {
      const run = await audit([...unrelated, consentStatus(1)]);
      expect(run.target).to.include({ suite: "berlin-group", baseUrl: BANK, name: "api.bank.example" });
      expect(found(run)).to.deep.equal([`${WRONG_TYPE} ${unrelated.length}`]);
      expect(run.inputs[0].skipped).to.equal(unrelated.length);
      expect(run.warnings.join()).to.include("https://shop.example/api");
    });

    it("is incomplete when there is nothing to judge", async () => {
      for (const entries of [[], unrelated.slice(0, 3), [consentStatus("valid", { status: 503 })]]) {
        const { verdict, cause } = await audit(entries, { out: path("nothing"), reports: ["html"] });
        expect(verdict).to.equal("incomplete");
        expect(cause).to.match(/^There is nothing to judge: /);
        expect((await readResults(path("nothing"))).cause).to.equal(cause);
      }
    });

    it("takes a used-up allowance for an answer, not for throttling", async () => {
      const request = { headers: pairs({ "Consent-ID": "7" }) };
      const exceeded = { tppMessages: [{ category: "ERROR", code: "ACCESS_EXCEEDED" }] };
      const run = await audit([entry("GET /accounts", exceeded, { status: 429, request })]);
      expect(resultOf(run, "bg.errors.code").status).to.equal("passed");
    });

    it("picks one bank by its base URL, also one that shows nothing of the standard", async () => {
      const entries = [consentStatus(1), entry("GET https://other.example/v1/consents/7/status", { state: "ok" })];
      expect(found(await audit(entries, { baseUrl: `${BANK}/v1/` }))).to.deep.equal([`${WRONG_TYPE} 0`]);
      expect(found(await audit(entries, { baseUrl: "https://other.example" }))).to.deep.equal([`${WRONG_TYPE} 1`]);
    });

    it("holds any other API to the file given, and a bank to both", async () => {
      const spec = write("shop.json", SHOP);
      const other = await audit([entry("GET https://shop.example/orders", { total: "1" })], { spec });
      expect(found(other)).to.deep.equal(["openapi.response.body /total 0"]);
      const both = await audit([consentStatus(1), entry("GET /orders", { total: "1" })], { spec });
      expect(found(both)).to.deep.equal([`${WRONG_TYPE} 0`, "bg.own-file.response-body /total 1"]);
    });
  });

  describe("what was not recorded", () => {
    const created = {
      transactionStatus: "RCVD",
      paymentId: "1",
      _links: { scaRedirect: { href: "https://a.example" } },
    };
    const initiation = (more) => entry(`POST ${PAYMENTS}`, created, { status: 201, sent: PAYMENT, ...more });

    it("judges no header of a response whose headers are missing, but still its body", async () => {
      const lacking = await audit([initiation({ response: { headers: pairs({ Server: "x" }) } })]);
      expect(found(lacking)).to.include.members(["bg.http.request-id missing 0", "bg.http.location missing 0"]);
      const response = { headers: [] };
      const run = await audit([initiation({ response }), consentStatus(1, { response })]);
      expect(found(run)).to.deep.equal([`${WRONG_TYPE} 1`]);
      expect(resultOf(run, "bg.http.location").status).to.equal("not-applicable");
    });

    it("judges the TPP's side on request, apart from what was left out", async () => {
      const sent = { ...PAYMENT, instructedAmount: { currency: "EUR" }, creditorName: undefined };
      const ofRequests = async (more, requests = true) =>
        found(await audit([initiation({ sent, ...more })], { requests })).filter((one) =>
          one.startsWith("bg.request."),
        );
      const inBody = ["bg.request.contract /instructedAmount/amount 0", "bg.request.contract /creditorName 0"];
      expect(await ofRequests({}, false)).to.deep.equal([]);
      expect(await ofRequests({})).to.have.members([...inBody, "bg.request.contract PSU-IP-Address: required 0"]);
      expect(await ofRequests({ request: { headers: [] } })).to.have.members(inBody);
      const _notRecorded = { requestHeaders: ["PSU-IP-Address"], requestBody: ["/instructedAmount/amount"] };
      expect(await ofRequests({ _notRecorded })).to.deep.equal([inBody[1]]);
      expect(await ofRequests({ _defect: "no amount" })).to.deep.equal([]);
    });

    it("reads back what was recorded of a payment", async () => {
      const _notRecorded = { requestBody: ["/instructedAmount/amount"] };
      const post = initiation({ sent: { ...PAYMENT, instructedAmount: { currency: "EUR" } }, _notRecorded });
      const run = await audit([post, entry(`GET ${PAYMENTS}/1`, { ...PAYMENT, creditorName: "Other" })], {
        only: ["bg.payments"],
      });
      expect(found(run)).to.deep.equal(["bg.payments.read-back /creditorName 1"]);
    });

    it("does not take two unknown ids for one, nor a mark for a value", async () => {
      const statuses = (id) =>
        ["RJCT", "ACSC"].map((transactionStatus) => entry(`GET ${PAYMENTS}/${id}/status`, { transactionStatus }));
      expect(found(await audit(statuses("1")))).to.have.length(1);
      expect(found(await audit(statuses("NOT-RECORDED")))).to.deep.equal([]);
      expect(found(await audit([entry(`GET ${PAYMENTS}/1/status`, { transactionStatus: "REDACTED" })]))).to.deep.equal(
        [],
      );
    });
  });

  it("judges a further page of transactions as one, whatever its link looks like", async () => {
    const report = { transactions: { booked: [{}], _links: { account: { href: "/v1/accounts/1" } } } };
    const pages = ["page?key=2", "b7"].map((end) => entry(`GET /accounts/1/transactions/${end}`, report));
    expect(found(await audit(pages, { baseUrl: BANK }))).to.deep.equal([
      "bg.schema.response-body /transactions/booked/0/transactionAmount 0",
    ]);
  });

  it("only warns of a step's link that leads to the resource itself, as IG 14.6 words it", async () => {
    const link = { href: "/v1/consents/7" };
    const body = { scaStatus: "started", _links: { authoriseTransaction: link, scaStatus: link } };
    const { findings } = resultOf(await audit([entry("PUT /consents/7/authorisations/8", body)]), "bg.links.target");
    expect(findings.map(({ level }) => level)).to.deep.equal(["should", "must"]);
  });

  it("uses a target file's settings and waivers, with no key file or credential at hand", async () => {
    const target = write(
      "bank.yaml",
      [
        "baseUrl: ${PSD2_UNSET_URL}",
        "tls: { cert: no-such.pem, key: no-such.pem }",
        "skip: [bg.payments]",
        "obc: { oauth1: { consumerKey: '${PSD2_UNSET_KEY}', key: no-such.pem } }",
        "berlinGroup: { version: 1.3.4, psu: { password: '${PSD2_UNSET_PASSWORD}' } }",
      ].join("\n"),
    );
    expect((await audit([consentStatus(1)], { target })).target).to.include({
      name: "bank",
      version: "1.3.4",
      baseUrl: BANK,
    });
    await audit([consentStatus(1)], { target, updateWaivers: true });
    expect(resultOf(await audit([consentStatus(1)], { target }), "bg.schema.response-body").status).to.equal("waived");
  });

  describe("secrets", () => {
    const secrets = ["canary-token-0001", "canary-cookie-000002", "canary/pass 3", "canary-setting-4"];
    const entries = [
      entry(`GET ${PAYMENTS}/1/status`, { transactionStatus: secrets[0], psuMessage: secrets.join(" ") }),
      ...Array.from({ length: 1200 }, (_, at) =>
        consentStatus("valid", { request: { headers: pairs({ Authorization: `Bearer canary-${at}` }) } }),
      ),
      entry(
        "POST https://login.example/token",
        { access_token: secrets[0] },
        {
          request: {
            headers: pairs({ Cookie: `id=${secrets[1]}` }),
            postData: { params: pairs({ password: secrets[2] }) },
          },
        },
      ),
    ];
    const target = { berlinGroup: { psu: { otp: secrets[3] } } };
    const everythingIn = (folder) =>
      readdirSync(folder, { recursive: true })
        .map((name) => join(folder, String(name)))
        .flatMap((file) => (statSync(file).isFile() ? readFileSync(file, "utf8") : []))
        .join("\n");

    it("reach no report, also when they are echoed before they are seen", async () => {
      const run = await audit(entries, { target, out: path("secrets") });
      expect(found(run)).to.deep.equal(["bg.schema.response-body /transactionStatus 0"]);
      expect(everythingIn(path("secrets")))
        .to.include("[redacted:ACCESS_TOKEN]")
        .and.not.to.include("canary");
      expect(readdirSync(path("secrets")))
        .to.include("statement.html")
        .and.not.to.include("traffic.har");
    });

    it("stay out of the reports of an interrupted audit, which is incomplete", async () => {
      const stop = new AbortController();
      const rules = [{ id: "own.stop", level: "must", source: "", title: "", service: "", judge: () => stop.abort() }];
      const run = await audit(entries, { target, rules, signal: stop.signal, out: path("stopped"), reports: ["html"] });
      expect(run).to.include({ verdict: "incomplete", interrupted: true });
      expect(found(run)).to.have.length(1);
      expect(everythingIn(path("stopped"))).not.to.include("canary");
    });
  });

  it("masks account holders' data on request", async () => {
    const file = har([
      entry("GET /accounts", { accounts: [{ resourceId: "1", iban: "DE00120300000000202051", currency: "EUR" }] }),
    ]);
    const actual = async (maskPersonalData) =>
      resultOf(await auditFiles(SUITES, [file], { maskPersonalData }), "bg.schema.iban").findings[0].actual;
    expect(await actual(false)).to.equal("DE00120300000000202051");
    expect(await actual(true)).to.match(/^\*+$/);
  });
});

describe("judgeExchange", () => {
  const request = { method: "GET", url: `${BANK}/v1/consents/7/status` };
  const headers = new Headers({ "X-Request-ID": REQUEST_ID, "Content-Type": "application/json" });
  const judge = (body, status = 200) => judgeExchange(SUITES, { request, response: { status, headers, body } });

  it("takes a request whose members are getters, as that of fetch", async () => {
    const response = { status: 200, headers, body: { consentStatus: "valid" } };
    expect(await judgeExchange(SUITES, { request: new Request(request.url), response })).to.deep.equal([]);
  });

  it("names what an exchange lacks", async () => {
    expect(await refusalOf(judgeExchange(SUITES, {}))).to.equal("The exchange has no /request/method.");
    expect(await refusalOf(judgeExchange(SUITES, { request }))).to.equal("The exchange has no /response/status.");
  });

  it("gives the findings of a body as a value, text or bytes", async () => {
    expect(await judge({ consentStatus: "valid" })).to.deep.equal([]);
    for (const body of [{ state: 1 }, '{"state":1}', Buffer.from('{"state":1}')]) {
      const findings = await judge(body);
      expect(findings).to.have.length(1);
      expect(findings[0]).to.include({ id: "bg.schema.response-body", level: "must", pointer: "/consentStatus" });
    }
  });

  it("refuses what it cannot judge, rather than find nothing", async () => {
    expect(await failure(judge({}, 503))).to.match(/^InputError: GET .* cannot be judged/);
  });
});
