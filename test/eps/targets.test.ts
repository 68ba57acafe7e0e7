import { readFileSync } from "node:fs";
import { expect } from "chai";
import { parse } from "yaml";
import { mergeSettings } from "../../harness/target/layers.js";
import { startSandbox } from "../../sandbox/index.js";
import { expectClean, resultOf, runOnSandbox, runSettings, trouble } from "../support/runs.js";

const EPS = { suite: "eps", variations: ["new-client"] };
const OWN_FILE = new URL("own-file.yaml", import.meta.url).pathname;
/** These hold a third of a run's requests, and only ever leave notes. */
const BULK = ["*.malformed-identifiers", "*.identity-numbers"];

/** Runs against a sandbox with a target that `change` makes of the sandbox's own. */
async function runChanged(options, change, runOptions = {}) {
  const sandbox = await startSandbox({ ...EPS, ...options });
  try {
    return await runSettings(change(structuredClone(sandbox.target)), runOptions);
  } finally {
    await sandbox.close();
  }
}

function expectOnlyBlocked(run, ...settings) {
  const lines = trouble(run);
  expect(lines.filter((line) => !line.startsWith("blocked"))).to.deep.equal([]);
  expect(run.verdict).to.equal("incomplete");
  const reasons = run.results.flatMap(({ untested }) => untested.map(({ reason }) => reason)).join("\n");
  for (const setting of settings) expect(reasons).to.contain(setting);
}

describe("EPS: assumptions that do not fit", () => {
  const quick = { waitFor: 0.01, skip: BULK };
  const otherKeys = { variations: ["other-keys", "new-client"] };

  it("needs no setting for keys where the server has the assumed ones", async () => {
    expectClean(await runChanged({}, (target) => (delete target.eps.requests, { ...target, waitFor: 20, skip: BULK })));
  });

  it("blocks, naming the settings, on a server with other keys", async () => {
    const run = await runChanged({ variations: ["other-keys"] }, ({ eps, ...target }) => ({
      ...target,
      ...quick,
      eps: { ...eps, requests: undefined, pointers: undefined },
    }));
    expectOnlyBlocked(run, "eps.requests.contract.path", "eps.requests.intention.json", "eps.pointers.eventList");
  });

  const POINTERS = {
    "eps.pointers.contract.settlement": [{ contract: { settlement: "/x" } }, "eps.contracts"],
    "eps.pointers.contract.pdfLink": [{ contract: { pdfLink: "/oppdragsnummer" } }, "eps.contracts.links"],
    "eps.pointers.intentionState": [{ intentionState: "/x" }, "eps.intentions.states"],
    "eps.pointers.event.request": [{ event: { request: "/eventId" } }, "eps.events.request-answered"],
    "eps.pointers.event.settlement": [{ event: { settlement: "/x" } }, "eps.events.intention-sent"],
    "eps.pointers.event.code": [{ event: { code: "/eventType" } }, "eps.events.intention-answered"],
    "eps.pointers.event.type": [{ event: { type: "/x" } }, "eps.events.request-answered"],
  };
  for (const [setting, [pointers, check]] of Object.entries(POINTERS)) {
    it(`blocks on a wrong ${setting}`, async () => {
      const only = [check, "eps.general", "eps.events.members", "eps.events.contract-events-gate"];
      expectOnlyBlocked(
        await runOnSandbox({ ...EPS, ...otherKeys }, { waitFor: 0.01, only, eps: { pointers } }),
        setting,
      );
    });
  }

  it("blocks where the server does not read the reference from our key", async () => {
    const run = await runChanged({}, (target) => {
      Object.assign(target.eps.requests.contract.json, { bankReference: "always the same", unread: "{{reference}}" });
      return { ...target, only: ["eps.requests.other-reference"] };
    });
    expectOnlyBlocked(run, "eps.requests.contract.json");
  });

  it("blocks when test cases are of the wrong kind", async () => {
    const run = await runChanged({}, (target) => {
      const { ready, external, notReady } = target.eps.testCases;
      const uncounted = (one) => ({ ...one, contracts: undefined });
      target.eps.testCases = { ready: uncounted(external), external: uncounted(notReady), notReady: uncounted(ready) };
      return { ...target, ...quick };
    });
    expectOnlyBlocked(run, "eps.testCases.ready", "eps.testCases.external", "eps.testCases.notReady");
  });

  it("blocks when the broker does not act in time", async () => {
    const run = await runChanged({}, (target) => {
      const idle = [{ method: "POST", url: "/broker/answers/nothing" }];
      const triggers = { answer: idle, changeContract: idle, signContract: idle };
      const only = ["*.external-broker", "*-answered", "eps.events.contract-*"];
      return { ...mergeSettings(target, { eps: { triggers } }), waitFor: 0.01, only };
    });
    expectOnlyBlocked(run, "raise waitFor");
  });

  it("is not green with credentials alone", async () => {
    const run = await runChanged({}, ({ baseUrl, eps: { clientId, clientSecret } }) => ({
      baseUrl: `${baseUrl}/v1/`,
      eps: { clientId, clientSecret },
    }));
    expectOnlyBlocked(run, "eps.testCases.ready");
    expect(resultOf(run, "eps.events.list").status).to.equal("passed");
  });

  it("follows no link to an origin that the target does not name", async () => {
    // The target says localhost, and the links say 127.0.0.1.
    const run = await runChanged({ absoluteLinks: true }, (target) => ({
      ...target,
      only: ["eps.contracts.links"],
      baseUrl: target.baseUrl.replace("127.0.0.1", "localhost"),
    }));
    expectOnlyBlocked(run, "add it to origins");
  });
});

describe("EPS: tokens", () => {
  const only = ["eps.requests.repeat", "eps.intentions.change", "eps.general"];

  /** A clock that jumps ahead once it has been read a few times. */
  function jumping(minutes) {
    let readings = 0;
    return () => new Date(Date.now() + ((readings += 1) > 8 ? minutes * 60_000 : 0));
  }

  it("renews a token that has lapsed in mid-run, and sends the refused call again", async () => {
    const options = { only, concurrency: 1 };
    const steady = await runOnSandbox(EPS, options);
    const surprised = await runOnSandbox({ ...EPS, now: jumping(60) }, options);
    expectClean(surprised);
    expect(surprised.requests).to.be.at.least(steady.requests + 2);
  });

  it("renews a token before it lapses", async () => {
    const options = { only: ["eps.requests.repeat"] };
    const steady = await runOnSandbox(EPS, options);
    // Only the suite's clock gains 50 minutes, so no call is refused and the one further request is the renewal.
    const run = await runOnSandbox(EPS, options, { now: jumping(50) });
    expectClean(run);
    expect(run.requests).to.equal(steady.requests + 1);
  });
});

describe("EPS: the preflight", () => {
  const CAUSES = {
    "a wrong secret": [(target) => mergeSettings(target, { eps: { clientSecret: "wrong" } }), /eps\.clientSecret/],
    "no credentials": [({ baseUrl, suite }) => ({ baseUrl, suite }), /set eps\.clientId/],
    "401 to everything": [
      ({ baseUrl, suite }) => ({ baseUrl, suite, headers: { Authorization: "Bearer old" } }),
      /401/,
    ],
    "a client without access": [(target) => mergeSettings(target, { eps: target.eps.clientWithoutAccess }), /403/],
    "a wrong base path": [(target) => ({ ...target, baseUrl: target.baseUrl.replace("/eps", "") }), /check baseUrl/],
    "a wrong token endpoint": [(target) => mergeSettings(target, { eps: { tokenUrl: "/token" } }), /eps\.tokenUrl/],
  };
  for (const [name, [change, cause]] of Object.entries(CAUSES)) {
    it(`ends the run on ${name}`, async () => {
      const run = await runChanged({}, change);
      expect(run).to.include({ verdict: "incomplete" });
      expect(run.cause).to.match(cause);
      expect(run.counts).to.include({ failed: 0, passed: 0, error: 0 });
      expect(run.requests).to.be.at.most(2);
    });
  }

  it("ends the run on a closed port", async () => {
    const sandbox = await startSandbox(EPS);
    await sandbox.close();
    const run = await runSettings(sandbox.target);
    expect(run.verdict).to.equal("incomplete");
    expect(run.cause).to.contain(new URL(sandbox.url).port);
  });
});

describe("EPS: targets", () => {
  it("only reads on production", async () => {
    const methods = new Set();
    const spy = { id: "spy", level: "may", source: "", title: "", service: "" };
    const judge = ({ request }) => void methods.add(`${request.method} ${request.url.pathname.split("/")[1]}`);
    const production = (target) => ({ ...target, permit: undefined, environment: "production" });
    const run = await runChanged({}, production, { rules: [{ ...spy, judge }] });
    expectClean(run);
    expect([...methods]).to.have.members(["GET eps", "POST authentication"]);
    expect(run.results.filter(({ id, status }) => /answered|changed|signed/.test(id) && status !== "not-applicable")).to
      .be.empty;
  });

  it("holds the server to its own OpenAPI file, and the templates too", async () => {
    const only = ["eps.own-file", "eps.requests.read-back", "eps.intentions.read-back", "eps.requests.unknown-id"];
    const run = await runOnSandbox(EPS, { spec: OWN_FILE, only });
    const failed = run.results.filter(({ status }) => status === "failed").map(({ id }) => id);
    const aspects = ["status", "media-type", "response-headers", "response-body"];
    expect(failed).to.have.members(aspects.map((aspect) => `eps.own-file.${aspect}`));
    expect(run.warnings.join()).to.match(/eps\.requests\.contract\.json does not fit.*loanCase/);
  });

  it("has an example whose templates and pointers are the defaults", async () => {
    const { requests, pointers } = parse(readFileSync("examples/targets/eps.yaml", "utf8")).eps;
    const only = ["eps.contracts", "eps.events.intention-answered", "eps.events.request-answered", "*.states"];
    expectClean(await runChanged({}, (target) => ({ ...target, only, eps: { ...target.eps, requests, pointers } })));
  });
});
