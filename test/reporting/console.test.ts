import { stripVTControlCharacters } from "node:util";
import { expect } from "chai";
import { createProgress, formatRun, formatRuns, usesColour } from "../../harness/reporting/console.js";
import { markupText, plainText } from "../../harness/reporting/escape.js";
import { ACTIVE_CHARACTERS, EACH, finding, FOREIGN, foreignRun, result, run } from "./samples.js";

function output(own = {}) {
  const stream = { text: "", write: (text) => (stream.text += text), ...own };
  return stream;
}

describe("escaping", () => {
  it("spells out what would act, and leaves other text alone", () => {
    expect(plainText("a\x1b[0m\n\u202e\ud800")).to.equal("a\\u001b[0m\\n\\u202e\\ud800");
    expect(plainText("Åse Müller 😀 €")).to.equal("Åse Müller 😀 €");
    expect(markupText(`<a b="c">&'\n\0`)).to.equal("&lt;a b=&quot;c&quot;&gt;&amp;&#39;\n\\u0000");
  });
});

describe("formatRun", () => {
  it("shows a failure with all that is needed to see it again, then the verdict", () => {
    const text = formatRun(run(Object.values(EACH)), { folder: "out", reports: ["junit"] });
    for (const part of ["FAILED  x.failed", "IG 14.3 (MUST)", "400 FORMAT_ERROR", '{"amount":"1.001"}', "curl --url"]) {
      expect(text).to.include(part);
    }
    expect(text).to.include("replay out x.failed").and.include("WARNED  x.warned").and.include("ERROR  x.error");
    expect(text.split("\n").slice(-5)).to.deep.equal([
      "NONCONFORMANT  Test Bank (Berlin Group)",
      "7 requirements: 1 passed, 1 failed, 1 warned, 1 waived, 1 blocked, 1 not applicable, 1 tool error",
      "2 requests in 1.5 s, seed 4711",
      "Reports in out: results.json, junit.xml",
      "",
    ]);
  });

  it("folds the findings of one cause, and shows the smallest request", () => {
    const findings = Array.from({ length: 31 }, (_, at) => {
      const request = { ...finding().request, body: "x".repeat(40 - at) };
      return finding({ message: "X-Request-ID is missing", operation: `op${at}`, count: 100, request });
    });
    const text = formatRun(run([result("x.id", { findings })]));
    expect(text.match(/X-Request-ID is missing.*/g)).to.deep.equal([
      "X-Request-ID is missing (3,100 times on 31 operations)",
    ]);
    expect(text)
      .to.include("op30, op0, op1 and 28 more")
      .and.match(/Body +x{10}\n/);
  });

  it("folds blocked requirements by cause", () => {
    const untested = [{ reason: "No consent", blockedBy: "x.failed" }];
    const text = formatRun(run([EACH.failed, ...[..."abcde"].map((id) => result(id, { untested }))]));
    expect(text.match(/BLOCKED.*/g)).to.deep.equal(["BLOCKED  No consent"]);
    expect(text).to.include("a, b, c and 2 more");
  });

  it("gives only the cause and the verdict when nothing was tested", () => {
    const text = formatRun(run([EACH.blocked], { cause: "The port is closed." }), { folder: "out" });
    expect(text).to.equal("The port is closed.\nINCOMPLETE  Test Bank\n");
  });

  it("names stale waivers, warnings, leftovers and a partial selection", () => {
    const text = formatRun(
      run([EACH.passed], {
        waivers: [{ check: "x.passed", reason: "Ticket 9", state: "stale" }],
        warnings: ["A pattern was ignored."],
        created: { payment: { created: 5, removed: 2 }, consent: { created: 1, removed: 1 } },
        selection: { only: ["x.passed"], skip: [], leftOut: 6 },
      }),
    );
    expect(text).to.include("Stale waiver: x.passed").and.include("Warning: A pattern was ignored.");
    expect(text).to.include("Left at the bank: payment: 3 of 5 created\n").and.include("6 requirements left out");
  });

  it("keeps foreign text from acting or from starting a line", () => {
    for (const text of [
      formatRun(foreignRun(), { folder: FOREIGN }),
      formatRuns([foreignRun()], { folder: FOREIGN }),
    ]) {
      expect(text)
        .to.not.match(ACTIVE_CHARACTERS)
        .and.not.match(/^\s*::error/m);
    }
  });

  it("says the same in colour", () => {
    const all = run(Object.values(EACH));
    const coloured = formatRun(all, { colour: true });
    expect(coloured).to.include("\x1b[");
    expect(stripVTControlCharacters(coloured)).to.equal(formatRun(all));
  });
});

describe("formatRuns", () => {
  it("has a row for each target", () => {
    const text = formatRuns([run([EACH.passed], { name: "a" }), run([EACH.failed, EACH.passed], { name: "b" })]);
    expect(text)
      .to.match(/^a +conformant +1 +0 /m)
      .and.match(/^b +nonconformant +1 +1 /m);
    expect(text).to.include("2 targets: 1 conformant, 1 nonconformant");
  });
});

describe("progress", () => {
  let environment;
  beforeEach(() => {
    environment = process.env;
    process.env = { TERM: "xterm" };
  });
  afterEach(() => (process.env = environment));

  it("writes plain lines into a pipe", () => {
    const stream = output();
    const progress = createProgress(stream);
    progress.start("a", { requirements: 2, requests: () => 0 });
    progress.start(FOREIGN, { requirements: 1, requests: () => 0 });
    progress.result("a", EACH.passed);
    progress.result("a", EACH.failed);
    progress.stop();
    expect(stream.text).to.include("Testing a: 2 requirements\n").and.include("  failed x.failed (a)\n");
    expect(stream.text).to.not.match(ACTIVE_CHARACTERS).and.not.include("x.passed");
  });

  it("keeps to one line of a terminal, adds up the targets, and clears it", () => {
    const stream = output({ isTTY: true, columns: 50 });
    const progress = createProgress(stream);
    progress.start("a".repeat(99), { requirements: 1, requests: () => 7 });
    progress.result("a".repeat(99), EACH.failed);
    progress.start("b", { requirements: 2, requests: () => 3 });
    progress.stop();
    const frames = stream.text.split("\r\x1b[2K");
    expect(frames.at(-2)).to.include("1/3 requirements, 1 failed, 10 requests");
    expect(frames.at(-1)).to.equal("");
    expect(frames.filter((frame) => frame.length >= 50 || frame.includes("\n"))).to.be.empty;
  });

  it("honours NO_COLOR and FORCE_COLOR", () => {
    const cases = [
      [true, {}, true],
      [false, {}, false],
      [true, { NO_COLOR: "1" }, false],
      [true, { NO_COLOR: "" }, true],
      [true, { TERM: "dumb" }, false],
      [false, { FORCE_COLOR: "1" }, true],
      [true, { FORCE_COLOR: "0" }, false],
    ];
    for (const [isTTY, env, expected] of cases)
      expect(usesColour({ isTTY }, env), JSON.stringify(env)).to.equal(expected);
  });
});
