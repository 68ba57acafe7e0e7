// Installs the pinned Schemathesis under bench/.venv, and runs it on a server on loopback.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, existsSync, openSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const here = import.meta.dirname;
const venv = join(here, "../.venv");

function install() {
  const requirements = join(here, "requirements.txt");
  const [wanted, stamp] = [readFileSync(requirements, "utf8"), join(venv, "installed.txt")];
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === wanted) return;
  execFileSync("python3", ["-m", "venv", venv], { stdio: "inherit" });
  execFileSync(join(venv, "bin/pip"), ["install", "--quiet", "-r", requirements], { stdio: "inherit" });
  writeFileSync(stamp, wanted);
}

/** Runs all checks in all phases, with `examples` random cases an operation. Its console output goes to schemathesis.log in `folder`. */
export async function runSchemathesis({ url, contract, data, folder, examples }) {
  if (new URL(url).hostname !== "127.0.0.1") throw new Error(`${url} is not on loopback.`);
  install();
  const [resultFile, logFile] = ["json", "log"].map((type) => join(folder, `schemathesis.${type}`));
  rmSync(resultFile, { force: true });
  const log = openSync(logFile, "w");
  const config = ["--config-file", join(here, "schemathesis.toml")];
  const headers = Object.entries(data.headers).flatMap(([name, value]) => ["--header", `${name}: ${value}`]);
  const startedAt = Date.now();
  const child = spawn(
    join(venv, "bin/st"),
    [
      ...config,
      "run",
      contract.file,
      "--url",
      url,
      "--checks",
      "all",
      "--seed",
      "1",
      "--max-examples",
      examples,
      ...headers,
    ],
    {
      cwd: folder,
      stdio: ["ignore", log, log],
      // Nothing is inherited, so that no proxy setting applies.
      env: {
        SCHEMATHESIS_HOOKS: join(here, "hooks.py"),
        PYTHONHASHSEED: "0",
        PYTHONUTF8: "1",
        BENCH_DATA: JSON.stringify(data),
        BENCH_RESULT: resultFile,
      },
    },
  );
  const [code] = await once(child, "close");
  const seconds = (Date.now() - startedAt) / 1e3;
  closeSync(log);
  if (code !== 0 && code !== 1) throw new Error(`Schemathesis failed:\n${readFileSync(logFile, "utf8").slice(-2000)}`);
  const { answers, firstRequestAt, ...result } = JSON.parse(readFileSync(resultFile, "utf8"));
  const requests = Object.values(answers).reduce((sum, count) => sum + count, 0);
  if (requests === 0) throw new Error(`Schemathesis sent nothing:\n${readFileSync(logFile, "utf8").slice(-2000)}`);
  return { ...result, answers, requests, seconds, startUpSeconds: firstRequestAt - startedAt / 1e3 };
}
