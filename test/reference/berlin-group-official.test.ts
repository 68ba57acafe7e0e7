import { join } from "node:path";
import { expect } from "chai";
import { runAtNoon } from "../berlin-group/support.js";
import { ROOT } from "../support/command.js";
import { expectClean, resultOf } from "../support/runs.js";

const spec = join(ROOT, "../shared/reference/berlin-group/openapi/psd2-api-1.3.11-2021-10-01.yaml");

describe("The Berlin Group suite with the official 1.3.11 file", () => {
  it("is clean on the conforming sandbox", async () => {
    const run = await runAtNoon({}, { spec });
    expectClean(run);
    expect(resultOf(run, "bg.own-file.response-body").judged).to.be.above(1000);
  });

  it("says of a finding whether the standard or the file is broken", async () => {
    const only = ["bg.accounts.balances", "bg.schema.response-body", "bg.own-file.response-body"];
    const run = await runAtNoon({ faults: ["bg.amounts-as-numbers"] }, { spec, only });
    const failed = run.results.filter(({ status }) => status === "failed");
    expect(failed.map(({ id }) => id)).to.deep.equal(only.slice(1));
    for (const { findings } of failed) expect(findings[0].pointer).to.equal("/balances/0/balanceAmount/amount");
  });
});
