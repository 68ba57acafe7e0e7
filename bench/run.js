// Runs the benchmarks one after another: npm run bench [-- PART... [FLAG...]]. Flags go to each part that is named.
import { spawnSync } from "node:child_process";
import { cpus, totalmem } from "node:os";
import { join } from "node:path";

const here = import.meta.dirname;
const PARTS = ["rate", "speed", "scale", "false-alarms", "all-faults", "evidence", "xs2a", "faults"];

const args = process.argv.slice(2);
const firstFlag = args.findIndex((arg) => arg.startsWith("-"));
const [named, flags] = firstFlag < 0 ? [args, []] : [args.slice(0, firstFlag), args.slice(firstFlag)];
if (named.some((name) => !PARTS.includes(name)) || (named.length === 0 && flags.length > 0)) {
  console.error(`Name some of these parts, and then their flags: ${PARTS.join(", ")}.`);
  process.exit(2);
}

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GB`);
const failed = (named.length > 0 ? named : PARTS).filter((name) => {
  console.log(`\n## ${name}\n`);
  return spawnSync(process.execPath, [join(here, `${name}.js`), ...flags], { stdio: "inherit" }).status !== 0;
});
if (failed.length > 0) console.error(`Failed: ${failed.join(", ")}`);
process.exitCode = failed.length > 0 ? 1 : 0;
