// Brings node_modules and dist/ up to date, so that `npm start` and `npm test` work on a fresh clone and after a pull.
import { spawnSync } from "node:child_process";
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { restoreDependencies, restoreGlobalFolder } from "./global-git-install.js";

const root = join(import.meta.dirname, "..");
const readJson = (file) => JSON.parse(readFileSync(join(root, file), "utf8"));

function run(command, args, options) {
  // Standard output belongs to the command that asked for the build, such as `npm pack --json`.
  const { status, error } = spawnSync(command, args, { cwd: root, stdio: ["ignore", 2, 2], ...options });
  if (error) console.error(`${command}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

function isInstalled([folder, { version, optional }]) {
  const manifest = join(folder, "package.json");
  return existsSync(join(root, manifest)) ? readJson(manifest).version === version : optional;
}

function install() {
  // npm passes its own flags down to this script, such as those of `npm install -g` and `npm pack --dry-run`.
  const here = ["--global=false", "--location=project", "--prefix=.", "--dry-run=false"];
  const quiet = ["--ignore-scripts", "--no-audit", "--no-fund"];
  // npm trusts this record of what it installed, and it has just proved wrong.
  rmSync(join(root, "node_modules/.package-lock.json"), { force: true });
  run("npm", ["install", "--no-save", "--include=dev", ...here, ...quiet], { shell: process.platform === "win32" });
}

/** The compiler never removes what it once wrote. */
function removeOrphans(folder) {
  for (const entry of readdirSync(join(root, "dist", folder), { withFileTypes: true })) {
    const path = join(folder, entry.name);
    if (path.endsWith(".tsbuildinfo")) continue;
    const source = entry.isDirectory() ? path : path.replace(/\.(d\.ts|js)$/, ".ts");
    if (!existsSync(join(root, source))) rmSync(join(root, "dist", path), { recursive: true });
    else if (entry.isDirectory()) removeOrphans(path);
  }
}

const locked = Object.entries(readJson("package-lock.json").packages).filter(([folder]) => folder !== "");
const globalFolder = restoreGlobalFolder(root);
if (!locked.every(isInstalled)) install();
run(process.execPath, [join(root, "node_modules/typescript/bin/tsc")]);
removeOrphans(".");
chmodSync(join(root, "dist/cli/main.js"), 0o755);
if (globalFolder) restoreDependencies(root, globalFolder, locked);
