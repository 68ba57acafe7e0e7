// Runs the Berlin Group suite on adorsys XS2A in each of its modes, and fails when the findings are not those listed.
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import { parse } from "yaml";
import { formatRuns } from "../../dist/harness/reporting/console.js";
import { runTarget } from "../../dist/harness/runner/run-target.js";
import { loadTarget } from "../../dist/harness/target/load.js";
import { SUITES } from "../../dist/suites/registry.js";
import { configure, startXs2a } from "./server.js";

const here = import.meta.dirname;
const root = join(here, "../..");
const reports = join(root, "reports/interop");

/** Each target file, with the server settings that go with it. */
const SCENARIOS = {
  xs2a: {},
  "xs2a-funds-consent": { piisConsentSupported: "TPP_CONSENT_SUPPORTED" },
  "xs2a-signatures": { tppSignatureRequired: true },
  "xs2a-oauth-pre-step": { scaRedirectFlow: "OAUTH_PRE_STEP" },
  "xs2a-oauth-integrated": { scaRedirectFlow: "OAUTH" },
};

const TPPS = {
  tpp: [],
  second: ["--organization-id", "PSDDE-BAFIN-200002", "--name", "Second TPP"],
  "funds-only": ["--organization-id", "PSDDE-BAFIN-300003", "--roles", "PSP_IC"],
  expired: ["--days", "-1"],
};

function makeCertificates(folder) {
  for (const [name, flags] of Object.entries(TPPS)) {
    execFileSync(process.execPath, [join(root, "dist/cli/main.js"), "certs", "--out", join(folder, name), ...flags]);
  }
}

/** What a run found, in the terms of findings.yaml: a check's case, or a rule's message. */
function observed(run) {
  return run.results.flatMap(({ id, kind, findings, untested, error }) => [
    ...findings.map((finding) => `${id}: ${kind === "check" ? (finding.case ?? finding.message) : finding.message}`),
    ...(untested.length > 0 ? [`${id}: blocked`] : []),
    ...(error ? [`${id}: ${error}`] : []),
  ]);
}

function differences(found) {
  const listed = parse(readFileSync(join(here, "findings.yaml"), "utf8")).flatMap(({ shows }) =>
    Object.entries(shows).flatMap(([id, cases]) => cases.map((name) => `${id}: ${name}`)),
  );
  return [
    ...[...found].filter((line) => !listed.includes(line)).map((line) => `new    ${line}`),
    ...listed.filter((line) => !found.has(line)).map((line) => `gone   ${line}`),
  ];
}

mkdirSync(reports, { recursive: true });
process.env.XS2A_CERTS = mkdtempSync(join(tmpdir(), "xs2a-certs-"));
process.once("exit", () => rmSync(process.env.XS2A_CERTS, { recursive: true }));
for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => process.exit(3));
makeCertificates(process.env.XS2A_CERTS);

const server = await startXs2a(join(reports, "xs2a.log"));
process.env.XS2A_URL = server.url;
const runs = [];
try {
  for (const [name, settings] of Object.entries(SCENARIOS)) {
    await configure(server.url, settings);
    const out = join(reports, name);
    const run = await runTarget(SUITES, await loadTarget(SUITES, join(here, `${name}.yaml`)), { out });
    runs.push(run);
  }
} finally {
  await server.stop();
}

console.log(formatRuns(runs));
console.log(`The reports are in ${relative(root, reports)}.`);
const found = new Set(runs.flatMap(observed));
const changes = differences(found);
console.log(
  changes.length > 0
    ? `The findings differ from findings.yaml:\n${changes.join("\n")}`
    : `All ${found.size} findings are as listed.`,
);
process.exitCode = changes.length > 0 ? 1 : 0;
