import { join } from "node:path";
import type { Command } from "commander";
import { DEFAULT_REPORTS } from "../harness/reporting/formats.js";
import { exitCodeOf } from "../harness/runner/verdict.js";
import { type OutputFlags, withExamples, withOutputOptions } from "./options.js";

async function merge(
  paths: string[],
  { out = join("reports", "merged"), report: reports = DEFAULT_REPORTS }: OutputFlags,
): Promise<void> {
  const [{ mergeFolders }, { SUITES }, { formatRun, formatRuns, usesColour }] = await Promise.all([
    import("../harness/regression/merge-folders.js"),
    import("../suites/registry.js"),
    import("../harness/reporting/console.js"),
  ]);
  const runs = await mergeFolders(SUITES, paths, out, reports);
  const options = { colour: usesColour(process.stdout), folder: out, reports };
  const [first] = runs;
  console.log(first && first.name === undefined ? formatRun(first.results, options) : formatRuns(runs, options));
  process.exitCode = exitCodeOf(runs.map(({ results }) => results));
}

export function register(program: Command): void {
  const command = program
    .command("merge")
    .description("Join the shards of a run, and write the reports of the whole")
    .argument("<shard...>", "each shard's folder or results.json, or one folder that holds them all");
  withExamples(
    withOutputOptions(command, "reports/merged"),
    "merge reports/shard-1 reports/shard-2",
    "merge downloaded-shards --out reports/nightly",
  ).action(merge);
}
