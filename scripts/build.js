// Installs the development dependencies where they are missing, then compiles.
import { spawnSync } from "node:child_process";
import { chmodSync, existsSync } from "node:fs";
import { join } from "node:path";

const root = join(import.meta.dirname, "..");
const compiler = join(root, "node_modules/typescript/bin/tsc");

function run(command, args, options) {
  const { status } = spawnSync(command, args, { cwd: root, stdio: ["ignore", 2, 2], ...options });
  if (status !== 0) process.exit(status ?? 1);
}

if (!existsSync(compiler)) {
  // `npm install -g <git URL>` passes its global mode down to this script and leaves these dependencies out.
  const local = ["--global=false", "--location=project", "--prefix=."];
  run("npm", ["ci", "--include=dev", "--ignore-scripts", ...local], { shell: process.platform === "win32" });
}
run(process.execPath, [compiler]);
chmodSync(join(root, "dist/cli/main.js"), 0o755);
