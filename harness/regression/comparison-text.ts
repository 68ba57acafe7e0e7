import { groupBy } from "../reporting/digest.js";
import { plainText } from "../reporting/escape.js";
import { plural, shorten } from "../reporting/wording.js";
import type { Change, Comparison } from "./compare.js";

/** A comment on a pull request has a size limit, and nobody reads further. */
const MARKDOWN_ROWS = 50;
const HEADINGS = { new: "New", fixed: "Fixed", notRetested: "Not tested again", unchanged: "Unchanged" } as const;
const VERDICTS = { "no-regression": "No regression", regressed: "Regression", incomplete: "Incomplete" };

function summary(comparison: Comparison): string {
  const { fixed, unchanged, notRetested, newlyBlocked } = comparison;
  const counts = [`${comparison.new.length} new`, `${fixed.length} fixed`, `${unchanged.length} unchanged`];
  if (notRetested.length > 0) counts.push(`${notRetested.length} not tested again`);
  if (newlyBlocked.length > 0) counts.push(`${plural(newlyBlocked.length, "requirement")} newly blocked`);
  return `${VERDICTS[comparison.verdict]}: ${counts.join(", ")}`;
}

function sections(comparison: Comparison): [heading: string, changes: Change[]][] {
  const all = Object.entries(HEADINGS).map(([key, heading]): [string, Change[]] => [
    heading,
    comparison[key as keyof typeof HEADINGS],
  ]);
  return all.filter(([, changes]) => changes.length > 0);
}

function weight({ level, waived }: Change): string {
  return waived ? "waived" : level === "must" ? "fails" : "warns";
}

function place({ operation, pointer, case: name }: Change): string {
  return [operation, pointer, name && `(${name})`].filter(Boolean).join(" ");
}

function blockedLines({ newlyBlocked }: Comparison): string[] {
  const groups = [...groupBy(newlyBlocked, ({ target, reason }) => `${target}\n${reason}`).values()];
  return groups.flatMap(([first, ...others]) =>
    first
      ? `${first.target}: ${first.id}${others.length > 0 ? ` and ${others.length} more` : ""}: ${first.reason}`
      : [],
  );
}

export function comparisonText(comparison: Comparison): string {
  const lists = sections(comparison).flatMap(([heading, changes]) => [
    `${heading} (${changes.length})`,
    ...changes.map((change) =>
      `  ${weight(change).padEnd(6)} ${change.target}  ${change.id}  ${change.message}  ${place(change)}`.trimEnd(),
    ),
    "",
  ]);
  const blocked = blockedLines(comparison).map((line) => `  ${line}`);
  const lines = [...lists, ...(blocked.length > 0 ? ["Newly blocked", ...blocked, ""] : []), summary(comparison)];
  return lines.map(plainText).join("\n");
}

/** Inside a code span nothing becomes a link, a mention, an image or HTML. */
function code(text: string): string {
  const safe = shorten(plainText(text), 300)
    .replaceAll("`", "'")
    .replaceAll("|", "¦")
    .replaceAll("<", "‹")
    .replaceAll(">", "›");
  return safe.trim() === "" ? "" : `\`${safe}\``;
}

export function comparisonMarkdown(comparison: Comparison): string {
  const tables = sections(comparison).flatMap(([heading, changes]) => {
    const rows = changes.slice(0, MARKDOWN_ROWS).map((change) => {
      const cells = [change.target, change.id, change.message, place(change), change.source].map(code);
      return `| ${weight(change)} | ${cells.join(" | ")} |`;
    });
    const more = changes.length > rows.length ? [`And ${changes.length - rows.length} more.`, ""] : [];
    return [
      `### ${heading} (${changes.length})`,
      "",
      "| | Target | Requirement | Finding | Where | Clause |",
      "|---|---|---|---|---|---|",
      ...rows,
      "",
      ...more,
    ];
  });
  const blocked = blockedLines(comparison)
    .slice(0, MARKDOWN_ROWS)
    .map((line) => `- ${code(line)}`);
  return [
    `## ${summary(comparison)}`,
    "",
    ...tables,
    ...(blocked.length > 0 ? ["### Newly blocked", "", ...blocked] : []),
  ]
    .join("\n")
    .trimEnd();
}
