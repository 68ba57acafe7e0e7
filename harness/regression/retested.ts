import type { RequirementResult, RunResults } from "../runner/results.js";

/** Whether a run would have shown a requirement's finding on an operation, had it still been there. */
export function wouldShow(
  run: RunResults,
  result: RequirementResult | undefined,
  operation?: string,
): result is RequirementResult {
  if (!result || result.judged === 0 || result.untested.length > 0 || result.error !== undefined) return false;
  if (result.kind === "check") return true;
  // A rule sees what the checks provoke. A selection in the target file is the usual plan; one in the flags is not.
  const { only = [], skip = [] } = run.target.flags ?? {};
  if (run.cause !== undefined || run.shard || only.length + skip.length > 0) return false;
  if (operation !== undefined) return result.operations?.includes(operation) ?? false;
  return run.results.every(({ untested }) => untested.length === 0);
}
