// Works round a fault of `npm install -g <git URL>`. To build the package, npm clones it and runs `npm install` there,
// but passes -g down. That install replaces the package's global folder, with the dependencies already in it, by a link
// to the clone, which npm then deletes.
import { cpSync, existsSync, mkdirSync, realpathSync, rmSync, unlinkSync } from "node:fs";
import { join } from "node:path";

/** Puts a folder back in the place of that link, and gives its path. Does nothing in any other kind of install. */
export function restoreGlobalFolder(root) {
  const { _PACOTE_NO_PREPARE_: inGitClone, npm_config_global_prefix: prefix, npm_package_name: name } = process.env;
  if (!inGitClone || !prefix || !name) return undefined;
  const folder = join(prefix, process.platform === "win32" ? "" : "lib", "node_modules", name);
  if (!existsSync(folder) || realpathSync(folder) !== realpathSync(root)) return undefined;
  unlinkSync(folder);
  mkdirSync(folder, { recursive: true });
  // Parts of packages may have come in through the link.
  rmSync(join(root, "node_modules"), { recursive: true, force: true, maxRetries: 5 });
  return folder;
}

/** Gives the global folder the dependencies that it lost. */
export function restoreDependencies(root, folder, locked) {
  rmSync(join(folder, "node_modules"), { recursive: true, force: true, maxRetries: 5 });
  for (const [path, { dev, devOptional }] of locked) {
    if (!dev && !devOptional && existsSync(join(root, path)))
      cpSync(join(root, path), join(folder, path), { recursive: true, verbatimSymlinks: true });
  }
}
