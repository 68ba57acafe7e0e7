// Which of the Berlin Group sandbox's faults each tool finds, one switched on at a time.
// Usage: node bench/faults.js [--sample N | --all] [--contract official|bundled] [--resume]
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { parseArgs } from "node:util";
import { runTarget, startSandbox } from "../dist/index.js";
import { loadSandbox } from "../dist/sandbox/registry.js";
import { scratch } from "./measure.js";
import { writeContract } from "./schemathesis/contract.js";
import { pinTestData } from "./schemathesis/pin.js";
import { runSchemathesis } from "./schemathesis/run.js";

const CLEAN_RUNS = { ours: 1, theirs: 3 };
const { values } = parseArgs({
  options: {
    sample: { type: "string", default: "26" },
    all: { type: "boolean" },
    contract: { type: "string" },
    resume: { type: "boolean" },
  },
});
if (!/^[1-9]\d*$/.test(values.sample)) throw new Error("--sample takes a number of faults.");
const contract = writeContract(scratch, values.contract);
const folder = join(import.meta.dirname, "../reports/bench", `faults-${contract.name}`);
mkdirSync(folder, { recursive: true });

const TOOLS = {
  async theirs({ url, target }) {
    const data = await pinTestData(target);
    const run = await runSchemathesis({ url, contract, data, folder: scratch, examples: 5 });
    return { ...run, problem: data.problem };
  },
  async ours({ target }) {
    const { requests, results } = await runTarget({ ...target, spec: contract.file, seed: 1, waitFor: 0.3 });
    const findings = results.flatMap(({ id, findings }) => findings.map(({ message }) => ({ id, message })));
    return { requests, findings };
  },
};

/** A finding without its generated values. */
const KEYS = {
  theirs: ({ kind, operation, status, schemaPath, code, defect, phase }) =>
    [kind, operation, status, schemaPath, code, phase === "coverage" && defect].filter(Boolean).join(" "),
  ours: ({ id, message }) => `${id}: ${message}`,
};

const observed = new Set();

/** Runs a tool on a fresh sandbox, and keeps what it reports for a reader and for --resume. */
async function observe(tool, name, options) {
  const file = join(folder, `${name}.${tool}.json`);
  if (observed.has(file) || (values.resume && existsSync(file))) return JSON.parse(readFileSync(file, "utf8"));
  const sandbox = await startSandbox(options);
  const run = await TOOLS[tool](sandbox).finally(() => sandbox.close());
  writeFileSync(file, JSON.stringify(run, undefined, 1));
  observed.add(file);
  return run;
}

const hash = (text) => createHash("sha256").update(text).digest("hex");
const { faults } = await loadSandbox("berlin-group");
const isInReach = ({ setup }) => !setup?.tls && !setup?.settings?.signatures && !setup?.settings?.sca?.oauth;
const shuffled = faults.filter(isInReach).sort((a, b) => hash(a.id).localeCompare(hash(b.id)));
const sample = values.all ? shuffled : shuffled.slice(0, Number(values.sample));

/** The keys of all that a tool reports with no fault on. Schemathesis's runs vary with the ids that the server makes up. */
async function cleanKeys(tool, setup) {
  const runs = [];
  while (runs.length < CLEAN_RUNS[tool]) runs.push(await observe(tool, `clean-${runs.length}`, {}));
  if (setup) runs.push(await observe(tool, `clean-${hash(JSON.stringify(setup)).slice(0, 8)}`, setup));
  return new Set(runs.flatMap(({ findings }) => findings.map(KEYS[tool])));
}

async function newFindings(tool, { id, setup }) {
  const clean = await cleanKeys(tool, setup);
  const { findings, problem } = await observe(tool, id, { faults: [id] });
  // A user who cannot get a consent for the run has found the fault too.
  return problem ? [`Set-up: ${problem}`] : findings.map(KEYS[tool]).filter((key) => !clean.has(key));
}

console.log(`The contract is the ${contract.name} one. What the tools reported is in ${relative(".", folder)}.\n`);
console.log("| Fault | Ours | Schemathesis |\n|---|---|---|");
const found = { ours: 0, theirs: 0 };
for (const fault of sample) {
  const cells = [fault.id];
  for (const tool of Object.keys(found)) {
    const [first] = await newFindings(tool, fault);
    if (first) found[tool] += 1;
    cells.push(first?.slice(0, 160) ?? "missed");
  }
  console.log(`| ${cells.join(" | ")} |`);
}
console.log(`\nOf ${sample.length} faults, ours finds ${found.ours} and Schemathesis ${found.theirs}.`);
console.log(`There are ${faults.length}, of which ${shuffled.length} need no TLS, signatures or OAuth2.`);
process.exitCode = found.ours < sample.length ? 1 : 0;
