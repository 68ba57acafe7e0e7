import { join } from "node:path";
import { plainText } from "../escape.js";
import type { ReportFolder } from "../folder.js";
import { ALLURE_FILES, REPORT_FILES } from "../formats.js";
import type { RunRecord } from "../record.js";
import { appendHistory, mendHistory } from "./history.js";
import { allurePage } from "./page.js";
import { allureResults } from "./results.js";

/** A report is built in memory, so targets take turns. */
let turn: Promise<unknown> = Promise.resolve();

export function writeAllure(record: RunRecord, folder: ReportFolder): Promise<void> {
  const written = turn.then(() => write(record, folder));
  turn = written.catch(() => undefined);
  return written;
}

async function write(record: RunRecord, folder: ReportFolder): Promise<void> {
  const files = await allureResults(record);
  folder.write(files);

  const { target, verdict } = record.results;
  const historyFile = join(folder.path, ALLURE_FILES.history);
  const history = mendHistory(historyFile);

  const { html, point } = await allurePage(plainText(`${target.name}: ${verdict}`), files, historyFile);
  folder.write(new Map([[REPORT_FILES.allure, html]]));
  appendHistory(historyFile, history, point);
}
