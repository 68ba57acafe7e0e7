import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Ajv } from "ajv";
import addFormats from "ajv-formats";
import { expect } from "chai";
import { InputError } from "../../harness/input/errors.js";
import { packageFile } from "../../harness/package.js";
import { readResults, resultsJsonSchema } from "../../harness/reporting/results-file.js";
import { writeOverview } from "../../harness/reporting/write.js";
import { runOnSandbox } from "../support/runs.js";
import { EACH, foreignRun, run, temporaryFolders } from "./samples.js";

const SCHEMA = packageFile("schemas/results.schema.json");
const asRead = (value) => JSON.parse(JSON.stringify(value));

describe("results.json", () => {
  const newFolder = temporaryFolders();
  const saved = (content) => {
    const file = join(newFolder(), "results.json");
    writeFileSync(file, content);
    return file;
  };
  const refusal = async (path) => {
    const error = await readResults(path).catch((thrown) => thrown);
    expect(error).to.be.instanceOf(InputError);
    return error.message;
  };

  it("has a shipped schema that equals the generated one (UPDATE_SCHEMAS=1 writes it)", () => {
    if (process.env.UPDATE_SCHEMAS) writeFileSync(SCHEMA, `${JSON.stringify(resultsJsonSchema(), null, 2)}\n`);
    expect(JSON.parse(readFileSync(SCHEMA, "utf8"))).to.deep.equal(asRead(resultsJsonSchema()));
  });

  it("fits that schema after a real run, and reads back the same", async () => {
    const out = newFolder();
    const sandbox = { suite: "openapi", faults: ["name-limit-one-over"] };
    const results = await runOnSandbox(sandbox, { cases: 1 }, { out, reports: ["json"] });
    expect(results.counts.failed).to.be.above(0);
    const validate = addFormats(new Ajv()).compile(JSON.parse(readFileSync(SCHEMA, "utf8")));
    for (const one of [results, foreignRun()])
      expect(validate(asRead(one)), JSON.stringify(validate.errors)).to.be.true;
    expect(validate({ ...asRead(results), verdict: "fine" })).to.be.false;
    expect(await readResults(out)).to.deep.equal(asRead(results));
  });

  it("is read with unknown members, and as PowerShell saves it", async () => {
    const results = asRead({ ...run([{ ...EACH.failed, later: 1 }]), later: 2 });
    expect(await readResults(saved(Buffer.from(`\uFEFF${JSON.stringify(results)}`, "utf16le")))).to.deep.equal(results);
  });

  it("is refused with the file and the cause", async () => {
    const sound = run([EACH.failed]);
    const cases = [
      [{ formatVersion: 2 }, "written in format 2, and this version reads format 1"],
      [{ log: {} }, "it has no formatVersion"],
      [{ ...sound, seed: undefined }, "seed is missing"],
      [{ ...sound, startedAt: "noon" }, "startedAt must be a date and time"],
      [{ ...sound, results: [{ ...EACH.failed, status: "fialed" }] }, "results[0].status must be one of"],
    ];
    for (const [content, cause] of cases) {
      const file = saved(JSON.stringify(content));
      expect(await refusal(file))
        .to.include(file)
        .and.include(cause);
    }
    expect(await refusal(saved('{"formatVersion":'))).to.include("cut short");
    expect(await refusal(newFolder())).to.include("results.json: no such file");
  });

  it("is not confused with the overview of many targets", async () => {
    const folder = newFolder();
    await writeOverview([{ folder: join(folder, "a"), results: run([EACH.passed]) }], folder, []);
    for (const path of [folder, join(folder, "summary.json")])
      expect(await refusal(path)).to.include("several targets");
  });
});
