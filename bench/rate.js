// Requests generated, sent and judged in a second, against the sandbox in its own process. Start-up is included.
// Usage: node bench/rate.js [--contract official|bundled]
import { readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { parse } from "yaml";
import { figures, measureCommand, printRow, scratch, withSandbox } from "./measure.js";
import { writeContract } from "./schemathesis/contract.js";
import { pinTestData } from "./schemathesis/pin.js";
import { runSchemathesis } from "./schemathesis/run.js";

const { values } = parseArgs({ options: { contract: { type: "string" } } });
const contract = writeContract(scratch, values.contract);

async function theirs(file) {
  const target = parse(readFileSync(file, "utf8"));
  const data = await pinTestData(target);
  if (data.problem) throw new Error(data.problem);
  const run = await runSchemathesis({ url: target.baseUrl, contract, data, folder: scratch, examples: 25 });
  return { requests: run.requests, wall: run.seconds, cpu: run.cpuSeconds };
}

const ours = (cases) => async (file) => {
  const flags = ["--spec", contract.file, "--seed", "1", "--cases", String(cases)];
  const { results, wall, cpu } = await measureCommand("run", file, ...flags);
  if (results.verdict === "incomplete") throw new Error("The run was incomplete.");
  return { requests: results.requests, wall, cpu };
};

const RUNS = { Schemathesis: theirs, "Ours, 3 cases": ours(3), "Ours, 1,000 cases": ours(1000) };

console.log(`The contract is the ${contract.name} one.\n`);
console.log("| Tool | Requests | Time | Requests a second | CPU a request | Load |\n|---|---|---|---|---|---|");
let first;
for (const [name, run] of Object.entries(RUNS)) {
  const { requests, wall, cpu } = await withSandbox([], run);
  const [rate, cost] = [requests / wall, (cpu * 1e3) / requests];
  first ??= { rate, cost };
  printRow(
    name,
    figures`${requests}`,
    figures`${wall} s`,
    figures`${rate} (${rate / first.rate} times)`,
    figures`${cost} ms (1/${first.cost / cost})`,
  );
}
