import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import { bankToday } from "../../generators/date.js";
import type { HarEntry } from "../evidence/har.js";
import { HarStore } from "../evidence/store.js";
import { openWaivers } from "../regression/waiver-book.js";
import { DEFAULT_REPORTS, REPORT_FILES, type ReportFormat } from "../reporting/formats.js";
import { checkKeyFiles } from "../target/key-files.js";
import { findSuite } from "../target/load.js";
import type { Target } from "../target/target.js";
import { type Plan, planRun } from "./plan.js";
import type { Check, Rule } from "./requirement.js";
import type { Origin, RequirementResult, RunResults } from "./results.js";
import { runJob } from "./run.js";
import type { AnySuite, Standard, SuiteDefinition } from "./suite.js";

export interface RunOptions {
  /** The folder for the reports. Without it, nothing is written. */
  out?: string;
  reports?: readonly ReportFormat[];
  shard?: RunResults["shard"];
  updateWaivers?: boolean;
  /** The user's own requirements, run beside the suite's. */
  checks?: readonly Check[];
  rules?: readonly Rule<unknown, Standard>[];
  /** For a replay: the one case to run, and the requirement to report. */
  focus?: Origin & { report: string };
  signal?: AbortSignal;
  now?: () => Date;
  /** Called once the plan stands, with a way to ask how many requests have been sent. */
  onStart?: (progress: { requirements: number; requests: () => number }) => void;
  onResult?: (result: RequirementResult) => void;
  /** Is shown each exchange as it is recorded, with its secrets masked. */
  onExchange?: (entry: HarEntry) => void;
  /** The command that shows a requirement's findings again. */
  repeat?: (id: string) => string;
}

export async function loadPlan(
  definition: SuiteDefinition,
  target: Target,
  { checks = [], rules = [], shard, focus }: RunOptions,
): Promise<{ suite: AnySuite; plan: Plan }> {
  await checkKeyFiles(target, definition.settings);
  const loaded = await definition.load();
  const suite = { ...loaded, checks: [...loaded.checks, ...checks], rules: [...loaded.rules, ...rules] };
  if (!focus) return { suite, plan: planRun(suite, target, shard) };
  const isWanted = ({ id }: { id: string }): boolean => id === focus.check || id === focus.report;
  return { suite, plan: { checks: suite.checks.filter(isWanted), rules: suite.rules.filter(isWanted), drivers: [] } };
}

/** Tests one target and writes its reports. */
export async function runTarget(
  suites: readonly SuiteDefinition[],
  target: Target,
  options: RunOptions = {},
): Promise<RunResults> {
  const { out, reports = DEFAULT_REPORTS, now = () => new Date() } = options;
  const definition = findSuite(suites, target.suite);
  const { suite, plan } = await loadPlan(definition, target, options);
  const waivers = await openWaivers(target, suite, bankToday(now(), target.timeZone), options.updateWaivers);

  const folder = out ?? mkdtempSync(join(tmpdir(), "psd2-conformance-"));
  const store = new HarStore(join(folder, REPORT_FILES.har), options.onExchange);
  let keepsHar = false;
  try {
    options.onStart?.({ requirements: plan.checks.length + plan.rules.length, requests: () => store.size });
    const onResult = (found: RequirementResult): RequirementResult => {
      const hasFindings = found.findings.length + found.notes.length > 0;
      const result = waivers.apply({ ...found, repeat: hasFindings ? options.repeat?.(found.id) : undefined });
      options.onResult?.(result);
      return result;
    };
    const run = await waivers.close(await runJob({ ...options, target, definition, suite, plan, store, onResult }));
    if (out === undefined) return run;

    const { file } = target.source;
    const results = { ...run, target: { ...run.target, file: file && relative(out, file) } };
    keepsHar = reports.includes("har");
    const { writeReports } = await import("../reporting/write.js");
    await writeReports({ results, evidence: store }, out, reports);
    return results;
  } finally {
    store.close(keepsHar);
    if (out === undefined) rmSync(folder, { recursive: true });
  }
}
