import { join } from "node:path";
import type { RequirementResult, RunResults, Status } from "../runner/results.js";
import { type Paint, painter, STYLES } from "./colour.js";
import { causeLines, clauseOf, factLine, incompleteText, indent } from "./details.js";
import { obstaclesOf, openCauses, testedCount } from "./digest.js";
import { plainText } from "./escape.js";
import { DEFAULT_REPORTS, OVERVIEW_FILES, REPORT_FILES, type ReportFormat } from "./formats.js";
import type { RunOutline } from "./outline.js";
import * as say from "./wording.js";

export { usesColour } from "./colour.js";
export { createProgress, type Progress } from "./progress.js";

const OBSTACLES = 10;
const COLUMNS: Status[] = ["passed", "failed", "warned", "waived", "blocked", "error"];

export interface FormatOptions {
  colour?: boolean;
  /** Where the reports are. */
  folder?: string;
  reports?: readonly ReportFormat[];
}

/** A run as a person reads it, ending with the verdict. The text ends with a line break. */
export function formatRun(run: RunResults, { colour, folder, reports = DEFAULT_REPORTS }: FormatOptions = {}): string {
  const paint = painter(colour);
  const verdict = `${paint(STYLES[run.verdict], run.verdict.toUpperCase())}  ${plainText(run.target.name)}`;
  const hasFindings = run.results.some(({ findings, error }) => findings.length > 0 || error);
  const paid = say.paymentsText(run);
  const payments = paid === undefined ? [] : [`Payments: ${plainText(paid)}`];
  if (run.cause && testedCount(run) === 0 && !hasFindings)
    return paragraphs([[plainText(run.cause), verdict, ...payments]]);

  const withOpenFindings = run.results.filter((result) => result.error ?? openCauses(result).length > 0);
  const seed = run.mode === "run" ? `, seed ${run.seed}` : "";
  const traffic = say.plural(run.requests, run.mode === "run" ? "request" : "exchange");
  const formats = DEFAULT_REPORTS.filter((format) => format === "json" || reports.includes(format));
  const files = formats.map((format) => REPORT_FILES[format]).join(", ");
  return paragraphs([
    // Failures come last, where the eye lands.
    ...withOpenFindings
      .sort((a, b) => Number(a.status === "failed") - Number(b.status === "failed"))
      .map((result) => requirementLines(result, paint)),
    blockedLines(run, paint),
    remarks(run).map(plainText),
    [
      `${verdict} (${plainText(say.standardText(run.target))})`,
      `${say.plural(run.results.length, "requirement")}: ${say.countsText(run.counts)}`,
      `${traffic} in ${say.duration(run.durationMs)}${seed}`,
      ...payments,
      ...(folder === undefined ? [] : [`Reports in ${plainText(folder)}: ${files}`]),
    ],
  ]);
}

function paragraphs(blocks: string[][]): string {
  return blocks.flatMap((lines) => (lines.length > 0 ? `${lines.join("\n")}\n` : [])).join("\n");
}

function requirementLines(result: RequirementResult, paint: Paint): string[] {
  const { id, title, error, repeat } = result;
  // What blocked a part of it is listed with the other blocked requirements.
  const status = result.status === "blocked" ? "warned" : result.status;
  return [
    `${paint(STYLES[status], status.toUpperCase())}  ${paint("bold", plainText(id))}`,
    ...indent([
      plainText(title),
      factLine(["Clause", clauseOf(result)], paint),
      ...causeLines(openCauses(result), paint),
      ...(error ? [factLine(["Error", error], paint)] : []),
      ...(repeat ? [factLine(["Repeat", repeat], paint)] : []),
    ]),
  ];
}

function blockedLines(run: RunResults, paint: Paint): string[] {
  const obstacles = obstaclesOf(run);
  const lines = obstacles
    .slice(0, OBSTACLES)
    .flatMap(({ reason, blockedBy, ids }) => [
      `${paint(STYLES.blocked, "BLOCKED")}  ${plainText(reason)}`,
      ...indent([
        ...(blockedBy ? [factLine(["Cause", blockedBy], paint)] : []),
        factLine(["Affects", say.someOf(ids, 3)], paint),
      ]),
    ]);
  const more = obstacles.length - OBSTACLES;
  return more > 0 ? [...lines, `and ${say.plural(more, "more cause")}, in results.json`] : lines;
}

function remarks(run: RunResults): string[] {
  const left = say.leftAtBank(run);
  const idle = run.verdict === "incomplete" && run.counts["not-applicable"] === run.results.length;
  return [
    ...(run.waivers ?? []).map(say.waiverNoticeText),
    ...(run.warnings ?? []).map((warning) => `Warning: ${warning}`),
    ...say.inputLines(run).map((line) => `Read ${line}`),
    ...(left.length > 0 ? [`Left at the bank: ${left.join("; ")}`] : []),
    ...(run.mode === "run" ? say.scopeLimits(run) : []),
    ...(run.cause ? [`Stopped early: ${run.cause}`] : idle ? [incompleteText(run)] : []),
  ];
}

/** One row a target. `folder` is where `writeOverview` wrote. */
export function formatRuns(
  runs: readonly (RunOutline | { results: RunOutline })[],
  { colour, folder, reports = DEFAULT_REPORTS }: FormatOptions = {},
): string {
  const paint = painter(colour);
  const rows = runs.map((run) => ("target" in run ? run : run.results));
  const nameOf = ({ target }: RunOutline): string => say.shorten(plainText(target.name), 40);
  const width = Math.max("Target".length, ...rows.map((row) => nameOf(row).length));
  const line = (name: string, verdict: string, cells: string[]): string =>
    `${name.padEnd(width)}  ${verdict}${cells.map((cell) => cell.padStart(9)).join("")}`;
  const headings = [...COLUMNS, "requests"].map((word) => word.charAt(0).toUpperCase() + word.slice(1));
  const tally = Object.keys(say.VERDICT_LABELS)
    .map((verdict) => `${rows.filter((row) => row.verdict === verdict).length} ${verdict}`)
    .filter((text) => !text.startsWith("0 "));
  const overview = OVERVIEW_FILES[reports.includes("html") ? "html" : "json"];
  return paragraphs([
    [
      paint("bold", line("Target", "Verdict".padEnd(13), headings)),
      ...rows.map((row) => {
        const cells = [...COLUMNS.map((status) => row.counts[status]), row.requests].map(say.number);
        return line(nameOf(row), paint(STYLES[row.verdict], row.verdict.padEnd(13)), cells);
      }),
    ],
    rows.flatMap((row) =>
      row.payments?.executed ? `${nameOf(row)}, payments: ${plainText(say.paymentsText(row) ?? "")}` : [],
    ),
    rows.flatMap((row) => (row.cause ? `${nameOf(row)}: ${plainText(row.cause)}` : [])),
    [
      `${say.plural(rows.length, "target")}: ${tally.join(", ") || "none"}`,
      ...(folder === undefined ? [] : [`Overview: ${plainText(join(folder, overview))}`]),
    ],
  ]);
}
