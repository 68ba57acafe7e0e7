import { createReadStream, existsSync, readdirSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { createInterface } from "node:readline";
import type { HarEntry } from "../evidence/har.js";
import { HarStore } from "../evidence/store.js";
import { InputError } from "../input/errors.js";
import { REPORT_FILES, type ReportFormat, SHARD_FILE } from "../reporting/formats.js";
import { writeOverview, writeReports } from "../reporting/write.js";
import type { RunResults } from "../runner/results.js";
import type { SuiteDefinition } from "../runner/suite.js";
import { isFolder } from "../target/folder.js";
import { findSuite } from "../target/load.js";
import { mergeShards, requireAllShards } from "./merge.js";
import { readRuns, readShardManifest, type StoredRun } from "./run-folders.js";

/** Joins the shards at `paths` into `out`, with all the reports of one run. Gives the runs written. */
export async function mergeFolders(
  suites: readonly SuiteDefinition[],
  paths: readonly string[],
  out: string,
  reports: readonly ReportFormat[],
): Promise<StoredRun[]> {
  const folders = paths.flatMap((path) => shardFolders(path, out));
  const manifests = await Promise.all(folders.map(readShardManifest));
  const runs = (await Promise.all(folders.map(readRuns))).flat();
  const [manifest] = manifests;

  if (!manifest) {
    requireAllShards(runs.map(({ folder, results }) => ({ folder, shard: results.shard })));
    const [first, ...others] = runs.sort((a, b) => (a.results.shard?.index ?? 0) - (b.results.shard?.index ?? 0));
    if (!first) throw new InputError("There is nothing to merge.");
    const { checks, rules } = await findSuite(suites, first.results.target.suite, first.folder).load();
    return [
      await rewrite(
        mergeShards(
          [first, ...others],
          [...checks, ...rules].map(({ id }) => id),
        ),
        runs,
        out,
        reports,
      ),
    ];
  }

  requireAllShards(folders.map((folder, at) => ({ folder, shard: manifests[at] })));
  const written: StoredRun[] = [];
  const ordered = manifest.targets.map((name) => runs.find((run) => run.name === name) ?? missingTarget(name));
  for (const run of ordered) written.push(await rewrite(run.results, [run], join(out, run.name ?? ""), reports));
  await writeOverview(written, out, reports);
  return written.map((run, at) => ({ ...run, name: ordered[at]?.name }));
}

function missingTarget(name: string): never {
  throw new InputError(`No shard has results for the target ${name}. Nothing was merged.`);
}

/** A shard itself, or a folder with one in each of its sub-folders, as CI systems download them. */
function shardFolders(path: string, out: string): string[] {
  const isRun = (folder: string): boolean =>
    [REPORT_FILES.json, SHARD_FILE].some((name) => existsSync(join(folder, name)));
  if (!isFolder(path) || isRun(path)) return [path];
  const inner = readdirSync(path).map((name) => join(path, name));
  const shards = inner.filter((folder) => isFolder(folder) && isRun(folder) && resolve(folder) !== resolve(out));
  return shards.length > 0 ? shards : [path];
}

async function rewrite(
  run: RunResults,
  sources: readonly StoredRun[],
  folder: string,
  reports: readonly ReportFormat[],
): Promise<StoredRun> {
  const hars = sources.map((source) => join(source.folder, REPORT_FILES.har));
  const hasTraffic = hars.every((har) => existsSync(har));
  const file = run.target.file && relative(folder, resolve(sources[0]?.folder ?? ".", run.target.file));
  const results = { ...run, target: { ...run.target, file } };
  const store = new HarStore(join(folder, REPORT_FILES.har));
  const formats = hasTraffic ? reports : reports.filter((format) => format !== "har");
  let isWritten = false;
  try {
    for (const har of hasTraffic ? hars : []) await copyEntries(har, store);
    if (hasTraffic && store.size !== run.requests)
      throw new InputError(`${hars.join(", ")}: the HAR does not fit the results beside it`);
    await writeReports({ results, evidence: store }, folder, formats);
    isWritten = true;
  } finally {
    store.close(isWritten && formats.includes("har"));
  }
  return { folder, results };
}

/** Our own HAR has one entry a line, so it is copied without being held in memory. */
async function copyEntries(har: string, store: HarStore): Promise<void> {
  for await (const line of createInterface({ input: createReadStream(har) })) {
    try {
      if (line.startsWith('{"startedDateTime"')) store.append(JSON.parse(line.replace(/[, ]+$/, "")) as HarEntry);
    } catch {
      throw new InputError(`${har}: the file is damaged`);
    }
  }
}
