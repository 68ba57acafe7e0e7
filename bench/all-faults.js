// Whether a default run finds every fault of the Berlin Group sandbox, one switched on at a time.
// Usage: node bench/all-faults.js [I/N], to take one of N shares.
import { runTarget, startSandbox } from "../dist/index.js";
import { loadSandbox } from "../dist/sandbox/registry.js";

const [index, count] = (process.argv[2] ?? "1/1").split("/").map(Number);
if (!(index >= 1 && index <= count)) throw new Error("A share is written as I/N, such as 1/2.");
const faults = (await loadSandbox("berlin-group")).faults.filter((_, at) => at % count === index - 1);

async function findingsWith(options) {
  const sandbox = await startSandbox(options);
  const run = await runTarget({ ...sandbox.target, seed: 1, waitFor: 0.3 }).finally(() => sandbox.close());
  return run.results.flatMap(({ id, findings }) => findings.map(({ level, message }) => ({ id, level, message })));
}

const clean = new Map();
const tally = { failed: 0, warned: 0, missed: 0 };
for (const { id, setup = {} } of faults) {
  const key = JSON.stringify(setup);
  if (!clean.has(key))
    clean.set(
      key,
      (await findingsWith(setup)).map((finding) => JSON.stringify(finding)),
    );
  const found = (await findingsWith({ faults: [id] })).filter((one) => !clean.get(key).includes(JSON.stringify(one)));
  if (found.length === 0) console.log(`Missed: ${id}`);
  tally[found.some(({ level }) => level === "must") ? "failed" : found.length > 0 ? "warned" : "missed"] += 1;
}
console.log(`Of ${faults.length} faults, ${tally.failed} fail, ${tally.warned} warn and ${tally.missed} are missed.`);
console.log(`The ${clean.size} clean runs gave ${[...clean.values()].flat().length} findings.`);
process.exitCode = tally.missed > 0 ? 1 : 0;
