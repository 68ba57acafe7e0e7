import { resolve } from "node:path";
import { bankToday } from "../../generators/date.js";
import { toHarEntry } from "../evidence/har.js";
import { Redactor } from "../evidence/redactor.js";
import type { Evidence } from "../evidence/store.js";
import { InputError } from "../input/errors.js";
import { TOOL } from "../package.js";
import { openWaivers } from "../regression/waiver-book.js";
import { DEFAULT_REPORTS, type ReportFormat } from "../reporting/formats.js";
import { plural, someOf } from "../reporting/wording.js";
import { selector } from "../runner/plan.js";
import type { Rule } from "../runner/requirement.js";
import { FORMAT_VERSION, type RequirementResult, type RunResults } from "../runner/results.js";
import { describeTarget } from "../runner/run.js";
import type { Standard, SuiteDefinition } from "../runner/suite.js";
import { conclude } from "../runner/verdict.js";
import { toExchange } from "./exchanges.js";
import { hear, type Hearing, INTERRUPTED } from "./hearing.js";
import { LIKENESS } from "./likeness.js";
import { entriesOf, type Entry, readRecording, type Recording } from "./recording.js";
import { findSubject, type Subject, type SubjectOptions } from "./subject.js";

export interface JudgeOptions extends SubjectOptions {
  /** Judge the TPP's side too. */
  requests?: boolean;
  /** The user's own rules, applied beside the suite's. */
  rules?: readonly Rule<unknown, Standard>[];
}

export interface AuditOptions extends JudgeOptions {
  /** The folder for the reports. Without it, nothing is written. */
  out?: string;
  reports?: readonly ReportFormat[];
  updateWaivers?: boolean;
  signal?: AbortSignal;
  now?: () => Date;
}

/** Judges HAR files with the rules of a live run, and writes the reports. Sends nothing. */
export async function auditFiles(
  suites: readonly SuiteDefinition[],
  files: readonly string[],
  options: AuditOptions = {},
): Promise<RunResults> {
  if (files.length === 0) throw new InputError("Name at least one HAR file.");
  const started = performance.now();
  const recordings: Recording[] = [];
  for (const file of new Map(files.map((one) => [resolve(one), one])).values())
    recordings.push(await readRecording(file));
  const record = await auditRecordings(suites, recordings, options);
  const results = { ...record.results, durationMs: Math.round(performance.now() - started) };
  if (options.out !== undefined) {
    const { writeReports } = await import("../reporting/write.js");
    await writeReports({ ...record, results }, options.out, options.reports ?? DEFAULT_REPORTS);
  }
  return results;
}

/** @param isAllApi The caller vouches that the recordings hold no unrelated traffic. */
export async function auditRecordings(
  suites: readonly SuiteDefinition[],
  recordings: readonly Recording[],
  options: AuditOptions,
  isAllApi = false,
): Promise<{ results: RunResults; evidence: Evidence }> {
  const { signal, now = () => new Date() } = options;
  const startedAt = now();
  const entries = entriesOf(recordings);
  const subject = await findSubject(suites, entries, options, isAllApi);
  const { target, definition, standard } = subject;
  const suite = { ...subject.suite, rules: [...subject.suite.rules, ...(options.rules ?? [])] };
  const waivers = await openWaivers(target, suite, bankToday(startedAt, target.timeZone), options.updateWaivers);
  const applicable = suite.rules.filter(({ judgesRequests }) => options.requests === true || !judgesRequests);
  // A target file's globs may name checks, which an audit does not run.
  const rules = applicable.filter(selector(target, [...suite.checks, ...suite.rules]));
  const leftOut = applicable.length - rules.length;

  const redactor = new Redactor(target, definition);
  const hearing = await hear(entries, subject, rules, redactor.secrets, signal);
  const evidence = evidenceOf(entries, redactor);
  const cause = signal?.aborted ? INTERRUPTED : whyIdle(entries, subject, hearing, options);
  const warnings = [...(standard.warnings ?? []), ...remarks(subject, hearing).map((text) => redactor.text(text))];
  const about = describeTarget(target, definition, standard);
  let firstEntry = 0;
  const results = conclude({
    formatVersion: FORMAT_VERSION,
    cause: cause && redactor.text(cause),
    interrupted: signal?.aborted || undefined,
    mode: "audit",
    tool: TOOL,
    target: { ...about, baseUrl: redactor.url(about.baseUrl) },
    seed: 0,
    startedAt: startedAt.toISOString(),
    durationMs: 0,
    requests: entries.length,
    selection: leftOut > 0 ? { only: target.only, skip: target.skip, leftOut } : undefined,
    inputs: recordings.map((recording) => {
      const { length } = recording.entries;
      const skipped = length - (hearing.judged.get(recording) ?? 0);
      return { file: recording.file, firstEntry: (firstEntry += length) - length, entries: length, skipped };
    }),
    warnings: warnings.length > 0 ? warnings : undefined,
    results: hearing.ledgers.map((ledger) => waivers.apply(inFileOrder(ledger.result({ redactor, evidence })))),
  });
  return { results: await waivers.close(results), evidence };
}

/** Only the few entries that a report shows are converted and masked. */
function evidenceOf(entries: readonly Entry[], redactor: Redactor): Evidence {
  const shown = new Map<number, ReturnType<Evidence["read"]>>();
  return {
    read(number) {
      const entry = entries[number];
      if (entry && !shown.has(number)) shown.set(number, toHarEntry(toExchange(entry), redactor));
      return shown.get(number);
    },
  };
}

function inFileOrder(result: RequirementResult): RequirementResult {
  for (const { entries } of [result, ...result.findings, ...result.notes]) entries.sort((a, b) => a - b);
  return result;
}

function whyIdle(
  entries: readonly Entry[],
  { definition, target }: Subject,
  { judged, outages, ledgers }: Hearing,
  { baseUrl, suite, target: source }: AuditOptions,
): string | undefined {
  const nothing = "There is nothing to judge:";
  if (ledgers.length === 0) return `${nothing} only and skip leave no rule; those for the TPP's side need --requests.`;
  if (judged.size > 0) return undefined;
  if (entries.length === 0) return `${nothing} the recording has no entries.`;
  if (outages > 0) return `${nothing} every call of the API met throttling or an outage.`;
  const where = baseUrl === undefined ? "" : ` under ${target.baseUrl}`;
  const isNamed = (suite ?? source ?? target.spec) !== undefined;
  const what = isNamed ? definition.title : "a known standard; for any other API, pass its OpenAPI file with --spec";
  return `${nothing} the recording (${plural(entries.length, "exchange")}) holds no answered call${where} of ${what}.`;
}

/** What could make a green verdict say more than it should. */
function remarks({ sites }: Subject, { judged, outages, bodiless }: Hearing): string[] {
  const banks = [...new Set(sites.filter(({ isApi }) => isApi).map(({ origin }) => origin))];
  const doubtful = sites
    .filter(({ isApi, likeness }) => !isApi && likeness > LIKENESS.page)
    .map(({ baseUrl }) => baseUrl);
  return [
    banks.length > 1 && `The traffic of ${someOf(banks, 3)} was judged together; --base-url picks one.`,
    doubtful.length > 0 &&
      `Skipped ${someOf(doubtful, 3)}, where only the paths look like this API's; --base-url has it judged.`,
    judged.size > 0 && outages > 0 && `Skipped for throttling or an outage: ${plural(outages, "exchange")}.`,
    bodiless > 0 && `Judged without the body, which was not recorded: ${plural(bodiless, "response")}.`,
  ].filter((line) => typeof line === "string");
}
