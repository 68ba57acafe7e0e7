import { expect } from "chai";
import { XmlDocument } from "libxml2-wasm";
import { junitXml } from "../../harness/reporting/junit.js";
import { ACTIVE_CHARACTERS, EACH, foreignRun, run } from "./samples.js";

/** Evaluates XPath expressions with a parser that refuses what is not well formed. */
function ask(results, ...questions) {
  const document = XmlDocument.fromString(junitXml(results));
  try {
    return questions.map((question) => document.eval(question));
  } finally {
    document.dispose();
  }
}

const TOTALS = ["tests", "failures", "errors", "skipped"].map((name) => `number(/testsuites/@${name})`);
const ELEMENTS = ["testcase", "failure", "error", "skipped"].map((name) => `count(//${name})`);

describe("JUnit", () => {
  it("counts as the results do", () => {
    const all = run(Object.values(EACH));
    expect(ask(all, ...TOTALS)).to.deep.equal([7, 1, 1, 4]);
    expect(ask(all, ...ELEMENTS)).to.deep.equal([7, 1, 1, 4]);
    expect(ask(all, "sum(//testsuite/@tests)", "count(//testsuite)")).to.deep.equal([7, 2]);
  });

  it("says why a test failed or was skipped", () => {
    const [failure, warning] = ask(
      run(Object.values(EACH)),
      "string(//failure)",
      "string(//testcase[starts-with(@name, 'x.warned')]/skipped/@message)",
    );
    expect(failure).to.include("IG 14.3").and.include("400 FORMAT_ERROR").and.include("replay out x.failed");
    expect(warning).to.equal("Warned: No charset");
  });

  it("is never green for an incomplete run, and never blames the target for one", () => {
    const incomplete = [
      run([EACH.passed, EACH.blocked]),
      run([EACH["not-applicable"]]),
      run([EACH.passed], { interrupted: true }),
    ];
    for (const one of incomplete) expect(ask(one, "count(//error)", "count(//failure)")).to.deep.equal([1, 0]);
  });

  it("stays well formed with foreign text", () => {
    expect(ask(foreignRun(), "count(//testcase)", "count(//img)")).to.deep.equal([5, 0]);
    expect(junitXml(foreignRun())).to.not.match(ACTIVE_CHARACTERS);
  });
});
