import fc from "fast-check";
import { block, expect, fail, judgeExchange, runTarget, skip, startSandbox } from "../../index.js";
import { SUITES } from "../../suites/registry.js";
import { refusalOf } from "../support/refusal.js";
import { resultOf } from "../support/runs.js";

const about = (id) => ({ id, level: "must", source: "Acme, 1", title: "It holds" });
const check = (id, run = async () => {}) => ({ ...about(id), run });
const rule = (id, judge, more) => ({ ...about(id), judge, ...more });
const UNKNOWN_CONSENT = { path: "/v1/consents/nothing/status", defect: "unknown-id" };

async function runOwn(sandboxOptions, options, change = (target) => target) {
  const sandbox = await startSandbox(sandboxOptions);
  try {
    return await runTarget(change(sandbox.target), { flags: { only: ["acme"], seed: 1, cases: 20 }, ...options });
  } finally {
    await sandbox.close();
  }
}

describe("a user's own requirements", () => {
  const CHECKS = {
    passed: async ({ send }) => expect(await send(UNKNOWN_CONSENT)).to.be.refused([403, 404]),
    failed: async ({ send }) => expect(await send(UNKNOWN_CONSENT)).to.be.accepted(),
    blocked: async () => block("No test data."),
    "not-applicable": async () => skip("Not offered."),
    error: async () => JSON.parse("{"),
  };
  const RULES = {
    "passed.expect": [({ response }) => expect(response.status).to.be.above(399)],
    "failed.expect": [({ response }) => expect(response.status, "It is refused").to.equal(200)],
    "failed.fail": [() => fail({ message: "It is wrong", pointer: "/a" })],
    "not-applicable.skip": [() => skip("Not this one.")],
    "not-applicable.concerns": [() => fail({ message: "Never" }), { concerns: () => false }],
    "error.async": [async () => fail({ message: "Too late" })],
    "error.false": [() => false],
    "error.list": [() => [{ message: "Returned" }]],
  };
  let run;
  before(async () => {
    const shrinks = ({ forAll }) =>
      forAll(fc.nat(100), async (value) => void expect(value, "It is too large").to.be.below(10));
    const checks = Object.entries({ ...CHECKS, shrinks }).map(([name, body]) => check(`acme.${name}`, body));
    const rules = Object.entries(RULES).map(([name, parts]) => rule(`acme.rule.${name}`, ...parts));
    run = await runOwn({}, { checks, rules });
  });

  for (const status of Object.keys(CHECKS))
    it(`can end a check as ${status}`, () => expect(resultOf(run, `acme.${status}`).status).to.equal(status));

  for (const name of Object.keys(RULES))
    it(`can end a rule as ${name}`, () =>
      expect(resultOf(run, `acme.rule.${name}`).status).to.equal(name.split(".")[0]));

  it("get evidence and shrinking as the built-in ones do", () => {
    expect(resultOf(run, "acme.failed").findings[0].request.curl).to.include(UNKNOWN_CONSENT.path);
    expect(resultOf(run, "acme.rule.failed.expect").findings[0]).to.include({ message: "It is refused", count: 2 });
    expect(resultOf(run, "acme.shrinks").findings[0].actual).to.equal("10");
  });

  it("judge a single exchange too", async () => {
    const exchange = {
      request: { method: "GET", url: "/v1/consents/1/status" },
      response: { status: 200, body: { consentStatus: "valid" } },
    };
    expect(await judgeExchange(exchange)).to.deep.equal([]);
    const findings = await judgeExchange(exchange, { rules: [rule("acme.a", () => fail({ message: "No" }))] });
    expect(findings.map(({ id, message }) => [id, message])).to.deep.equal([["acme.a", "No"]]);
    expect(await refusalOf(judgeExchange(exchange, { checks: [] }))).to.include('but not "checks"');
  });

  describe("send with the target's credentials", () => {
    const SECURED = {
      "berlin-group": [
        { settings: { signatures: { required: true }, sca: { oauth: { mode: "pre-step" } } } },
        { ...UNKNOWN_CONSENT, outcome: ["CONSENT_UNKNOWN"] },
      ],
      obc: [
        { settings: { oauth1: {} } },
        { method: "POST", path: "/payments/aspsps", json: { requestInfo: { xRequestId: crypto.randomUUID() } } },
      ],
      eps: [{}, { path: "/v1/events?contractevents=true" }],
      openapi: [{}, { method: "POST", path: "/transfers", json: {}, defect: "empty", status: 400 }],
    };
    for (const { name: suite } of SUITES) {
      it(suite, async () => {
        const [options, { status = 200, outcome, ...call }] = SECURED[suite];
        let exchange;
        const sends = check("acme.sends", async ({ send }) => void (exchange = await send(call)));
        const own = await runOwn({ suite, ...options }, { checks: [sends] });
        expect(own.verdict, resultOf(own, "acme.sends").reason).to.equal("conformant");
        expect(exchange.request.headers).to.have.property("authorization");
        expect(outcome ? exchange.codes : exchange.response.status).to.deep.equal(outcome ?? status);
      });
    }

    it("and are blocked when those are refused", async () => {
      const sends = check("acme.sends", async ({ send }) => {
        await send({ path: "/accounts", headers: { Authorization: "Bearer wrong" } });
      });
      const own = await runOwn({ suite: "openapi" }, { checks: [sends] });
      expect(resultOf(own, "acme.sends").status).to.equal("blocked");
    });

    it("to the target alone", async () => {
      const sends = check("acme.sends", ({ send }) => send({ path: "http://127.0.0.1/" }));
      expect(await refusalOf(runOwn({ suite: "openapi" }, { checks: [sends] }))).to.include("starts with a slash");
    });
  });

  describe("are refused before anything is read", () => {
    const refusal = (options) => refusalOf(runTarget("no-such-file.yaml", options));
    const REFUSALS = {
      "acme.a: two of your checks and rules": { checks: [check("acme.a")], rules: [rule("acme.a", () => {})] },
      "Fee: checks[0].id must be dotted": { checks: [check("Fee")] },
      "acme.a: checks[0].level must be one of": { checks: [{ ...check("acme.a"), level: "MUST" }] },
      "acme.a: rules[0].judge must be a function": { rules: [about("acme.a")] },
      'options: unknown setting "report". Did you mean': { report: ["html"] },
      "options: reports[0] must be one of": { reports: ["pdf"] },
    };
    for (const [message, options] of Object.entries(REFUSALS))
      it(message, async () => expect(await refusal(options)).to.include(message));

    it("under the prefix of any built-in id, so that no later version can clash with them", async () => {
      for (const definition of SUITES) {
        const { checks, rules } = await definition.load();
        for (const prefix of new Set([...checks, ...rules].map(({ id }) => id.split(".")[0])))
          expect(await refusal({ checks: [check(`${prefix}.mine`)] })).to.include("a prefix of your own");
      }
    });
  });
});
