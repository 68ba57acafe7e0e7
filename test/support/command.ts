import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";

export const ROOT = join(import.meta.dirname, "../..");
export const MAIN = join(ROOT, "dist/cli/main.js");

/** Starts a program. `done` gives its exit code and what it printed: by stream, and both together as `output`. */
export function start(program, args, env = {}, cwd = undefined) {
  const child = spawn(program, args, { cwd, env: { ...process.env, ...env }, stdio: ["ignore", "pipe", "pipe"] });
  const printed = { stdout: "", stderr: "", output: "" };
  for (const stream of ["stdout", "stderr"]) {
    child[stream].setEncoding("utf8").on("data", (text) => {
      printed[stream] += text;
      printed.output += text;
    });
  }
  return { child, done: once(child, "close").then(([code]) => ({ code, ...printed })) };
}

export const startCommand = (args, env, cwd) => start(process.execPath, [MAIN, ...args], env, cwd);

/** Runs the built command. It does not block, so a sandbox in this process can answer it. */
export const command = (args, env, cwd) => startCommand(args, env, cwd).done;
