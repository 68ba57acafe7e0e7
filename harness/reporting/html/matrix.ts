import type { Status } from "../../runner/results.js";
import { byService, groupBy } from "../digest.js";
import { REPORT_FILES } from "../formats.js";
import { type Content, type Markup, markup } from "../markup.js";
import type { RequirementOutline, RunOutline } from "../outline.js";
import { plural, scopeLimits, STATUS_LABELS, VERDICT_LABELS } from "../wording.js";
import { chart } from "./chart.js";
import { linkPart, NOTICE, page, timeText } from "./page.js";
import { badge, LOOKS, SHOWN_STATUSES } from "./statuses.js";
import { MATRIX_STYLE } from "./style.js";

/** Up to this many, the targets' names fit above their columns unturned. */
const FEW_TARGETS = 7;

interface Column {
  run: RunOutline;
  statement: string;
  statuses: Map<string, Status>;
}

/** `folder` is relative to the page, with `/` between its parts. */
export function matrixHtml(runs: readonly { folder: string; results: RunOutline }[]): string {
  const columns = runs.map(({ folder, results: run }) => ({
    run,
    statement: [...folder.split("/").map(linkPart), REPORT_FILES.html].join("/"),
    statuses: new Map(run.results.map(({ id, status }) => [id, status])),
  }));
  const tally = Object.keys(VERDICT_LABELS).flatMap((verdict) => {
    const count = columns.filter(({ run }) => run.verdict === verdict).length;
    return count > 0 ? `${count} ${verdict}` : [];
  });
  const [startedAt] = columns.map(({ run }) => run.startedAt).sort();
  const standards = [...groupBy(columns, ({ run }) => run.target.standard)];
  const body = [
    markup`<header><p class="kicker">Conformance matrix</p><h1>${plural(runs.length, "target")}: ${tally.join(", ")}</h1>
<p class="subtitle">${startedAt && timeText({ startedAt })}</p></header>`,
    NOTICE,
    markup`<section><h2>Targets</h2>${chart(["Target", "Verdict"], columns.map(targetRow))}</section>`,
    standards.map(([standard, group]) => standardSection(standard, group)),
  ];
  return page("Conformance matrix", body, MATRIX_STYLE);
}

function targetRow({ run, statement }: Column): { labels: Content[]; counts: RunOutline["counts"] } {
  const name = markup`<a href="${statement}"><b>${run.target.name}</b></a><small>${run.target.standard}</small>`;
  const remark = run.cause ?? (scopeLimits(run).length > 0 && "partial test");
  const verdict = markup`<span class="badge ${run.verdict}">${VERDICT_LABELS[run.verdict]}</span>${remark && markup`<small class="remark">${remark}</small>`}`;
  return { labels: [name, verdict], counts: run.counts };
}

function standardSection(standard: string, columns: readonly Column[]): Markup {
  const requirements = new Map<string, RequirementOutline>();
  for (const { run } of columns) for (const result of run.results) requirements.set(result.id, result);
  const deviates = ({ id }: RequirementOutline): boolean =>
    columns.some(({ statuses }) => ["failed", "warned", "waived", "error"].includes(statuses.get(id) ?? ""));
  const parts = groupBy(requirements.values(), (one) => String(deviates(one)));
  const part = (heading: string, group: RequirementOutline[] = []): Content =>
    group.length > 0 && markup`<h3>${heading} (${group.length})</h3>${matrix(group, columns)}`;
  return markup`<section><h2>${standard}</h2>
<p class="legend">${SHOWN_STATUSES.map(badge)}<span class="quiet">Empty: left out of that run</span></p>
${part("Requirements with a finding", parts.get("true"))}${part("Requirements with no finding", parts.get("false"))}</section>\n`;
}

function matrix(requirements: readonly RequirementOutline[], columns: readonly Column[]): Markup {
  const names = columns.map(({ run, statement }) => markup`<th><a href="${statement}">${run.target.name}</a></th>`);
  const rows = [...byService(requirements)].map(([service, group]) => [
    markup`<tr class="service"><th colspan="${columns.length + 1}">${service}</th></tr>\n`,
    group.map(({ id, title, source }) => {
      const cells = columns.map((column) => cell(id, column));
      return markup`<tr><th scope="row">${title}<small><code>${id}</code> · ${source}</small></th>${cells}</tr>\n`;
    }),
  ]);
  return markup`<table class="matrix${columns.length <= FEW_TARGETS ? " few" : " many"}"><thead><tr><th>Requirement</th>${names}</tr></thead><tbody>\n${rows}</tbody></table>`;
}

function cell(id: string, { run, statement, statuses }: Column): Markup {
  const status = statuses.get(id);
  if (!status) return markup`<td></td>`;
  const { sign } = LOOKS[status];
  // Most cells are these, and a link in each would make the page of a hundred targets huge.
  if (status === "passed" || status === "not-applicable") return markup`<td class="${status}">${sign}</td>`;
  const anchor = `${status === "failed" || status === "warned" ? "finding-" : ""}${linkPart(id)}`;
  return markup`<td class="${status}"><a href="${statement}#${anchor}" title="${run.target.name}: ${STATUS_LABELS[status]}">${sign}</a></td>`;
}
