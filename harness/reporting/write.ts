import { basename, relative, sep } from "node:path";
import type { Content } from "../input/write-file.js";
import { FORMAT_VERSION, type RunResults } from "../runner/results.js";
import { type Files, ReportFolder } from "./folder.js";
import { OVERVIEW_FILES, REPORT_FILES, type ReportFormat } from "./formats.js";
import type { RunOutline } from "./outline.js";
import type { RunRecord } from "./record.js";

function asJson(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

/** The text of `asJson`, a requirement at a time: thousands of findings with large requests make hundreds of megabytes. */
function* asJsonPieces(run: RunResults): Generator<string> {
  const opening = '\n  "results": [';
  const [head = "", tail = ""] = asJson({ ...run, results: [] }).split(opening);
  yield head + opening;
  for (const [at, result] of run.results.entries())
    yield `${at === 0 ? "" : ","}${`\n${JSON.stringify(result, null, 2)}`.replaceAll("\n", "\n    ")}`;
  yield (run.results.length > 0 ? "\n  " : "") + tail;
}

/** Writes `results.json` and the other reports asked for, but for the HAR, which its store streams during the run. */
export async function writeReports(record: RunRecord, path: string, formats: readonly ReportFormat[]): Promise<void> {
  const { results } = record;
  const files = new Map<string, Content>([[REPORT_FILES.json, () => asJsonPieces(results)]]);
  const writesHar = formats.includes("har") && results.mode === "run";
  // An audit may well be reading the HAR of the run before.
  const readsHar = results.inputs?.some(({ file }) => basename(file) === REPORT_FILES.har) ?? false;
  const folder = new ReportFolder(path);
  folder.clear((name) => files.has(name) || (name === REPORT_FILES.har && readsHar));
  if (writesHar) folder.expectHar();
  folder.write(files);

  if (formats.includes("junit")) {
    const { junitXml } = await import("./junit.js");
    folder.write(new Map([[REPORT_FILES.junit, junitXml(results)]]));
  }
  if (formats.includes("html")) {
    const { statementHtml } = await import("./html/statement.js");
    folder.write(new Map([[REPORT_FILES.html, statementHtml(record, writesHar)]]));
  }
  if (formats.includes("allure")) {
    const { writeAllure } = await import("./allure/write.js");
    await writeAllure(record, folder);
  }
}

/** Writes `summary.json` for many targets and, with the `html` format, the matrix that links to their statements. */
export async function writeOverview(
  runs: readonly { folder: string; results: RunOutline }[],
  path: string,
  formats: readonly ReportFormat[],
): Promise<void> {
  const placed = runs.map(({ folder, results }) => ({
    folder: relative(path, folder).split(sep).join("/") || ".",
    results,
  }));
  const targets = placed.map(({ folder, results }) => {
    const { target, verdict, cause, counts, requests, seed } = results;
    const failed = results.results.filter(({ status }) => status === "failed").map(({ id }) => id);
    return { name: target.name, suite: target.suite, folder, verdict, cause, counts, requests, seed, failed };
  });
  const verdicts = new Set(targets.map(({ verdict }) => verdict));
  const isComplete = targets.length > 0 && !verdicts.has("incomplete");
  const verdict = verdicts.has("nonconformant") ? "nonconformant" : isComplete ? "conformant" : "incomplete";

  const files: Files = new Map([[OVERVIEW_FILES.json, asJson({ formatVersion: FORMAT_VERSION, verdict, targets })]]);
  if (formats.includes("html")) files.set(OVERVIEW_FILES.html, (await import("./html/matrix.js")).matrixHtml(placed));
  const holdsRun = placed.some(({ folder }) => folder === ".");
  const folder = new ReportFolder(path);
  folder.clear((name) => holdsRun && name !== OVERVIEW_FILES.html);
  folder.write(files);
}
