import type { Evidence } from "../../evidence/store.js";
import { type RequirementResult, type RunResults, STATUSES } from "../../runner/results.js";
import { incompleteText, summaryOf } from "../details.js";
import { byService, causesOf, exampleEntry, groupBy, headline, obstaclesOf, testedCount } from "../digest.js";
import { exchangeLine } from "../exchange-text.js";
import { REPORT_FILES } from "../formats.js";
import { type Content, type Markup, markup } from "../markup.js";
import type { RunRecord } from "../record.js";
import * as say from "../wording.js";
import { chart, tiles } from "./chart.js";
import { findingsSection } from "./findings.js";
import { linkPart, NOTICE, page, row, table, timeText } from "./page.js";
import { badge, LOOKS, SHOWN_STATUSES } from "./statuses.js";

const NAMED_REQUIREMENTS = 4;
const SHOWN_NOTES = 3;

/** The statement of conformance: one page for a reader who has neither the tool nor the other reports. */
export function statementHtml({ results: run, evidence }: RunRecord, hasHar: boolean): string {
  const services = [...byService(run.results)];
  const rows = services.map(([service, results], at) => ({
    labels: [markup`<a href="#service-${at}">${service}</a>`],
    counts: countsOf(results),
  }));
  const register = services.map(([service, results], at) => {
    const lines = results.map((result) => requirementRow(result, evidence));
    return markup`<h3 id="service-${at}">${service}</h3>${table({ Result: 14, Requirement: 42, Clause: 14, Evidence: 30 }, lines)}\n`;
  });
  return page(`Statement of conformance: ${run.target.name}`, [
    markup`<header><p class="kicker">Statement of conformance</p><h1>${run.target.name}</h1>
<p class="subtitle">${say.standardText(run.target)}</p></header>`,
    verdictPanel(run),
    about(run),
    NOTICE,
    markup`<section><h2>Results by service</h2>${tiles(run.counts)}${chart(["Service"], rows)}</section>`,
    findingsSection(run.results, evidence),
    waiversSection(run),
    untestedSection(run),
    remarksSection(run),
    markup`<section><h2>All requirements</h2>\n${register}</section>`,
    key(run, hasHar),
    markup`<footer>${run.target.name} · ${timeText(run)} · Written by ${run.tool.name} ${run.tool.version}</footer>`,
  ]);
}

function countsOf(results: readonly RequirementResult[]): RunResults["counts"] {
  const tally = STATUSES.map((status) => [status, results.filter((result) => result.status === status).length]);
  return Object.fromEntries(tally) as RunResults["counts"];
}

function verdictPanel(run: RunResults): Markup {
  const { failed, warned, waived, blocked, error } = run.counts;
  const tested = say.plural(testedCount(run), "requirement");
  const sentences = {
    conformant: `No mandatory requirement failed${waived > 0 ? " beyond what is waived" : ""}, of ${tested} tested.`,
    nonconformant: `The target failed ${say.number(failed)} of ${tested} tested.`,
    incomplete: `This run does not show conformance. ${incompleteText(run)}`,
  };
  const besides = [
    run.verdict === "incomplete" && failed > 0 && `${say.plural(failed, "requirement")} had already failed.`,
    warned > 0 && `${say.plural(warned, "requirement")} drew a warning.`,
    waived > 0 && `Known deviations from ${say.plural(waived, "requirement")} are waived.`,
    run.verdict === "nonconformant" && (blocked + error > 0 || run.cause) && incompleteText(run),
  ].filter(Boolean);
  const limits = say.scopeLimits(run);
  const qualifiers = [limits.length > 0 && "partial test", waived > 0 && "with waivers"].filter(Boolean).join(", ");
  return markup`<div class="verdict ${run.verdict}"><strong>${say.VERDICT_LABELS[run.verdict]}${qualifiers && markup`<small>${qualifiers}</small>`}</strong>
<div><p><b>${sentences[run.verdict]}</b> ${besides.join(" ")}</p>${limits.map((limit) => markup`<p>${limit}</p>`)}</div></div>`;
}

function about(run: RunResults): Markup {
  const { target, tool, mode } = run;
  const facts = {
    Address: target.baseUrl,
    Environment: target.profile ? `${target.environment}, with the profile ${target.profile}` : target.environment,
    [mode === "run" ? "Tested" : "Audited"]: timeText(run),
    Method: `${say.plural(run.requests, mode === "run" ? "live request" : "recorded exchange")} in ${say.duration(run.durationMs)}`,
    Payments: run.payments ? (say.paymentsText(run) ?? "None made") : "",
    Tool: `${tool.name} ${tool.version}`,
    Seed: mode === "run" ? String(run.seed) : "",
  };
  const known = Object.entries(facts).filter(([, value]) => value);
  return markup`<dl class="about">${known.map(([label, value]) => markup`<div><dt>${label}</dt><dd>${value}</dd></div>`)}</dl>`;
}

function link(id: string): Markup {
  return markup`<a href="#${linkPart(id)}"><code>${id}</code></a>`;
}

function links(ids: readonly string[]): Content {
  const more = ids.length - NAMED_REQUIREMENTS;
  const named = ids.slice(0, NAMED_REQUIREMENTS).map((id) => markup`<div>${link(id)}</div>`);
  return [named, more > 0 && markup`<small>and ${say.number(more)} more</small>`];
}

function list(lines: readonly string[]): Content {
  return lines.length > 0 && markup`<ul>${lines.map((line) => markup`<li>${line}</li>`)}</ul>`;
}

function waiversSection({ results, waivers = [] }: RunResults): Content {
  const rows = results.flatMap(({ id, title, source, findings }) =>
    causesOf(findings.filter(({ waived }) => waived)).map((cause) => {
      const { reason, expires = "No date" } = cause.example.waived ?? {};
      return row([markup`${title}<small>${source}</small>${link(id)}`, headline(cause), reason, expires]);
    }),
  );
  if (rows.length + waivers.length === 0) return undefined;
  return markup`<section><h2>Waivers</h2><p>A waived deviation was tested and found, and does not count against the verdict.</p>
${table({ Requirement: 34, Deviation: 28, "Reason given": 26, Expires: 12 }, rows)}${list(waivers.map(say.waiverNoticeText))}</section>`;
}

function untestedSection(run: RunResults): Markup {
  const byReason = (
    results: RequirementResult[],
    reasonOf: (result: RequirementResult) => string,
  ): [string, string[]][] =>
    [...groupBy(results, reasonOf)].map(([reason, group]) => [reason, group.map(({ id }) => id)]);
  const errors = byReason(
    run.results.filter(({ error }) => error),
    ({ error = "" }) => error,
  );
  const idle = byReason(
    run.results.filter(({ status }) => status === "not-applicable"),
    summaryOf,
  );
  const rows = [
    ...obstaclesOf(run).map(({ reason, blockedBy, ids }) =>
      row([badge("blocked"), [reason, blockedBy && markup`<small>Caused by ${link(blockedBy)}</small>`], links(ids)]),
    ),
    ...errors.map(([reason, ids]) => row([badge("error"), reason, links(ids)])),
    ...idle.map(([reason, ids]) => row([badge("not-applicable"), reason, links(ids)])),
  ];
  const limits = say.scopeLimits(run);
  const all =
    rows.length + limits.length === 0 &&
    run.verdict !== "incomplete" &&
    "Every requirement in the tool's catalogue for this standard was tested. ";
  return markup`<section><h2>What was not tested</h2>${limits.map((limit) => markup`<p><b>${limit}</b></p>`)}
<p>${all}The tool sees only what the API shows to a client. Duties that are not in the list of requirements below, such as
legal, operational and availability duties, are outside this statement.</p>
${table({ Status: 15, Reason: 45, Requirements: 40 }, rows)}</section>`;
}

function remarksSection(run: RunResults): Content {
  const remarks = list([
    ...say.inputLines(run).map((line) => `Read ${line}`),
    ...(run.warnings ?? []),
    ...say.leftAtBank(run).map((line) => `Left at the bank: ${line}`),
  ]);
  return remarks && markup`<section><h2>Remarks on the run</h2>${remarks}</section>`;
}

function requirementRow(result: RequirementResult, evidence: Evidence): Markup {
  const { id, title, source, status, findings, notes, entries } = result;
  const [cause] = causesOf(findings);
  const entry = cause ? exampleEntry(cause.example) : entries[0];
  const exchange = entry === undefined ? undefined : evidence.read(entry);
  const isOpen = findings.some(({ waived }) => !waived);
  const observed = causesOf(notes).map(headline);
  const shown = [
    isOpen ? markup`<a href="#finding-${linkPart(id)}">${summaryOf(result)}</a>` : summaryOf(result),
    entry !== undefined && markup`<div><code>${exchange ? exchangeLine(entry, exchange) : `#${entry}`}</code></div>`,
    observed.length > 0 && markup`<small>Note: ${say.someOf(observed, SHOWN_NOTES)}</small>`,
  ];
  const clause = markup`${source}<small>${say.levelText(result)}</small>`;
  return row([badge(status), markup`${title}<div><code>${id}</code></div>`, clause, shown], id);
}

function key({ mode }: RunResults, hasHar: boolean): Markup {
  const rows = SHOWN_STATUSES.map((status) => row([badge(status), LOOKS[status].meaning]));
  const where = hasHar ? `in ${REPORT_FILES.har}` : mode === "audit" ? "in the recordings" : "in the order of the run";
  return markup`<section class="whole"><h2>How to read this statement</h2>${table({ Result: 15, Meaning: 85 }, rows)}
<p>"MUST, implied" marks a duty that the clause does not state but that follows from it, such as refusing what it calls invalid.</p>
<p>A number such as #12 names an exchange ${where}, counted from 0. Secrets are masked. ${REPORT_FILES.json} holds every finding in full.</p></section>`;
}
