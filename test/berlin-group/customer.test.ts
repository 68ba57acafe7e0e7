import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { expect } from "chai";
import { findChromium } from "../../harness/customer/browser.js";
import { startSandbox } from "../../sandbox/index.js";
import { MAIN } from "../support/command.js";
import { scratchFolder } from "../support/files.js";
import { expectClean, resultOf, runSettings } from "../support/runs.js";

describe("The customer", () => {
  const folder = scratchFolder();
  const only = ["bg.redirect.confirmation", "bg.accounts.list"];
  let sandbox;
  before(async () => (sandbox = await startSandbox({ variations: ["bg.confirmation-call"] })));
  after(() => sandbox.close());

  const runWith = (customer, settings = {}) => runSettings({ ...sandbox.target, only, customer, ...settings });
  const form = () =>
    new URLSearchParams({
      ...sandbox.target.berlinGroup.psu,
      psuId: sandbox.target.berlinGroup.psu.id,
      decision: "approve",
    });
  const steps = [
    { fill: "#psu-id", with: "{{psuId}}" },
    { fill: "#password", with: "{{password}}" },
    { fill: "#otp", with: "{{otp}}" },
    { click: "#{{decision}}" },
  ];

  it("logs in on the sandbox's page in Chromium", async function () {
    if (!findChromium()) this.skip();
    const run = await runWith({ browser: { steps } }, { only: [...only, "bg.sca.denied"], waitFor: 5 });
    expectClean(run);
    expect(run.counts.passed).to.equal(3);
  });

  it("blocks, and names the step, when the page is not as declared", async function () {
    if (!findChromium()) this.skip();
    const run = await runWith(
      { browser: { steps: [{ click: "#no-such-button" }] } },
      { only: ["bg.accounts.list"], timeout: 1 },
    );
    expect(resultOf(run, "bg.accounts.list")).to.include({ status: "blocked" });
    expect(resultOf(run, "bg.accounts.list").reason).to.match(/browser steps stopped/);
  });

  it("is played by a module", async () => {
    const post = `fetch(link, { method: "POST", redirect: "manual", body: new URLSearchParams({ ...variables, decision }) })`;
    folder.save(
      "customer.mjs",
      `export default async ({ link, decision, variables }) => (await ${post}).headers.get("location");`,
    );
    const run = await runWith({ module: folder.path("customer.mjs") });
    expectClean(run);
    expect(run.counts.passed).to.equal(2);
  });

  it("is a person who is given the link and pastes where it ends", async () => {
    folder.save("person.yaml", { ...sandbox.target, only, customer: { person: true } });
    const child = spawn(process.execPath, [MAIN, "run", "person.yaml", "--out", "out", "--report", "json"], {
      cwd: folder.path(),
    });
    const exited = once(child, "exit");
    for await (const line of createInterface({ input: child.stderr })) {
      if (!line.trim().startsWith(sandbox.url)) continue;
      const answer = await fetch(line.trim(), { method: "POST", body: form(), redirect: "manual" });
      child.stdin.write(`${answer.headers.get("location")}\n`);
    }
    expect(await exited).to.deep.equal([0, null]);
    expect(folder.json("out/results.json").counts.passed).to.equal(2);
  });

  it("blocks when nobody is at the terminal", async () => {
    folder.save("nobody.yaml", { ...sandbox.target, only, customer: { person: true } });
    const { code, stdout } = await folder.run("run", "nobody.yaml", "--report", "json");
    expect(code).to.equal(3);
    expect(stdout).to.include("Nobody answered");
  });
});
