import { resolve } from "node:path";
import Big from "big.js";
import type { HarEntry } from "../evidence/har.js";
import { InputError } from "../input/errors.js";
import { didYouMean } from "../input/suggest.js";
import {
  type Finding,
  identityOf,
  type Origin,
  type PaymentTotals,
  type RequirementResult,
} from "../runner/results.js";
import { runTarget } from "../runner/run-target.js";
import type { SuiteDefinition } from "../runner/suite.js";
import { loadTarget } from "../target/load.js";
import type { Target } from "../target/target.js";
import type { StoredRun } from "./run-folders.js";

/** With an id, this many of its causes are sent again. */
const MAX_CASES = 10;

export interface Replayable {
  id: string;
  finding: Finding & { origin: Origin };
}

export interface Replayed {
  outcome: "still there" | "gone" | "blocked";
  /** The finding as it shows now, or why the case could not be run. */
  finding?: Finding;
  reason?: string;
  /** The set-up steps and the case itself. */
  exchanges: HarEntry[];
  payments?: PaymentTotals;
}

function casesOf({ id, findings, notes }: RequirementResult): Replayable[] {
  const smallestFirst = [...(findings.length > 0 ? findings : notes)].sort(
    (a, b) =>
      Number(b.level === "must") - Number(a.level === "must") ||
      (a.request?.body?.length ?? 0) - (b.request?.body?.length ?? 0),
  );
  const byCause = new Map<string, Replayable>();
  for (const { origin, ...finding } of smallestFirst) {
    const cause = `${finding.message} ${finding.case ?? ""}`;
    if (origin && !byCause.has(cause)) byCause.set(cause, { id, finding: { ...finding, origin } });
  }
  return [...byCause.values()];
}

/** Each cause of one requirement or, with no id, the smallest case of each requirement that failed or warned. */
export function casesToReplay({ results: run, folder }: StoredRun, id: string | undefined): Replayable[] {
  if (run.mode === "audit")
    throw new InputError(`${folder}: these results are of an audit, so there is no case to send again`);
  if (id === undefined) {
    return run.results
      .filter(({ status }) => status === "failed" || status === "warned")
      .flatMap((result) => casesOf(result).slice(0, 1));
  }
  const result = run.results.find((one) => one.id === id);
  if (!result)
    throw new InputError(
      `${folder}: the results have no requirement "${id}".${didYouMean(
        id,
        run.results.map((one) => one.id),
      )}`,
    );
  return casesOf(result).slice(0, MAX_CASES);
}

/** The run's target is read again, since results hold no credentials. */
export function targetOf(
  suites: readonly SuiteDefinition[],
  { results, folder }: StoredRun,
  own: { target?: string; baseUrl?: string },
): Promise<Target> {
  const { file, flags = {}, suite } = results.target;
  const source = own.target ?? (file === undefined ? undefined : resolve(folder, file));
  const baseUrl = own.baseUrl ?? (own.target === undefined ? flags.baseUrl : undefined);
  if (source === undefined && baseUrl === undefined)
    throw new InputError(`${folder}: these results name no target file. Pass one with --target.`);
  const { profile, spec, rate, concurrency, timeout, maskPersonalData } = flags;
  return loadTarget(suites, source, {
    baseUrl,
    suite,
    profile,
    spec,
    rate,
    concurrency,
    timeout,
    maskPersonalData,
    seed: results.seed,
  });
}

/** Each case is a run of its own, but the cap and the stop on payments hold for all of them together. */
export function afterPayments(target: Target, payments: PaymentTotals | undefined): Target {
  const { amounts = {}, unauthorised = 0 } = payments ?? {};
  const left = Object.values(amounts).reduce((rest, amount) => rest.minus(amount), new Big(target.maxTotalAmount));
  const mustStop = left.lt(0) || (unauthorised > 0 && !target.permit.authorisePayments);
  return { ...target, maxTotalAmount: mustStop ? "0" : left.toFixed() };
}

export async function replayCase(
  suites: readonly SuiteDefinition[],
  target: Target,
  { id, finding }: Replayable,
  signal?: AbortSignal,
): Promise<Replayed> {
  const exchanges: HarEntry[] = [];
  const run = await runTarget(suites, target, {
    signal,
    focus: { ...finding.origin, report: id },
    onExchange: (entry) => exchanges.push(entry),
  });
  const { payments } = run;
  const result = run.results.find((one) => one.id === id);
  const again = [...(result?.findings ?? []), ...(result?.notes ?? [])].find(
    (one) => identityOf(one) === identityOf(finding),
  );
  const steps = exchanges.filter(({ comment = "" }) => !/^(preflight|clean-up)/.test(comment));
  if (again) {
    const shown = [...(again.setup ?? []), ...again.entries.slice(0, 1)].flatMap((entry) => exchanges[entry] ?? []);
    return { outcome: "still there", finding: again, exchanges: shown, payments };
  }
  // Anything that kept the case from running must not pass for a fix.
  const blocked = run.results.find(({ untested, error }) => untested.length > 0 || error !== undefined);
  const reason =
    run.cause ??
    blocked?.error ??
    blocked?.untested[0]?.reason ??
    (result?.judged ? undefined : (result?.reason ?? "The requirement no longer exists."));
  return reason === undefined
    ? { outcome: "gone", exchanges: steps, payments }
    : { outcome: "blocked", reason, exchanges: steps, payments };
}
