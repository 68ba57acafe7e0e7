import { appendFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { writeReports } from "../../harness/reporting/write.js";
import { EACH, evidenceWith, result, run, temporaryFolders } from "./samples.js";

const read = (...path) => readFileSync(join(...path), "utf8");

function testsIn(folder) {
  const files = readdirSync(join(folder, "allure-results")).filter((name) => name.endsWith("-result.json"));
  return files.map((name) => JSON.parse(read(folder, "allure-results", name)));
}

/** A data file that is embedded in the single-file report. */
function embedded(folder, name) {
  const [, base64] = read(folder, "allure-report.html").match(new RegExp(`"${name}", ?"([^"]*)"`));
  return JSON.parse(Buffer.from(base64, "base64").toString());
}

function attachmentsOf({ attachments, steps }) {
  return [...attachments, ...steps.flatMap(attachmentsOf)];
}

describe("Allure", () => {
  const newFolder = temporaryFolders();
  const write = (folder, results, text) => writeReports({ results, evidence: evidenceWith(text) }, folder, ["allure"]);
  const processState = () => [process.listenerCount("uncaughtException"), globalThis.allureTestRuntime];
  let first, second, stateBefore;

  before(async () => {
    [first, second, stateBefore] = [newFolder(), newFolder(), processState()];
    await Promise.all([
      write(first, run(Object.values(EACH))),
      write(second, run([EACH.passed, EACH.failed], { name: "Other Bank" }), "of the other bank"),
    ]);
  });

  it("tells all seven statuses apart, with one plain pass and one failure", () => {
    expect(
      testsIn(first).map(({ status = "unknown", name }) => `${status} ${name.replace(/Title.*/, "")}`.trim()),
    ).to.have.members([
      "passed",
      "failed",
      "broken [warned]",
      "broken [tool error]",
      "unknown [blocked]",
      "skipped [waived]",
      "skipped [not applicable]",
    ]);
    expect(embedded(first, "widgets/statistic.json")).to.include({ total: 7, passed: 1, failed: 1, unknown: 1 });
    const { roots, nodes } = embedded(first, "widgets/categories.json");
    const categories = roots.map((id) => nodes[id].name.match(/^[\w ]+/)[0]);
    expect(categories).to.have.members([
      "Failed",
      "Tool error",
      "Warned",
      "Blocked",
      "Waived",
      "Not applicable to this target",
    ]);
  });

  it("gives a test its group, severity and clause, and the run its environment", () => {
    const { labels } = testsIn(first).find(({ status }) => status === "failed");
    expect(Object.fromEntries(labels.map(({ name, value }) => [name, value]))).to.include({
      parentSuite: "Berlin Group: Test Bank",
      suite: "Payments",
      severity: "critical",
      clause: "IG 14.3",
    });
    expect(read(first, "allure-results", "environment.properties")).to.include("Seed=4711");
  });

  it("attaches exchanges to passes and failures, as they were sent, with no file used twice", () => {
    const tests = testsIn(first).filter(({ status }) => status === "passed" || status === "failed");
    for (const test of tests) {
      expect(read(first, "allure-results", attachmentsOf(test)[0].source)).to.include('"amount": 10.10');
    }
    const sources = testsIn(first)
      .flatMap(attachmentsOf)
      .map(({ source }) => source);
    expect(new Set(sources).size).to.equal(sources.length);
  });

  it("has no analytics, and a policy that comes before any script", () => {
    const html = read(first, "allure-report.html");
    expect(/googletagmanager|gtag\(|(src|href)="https?:/.exec(html)).to.equal(null);
    expect(html.slice(0, html.indexOf("<script"))).to.include(`content="default-src 'unsafe-inline' data: blob:;`);
  });

  it("keeps targets that are written at once apart, and leaves the process as it was", () => {
    const [ours, theirs] = [testsIn(first), testsIn(second)];
    expect(theirs.map(({ fullName }) => fullName)).to.have.members(["Other Bank: x.passed", "Other Bank: x.failed"]);
    expect(read(second, "allure-results", attachmentsOf(theirs[0])[0].source)).to.include("of the other bank");
    expect(new Set([...ours, ...theirs].map(({ historyId }) => historyId)).size).to.equal(9);
    expect(processState()).to.deep.equal(stateBefore);
  });

  it("writes a report of a run with no requirements", async () => {
    const folder = newFolder();
    await write(folder, run([]));
    expect(embedded(folder, "widgets/statistic.json").total).to.equal(0);
  });

  it("shows only the new tests of a second run, each with its history", async () => {
    const { historyId } = testsIn(second).find(({ status }) => status === "failed");
    writeFileSync(join(second, "allure-results", "mine-result.json"), '{"name":"mine"}');
    appendFileSync(join(second, "allure-history.jsonl"), '{"cut short');
    await write(second, run([result("x.failed", { title: "Reworded" })], { name: "Other Bank" }));

    const tests = testsIn(second);
    expect(tests.map(({ name }) => name)).to.have.members(["mine", "Reworded (x.failed)"]);
    expect(tests.map((test) => test.historyId)).to.include(historyId);
    expect(embedded(second, "widgets/statistic.json")).to.include({ total: 1, passed: 1 });
    const [id] = embedded(second, "widgets/nav.json");
    expect(embedded(second, `data/test-results/${id}.json`).history.map(({ status }) => status)).to.deep.equal([
      "failed",
    ]);
  });
});
