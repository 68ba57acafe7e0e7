import type { InputError } from "../harness/input/errors.js";
import { createProgress, formatRun, formatRuns, usesColour } from "../harness/reporting/console.js";
import { plainLines } from "../harness/reporting/escape.js";
import { DEFAULT_REPORTS } from "../harness/reporting/formats.js";
import { type PlacedTarget, runMany } from "../harness/runner/run-many.js";
import type { RunOptions } from "../harness/runner/run-target.js";
import { EXIT, exitCodeOf } from "../harness/runner/verdict.js";
import { SUITES } from "../suites/registry.js";
import { interruptible } from "./interrupt.js";

export interface Printing extends Pick<RunOptions, "reports" | "shard" | "updateWaivers"> {
  /** Where the overview goes, when there are several targets or a folder of them. */
  overview?: string;
  parallel?: number;
  repeat: (placed: PlacedTarget, id: string) => string;
}

/**
 * On a large machine V8 lets garbage grow to three times the live heap, which only a long run lives to see. The flag cuts
 * the peak from 321 to 216 MB at 1,000 cases, and from 471 to 281 MB for 100 targets (`bench/speed.js memory targets`).
 * It is set late, since Node's own modules load more slowly after any change of flags.
 */
function keepHeapTight(): void {
  const tighten = async (): Promise<void> => (await import("node:v8")).setFlagsFromString("--heap-growing-percent=50");
  setTimeout(() => void tighten(), 1000).unref();
}

/** Tests the targets with progress on standard error and the findings on standard output, and gives the exit code. */
export function runAndPrint(targets: readonly PlacedTarget[], printing: Printing): Promise<number> {
  const { overview, parallel = 10, reports = DEFAULT_REPORTS, shard, updateWaivers } = printing;
  const colour = usesColour(process.stdout);
  const progress = createProgress(process.stderr);
  const texts = new Map<PlacedTarget, string>();
  const badInput: InputError[] = [];
  keepHeapTight();

  return interruptible(async (signal) => {
    const runs = await runMany(SUITES, targets, {
      parallel,
      optionsFor: (placed) => ({
        reports,
        shard,
        updateWaivers,
        signal,
        onStart: (plan) => progress.start(placed.target.name, plan),
        onResult: (result) => progress.result(placed.target.name, result),
        repeat: (id) => printing.repeat(placed, id),
      }),
      onDone(placed, results) {
        const isPlain =
          results.verdict === "conformant" &&
          results.counts.warned === 0 &&
          !results.waivers?.length &&
          !results.warnings;
        if (overview === undefined || !isPlain)
          texts.set(placed, formatRun(results, { colour, folder: placed.folder, reports }));
      },
      onBadInput: (error) => badInput.push(error),
    }).finally(() => progress.stop());

    for (const placed of targets) if (texts.has(placed)) console.log(texts.get(placed));
    if (overview !== undefined) {
      const { writeOverview } = await import("../harness/reporting/write.js");
      await writeOverview(runs, overview, reports);
      console.log(formatRuns(runs, { colour, folder: overview, reports }));
    }
    for (const { message } of badInput) console.error(plainLines(message));
    return badInput.length > 0 ? EXIT.error : exitCodeOf(runs.map(({ results }) => results));
  });
}
