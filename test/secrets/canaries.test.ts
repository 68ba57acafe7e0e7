import { existsSync, readFileSync } from "node:fs";
import { expect } from "chai";
import { auditFiles } from "../../harness/audit/audit.js";
import { formatRun } from "../../harness/reporting/console.js";
import { mergeSettings } from "../../harness/target/layers.js";
import { loadTarget } from "../../harness/target/load.js";
import { SUITES } from "../../suites/registry.js";
import { command } from "../support/command.js";
import { readJson, scratchFolder } from "../support/files.js";
import { runThroughProxy, startBehindProxy, startProxy, withJson } from "../support/proxy.js";
import { refusalOf } from "../support/refusal.js";
import { runOnSandbox, runSettings } from "../support/runs.js";
import { formsOf, leaks, outputsIn } from "./outputs.js";

/** Each has a stem that no escaping changes, and characters that every kind does. */
const awkward = (name) => `canary${name}/9+"&<ü %41`;
const plain = (name) => `canary-${name}-7`;
const OTP = "804713";
const headers = { "X-Api-Key": plain("header") };

const PLANTED = {
  "berlin-group": {
    settings: {
      psu: { password: awkward("password"), otp: OTP },
      sca: {
        approaches: ["embedded", "redirect"],
        oauth: { mode: "pre-step", grant: "client_credentials", clientSecret: awkward("client") },
      },
      funds: { consent: "given", consentId: plain("funds") },
      testData: { consentId: plain("consent") },
    },
    only: [
      "bg.sca.authorise",
      "bg.funds.answer",
      "bg.accounts.list",
      "bg.consents.values",
      "bg.errors.*",
      "bg.schema.*",
      "bg.links.*",
    ],
  },
  obc: {
    settings: { oauth1: { consumerKey: plain("consumer") } },
    only: ["obc.sepa-payment.*", "obc.sepa-consent.unknown-code", "obc.response.*", "obc.errors.*"],
  },
  eps: {
    settings: {
      clientSecret: awkward("client"),
      password: awkward("password"),
      otherBank: { clientSecret: awkward("other") },
      clientWithoutAccess: { clientSecret: awkward("none") },
    },
    only: ["eps.access.*", "eps.general.*"],
  },
  openapi: {
    settings: { credentials: { token: plain("bearer"), apiKey: plain("header") } },
    only: ["openapi.valid.minimal", "openapi.refusal.enum", "openapi.response.*"],
  },
};

function stringsIn(value) {
  return typeof value === "object" ? Object.values(value).flatMap(stringsIn) : [value];
}

/** A bank that writes every secret back: as values, keys and codes, in links, headers and error texts. */
function echoing(planted) {
  const secrets = new Set(stringsIn(planted).filter((text) => text.startsWith("canary") || text === OTP));
  const misbehave = (call) =>
    withJson(call, (json, answer) => {
      for (const name of ["access_token", "refresh_token"]) if (json[name]) secrets.add(json[name]);
      const all = [...secrets];
      const text = all.flatMap(formsOf).join(" ");
      answer.headers["x-debug"] = Buffer.from(text.slice(0, 4000)).toString("latin1");
      answer.headers[`x-${plain("header")}`] = "1";
      if (Array.isArray(json) || json.access_token) return;
      const keys = Object.fromEntries(all.map((secret) => [secret, { href: 1 }]));
      Object.assign(json, keys, {
        psuMessage: all[0],
        message: all.at(-1),
        echo: text,
        number: secrets.has(OTP) ? Number(OTP) : 0,
      });
      if (json._links) Object.assign(json._links, keys, { first: { href: `/x?v=${all.map(encodeURIComponent)}` } });
      if (json.tppMessages) json.tppMessages.push({ category: all[0], code: all[1], text: all[2] });
    });
  const sought = () => [
    "canary",
    ...secrets,
    ...[...secrets].map((one) => btoa(unescape(encodeURIComponent(one))).replace(/=+$/, "")),
  ];
  return { misbehave, sought };
}

describe("secrets that a bank echoes", () => {
  const { path, save } = scratchFolder();

  for (const [suite, { settings, only }] of Object.entries(PLANTED)) {
    it(`reach no report of the suite ${suite}, live or from a recording`, async () => {
      const { misbehave, sought } = echoing([settings, headers]);
      const recorded = [];
      const recording = async (call) => {
        const answer = await misbehave(call);
        const pairs = (given) => Object.entries(given).map(([name, value]) => ({ name, value }));
        recorded.push({
          request: {
            method: call.method,
            url: `http://${call.headers.host}${call.url}`,
            headers: pairs(call.headers),
            postData: { text: call.body },
          },
          response: { status: answer.status, headers: pairs(answer.headers), content: { text: String(answer.body) } },
        });
        return answer;
      };
      const reports = ["json", "junit", "har", "html"];
      const bank = await startBehindProxy({ suite, settings }, recording);
      const target = mergeSettings(bank.target, { headers, only, cases: 0 });
      const live = await runSettings(target, { out: path(suite, "run"), reports }).finally(bank.close);
      const har = save(`${suite}.har`, { log: { entries: recorded } });
      const audit = await auditFiles(SUITES, [har], { target, requests: true, out: path(suite, "audit"), reports });

      const printed = [live, audit].map((run) => formatRun(run, { colour: false, folder: "", reports })).join();
      expect(leaks({ ...outputsIn(path(suite)), printed }, sought())).to.deep.equal([]);
      expect([live.counts.error, audit.counts.error]).to.deep.equal([0, 0]);
      const bodies = readJson(path(suite, "run", "traffic.har")).log.entries.map(({ response }) => response.content);
      const echoes = bodies.filter(({ mimeType, text }) => mimeType.includes("json") && text && JSON.parse(text).echo);
      expect(echoes).to.have.length.above(3);
    });
  }

  it("reach nothing that the commands print or write", async () => {
    const { settings } = PLANTED["berlin-group"];
    const env = { BANK_PASSWORD: settings.psu.password, BANK_PARTNER: plain("environment") };
    const { misbehave, sought } = echoing([settings, headers, env]);
    const bank = await startBehindProxy({ settings }, misbehave);
    const fromEnvironment = {
      headers: { ...headers, "X-Partner": "${BANK_PARTNER}" },
      berlinGroup: { psu: { password: "${BANK_PASSWORD}" } },
    };
    const only = ["bg.sca.authorise", "bg.schema.response-body"];
    const target = save("bank.json", mergeSettings(bank.target, { ...fromEnvironment, only }));
    const [first, second, waivers] = [path("cli", "first"), path("cli", "second"), path("cli", "waivers.yaml")];
    const printed = {};
    const step = async (code, ...args) => {
      const done = await command(args, env);
      expect(done.code, done.output).to.equal(code);
      printed[args.join(" ")] = done.output;
    };
    try {
      await Promise.all([
        step(1, "run", target, "--out", first),
        step(0, "run", target, "--out", second, "--report", "json", "--waivers", waivers, "--update-waivers"),
        step(0, "run", target, "--dry-run"),
      ]);
      await Promise.all([step(1, "replay", first, "bg.schema.response-body"), step(0, "compare", second, first)]);
    } finally {
      await bank.close();
    }
    const outputs = outputsIn(path("cli"));
    expect(outputs[`${first}/allure-report.html`]).to.include("[redacted:BANK_PASSWORD]");
    expect(outputs[waivers]).to.include("[redacted:");
    expect(leaks({ ...outputs, ...printed }, sought())).to.deep.equal([]);
  });

  it("are all known from the settings", async () => {
    const call = {
      url: "/login",
      form: { pin: "c-pin", user: "{{psuId}}" },
      json: { login: { passcode: "c-code" } },
      headers: { Cookie: "c-cookie" },
    };
    const steps = [
      { fill: "#user", with: "ann" },
      { fill: "input[name=password]", with: "c-typed" },
    ];
    const key = (name) => ({ key: "k.pem", passphrase: `c-${name}` });
    const common = {
      baseUrl: "https://bank.example",
      tls: key("tls"),
      berlinGroup: {
        sca: { oauth: { mode: "pre-step", accessToken: "c-token" } },
        signatures: { seal: key("seal") },
        testData: {
          multilevel: { iban: "DE02120300000000202051", signers: [{ password: "c-one" }, { otp: "c-two" }] },
        },
        identities: { secondTpp: { tls: key("second"), headers: { Authorization: "c-bearer" } } },
      },
      obc: {
        oauth1: { ...key("obc"), consumerKey: "c-consumer" },
        banks: [{ id: crypto.randomUUID(), credentials: { login: "c-login" } }],
      },
    };
    for (const customer of [{ http: [call] }, { browser: { steps } }]) {
      const { secrets } = await loadTarget(SUITES, { ...common, customer });
      const planted = stringsIn([common, customer]).filter((text) => text.startsWith("c-"));
      expect([...new Set(secrets.map(({ value }) => value))]).to.have.members(planted);
    }
  });

  it("are not quoted when a target file is refused", async () => {
    const LINES = [
      "password: 'canary",
      "password: @canary",
      "password: *canary",
      "password: !canary",
      "password: &canary",
      'password: "canary\\q"',
      "password: [canary]",
      "password: |canary",
      "password: a: canary",
    ];
    for (const line of LINES) {
      const file = save("bad.yaml", `baseUrl: https://bank.example\nberlinGroup:\n  psu:\n    ${line}\n`);
      expect(await refusalOf(loadTarget(SUITES, file)), line)
        .to.match(/bad\.yaml:\d/)
        .and.to.not.include("canary");
    }
    for (const settings of [
      { baseUrl: "https://a:canary@bank.example" },
      { baseUrl: "https://bank.example", headers: { Key: "canary\u00e9" } },
    ])
      expect(await refusalOf(loadTarget(SUITES, settings))).to.not.include("canary");
  });
});

describe("masking", () => {
  const { path } = scratchFolder();

  it("does not let findings depend on a short secret", async () => {
    const findingsWith = async (password, otp) => {
      const change = (call) =>
        withJson(call, (json) => void (json.balances && (json.balances[0].balanceAmount.amount = 1500)));
      const out = path(password);
      const only = ["bg.accounts.balances", "bg.consents.values", "bg.schema.*", "bg.errors.*"];
      const run = await runThroughProxy(
        { settings: { psu: { password, otp } } },
        change,
        { only, cases: 0 },
        { out, reports: ["har"] },
      );
      const har = readFileSync(`${out}/traffic.har`, "utf8");
      expect(har).to.include("FORMAT_ERROR").and.to.include('\\"amount\\":');
      for (const { response } of JSON.parse(har).log.entries)
        if (response.content.mimeType.includes("json")) JSON.parse(response.content.text);
      return run.results.map(({ id, status, findings }) => [
        id,
        status,
        findings.map(({ message, pointer, case: name }) => [message, pointer, name]),
      ]);
    };
    const usual = await findingsWith("long-password-1", "739154");
    expect(JSON.stringify(usual)).to.include("/balanceAmount/amount");
    expect(await findingsWith("amount", "1500")).to.deep.equal(usual);
    expect(await findingsWith("ERROR", "true")).to.deep.equal(usual);
  });

  it("takes no switch, number or address from the environment for a secret", async () => {
    Object.assign(process.env, { T_BANK: "https://bank.example", T_YES: "true", T_COUNT: "1000", T_ID: "client-7" });
    const eps = { tokenUrl: "${T_BANK}/token", clientId: "${T_ID}" };
    const { secrets } = await loadTarget(SUITES, {
      baseUrl: "${T_BANK}/eps",
      maxRequests: "${T_COUNT}",
      berlinGroup: { signingBaskets: "${T_YES}" },
      eps,
    });
    expect(secrets).to.deep.equal([{ name: "T_ID", value: "client-7" }]);
  });

  const PERSONAL = {
    "berlin-group": [
      [
        "bg.accounts.*",
        "bg.transactions.booked",
        "bg.payments.read",
        "bg.sca.authorise",
        "bg.xml.read-back",
        "bg.schema.*",
      ],
      ["Alex Example", "DE40100100103307118608", "3307118608", "customer-1", "Corner Grocery", "1500.55", "Groceries"],
    ],
    obc: [["obc.sepa-payment.*", "obc.raw-consent.available", "obc.response.*"], [/[A-Z]{2}\d{18}/]],
    eps: [
      ["eps.contracts.*", "eps.intentions.no-match", "eps.events.list", "eps.general.*"],
      ["01819010001", "15858510055", "0301-10-1-0-0"],
    ],
    openapi: [["openapi.valid.minimal", "openapi.response.*"], ["DE89370400440532013000"]],
  };
  for (const [suite, [only, values]] of Object.entries(PERSONAL)) {
    it(`keeps account holders' data out of the reports of ${suite}, with the same results`, async () => {
      const [shown, masked] = [path(suite, "shown"), path(suite, "masked")];
      const statuses = async (out, maskPersonalData) =>
        (
          await runOnSandbox(
            { suite },
            { only, cases: 0, maskPersonalData },
            { out, reports: ["har", "html", "junit"] },
          )
        ).counts;
      expect(await statuses(masked, true)).to.deep.equal(await statuses(shown, false));
      const found = (folder) => {
        const text = Object.values(outputsIn(folder)).join();
        return values.flatMap(
          (value) =>
            new RegExp(`.{0,80}${value.source ?? value}`).exec(
              text.slice(Math.max(0, text.search(value) - 80), text.search(value) + 80),
            )?.[0] ?? [],
        );
      };
      expect(found(shown)).to.not.be.empty;
      expect(found(masked)).to.deep.equal([]);
    });
  }

  it("masks personal data on production, also where an error text or a finding quotes it", async () => {
    const refuse = (call) =>
      call.url.includes("/payments/") && call.body !== "{}"
        ? {
            status: 400,
            headers: { "content-type": "application/json" },
            body: JSON.stringify({
              tppMessages: [
                {
                  category: "ERROR",
                  code: "PAYMENT_FAILED",
                  text: "Erika Muster cannot pay from DE40 1001 0010 3307 1186 08",
                },
              ],
            }),
          }
        : undefined;
    const settings = {
      environment: "production",
      permit: { authorisePayments: false, wrongCredentials: false, replaceConsents: false, exhaustAllowance: false },
      only: ["bg.payments.create", "bg.payments.read", "bg.xml.create"],
    };
    await runThroughProxy({}, refuse, settings, { out: path("production"), reports: ["har", "html"] });
    const outputs = outputsIn(path("production"));
    expect(outputs[path("production", "traffic.har")]).to.include("PAYMENT_FAILED");
    expect(leaks(outputs, ["Erika", "3307"])).to.deep.equal([]);
  });
});

describe("an origin that the target does not name", () => {
  const { path, save } = scratchFolder();
  let foreign;
  beforeEach(async () => (foreign = await startProxy("", () => ({ status: 200 }))));
  afterEach(() => foreign.close());

  const linking =
    (name, href = `${foreign.url}/x`) =>
    (call) =>
      withJson(call, (json) => {
        for (const { _links } of [json, json.transactions ?? {}]) if (_links?.[name]) _links[name].href = href;
      });
  const redirecting =
    (wanted) =>
    ({ method, url }) =>
      wanted.test(`${method} ${url}`) ? { status: 307, headers: { location: `${foreign.url}/x` } } : undefined;
  const WAYS = {
    "a redirect": () => [{}, redirecting(/^GET/), { only: ["bg.consents.create"] }],
    "a next link": () => [{}, linking("next"), { only: ["bg.transactions.booked", "bg.transactions.complete"] }],
    "the customer's link": () => [{}, linking("scaRedirect"), { only: ["bg.accounts.list"] }],
    "a redirect of the customer": () => [
      {},
      (call, { url }) => redirecting(/login/)(call) ?? linking("scaRedirect", `${url}/login`)(call),
      { only: ["bg.accounts.list"] },
    ],
    "a redirect of a token request": () => [{ suite: "eps" }, redirecting(/token/), { only: ["eps.access.ping"] }],
    "OBC's link": () => [
      { suite: "obc" },
      async (call) => {
        const answer = await call.forward();
        return { ...answer, body: String(answer.body).replace(/http:\/\/127[\d.:]+/g, foreign.url) };
      },
      { only: ["obc.sepa-payment.redemption"] },
    ],
    "a redirect in any API": () => [
      { suite: "openapi" },
      redirecting(/^POST/),
      { only: ["openapi.coverage.operations"] },
    ],
  };
  for (const [name, way] of Object.entries(WAYS)) {
    it(`is not reached by ${name}`, async () => {
      const run = await runThroughProxy(...way());
      expect(foreign.calls).to.be.empty;
      expect(run.verdict).to.equal("incomplete");
      expect(JSON.stringify(run.results)).to.include(`${foreign.url}, which the target does not name`);
    });
  }

  it("is not handed to a customer module", async () => {
    const module = save(
      "customer.mjs",
      `import fs from "node:fs"; export default () => fs.writeFileSync(${JSON.stringify(path("called"))}, "");`,
    );
    const run = await runThroughProxy({}, linking("scaRedirect"), {
      only: ["bg.accounts.list"],
      customer: { http: null, module },
    });
    expect([run.verdict, existsSync(path("called"))]).to.deep.equal(["incomplete", false]);
  });

  it("is followed once it is named, without the target's headers", async () => {
    await runThroughProxy({}, redirecting(/^GET/), { only: ["bg.consents.create"], headers, origins: [foreign.url] });
    expect(foreign.calls[0].headers).to.include.keys("x-request-id").and.to.not.include.keys("x-api-key");
  });
});
