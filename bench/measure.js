// What the speed benchmarks share: processes of the built command, and what they cost.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { loadavg, tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";

export const CLI = join(import.meta.dirname, "../dist/cli/main.js");
export const scratch = mkdtempSync(join(tmpdir(), "psd2-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true }));

const REPORT_USAGE = `data:text/javascript,import { writeSync } from "node:fs";
  process.on("exit", () => writeSync(3, JSON.stringify(process.resourceUsage())));`;
// Either of these slows the start of every Node process, which would flatter a ratio to a bare one.
const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, NODE_OPTIONS: undefined };

export function startNode(args, stdio = "ignore") {
  return spawn(process.execPath, args, { env, stdio });
}

/** Runs Node to its end. Times are in seconds. */
export async function measureNode(...args) {
  const started = performance.now();
  const child = startNode(["--import", REPORT_USAGE, ...args], ["ignore", "pipe", "pipe", "pipe"]);
  const [output, errors, usage] = await Promise.all([...child.stdio.slice(1).map(text), once(child, "close")]);
  const wall = (performance.now() - started) / 1e3;
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(usage);
  const cpu = (userCPUTime + systemCPUTime) / 1e6;
  return { wall, cpu, megabytes: maxRSS / 1024, output, errors, exitCode: child.exitCode };
}

/** Runs a command that writes results and a HAR, which stay until the next one. */
export async function measureCommand(...args) {
  const out = join(scratch, "out");
  rmSync(out, { recursive: true, force: true });
  const cost = await measureNode(CLI, ...args, "--out", out, "--report", "json,har");
  if (cost.exitCode === 2) throw new Error(cost.errors);
  const file = join(out, "results.json");
  const results = existsSync(file) ? JSON.parse(readFileSync(file, "utf8")) : undefined;
  return { ...cost, results, har: join(out, "traffic.har") };
}

let sandboxes = 0;

/** Lends `use` the target file of a fresh sandbox in a process of its own. */
export async function withSandbox(flags, use) {
  const target = join(scratch, `sandbox-${(sandboxes += 1)}.yaml`);
  const child = startNode([CLI, "sandbox", "--port", "0", "--write-target", target, ...flags]);
  try {
    while (!existsSync(target)) {
      if (child.exitCode !== null) throw new Error("The sandbox did not start.");
      await sleep(20);
    }
    return await use(target);
  } finally {
    child.kill("SIGKILL");
  }
}

/** Repeats the traffic of a run, with new ids each time, as a recorder would have saved it. */
export function repeatTraffic(har, file, isEnough) {
  const { entries } = JSON.parse(readFileSync(har, "utf8")).log;
  const lines = entries.map((entry) => JSON.stringify(entry, (key, value) => (key === "comment" ? undefined : value)));
  writeFileSync(file, '{"log":{"entries":[');
  for (let count = 0, bytes = 0; !isEnough({ entries: count, bytes }); count += 1) {
    const round = Math.floor(count / lines.length)
      .toString(16)
      .padStart(4, "0");
    const line = lines[count % lines.length].replace(/(?<=[\da-f]{4})[\da-f]{4}(?=(-[\da-f]{4}){3}-)/g, round);
    appendFileSync(file, count === 0 ? line : `,\n${line}`);
    bytes += line.length;
  }
  appendFileSync(file, "]}}");
}

/** Takes a sample `count` times, and gives the median of each of its figures. */
export async function medians(count, sample) {
  const samples = [];
  while (samples.length < count) samples.push(await sample());
  const median = (name) => samples.map((one) => one[name]).sort((a, b) => a - b)[count >> 1];
  return Object.fromEntries(Object.keys(samples[0]).map((name) => [name, median(name)]));
}

/** A row of a Markdown table that ends with the load average. */
export function printRow(...cells) {
  console.log(`| ${[...cells, loadavg()[0].toFixed(1)].join(" | ")} |`);
}

/** A template whose numbers are rounded for reading. */
export function figures(words, ...values) {
  const shown = (value) => (value < 100 ? Number(value.toPrecision(3)) : Math.round(value)).toLocaleString("en");
  return String.raw({ raw: words }, ...values.map(shown));
}
