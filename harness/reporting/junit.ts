import type { RequirementResult, RunResults } from "../runner/results.js";
import { detailsOf, incompleteText, summaryOf } from "./details.js";
import { byService } from "./digest.js";
import { type Markup, markup } from "./markup.js";
import { aboutRun, STATUS_LABELS } from "./wording.js";

interface TestCase {
  service: string;
  name: string;
  durationMs: number;
  outcome?: "failure" | "error" | "skipped";
  type: string;
  message: string;
  details: string;
}

/** Only a pass is a pass and only a failure is a failure. */
function outcomeOf({ status }: RequirementResult, { verdict }: RunResults): TestCase["outcome"] {
  if (status === "passed") return undefined;
  if (status === "failed") return "failure";
  // Beside a failure, what it blocks is noise. Without one, it is all that keeps the file from looking green.
  return status === "error" || (status === "blocked" && verdict === "incomplete") ? "error" : "skipped";
}

function testCasesOf(run: RunResults): TestCase[] {
  const cases = run.results.map((result) => ({
    service: result.service,
    name: `${result.id}: ${result.title}`,
    durationMs: result.durationMs,
    outcome: outcomeOf(result, run),
    type: result.status,
    message: `${STATUS_LABELS[result.status]}: ${summaryOf(result)}`,
    details: detailsOf(result),
  }));
  if (run.verdict !== "incomplete" || cases.some(({ outcome }) => outcome === "error" || outcome === "failure"))
    return cases;
  const message = incompleteText(run);
  const whole = { service: "Run", name: "The run is complete", durationMs: 0, type: "incomplete" };
  return [...cases, { ...whole, outcome: "error", message, details: message }];
}

function seconds(ms: number): string {
  return (ms / 1000).toFixed(3);
}

function totals(cases: readonly TestCase[]): Markup {
  const count = (wanted: TestCase["outcome"]): number => cases.filter(({ outcome }) => outcome === wanted).length;
  return markup`tests="${cases.length}" failures="${count("failure")}" errors="${count("error")}" skipped="${count("skipped")}"`;
}

function testCase({ name, durationMs, outcome, type, message, details }: TestCase, suite: string): Markup {
  const isRed = outcome === "failure" || outcome === "error";
  const body = isRed
    ? markup`<${outcome} type="${type}" message="${message}">${details}</${outcome}>`
    : markup`${outcome && markup`<skipped message="${message}"/>`}<system-out>${details}</system-out>`;
  return markup`    <testcase classname="${suite}" name="${name}" time="${seconds(durationMs)}">${body}</testcase>\n`;
}

/** A test suite for each service. The target's name is in each class name, so that many files can be read as one. */
export function junitXml(run: RunResults): string {
  const all = testCasesOf(run);
  const properties = aboutRun(run).map(([name, value]) => markup`<property name="${name}" value="${value}"/>`);
  const suites = [...byService(all)].map(([service, cases]) => {
    const name = `${run.target.name}.${service}`;
    const time = seconds(cases.reduce((sum, { durationMs }) => sum + durationMs, 0));
    return markup`  <testsuite name="${name}" ${totals(cases)} time="${time}" timestamp="${run.startedAt.slice(0, 19)}">
    <properties>${properties}</properties>
${cases.map((one) => testCase(one, name))}  </testsuite>\n`;
  });
  return markup`<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="${run.target.name}" ${totals(all)} time="${seconds(run.durationMs)}">
${suites}</testsuites>\n`.text;
}
