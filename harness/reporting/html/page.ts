import type { RunResults } from "../../runner/results.js";
import { type Content, Markup, markup } from "../markup.js";
import { PATTERNS } from "./chart.js";
import { STYLE } from "./style.js";

const POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'";

export const NOTICE = markup`<p class="notice"><b>This is evidence from a self-test, not an official certificate.</b>
No standards body, scheme or supervisory authority has issued or endorsed it. It describes only the behaviour that was
observed at the time given.</p>`;

/** One self-contained page, with no script and no remote resource. */
export function page(title: string, body: Content, style = ""): string {
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${new Markup(POLICY)}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<link rel="icon" href="data:,">
<style>${new Markup(STYLE + style)}</style>
</head>
<body>${PATTERNS}<main>
${body}
</main></body>
</html>
`.text;
}

/** A table with a share of the width, in per cent, for each column. Nothing when it has no rows. */
export function table(columns: Record<string, number>, rows: readonly Markup[]): Content {
  const headings = Object.entries(columns).map(([name, width]) => markup`<th style="width:${width}%">${name}</th>`);
  return (
    rows.length > 0 &&
    markup`<table class="fixed register"><thead><tr>${headings}</tr></thead><tbody>\n${rows}</tbody></table>`
  );
}

export function row(cells: readonly Content[], id?: string): Markup {
  return markup`<tr${id !== undefined && markup` id="${id}"`}>${cells.map((cell) => markup`<td>${cell}</td>`)}</tr>\n`;
}

export function timeText({ startedAt }: Pick<RunResults, "startedAt">): string {
  return `${new Date(startedAt).toISOString().slice(0, 16).replace("T", " ")} UTC`;
}

/** Encodes foreign text as one part of a link. */
export function linkPart(text: string): string {
  return encodeURIComponent(text.replace(/\p{Cs}/gu, "\uFFFD"));
}
