import type { RequirementResult, RunResults } from "../runner/results.js";
import { type Paint, painter } from "./colour.js";
import { type Cause, causesOf, curlFact, type Fact, factsOf, headline, openCauses } from "./digest.js";
import { plainText } from "./escape.js";
import { levelText, plural } from "./wording.js";

const LABEL_WIDTH = 10;
/** Causes shown in full; as many again are only named. */
const CAUSES = 5;

export function factLine([label, value]: Fact, paint: Paint): string {
  return `${paint("dim", label.padEnd(LABEL_WIDTH))}${plainText(value)}`;
}

export function indent(lines: readonly string[]): string[] {
  return lines.map((line) => line && `  ${line}`);
}

export function causeLines(causes: readonly Cause[], paint: Paint): string[] {
  const lines = causes.slice(0, 2 * CAUSES).flatMap((cause, at) => {
    const facts = at < CAUSES ? [...factsOf(cause), ...curlFact(cause)] : [];
    return [`- ${paint("bold", plainText(headline(cause)))}`, ...indent(facts.map((fact) => factLine(fact, paint)))];
  });
  const more = causes.length - 2 * CAUSES;
  return more > 0 ? [...lines, `- and ${plural(more, "more finding")}, in results.json`] : lines;
}

export function clauseOf(result: RequirementResult): string {
  return `${result.source} (${levelText(result)})`;
}

/** All that is known of a requirement, as plain text for JUnit, Mocha and Allure. */
export function detailsOf(result: RequirementResult): string {
  const paint = painter(false);
  const { findings, notes, untested, error, repeat } = result;
  const facts: Fact[] = [
    ...untested.map(({ reason, case: name }): Fact => ["Untested", name ? `${name}: ${reason}` : reason]),
    ...causesOf(notes)
      .slice(0, 2 * CAUSES)
      .map((cause): Fact => ["Note", headline(cause)]),
    ...(error ? [["Error", error] satisfies Fact] : []),
    ...(repeat ? [["Repeat", repeat] satisfies Fact] : []),
  ];
  return [
    factLine(["Clause", clauseOf(result)], paint),
    ...causeLines(causesOf(findings), paint),
    ...facts.map((fact) => factLine(fact, paint)),
  ].join("\n");
}

/** One line on why a requirement has its status. */
export function summaryOf(result: RequirementResult): string {
  const { status, findings, reason, judged, kind } = result;
  const [first, ...others] = status === "waived" ? causesOf(findings) : openCauses(result);
  const more = others.length > 0 ? `, and ${plural(others.length, "more finding")}` : "";
  const found = first && `${headline(first)}${more}`;
  const tested = `${plural(judged, kind === "check" ? "case" : "exchange")} judged`;
  return plainText(reason ?? found ?? (judged > 0 ? tested : "Nothing in this run was subject to it."));
}

/** Why a run is incomplete. */
export function incompleteText(run: Pick<RunResults, "cause" | "interrupted" | "counts">): string {
  const { blocked, error } = run.counts;
  if (run.cause) return plainText(run.cause);
  if (run.interrupted) return "The run was interrupted.";
  if (blocked + error > 0) return `${plural(blocked + error, "requirement")} could not be tested in full.`;
  return "No requirement applied, so nothing was tested.";
}
