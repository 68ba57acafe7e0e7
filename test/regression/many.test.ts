import { existsSync, mkdirSync } from "node:fs";
import { expect } from "chai";
import { identityOf } from "../../harness/runner/results.js";
import { folderNames } from "../../harness/target/folder.js";
import { startSandbox } from "../../sandbox/index.js";
import { scratchFolder } from "../support/files.js";

const only = [
  "bg.payments.*-invalid",
  "bg.accounts.balances",
  "bg.consents.replacement",
  "bg.http.request-id",
  "bg.schema.response-body",
];

function findingsOf({ results }) {
  return results.map(({ id, status, findings }) => [id, status, [...new Set(findings.map(identityOf))].sort()]);
}

describe("Shards and folders of targets", () => {
  const folder = scratchFolder();
  const quickly = (...args) => folder.run(...args, "--report", "json,har");
  let good, faulty;

  before(async () => {
    const dead = await startSandbox();
    await dead.close();
    [good, faulty] = await Promise.all([
      startSandbox(),
      startSandbox({ faults: ["bg.iban-checksum-skipped", "bg.request-id-missing", "bg.amounts-as-numbers"] }),
    ]);
    mkdirSync(folder.path("targets"));
    folder.save("targets/good.yaml", { ...good.target, name: "../../Good Bank", only });
    folder.save("targets/faulty.yaml", { ...faulty.target, name: "faulty", only });
    folder.save("targets/dead.yaml", { ...dead.target, name: "dead", only });
    folder.save("targets/good.waivers.yaml", "waivers:\n");
  });
  after(() => Promise.all([good.close(), faulty.close()]));

  it("gives the findings of one run when the shards of a target are merged", async () => {
    await quickly("run", "targets/faulty.yaml", "--seed", "5", "--out", "whole");
    await Promise.all(
      [1, 2].map((index) =>
        quickly("run", "targets/faulty.yaml", "--seed", "5", "--shard", `${index}/2`, "--out", `parts/${index}`),
      ),
    );
    expect((await quickly("merge", "parts", "--out", "merged")).code).to.equal(1);
    const merged = folder.json("merged/results.json");
    expect(findingsOf(merged)).to.deep.equal(findingsOf(folder.json("whole/results.json")));
    const { entries } = folder.json("merged/traffic.har").log;
    expect(entries).to.have.length(merged.requests);
    for (const { request } of merged.results.flatMap(({ findings }) => findings))
      expect(entries[request.entry].request.url).to.equal(request.url);
  });

  it("refuses to merge when a shard is missing", async () => {
    const { code, stderr } = await folder.run("merge", "parts/2", "--out", "partial");
    expect([code, stderr]).to.deep.equal([2, "Missing: shard 1/2. Nothing was merged.\n"]);
    expect(existsSync(folder.path("partial"))).to.be.false;
  });

  const verdicts = (out) =>
    folder.json(`${out}/summary.json`).targets.map(({ folder: name, verdict }) => [name, verdict]);
  const expected = [
    ["dead", "incomplete"],
    ["faulty", "nonconformant"],
    ["good-bank", "conformant"],
  ];

  it("tests a folder of targets, of which a dead one stops no other", async () => {
    expect((await quickly("run", "targets", "--out", "all")).code).to.equal(1);
    expect(verdicts("all")).to.deep.equal(expected);
  });

  it("deals whole targets to shards, and merges them", async () => {
    await Promise.all(
      [1, 2].map((index) => quickly("run", "targets", "--shard", `${index}/2`, "--out", `dealt/${index}`)),
    );
    expect((await quickly("merge", "dealt/1", "dealt/2", "--out", "joined")).code).to.equal(1);
    expect(verdicts("joined")).to.deep.equal(expected);
    expect((await folder.run("compare", "all", "joined", "--json").then(({ stdout }) => JSON.parse(stdout))).new).to.be
      .empty;
    expect((await folder.run("merge", "dealt/1")).code).to.equal(2);
  });

  it("leaves no mark of an earlier shard in a folder that a whole run reuses", async () => {
    const isMarked = () => existsSync(folder.path("reused/shard.json"));
    await quickly("run", "targets", "--shard", "2/3", "--out", "reused");
    expect(isMarked()).to.be.true;
    await quickly("run", "targets/faulty.yaml", "--out", "reused");
    expect(isMarked()).to.be.false;
  });

  it("gives each target a folder of its own, whatever its name", () => {
    expect(folderNames(["Ünï Bank", "uni bank", "..", "CON", "/etc/passwd"])).to.deep.equal([
      "uni-bank",
      "uni-bank-2",
      "target",
      "con-target",
      "etc-passwd",
    ]);
  });
});
