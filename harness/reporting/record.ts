import type { Evidence } from "../evidence/store.js";
import type { RunResults } from "../runner/results.js";

/** What the reports of a run are made from. */
export interface RunRecord {
  results: RunResults;
  evidence: Evidence;
}
