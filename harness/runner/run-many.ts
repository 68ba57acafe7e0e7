import { setMaxListeners } from "node:events";
import { InputError } from "../input/errors.js";
import { outlineOf, type RunOutline } from "../reporting/outline.js";
import type { Target } from "../target/target.js";
import { inParallel } from "./parallel.js";
import type { RunResults } from "./results.js";
import { type RunOptions, runTarget } from "./run-target.js";
import type { SuiteDefinition } from "./suite.js";

export interface PlacedTarget {
  target: Target;
  folder: string;
}

export interface ManyOptions {
  /** Targets tested at a time. Each has its own concurrency and rate. */
  parallel: number;
  optionsFor: (placed: PlacedTarget) => RunOptions;
  onDone: (placed: PlacedTarget, results: RunResults) => void;
  /** One target's bad input does not stop the others. */
  onBadInput: (error: InputError) => void;
}

/** Tests targets side by side, and gives an outline of each run in the order of the targets. */
export async function runMany(
  suites: readonly SuiteDefinition[],
  targets: readonly PlacedTarget[],
  { parallel, optionsFor, onDone, onBadInput }: ManyOptions,
): Promise<{ folder: string; results: RunOutline }[]> {
  const outlines = new Map<PlacedTarget, RunOutline>();
  await inParallel(targets, parallel, async (placed) => {
    const options = optionsFor(placed);
    if (options.signal) setMaxListeners(0, options.signal);
    try {
      const results = await runTarget(suites, placed.target, { ...options, out: placed.folder });
      onDone(placed, results);
      outlines.set(placed, outlineOf(results));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      onBadInput(error);
    }
  });
  return targets.flatMap((placed) => {
    const results = outlines.get(placed);
    return results ? { folder: placed.folder, results } : [];
  });
}
