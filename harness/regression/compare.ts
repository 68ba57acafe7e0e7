import { InputError } from "../input/errors.js";
import {
  type Finding,
  generalPointer,
  identityOf,
  type RequirementResult,
  type RunResults,
} from "../runner/results.js";
import { wouldShow } from "./retested.js";
import type { StoredRun } from "./run-folders.js";

export interface Change extends Pick<
  Finding,
  "message" | "level" | "operation" | "pointer" | "case" | "expected" | "actual"
> {
  target: string;
  id: string;
  source: string;
  waived: boolean;
}

export interface Comparison {
  /** `regressed`: a new finding fails. `incomplete`: something that was tested before could not be tested now. */
  verdict: "no-regression" | "regressed" | "incomplete";
  new: Change[];
  fixed: Change[];
  unchanged: Change[];
  /** Old findings whose requirement the new run did not fully test, so that nobody knows whether they are fixed. */
  notRetested: Change[];
  /** Requirements that were tested before and are blocked now. */
  newlyBlocked: { target: string; id: string; reason: string }[];
}

function changesOf(target: string, { id, source, findings }: RequirementResult): Map<string, Change> {
  const changes = new Map<string, Change>();
  for (const finding of findings) {
    const { message, level, operation, pointer, expected, actual } = finding;
    // A warning that has become a failure is a new finding.
    const key = `${level} ${identityOf(finding)}`;
    const waived = finding.waived !== undefined && changes.get(key)?.waived !== false;
    changes.set(key, {
      target,
      id,
      source,
      message,
      level,
      operation,
      pointer: pointer && generalPointer(pointer),
      case: finding.case,
      expected,
      actual,
      waived,
    });
  }
  return changes;
}

/** Compares the runs of each target, matching findings by what they are and not by the values that showed them. */
export function compareRuns(pairs: readonly { before?: RunResults; after?: RunResults }[]): Comparison {
  const comparison: Comparison = {
    verdict: "no-regression",
    new: [],
    fixed: [],
    unchanged: [],
    notRetested: [],
    newlyBlocked: [],
  };
  for (const { before, after } of pairs) {
    const target = (after ?? before)?.target.name ?? "";
    const [earlier, later] = [before, after].map((run) => new Map(run?.results.map((result) => [result.id, result])));
    if (!after) comparison.newlyBlocked.push({ target, id: "*", reason: "The new run does not have this target." });
    for (const id of new Set([...(later?.keys() ?? []), ...(earlier?.keys() ?? [])])) {
      const [was, is] = [earlier?.get(id), later?.get(id)];
      const [old, current] = [was && changesOf(target, was), is && changesOf(target, is)];
      for (const [key, change] of current ?? []) comparison[old?.has(key) ? "unchanged" : "new"].push(change);
      for (const [key, change] of old ?? []) {
        if (!current?.has(key))
          comparison[after && wouldShow(after, is, change.operation) ? "fixed" : "notRetested"].push(change);
      }
      const obstacle = is?.error ?? is?.untested[0]?.reason;
      if (obstacle !== undefined && was && was.judged > 0 && was.untested.length === 0)
        comparison.newlyBlocked.push({ target, id, reason: obstacle });
    }
  }
  if (comparison.new.some(({ level, waived }) => level === "must" && !waived)) comparison.verdict = "regressed";
  else if (comparison.newlyBlocked.length > 0 || pairs.some(({ after }) => after?.cause))
    comparison.verdict = "incomplete";
  return comparison;
}

/** Two single runs are compared whatever their names; runs of many targets are paired by name. */
export function pairRuns(
  before: readonly StoredRun[],
  after: readonly StoredRun[],
): { before?: RunResults; after?: RunResults }[] {
  const [one, other] = [before[0], after[0]];
  if (one && other && one.name === undefined && other.name === undefined) {
    const [was, is] = [one.results.target.suite, other.results.target.suite];
    if (was !== is)
      throw new InputError(
        `${one.folder} is a run of the suite ${was}, and ${other.folder} of ${is}: there is nothing to compare`,
      );
    return [{ before: one.results, after: other.results }];
  }
  const isOfMany = one?.name !== undefined && other?.name !== undefined;
  const byName = (runs: readonly StoredRun[]): Map<string | undefined, RunResults> =>
    new Map(runs.map(({ name, results }) => [isOfMany ? name : results.target.name, results]));
  const [earlier, later] = [byName(before), byName(after)];
  return [...new Set([...later.keys(), ...earlier.keys()])].map((name) => ({
    before: earlier.get(name),
    after: later.get(name),
  }));
}
