import type { RunResults, Status } from "../../runner/results.js";
import { type Content, type Markup, markup } from "../markup.js";
import { countsText, number, STATUS_LABELS } from "../wording.js";
import { LOOKS, SHOWN_STATUSES } from "./statuses.js";

type Counts = RunResults["counts"];

export const PATTERNS = markup`<svg width="0" height="0" style="position:absolute" aria-hidden="true"><defs>${SHOWN_STATUSES.map(
  (status) => {
    const { ink, tint, pattern } = LOOKS[status];
    return markup`<pattern id="fill-${status}" width="6" height="6" patternUnits="userSpaceOnUse"><rect width="6" height="6" fill="${tint}"/><path d="${pattern}" stroke="${ink}" fill="${ink}"/></pattern>`;
  },
)}</defs></svg>`;

function segment(status: Status, from: number, width: number): Markup {
  const { ink, tint } = LOOKS[status];
  // A pattern would be printed as a coarse picture, so the plain fills use none.
  const fill = status === "passed" ? tint : status === "failed" ? ink : `url(#fill-${status})`;
  return markup`<rect x="${from.toFixed(2)}%" width="${width.toFixed(2)}%" height="100%" fill="${fill}" stroke="${ink}" stroke-width=".6"/>`;
}

function totalOf(counts: Counts): number {
  return SHOWN_STATUSES.reduce((sum, status) => sum + counts[status], 0);
}

function bar(counts: Counts): Markup {
  let end = 0;
  const segments = SHOWN_STATUSES.filter((status) => counts[status] > 0).map((status) => {
    const width = (100 * counts[status]) / totalOf(counts);
    end += width;
    return segment(status, end - width, width);
  });
  return markup`<svg role="img" aria-label="${countsText(counts)}">${segments}</svg>`;
}

/** An error of the tool is rare, and gets a place only when there is one. */
function statusesOf(all: readonly Counts[]): Status[] {
  return SHOWN_STATUSES.filter((status) => status !== "error" || all.some(({ error }) => error > 0));
}

/** The totals, which are the chart's legend too. */
export function tiles(counts: Counts): Markup {
  const each = statusesOf([counts]).map(
    (status) =>
      markup`<div class="${status}${counts[status] === 0 && " none"}"><b>${number(counts[status])}</b><svg aria-hidden="true">${segment(status, 0, 100)}</svg>${STATUS_LABELS[status]}</div>`,
  );
  return markup`<div class="tiles">${each}</div>`;
}

/** A row for each subject: its labels, the share of each status as a bar, and the same in figures. */
export function chart(headings: readonly string[], rows: readonly { labels: Content[]; counts: Counts }[]): Markup {
  const statuses = statusesOf(rows.map(({ counts }) => counts));
  const figures = statuses.map(
    (status) => markup`<th class="n">${status === "not-applicable" ? "N/A" : STATUS_LABELS[status]}</th>`,
  );
  const lines = rows.map(({ labels, counts }) => {
    const cells = statuses.map(
      (status) => markup`<td class="n ${counts[status] > 0 ? `hit ${status}` : "none"}">${counts[status]}</td>`,
    );
    return markup`<tr>${labels.map((label) => markup`<th scope="row">${label}</th>`)}<td class="bar">${bar(counts)}</td>${cells}</tr>\n`;
  });
  return markup`<table class="chart"><thead><tr>${headings.map((name) => markup`<th>${name}</th>`)}<th>Share of requirements</th>${figures}</tr></thead><tbody>\n${lines}</tbody></table>`;
}
