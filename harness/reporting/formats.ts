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
