import { expect } from "chai";
import { matrixHtml } from "../../harness/reporting/html/matrix.js";
import { statementHtml } from "../../harness/reporting/html/statement.js";
import { ACTIVE_CHARACTERS, EACH, evidenceWith, finding, FOREIGN, foreignRun, result, run } from "./samples.js";

const statement = (results, text) => statementHtml({ results, evidence: evidenceWith(text) }, true);
const textOf = (html) => html.replace(/<style>.*<\/style>/s, "").replace(/(<[^>]*>|\s)+/g, " ");
const all = (html, pattern) => [...html.matchAll(pattern)].map(([, found]) => found);

describe("the statement of conformance", () => {
  const html = statement(run(Object.values(EACH)));

  it("states the verdict, the run, the counts and what it is not", () => {
    const parts = ["Nonconformant", "failed 1 of 4 requirements tested", "Seed 4711", "psd2-conformance 1.2.3"];
    const counts = "1 Passed 1 Failed 1 Warned 1 Waived 1 Blocked 1 Tool error 1 Not applicable";
    for (const part of [...parts, counts, "not an official certificate"]) expect(textOf(html)).to.include(part);
  });

  it("has each requirement with its clause and evidence, the waivers, and what was not tested", () => {
    expect(all(html, /<tr id="([^"]*)"/g)).to.have.members(Object.values(EACH).map(({ id }) => id));
    expect(textOf(html)).to.include("x.passed IG 14.3 MUST 3 cases judged #0 POST /v1/payments/0 → 201");
    expect(textOf(html)).to.match(
      /Waivers .*Ticket 12 2030-01-01 What was not tested .*No consent .*No cards .*All requirements/,
    );
  });

  it("shows the exchange that has the fault, not only the request that set it up", () => {
    const findings = [finding({ entries: [0, 5], setup: [1] })];
    const text = textOf(statement(run([result("x.read-back", { findings })])));
    expect(text).to.include("Request POST http://127.0.0.1/v1/payments Body").and.include("Request #5");
  });

  it("links only to places in itself", () => {
    const ids = all(html, / id="([^"]*)"/g).map((id) => `#${id}`);
    expect([...ids, "data:,"]).to.include.members(all(html, /(?:href|src)="([^"]*)"/g));
  });

  it("says beside the verdict that a run was partial, waived or incomplete", () => {
    const selection = { only: ["x.*"], skip: [], leftOut: 40 };
    expect(textOf(statement(run([EACH.passed, EACH.waived], { selection })))).to.match(
      /Conformant partial test, with waivers .* This is a partial run: 40 requirements left out \(only x\.\*\)/,
    );
    const stopped = textOf(statement(run([EACH.passed], { cause: "The server died." })));
    expect(stopped).to.include("Incomplete This run does not show conformance. The server died.");
    expect(stopped).to.not.include("Every requirement");
  });
});

describe("the matrix", () => {
  it("has a cell for each target and requirement, and links a finding to its statement", () => {
    const [a, b] = [run([EACH.passed, EACH.failed], { name: "a" }), run([EACH.passed], { name: "b" })];
    const html = matrixHtml([
      { folder: "a #1", results: a },
      { folder: "b", results: b },
    ]);
    const rows = all(html, /<\/small><\/th>(<td(?! class="bar").*)<\/tr>/g);
    expect(rows.map((row) => all(row, /<td(?: class="(\w+)")?>/g))).to.deep.equal([
      ["failed", undefined],
      ["passed", "passed"],
    ]);
    expect(html).to.include('href="a%20%231/statement.html#finding-x.failed"');
    expect(statement(a)).to.include('id="finding-x.failed"');
  });
});

describe("foreign text in a page", () => {
  it("stays text", () => {
    for (const html of [statement(foreignRun(), FOREIGN), matrixHtml([{ folder: FOREIGN, results: foreignRun() }])]) {
      expect(html)
        .to.include("&lt;/script&gt;&lt;img")
        .and.not.match(/<\/?(script|img)|onerror="/);
      expect(html).to.not.match(ACTIVE_CHARACTERS);
    }
  });
});
