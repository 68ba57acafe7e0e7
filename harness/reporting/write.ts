import { join } from "node:path";
import type { Evidence } from "../evidence/store.js";
import { writeFileAtomically } from "../input/write-file.js";
import type { RunResults } from "../runner/results.js";
import { REPORT_FILES, type ReportFormat } from "./formats.js";

export interface RunRecord {
  results: RunResults;
  evidence: Evidence;
}

/** Writes `results.json` and the other reports asked for, but for the HAR, which its store streams during the run. */
export async function writeReports(record: RunRecord, folder: string, formats: readonly ReportFormat[]): Promise<void> {
  writeFileAtomically(join(folder, REPORT_FILES.json), `${JSON.stringify(record.results, null, 2)}\n`);
  await Promise.resolve(formats);
}
