import { InputError } from "../input/errors.js";
import type { RequirementResult, RunResults } from "../runner/results.js";
import type { AnySuite } from "../runner/suite.js";
import { conclude } from "../runner/verdict.js";
import type { Target } from "../target/target.js";
import { updateWaivers } from "./update-waivers.js";
import { applyWaivers, covers, readWaivers, type Waiver, waiverNotices } from "./waivers.js";

/** A target's waivers, as one run uses them. */
export interface WaiverBook {
  apply(result: RequirementResult): RequirementResult;
  /** Updates the file if that was asked for, and adds the stale and expired waivers to the results. */
  close(run: RunResults): Promise<RunResults>;
}

export async function openWaivers(target: Target, suite: AnySuite, today: string, update = false): Promise<WaiverBook> {
  // A file beside the target is found by its name, so that --update-waivers needs no setting up.
  const file = target.waivers ?? target.source.file?.replace(/(\.\w+)?$/, ".waivers.yaml");
  if (update && !file)
    throw new InputError(
      `${target.name}: --update-waivers needs a file. Set waivers in the target, or pass --waivers.`,
    );
  const ids = [...suite.checks, ...suite.rules].map(({ id }) => id);
  let waivers = file ? await readWaivers(file, ids, update || !target.waivers) : [];
  const apply = (result: RequirementResult): RequirementResult => applyWaivers(result, waivers, today);
  return {
    apply,
    async close(run) {
      if (!file || (waivers.length === 0 && !update)) return run;
      const warnings = [...(run.warnings ?? [])];
      if (update && !run.interrupted) {
        const { added, removed, waivers: now } = await updateWaivers(file, waivers, run);
        waivers = now;
        if (added + removed > 0)
          warnings.push(`${file}: ${added} added, ${removed} removed. Review it before you commit it.`);
      }
      const closed = conclude({
        ...run,
        results: run.results.map(apply),
        warnings: warnings.length > 0 ? warnings : undefined,
      });
      const isUnmatched = (waiver: Waiver): boolean =>
        !closed.results.some(({ id, findings }) => findings.some((finding) => covers(waiver, id, finding)));
      const unmatchedWaivers = run.shard && waivers.filter(isUnmatched);
      return { ...closed, waivers: waiverNotices(waivers, closed, today), unmatchedWaivers };
    },
  };
}
