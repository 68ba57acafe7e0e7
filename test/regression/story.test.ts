import { expect } from "chai";
import { parse } from "yaml";
import { startSandbox } from "../../sandbox/index.js";
import { scratchFolder } from "../support/files.js";

const only = ["bg.accounts.list", "bg.accounts.balances", "bg.schema.response-body", "bg.payments.amount-invalid"];

describe("A bank over several nights", () => {
  const folder = scratchFolder();
  let sandbox;
  const stop = () => sandbox?.close();
  after(stop);

  async function bankWith(...faults) {
    await stop();
    sandbox = await startSandbox({ faults });
    folder.save("bank.yaml", { ...sandbox.target, only });
  }
  const night = (out, ...flags) => folder.run("run", "bank.yaml", "--report", "json", "--out", out, ...flags);
  const statusOf = (out, id) => folder.json(`${out}/results.json`).results.find((result) => result.id === id);

  it("is red with two faults", async () => {
    await bankWith("bg.amounts-as-numbers", "bg.amount-decimals-unchecked");
    const { code, stdout } = await night("red");
    expect(code).to.equal(1);
    expect(stdout).to.include("amount is a JSON number").and.include("IG 14.3").and.include("curl ");
    expect(stdout).to.include("psd2-conformance replay red/results.json bg.payments.amount-invalid");
  });

  it("shows a finding again on replay, with its set-up steps", async () => {
    const { code, stdout } = await folder.run("replay", "red", "bg.schema.response-body");
    expect(code).to.equal(1);
    expect(stdout).to.match(/STILL THERE[^]*POST \S+\/v1\/consents -> 201[^]*\/balances -> 200/);
  });

  it("is waived to green, whatever the seed", async () => {
    expect((await night("first", "--update-waivers")).code).to.equal(0);
    folder.save(
      "bank.waivers.yaml",
      `# Reviewed\n${folder.read("bank.waivers.yaml").replace(/reason: .*/, "reason: Ticket 12")}`,
    );
    expect((await night("green")).code).to.equal(0);
    expect(folder.json("green/results.json").counts).to.include({ waived: 2, failed: 0 });
  });

  it("is red for a new fault alone, also under a waived rule", async () => {
    await bankWith("bg.amounts-as-numbers", "bg.amount-decimals-unchecked", "bg.account-currency-missing");
    expect((await night("worse")).code).to.equal(1);
    const open = statusOf("worse", "bg.schema.response-body").findings.filter(({ waived }) => !waived);
    expect([...new Set(open.map(({ message }) => message))]).to.deep.equal(["currency is missing; it is mandatory"]);
    expect(folder.json("worse/results.json").counts).to.include({ waived: 1, failed: 1 });
  });

  it("has that one regression in the comparison, in each format", async () => {
    const [json, text, markdown] = await Promise.all(
      ["json", "text", "markdown"].map((format) =>
        folder.run("compare", "green", "worse/results.json", "--format", format),
      ),
    );
    expect([json.code, text.code, markdown.code]).to.deep.equal([1, 1, 1]);
    const comparison = JSON.parse(json.stdout);
    expect(comparison.new.map(({ pointer }) => pointer)).to.deep.equal(["/accounts/*/currency"]);
    expect(comparison.fixed).to.be.empty;
    expect(text.stdout).to.include("Regression: 1 new, 0 fixed");
    expect(markdown.stdout).to.include("| fails | `berlin-group sandbox` | `bg.schema.response-body` |");
  });

  it("has its waivers reported as stale once it is fixed", async () => {
    await bankWith();
    const { code, stdout } = await night("fixed");
    expect(code).to.equal(0);
    expect(stdout).to.match(/stale/i);
    const stale = folder.json("fixed/results.json").waivers.filter(({ state }) => state === "stale");
    expect(stale).to.have.length(parse(folder.read("bank.waivers.yaml")).waivers.length);
    const comparison = await folder.run("compare", "worse", "fixed", "--json");
    expect(comparison.code).to.equal(0);
    expect(JSON.parse(comparison.stdout).unchanged).to.be.empty;
  });

  it("no longer shows the old findings on replay", async () => {
    const { code, stdout } = await folder.run("replay", "red/results.json");
    expect(code).to.equal(0);
    expect(stdout.match(/^GONE/gm)).to.have.length(2);
  });

  it("drops stale waivers on an update, and keeps the comments", async () => {
    await night("tidy", "--update-waivers");
    expect(parse(folder.read("bank.waivers.yaml")).waivers).to.be.empty;
    expect(folder.read("bank.waivers.yaml")).to.include("# Reviewed");
  });

  it("does not take a dead bank for a fixed one", async () => {
    await stop();
    sandbox = undefined;
    expect((await night("dead")).code).to.equal(3);
    const comparison = await folder.run("compare", "red", "dead", "--json");
    expect(comparison.code).to.equal(3);
    expect(JSON.parse(comparison.stdout).fixed).to.be.empty;
    expect((await folder.run("replay", "red")).code).to.equal(3);
  });
});
