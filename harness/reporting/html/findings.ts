import type { Evidence } from "../../evidence/store.js";
import type { RequirementResult } from "../../runner/results.js";
import { clauseOf } from "../details.js";
import { type Cause, exampleEntry, factsOf, headline, openCauses } from "../digest.js";
import { requestText, responseText } from "../exchange-text.js";
import { type Content, type Markup, markup } from "../markup.js";
import { plural } from "../wording.js";
import { badge } from "./statuses.js";

const SHOWN = { causes: 10, exchanges: 1, lines: 32, characters: 2500 };

function excerpt(heading: string, text: string): Markup {
  const lines = text.split("\n");
  const rest = lines.length - SHOWN.lines;
  const shown = rest > 1 ? [...lines.slice(0, SHOWN.lines), `[${plural(rest, "more line")}]`] : lines;
  return markup`<div><h4>${heading}</h4><pre>${shown.join("\n")}</pre></div>`;
}

function causeBlock(cause: Cause, evidence: Evidence | undefined): Markup {
  const entry = exampleEntry(cause.example);
  const exchange = entry === undefined ? undefined : evidence?.read(entry);
  const showsRequest = exchange !== undefined && entry === cause.example.request?.entry;
  const facts = factsOf(cause).filter(([label]) => !(showsRequest && (label === "Request" || label === "Body")));
  const shown =
    exchange &&
    markup`<div class="exchange">${excerpt(`Request #${entry ?? ""}`, requestText(exchange, SHOWN.characters))}${excerpt("Response", responseText(exchange, SHOWN.characters))}</div>`;
  return markup`<div class="cause"><p><span class="label">Found</span>${headline(cause)}</p>
<dl class="facts">${facts.map(([label, value]) => markup`<dt>${label}</dt><dd>${value}</dd>`)}</dl>${shown}</div>`;
}

function article(result: RequirementResult, evidence: Evidence): Markup {
  const causes = openCauses(result);
  const blocks = causes
    .slice(0, SHOWN.causes)
    .map((cause, at) => causeBlock(cause, at < SHOWN.exchanges ? evidence : undefined));
  const more = causes.length - SHOWN.causes;
  const status = result.status === "failed" ? "failed" : "warned";
  return markup`<article class="${status}" id="finding-${result.id}">
<header><span class="label">${result.level === "must" ? "Required" : "Advised"}</span><div><h3>${result.title}</h3><small>${clauseOf(result)} · <code>${result.id}</code></small></div>${badge(status)}</header>
${blocks}${more > 0 && markup`<p class="quiet">And ${plural(more, "more finding")}, listed in results.json.</p>`}
</article>\n`;
}

/** Each requirement with an open finding, failures first, with the exchange that shows it. */
export function findingsSection(results: readonly RequirementResult[], evidence: Evidence): Content {
  const open = results
    .filter(({ findings }) => findings.some(({ waived }) => !waived))
    .sort((a, b) => Number(b.status === "failed") - Number(a.status === "failed"));
  return (
    open.length > 0 && markup`<section><h2>Findings</h2>\n${open.map((result) => article(result, evidence))}</section>`
  );
}
