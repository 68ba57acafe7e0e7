import { basename } from "node:path";
import { AllureReport, createHistory } from "@allurereport/core";
import AwesomePlugin from "@allurereport/plugin-awesome";
import { BufferResultFile } from "@allurereport/reader-api";
import { draftOf } from "../../input/write-file.js";
import type { Files } from "../folder.js";
import type { HistoryPoint } from "./history.js";
import { CATEGORIES } from "./statuses.js";

const POLICY = "default-src 'unsafe-inline' data: blob:; form-action 'none'";
const ANALYTICS = /<script async src="https:\/\/www\.googletagmanager\.com[^>]*><\/script>\s*<script>[^<]*<\/script>/;
const CHARSET = '<meta charset="utf-8">';

/** Allure has no setting that turns its analytics off. The policy also stops whatever a later version may add. */
function offline(html: string): string {
  if (!html.includes(CHARSET)) throw new Error("Allure's page has no place for a content security policy.");
  const policy = `<meta http-equiv="Content-Security-Policy" content="${POLICY}">`;
  return html.replace(ANALYTICS, "").replace(CHARSET, CHARSET + policy);
}

/** Builds the single-file report from these result files alone. It writes nothing, and reads no Allure configuration. */
export async function allurePage(
  name: string,
  resultFiles: Files,
  historyPath: string,
): Promise<{ html: string; point: HistoryPoint }> {
  const options = { singleFile: true, groupBy: ["parentSuite", "suite"], sections: ["charts"] };
  const awesome = new AwesomePlugin(options);
  let html = "";
  let finish: (() => Promise<void>) | undefined;
  const plugin: Pick<AwesomePlugin, "start" | "done"> = {
    start: awesome.start,
    // Allure would print an error of the plugin and carry on, so the work is done outside its reach.
    done(context, store) {
      // Without `ci`, it does not ask git for the user's repository and put that in the page.
      finish = () => awesome.done({ ...context, ci: undefined }, store);
      return Promise.resolve();
    },
  };
  const report = new AllureReport({
    name,
    open: false,
    port: undefined,
    // Allure rearranges its output folder, so it gets one that never exists.
    output: draftOf(historyPath),
    reportFiles: {
      addFile(path, data) {
        if (path.endsWith("index.html")) html = data.toString();
        return Promise.resolve(path);
      },
    },
    plugins: [{ id: "awesome", enabled: true, options, plugin }],
    categories: CATEGORIES.map((category) => ({ ...category, groupByMessage: true })),
    historyPath,
    appendHistory: false,
    // Not severity: the page would then call every test normal.
    hideLabels: ["framework", "parentSuite", "suite", "epic", "feature", "clause", "target"],
  });
  await report.start();
  for (const [file, content] of resultFiles) {
    await report.readResult(new BufferResultFile(Buffer.from(content), basename(file)));
  }
  await report.done();
  await finish?.();
  const { store, reportUuid } = report;
  const point = createHistory(reportUuid, name, await store.allTestCases(), await store.allTestResults());
  return { html: offline(html), point };
}
