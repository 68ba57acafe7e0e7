import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import Mocha from "mocha";
import { registerSuites } from "../../harness/reporting/register.js";
import { startSandbox } from "../../sandbox/index.js";
import { SUITES } from "../../suites/registry.js";
import { temporaryFolders } from "./samples.js";

/** Registers a target in a Mocha of its own, as a user's test file would, and runs that. */
async function inMocha(target, options = {}, grep = /./) {
  const root = new Mocha.Suite("", new Mocha.Context());
  const saved = { describe, it, after };
  const ui = {};
  Mocha.interfaces.bdd(root);
  root.emit("pre-require", ui, "user.test.js", { options: {}, isWorker: false });
  Object.assign(globalThis, { describe: ui.describe, it: ui.it, after: ui.after });
  try {
    await registerSuites(SUITES, { seed: 1, cases: 1, ...target }, options);
  } finally {
    Object.assign(globalThis, saved);
  }
  const seen = { pass: [], pending: [], fail: [] };
  const runner = new Mocha.Runner(root).grep(grep);
  for (const [event, list] of Object.entries(seen)) {
    runner.on(event, (test, error) => list.push(`${test.fullTitle()} ${error?.message ?? ""}`));
  }
  await new Promise((resolve) => runner.run(resolve));
  runner.dispose();
  return seen;
}

describe("registerSuites", () => {
  const newFolder = temporaryFolders();
  let sandbox, closed;

  before(async () => {
    sandbox = await startSandbox({ suite: "openapi", faults: ["name-limit-one-over", "iban-checksum-skipped"] });
    const stopped = await startSandbox({ suite: "openapi" });
    await stopped.close();
    closed = stopped.target;
  });
  after(() => sandbox.close());

  it("makes each requirement a test, and writes the reports before Mocha ends", async () => {
    const out = newFolder();
    const only = ["type", "length", "banking-value"].map((name) => `openapi.refusal.${name}`);
    const seen = await inMocha(sandbox.target, { out, reports: ["allure"], flags: { only } });
    expect(Object.values(seen).map((list) => list.length)).to.deep.equal([1, 1, 1]);
    expect(seen.pass[0]).to.include("openapi sandbox").and.include("(openapi.refusal.type)");
    expect(seen.pending[0]).to.include("[warned]");
    expect(seen.fail[0]).to.include("(openapi.refusal.length)").and.include("Clause").and.include("curl");
    expect(existsSync(join(out, "allure-report.html"))).to.be.true;
  });

  it("is red, once, when the target cannot be reached, also under --grep", async () => {
    const seen = await inMocha(closed, {}, /openapi\.refusal\.type/);
    expect(seen.pass).to.be.empty;
    expect(seen.pending).to.have.length(1);
    expect(seen.fail).to.have.length(1);
    expect(seen.fail[0]).to.include("Incomplete: ");
  });

  it("is red, once, when the run cannot start", async () => {
    const seen = await inMocha({ ...sandbox.target, spec: join(newFolder(), "none.yaml") });
    expect(seen.fail).to.have.length(1);
    expect(seen.fail[0]).to.include("none.yaml: no such file");
  });
});
