import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { z } from "zod";
import { InputError } from "../input/errors.js";
import { parseJsonFile } from "../input/json-file.js";
import { LIMITS } from "../input/limits.js";
import { readTextFile } from "../input/text-file.js";
import { OVERVIEW_FILES, REPORT_FILES, SHARD_FILE } from "../reporting/formats.js";
import { readResults } from "../reporting/results-file.js";
import type { RunResults } from "../runner/results.js";
import { isFolder } from "../target/folder.js";

const folderName = z.string().regex(/^[\w-]+$/);
const summarySchema = z.object({ targets: z.array(z.object({ folder: folderName })) });
const shardSchema = z.object({ index: z.int(), count: z.int(), targets: z.array(folderName) });

export type ShardManifest = z.output<typeof shardSchema>;

export interface StoredRun {
  folder: string;
  /** The target's folder within a run of many. */
  name?: string;
  results: RunResults;
}

async function readOwnFile<T>(file: string, schema: z.ZodType<T>): Promise<T> {
  const parsed = schema.safeParse(await parseJsonFile(file, readTextFile(file, LIMITS.settingsFileBytes).text));
  if (!parsed.success) throw new InputError(`${file}: this is not a file that psd2-conformance wrote`);
  return parsed.data;
}

export async function readShardManifest(folder: string): Promise<ShardManifest | undefined> {
  const file = join(folder, SHARD_FILE);
  return isFolder(folder) && existsSync(file) ? readOwnFile(file, shardSchema) : undefined;
}

/** The runs at a path: a `results.json`, the folder of one target, or the folder of many. */
export async function readRuns(path: string): Promise<StoredRun[]> {
  const folder = isFolder(path) ? path : dirname(path);
  const summary = join(folder, OVERVIEW_FILES.json);
  const isMany = isFolder(path)
    ? !existsSync(join(path, REPORT_FILES.json)) && existsSync(summary)
    : join(path) === summary;
  if (!isMany) return [{ folder, results: await readResults(path) }];
  const runs: StoredRun[] = [];
  for (const { folder: name } of (await readOwnFile(summary, summarySchema)).targets) {
    runs.push({ folder: join(folder, name), name, results: await readResults(join(folder, name)) });
  }
  return runs;
}
