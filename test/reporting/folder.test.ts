import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createHash } from "node:crypto";
import { join } from "node:path";
import { expect } from "chai";
import { HarStore } from "../../harness/evidence/store.js";
import { outlineOf } from "../../harness/reporting/outline.js";
import { writeOverview, writeReports } from "../../harness/reporting/write.js";
import { EACH, evidenceWith, run, temporaryFolders } from "./samples.js";

describe("a folder of reports", () => {
  const newFolder = temporaryFolders();
  const visible = (folder) => readdirSync(folder).filter((name) => name !== ".written-files.json");
  const write = async (folder, formats, own = {}) => {
    await writeReports({ results: run([EACH.passed], own), evidence: evidenceWith() }, folder, formats);
    if (formats.includes("har") && own.mode !== "audit") new HarStore(join(folder, "traffic.har")).close(true);
  };

  it("gets the whole results as indented JSON, however many requirements there are", async () => {
    for (const listed of [[], [EACH.passed], Object.values(EACH)]) {
      const [folder, results] = [newFolder(), run(listed, { warnings: ['\n  "results": ['] })];
      await writeReports({ results, evidence: evidenceWith() }, folder, []);
      expect(readFileSync(join(folder, "results.json"), "utf8")).to.equal(`${JSON.stringify(results, null, 2)}\n`);
    }
  });

  it("loses the reports of the run before that this run did not ask for", async () => {
    const folder = newFolder();
    await write(folder, ["junit", "html", "har"]);
    expect(visible(folder)).to.have.members(["results.json", "junit.xml", "statement.html", "traffic.har"]);
    await write(folder, []);
    expect(visible(folder)).to.deep.equal(["results.json"]);
  });

  it("keeps files that the tool did not write, or that someone has changed", async () => {
    const folder = newFolder();
    writeFileSync(join(folder, "statement.html"), "mine");
    await write(folder, ["junit", "har"]);
    for (const name of ["junit.xml", "traffic.har"]) writeFileSync(join(folder, name), "mine");
    await write(folder, []);
    expect(visible(folder)).to.have.members(["results.json", "junit.xml", "statement.html", "traffic.har"]);
  });

  it("keeps the HAR that an audit is reading", async () => {
    const folder = newFolder();
    await write(folder, ["har"]);
    const inputs = [{ file: join(folder, "traffic.har"), firstEntry: 0, entries: 0, skipped: 0 }];
    await write(folder, [], { mode: "audit", inputs });
    expect(visible(folder)).to.include("traffic.har");
  });

  it("does not let a manifest name other files, and survives a damaged one", async () => {
    const parent = newFolder();
    const folder = join(parent, "out");
    mkdirSync(folder);
    const names = ["../notes.txt", "notes.txt", "allure-results/../notes.txt"];
    for (const name of names) writeFileSync(join(folder, name), "mine");
    const hash = createHash("sha256").update("mine").digest("base64url");
    for (const manifest of [JSON.stringify(Object.fromEntries(names.map((name) => [name, hash]))), "{"]) {
      writeFileSync(join(folder, ".written-files.json"), manifest);
      await write(folder, []);
      expect(names.filter((name) => !existsSync(join(folder, name)))).to.be.empty;
    }
  });

  it("sums up many targets, and drops a matrix that is out of date", async () => {
    const folder = newFolder();
    const runs = [run([EACH.passed], { name: "a" }), run([EACH.failed], { name: "b" })];
    const placed = runs.map((results) => ({ folder: join(folder, results.target.name), results: outlineOf(results) }));
    await writeOverview(placed, folder, ["html"]);
    expect(visible(folder)).to.have.members(["matrix.html", "summary.json"]);
    const summary = JSON.parse(readFileSync(join(folder, "summary.json"), "utf8"));
    expect(summary.verdict).to.equal("nonconformant");
    expect(summary.targets[1]).to.deep.include({
      name: "b",
      folder: "b",
      counts: runs[1].counts,
      failed: ["x.failed"],
    });
    await writeOverview(placed, folder, ["json"]);
    expect(visible(folder)).to.deep.equal(["summary.json"]);
  });
});
