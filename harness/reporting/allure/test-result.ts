import { createHash } from "node:crypto";
import { type Attachment, Stage, Status, type StepResult, type TestResult } from "allure-js-commons";
import type { Level } from "../../runner/outcome.js";
import type { RequirementResult, RunResults } from "../../runner/results.js";
import { clauseOf, summaryOf } from "../details.js";
import { type Cause, causesOf, curlFact, exampleEntry, type Fact, factsOf, headline } from "../digest.js";
import { plainText } from "../escape.js";
import { markup } from "../markup.js";
import { markedTitle } from "../mocha.js";
import { plural, STATUS_LABELS, waiverText } from "../wording.js";
import { IN_ALLURE } from "./statuses.js";

const SEVERITIES: Record<Level, string> = { must: "critical", should: "normal", may: "minor" };
const SHOWN = { causes: 20, setup: 5 };

/** One attachment of those exchanges that the evidence holds, or none. */
export type Attach = (entries: readonly number[]) => Attachment[];

function step(name: string, status: Status | undefined, rest: Partial<StepResult> = {}): StepResult {
  const empty = { statusDetails: {}, steps: [], attachments: [], parameters: [], start: 0, stop: 0 };
  return { ...empty, name: plainText(name), status, stage: Stage.FINISHED, ...rest };
}

function causeStep(cause: Cause, attach: Attach): StepResult {
  const { waived, level, setup = [] } = cause.example;
  const status = level === "may" ? "passed" : waived ? "waived" : level === "must" ? "failed" : "warned";
  const before = attach(setup.slice(-SHOWN.setup));
  const entry = exampleEntry(cause.example);
  const facts = [...factsOf(cause), ...curlFact(cause)].filter(([label]) => label !== "Body");
  return step(`${level === "may" ? "Note" : STATUS_LABELS[status]}: ${headline(cause)}`, IN_ALLURE[status].status, {
    parameters: facts.map(([name, value]) => ({ name, value: plainText(value) })),
    steps: before.length > 0 ? [step("What led up to it", Status.PASSED, { attachments: before })] : [],
    attachments: entry === undefined ? [] : attach([entry]),
  });
}

function stepsOf(result: RequirementResult, attach: Attach): StepResult[] {
  const { findings, notes, untested, judged, entries, kind } = result;
  const causes = [...causesOf(findings), ...causesOf(notes)];
  const hidden = causes.length - SHOWN.causes;
  const judging = `Judged ${plural(judged, kind === "check" ? "case" : "exchange")}`;
  return [
    ...causes.slice(0, SHOWN.causes).map((cause) => causeStep(cause, attach)),
    ...(hidden > 0 ? [step(`${plural(hidden, "more finding")} in results.json`, Status.SKIPPED)] : []),
    ...untested.map(({ reason, case: name }) =>
      step(`Not tested${name ? ` (${name})` : ""}: ${reason}`, IN_ALLURE.blocked.status),
    ),
    ...(judged > 0 && findings.length === 0 ? [step(judging, Status.PASSED, { attachments: attach(entries) })] : []),
  ];
}

/** Given as HTML, because Allure would read a plain description as Markdown. */
function descriptionOf(result: RequirementResult): string {
  const waivers = new Set(result.findings.flatMap(({ waived }) => (waived ? waiverText(waived) : [])));
  const facts: Fact[] = [["Clause", clauseOf(result)], ...[...waivers].map((text): Fact => ["Waiver", text])];
  const repeat = result.repeat && markup`<p><b>Repeat:</b> <code>${result.repeat}</code></p>`;
  return markup`${facts.map(([label, value]) => markup`<p><b>${label}:</b> ${value}</p>`)}${repeat}`.text;
}

/** Completes what allure-mocha recorded of a test with what the run knows of its requirement. */
export function describeTest(test: TestResult, result: RequirementResult, run: RunResults, attach: Attach): TestResult {
  const { name, standard } = run.target;
  // Neither a reworded title nor the working directory may cut a test off from its history.
  const identity = createHash("sha256")
    .update(JSON.stringify([name, result.id]))
    .digest("hex")
    .slice(0, 32);
  const labels = {
    parentSuite: `${standard}: ${name}`,
    suite: result.service,
    epic: standard,
    feature: result.service,
    severity: SEVERITIES[result.level],
    tag: result.status,
    clause: result.source,
    target: name,
  };
  const start = Date.parse(run.startedAt);
  const message = `${STATUS_LABELS[result.status]}: ${summaryOf(result)}`;
  return {
    ...test,
    name: markedTitle(result),
    fullName: plainText(`${name}: ${result.id}`),
    titlePath: [labels.parentSuite, labels.suite].map(plainText),
    testCaseId: identity,
    historyId: identity,
    // Mocha has one word for four of our statuses, and Allure takes any error that mentions "assert" for a failure.
    status: IN_ALLURE[result.status].status,
    statusDetails: result.status === "passed" ? {} : { message },
    descriptionHtml: descriptionOf(result),
    labels: [
      ...test.labels.filter((label) => label.name === "framework"),
      ...Object.entries(labels).map(([label, value]) => ({ name: label, value: plainText(value) })),
    ],
    steps: stepsOf(result, attach),
    start,
    stop: start + result.durationMs,
  };
}
