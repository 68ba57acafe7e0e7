// Runs the openapi suite against Prism, whose validator is a second opinion on the requests that we call valid.
// Prism is a mock, so what the suite finds wrong with its answers is reported but decides nothing here.
import { spawn, spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { runTarget } from "../../dist/harness/runner/run-target.js";
import { loadTarget } from "../../dist/harness/target/load.js";
import { SUITES } from "../../dist/suites/registry.js";
import { freePort } from "../free-port.js";

const ROOT = join(import.meta.dirname, "../..");
const REFERENCE = join(ROOT, "../shared/reference");
const PRISM = join(import.meta.dirname, "node_modules/@stoplight/prism-cli/dist/index.js");
const START_LIMIT_MS = 120_000;

const FILES = [
  {
    name: "prism-uk",
    spec: "other-apis/uk-payment-initiation.json",
    credentials: { TPPOAuth2Security: "any-client-token", PSUOAuth2Security: "any-customer-token" },
  },
  { name: "prism-swiss", spec: "bank-specs/swiss-nextgen.yaml", credentials: {} },
];

function install() {
  if (existsSync(PRISM)) return;
  const options = { cwd: import.meta.dirname, stdio: "inherit", shell: process.platform === "win32" };
  if (spawnSync("npm", ["ci", "--ignore-scripts"], options).status !== 0)
    throw new Error("Prism could not be installed");
}

async function withPrism(spec, work) {
  const port = await freePort();
  const args = [PRISM, "mock", spec, "--host", "127.0.0.1", "--port", String(port), "--multiprocess=false"];
  const prism = spawn(process.execPath, args, { stdio: ["ignore", "ignore", "inherit"] });
  const baseUrl = `http://127.0.0.1:${port}`;
  const deadline = Date.now() + START_LIMIT_MS;
  try {
    while (!(await fetch(baseUrl, { method: "HEAD" }).catch(() => false))) {
      if (prism.exitCode !== null || Date.now() > deadline) throw new Error(`Prism did not start with ${spec}`);
      await sleep(200);
    }
    return await work(baseUrl);
  } finally {
    prism.kill();
  }
}

function describe({ request, response }) {
  const violations = response.headers.find(({ name }) => name.toLowerCase() === "sl-violations")?.value;
  return `${request.method} ${new URL(request.url).pathname}: ${response.status} ${violations ?? response.content.text}`;
}

/** What is wrong with a run, as lines. */
async function problemsWith({ name, spec: file, credentials }) {
  const [spec, out] = [join(REFERENCE, file), join(ROOT, "reports/interop", name)];
  const run = await withPrism(spec, async (baseUrl) => {
    // Prism calls each payment settled, since that is the first status in the file.
    const openapi = { credentials, movesNoMoney: ["*"] };
    const settings = { name, suite: "openapi", baseUrl, spec, seed: 1, concurrency: 4, openapi };
    return runTarget(SUITES, await loadTarget(SUITES, settings), { out });
  });
  const { entries } = JSON.parse(readFileSync(join(out, "traffic.har"), "utf8")).log;
  const isRefused = ({ response }) => response.status >= 400 || response.status === 0;
  const [valid, invalid] = [entries.filter((entry) => !entry._defect), entries.filter((entry) => entry._defect)];
  const refusals = valid.filter(isRefused).map(describe);
  console.log(
    `${name}: Prism refused ${refusals.length} of ${valid.length} valid requests ` +
      `and ${invalid.filter(isRefused).length} of ${invalid.length} invalid ones. ` +
      `Reports: ${relative(process.cwd(), out)}`,
  );
  const unfinished = run.results.filter(
    ({ id, status }) => status === "error" || (id === "openapi.coverage.operations" && status !== "passed"),
  );
  return [
    ...new Set(refusals),
    ...unfinished.map(({ id, reason }) => `${id}: ${reason}`),
    ...(invalid.some(isRefused) ? [] : ["Prism refused nothing, so its validator was not at work"]),
  ];
}

if (existsSync(REFERENCE)) {
  install();
  for (const file of FILES) {
    for (const problem of await problemsWith(file)) {
      console.error(`  ${problem.slice(0, 500)}`);
      process.exitCode = 1;
    }
  }
} else console.log("prism: skipped, since the OpenAPI files in ../shared are not here.");
