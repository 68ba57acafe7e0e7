// Runs the suites against servers that others wrote. Each script starts its server on loopback and stops it again.
import { spawnSync } from "node:child_process";
import { join } from "node:path";

const SERVERS = ["xs2a", "prism"];
const wanted = process.argv.length > 2 ? process.argv.slice(2) : SERVERS;
const unknown = wanted.find((name) => !SERVERS.includes(name));
if (unknown) {
  console.error(`There is no server "${unknown}". The servers are ${SERVERS.join(" and ")}.`);
  process.exit(2);
}

const failed = wanted.filter(
  (name) => spawnSync(process.execPath, [join(import.meta.dirname, name, "run.js")], { stdio: "inherit" }).status !== 0,
);
if (failed.length > 0) console.error(`Failed: ${failed.join(", ")}`);
process.exitCode = failed.length > 0 ? 1 : 0;
