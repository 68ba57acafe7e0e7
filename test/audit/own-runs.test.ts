import { join } from "node:path";
import { expect } from "chai";
import { auditFiles } from "../../harness/audit/audit.js";
import { SUITES } from "../../suites/registry.js";
import { runOnSandbox } from "../support/runs.js";
import { found, scratch } from "./har.js";

const FAULTS = {
  "berlin-group": [
    "bg.request-id-missing-on-errors",
    "bg.location-as-json",
    "bg.remittance-dropped",
    "bg.status-goes-backwards",
  ],
  obc: ["byte-order-mark", "request-id-regenerated", "status-reverts"],
  eps: ["message-as-detail", "flag-as-text", "code-always-accepted"],
};

/** In a live run these leave to the checks what they find in a recording. */
const isForRecordings = ({ id }) => id.startsWith("obc.recorded.");

function ofRules(run) {
  const results = run.results.filter((result) => result.kind === "rule" && !isForRecordings(result));
  const sorted = ({ findings, ...result }) => ({
    ...result,
    findings: findings.map((one) => ({ ...one, entries: one.entries.toSorted((a, b) => a - b) })),
  });
  return found({ results: results.map(sorted) });
}

describe("auditing the HAR of a run", () => {
  const { path } = scratch();
  const runAndAudit = async (sandbox, settings, options = {}) => {
    const out = path(sandbox.suite);
    const run = await runOnSandbox(sandbox, { cases: 0, ...settings }, { out, reports: ["har"] });
    return { run, audit: await auditFiles(SUITES, [join(out, "traffic.har")], options) };
  };

  for (const [suite, faults] of Object.entries(FAULTS)) {
    it(`gives the rule findings of a faulty ${suite} run, and no others`, async () => {
      const { run, audit } = await runAndAudit({ suite, faults }, {});
      expect(audit.target).to.include({ suite, baseUrl: run.target.baseUrl });
      expect(ofRules(run)).not.to.be.empty;
      expect(ofRules(audit)).to.have.members(ofRules(run));
    });
  }

  it("finds nothing in a masked run, on either side", async () => {
    const settings = { maskPersonalData: true, only: ["bg.accounts", "bg.sca"] };
    const { audit } = await runAndAudit({ suite: "berlin-group" }, settings, { requests: true });
    expect(found(audit)).to.deep.equal([]);
    expect(audit.verdict).to.equal("conformant");
  });
});
