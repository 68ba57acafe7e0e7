import { describeRequirement } from "./requirement.js";
import { type RequirementResult, type RunResults, type Status, STATUSES, type Verdict } from "./results.js";

export const EXIT = { conformant: 0, nonconformant: 1, error: 2, incomplete: 3 } as const;

type Judged = Omit<RequirementResult, "status">;

function statusOf({ findings, error, untested, judged }: Judged): Status {
  const open = findings.filter(({ waived }) => !waived);
  if (open.some(({ level }) => level === "must")) return "failed";
  if (error !== undefined) return "error";
  if (untested.length > 0) return "blocked";
  if (open.length > 0) return "warned";
  if (findings.length > 0) return "waived";
  return judged > 0 ? "passed" : "not-applicable";
}

/** Derives status and reason from what was found. `reason` on the way in is why the requirement may not apply. */
export function settle(result: Judged): RequirementResult {
  const status = statusOf(result);
  const reasons: Partial<Record<Status, string>> = {
    error: result.error,
    blocked: result.untested[0]?.reason,
    "not-applicable": result.reason,
  };
  // The members that people look for come first in results.json.
  const first = { ...describeRequirement(result), kind: result.kind, status };
  return { ...first, ...result, status, reason: reasons[status] };
}

function verdictOf(counts: RunResults["counts"], run: Pick<RunResults, "interrupted" | "cause" | "shard">): Verdict {
  if (run.interrupted) return "incomplete";
  if (counts.failed > 0) return "nonconformant";
  // One shard of many may well hold nothing that applies.
  const testedNothing = counts.passed + counts.warned + counts.waived === 0 && !run.shard;
  return counts.blocked > 0 || counts.error > 0 || run.cause || testedNothing ? "incomplete" : "conformant";
}

/** Derives the counts and the verdict from the results. */
export function conclude(run: Omit<RunResults, "verdict" | "counts">): RunResults {
  const tally = STATUSES.map((status) => [status, run.results.filter((result) => result.status === status).length]);
  const counts = Object.fromEntries(tally) as RunResults["counts"];
  const verdict = verdictOf(counts, run);
  const { results, ...about } = run;
  const first = { formatVersion: run.formatVersion, verdict };
  return { ...first, ...about, verdict, counts, results };
}

/** For several runs: an error in the tool comes first, then a failure, then an incomplete run. */
export function exitCodeOf(runs: readonly Pick<RunResults, "verdict" | "counts" | "interrupted">[]): number {
  if (runs.some((run) => run.interrupted)) return EXIT.incomplete;
  if (runs.some((run) => run.counts.error > 0)) return EXIT.error;
  if (runs.some((run) => run.verdict === "nonconformant")) return EXIT.nonconformant;
  return runs.some((run) => run.verdict === "incomplete") ? EXIT.incomplete : EXIT.conformant;
}
