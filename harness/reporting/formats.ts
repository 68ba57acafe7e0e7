/** What each report is called in a run's folder. */
export const REPORT_FILES = {
  json: "results.json",
  junit: "junit.xml",
  har: "traffic.har",
  allure: "allure-report.html",
  html: "statement.html",
} as const;

export type ReportFormat = keyof typeof REPORT_FILES;

export const DEFAULT_REPORTS = Object.keys(REPORT_FILES) as ReportFormat[];

/** What `writeOverview` writes above the folders of many targets. */
export const OVERVIEW_FILES = { json: "summary.json", html: "matrix.html" } as const;

export const ALLURE_FILES = { results: "allure-results", history: "allure-history.jsonl" } as const;

/** Written by a shard of many targets, so that `merge` can tell what is missing. */
export const SHARD_FILE = "shard.json";
