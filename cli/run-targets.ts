import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { shellQuote } from "../harness/evidence/curl.js";
import { InputError } from "../harness/input/errors.js";
import { writeFileAtomically } from "../harness/input/write-file.js";
import { plainLines } from "../harness/reporting/escape.js";
import { REPORT_FILES, SHARD_FILE } from "../harness/reporting/formats.js";
import type { RunResults } from "../harness/runner/results.js";
import type { PlacedTarget } from "../harness/runner/run-many.js";
import { EXIT } from "../harness/runner/verdict.js";
import { folderNames, isFolder, targetFiles } from "../harness/target/folder.js";
import { loadTarget } from "../harness/target/load.js";
import type { Target, TargetFlags } from "../harness/target/target.js";
import { SUITES } from "../suites/registry.js";
import type { OutputFlags } from "./options.js";
import { runAndPrint } from "./run-and-print.js";

export interface RunFlags extends TargetFlags, OutputFlags {
  shard?: RunResults["shard"];
  parallel?: number;
  updateWaivers?: boolean;
  dryRun?: boolean;
}

export async function runTargets(paths: string[], given: RunFlags): Promise<number> {
  const { out, report: reports, shard, parallel, updateWaivers, dryRun, ...flags } = given;
  if (paths.length === 0 && flags.baseUrl === undefined) {
    throw new InputError("Name a target file, or pass --base-url. `psd2-conformance init` writes a target file.");
  }
  if (shard && updateWaivers)
    throw new InputError("--update-waivers needs the whole run, so it cannot go with --shard.");
  const isMany = paths.length > 1 || paths.some(isFolder);
  const { targets, unreadable } = isMany
    ? await loadEach(targetFiles(paths), flags)
    : { targets: [await loadTarget(SUITES, paths[0], flags)], unreadable: [] };
  const complain = (code: number): number => {
    for (const { message } of unreadable) console.error(plainLines(message));
    return unreadable.length > 0 ? EXIT.error : code;
  };
  if (dryRun) return complain(await (await import("./dry-run.js")).dryRun(targets));
  if (updateWaivers) refuseSharedWaivers(targets);

  const names = folderNames(targets.map(({ name }) => name));
  const root = out ?? "reports";
  const repeat = ({ folder }: PlacedTarget, id: string): string =>
    `npx psd2-conformance replay ${shellQuote(join(folder, REPORT_FILES.json))} ${id}`;
  const placed = targets.map((target, at) => ({
    target,
    folder: isMany || out === undefined ? join(root, names[at] ?? "") : root,
  }));
  if (isMany ? !shard : out !== undefined) await removeShardFile(root);
  if (!isMany) {
    // The shards of one target must generate the same cases, and do not know of each other.
    if (shard)
      for (const target of targets) target.seed ??= Number(new Date().toISOString().slice(0, 10).replaceAll("-", ""));
    return runAndPrint(placed, { reports, shard, updateWaivers, repeat });
  }

  // Whole targets are dealt out, so that each bank's rate limit holds.
  if (shard && unreadable.length > 0) return complain(EXIT.error);
  if (shard) writeFileAtomically(join(root, SHARD_FILE), `${JSON.stringify({ ...shard, targets: names })}\n`);
  const own = placed.filter((_, at) => !shard || at % shard.count === shard.index - 1);
  return complain(await runAndPrint(own, { reports, updateWaivers, repeat, parallel, overview: root }));
}

/** Left by an earlier run, it would make `merge` take this one for that shard. A file that is not ours stays. */
async function removeShardFile(folder: string): Promise<void> {
  const file = join(folder, SHARD_FILE);
  if (!existsSync(file)) return;
  const { readShardManifest } = await import("../harness/regression/run-folders.js");
  if (await readShardManifest(folder).catch(() => undefined)) rmSync(file);
}

async function loadEach(files: string[], flags: TargetFlags): Promise<{ targets: Target[]; unreadable: InputError[] }> {
  const [targets, unreadable]: [Target[], InputError[]] = [[], []];
  for (const file of files) {
    try {
      targets.push(await loadTarget(SUITES, file, flags));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      unreadable.push(error);
    }
  }
  return { targets, unreadable };
}

/** What is stale for one bank may be in use for another. */
function refuseSharedWaivers(targets: readonly Target[]): void {
  const files = targets.flatMap(({ waivers }) => waivers ?? []);
  const shared = files.find((file, at) => files.indexOf(file) !== at);
  if (shared) throw new InputError(`${shared}: several targets share this file, so --update-waivers cannot rewrite it`);
}
