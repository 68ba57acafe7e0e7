import type { RequirementResult, RunResults } from "../runner/results.js";

export type RequirementOutline = Pick<RequirementResult, "id" | "title" | "source" | "service" | "status">;

/** All that `formatRuns` and `writeOverview` need of a run. */
export interface RunOutline extends Omit<RunResults, "results"> {
  results: RequirementOutline[];
}

/** Keep this of each of many targets, not its findings, and memory stays flat. */
export function outlineOf(run: RunResults): RunOutline {
  return {
    ...run,
    results: run.results.map(({ id, title, source, service, status }) => ({ id, title, source, service, status })),
  };
}
