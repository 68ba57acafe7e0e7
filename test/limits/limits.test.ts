import { readFileSync, truncateSync } from "node:fs";
import { expect } from "chai";
import { auditFiles } from "../../harness/audit/audit.js";
import { loadContract } from "../../harness/contract/load.js";
import { LIMITS, megabytes } from "../../harness/input/limits.js";
import { loadTarget } from "../../harness/target/load.js";
import { SUITES } from "../../suites/registry.js";
import { scratchFolder } from "../support/files.js";
import { runThroughProxy, startProxy, withJson } from "../support/proxy.js";
import { refusalOf } from "../support/refusal.js";
import { runSettings } from "../support/runs.js";

const READERS = {
  settingsFileBytes: (file) => loadTarget(SUITES, file),
  contractFileBytes: loadContract,
  harFileBytes: (file) => auditFiles(SUITES, [file]),
};

describe("limits", () => {
  const { path, save } = scratchFolder();

  for (const [limit, read] of Object.entries(READERS)) {
    it(`refuses a file past ${limit}, a folder and a device`, async () => {
      const file = save(`${limit}.json`, "{}");
      truncateSync(file, LIMITS[limit] + 1);
      expect(await refusalOf(read(file))).to.include(`over the limit of ${megabytes(LIMITS[limit])}`);
      expect(await refusalOf(read(path()))).to.include("a folder");
      if (process.platform !== "win32") expect(await refusalOf(read("/dev/zero"))).to.include("a device");
    });
  }

  const DEEP = {
    "a.json": `{"a":${"[".repeat(50_000)}${"]".repeat(50_000)}}`,
    "after-a-quote-in-a-comment.json": `// "\n{"a":${"[".repeat(50_000)}`,
    "flow.yaml": `a: ${"[".repeat(50_000)}`,
    "flow-with-values.yaml": `a: ${"[1, ".repeat(5000)}${"]".repeat(5000)}`,
    "block.yaml": Array.from({ length: 300 }, (_, level) => `${" ".repeat(level)}a:`).join("\n"),
    "list.yaml": `a:\n${"- ".repeat(5000)}b`,
  };
  for (const [name, text] of Object.entries(DEEP)) {
    it(`refuses the nesting of ${name}`, async () => {
      for (const read of [READERS.settingsFileBytes, READERS.contractFileBytes])
        expect(await refusalOf(read(save(name, text)))).to.include(`limit of ${LIMITS.nesting} levels`);
    });
  }

  it("refuses aliases that expand without measure", async () => {
    const levels = Array.from({ length: 12 }, (_, at) => `a${at + 1}: &a${at + 1} [${Array(9).fill(`*a${at}`)}]`);
    const file = save("aliases.yaml", ["a0: &a0 [x]", ...levels].join("\n"));
    expect(await refusalOf(loadTarget(SUITES, file))).to.include(`limit of ${LIMITS.yamlAliases} times`);
    expect(await refusalOf(loadContract(file))).to.include("aliases expand past the limit");
    expect(await refusalOf(loadTarget(SUITES, save("own.yaml", "a: &a [*a]")))).to.include("contains itself");
  });

  it("stops at the limit of pages", async () => {
    const { pages } = LIMITS;
    LIMITS.pages = 30;
    const endless = (call) =>
      call.url.includes("/transactions?")
        ? withJson(call, ({ transactions }) => {
            transactions._links.next = { href: call.url };
            transactions.booked = [{ ...transactions.booked[0], transactionId: `id-${call.number}` }];
          })
        : undefined;
    const run = await runThroughProxy({}, endless, { only: ["bg.transactions.complete"] }).finally(
      () => (LIMITS.pages = pages),
    );
    expect([run.verdict, run.results[0].reason]).to.deep.equal([
      "incomplete",
      "The report has more than the limit of 30 pages.",
    ]);
  });

  it("is not hung by a pathological pattern", async () => {
    const schema = { type: "string", pattern: "^(a+)+$" };
    const responses = { 200: { description: "", content: { "application/json": { schema } } } };
    const paths = { "/a": { get: { parameters: [{ name: "q", in: "query", required: true, schema }], responses } } };
    const spec = save("pattern.json", { openapi: "3.0.3", info: { title: "A", version: "1" }, paths });
    const server = await startProxy("", () => ({
      status: 200,
      headers: { "content-type": "application/json" },
      body: `"${"a".repeat(80)}!"`,
    }));
    const run = await runSettings({ suite: "openapi", baseUrl: server.url, spec, cases: 0 }).finally(server.close);
    expect(run.counts.error).to.equal(0);
    expect(run.results.find(({ id }) => id === "openapi.response.body").judged).to.be.above(0);
  });

  it("are all in the manual", () => {
    const manual = readFileSync(new URL("../../docs/safety.md", import.meta.url), "utf8");
    for (const [name, value] of Object.entries(LIMITS))
      expect(manual, name).to.include(`| ${name.endsWith("Bytes") ? megabytes(value) : value.toLocaleString("en")} `);
  });
});
