import type { Command } from "commander";
import type { SpecFinding } from "../harness/contract/review/finding.js";
import { plural } from "../harness/reporting/wording.js";

const SHOWN_PLACES = 3;

interface Options {
  json?: boolean;
}

export function register(program: Command): void {
  const spec = program.command("spec").description("Judge an OpenAPI file, or compare two");
  spec
    .command("check")
    .description("Report a file's own defects, and where a Berlin Group file departs from the standard")
    .argument("<file>", "a Swagger 2.0 or OpenAPI 3 file")
    .option("--json", "print the findings as JSON")
    .action(check);
  spec
    .command("diff")
    .description("List the changes that break a client")
    .argument("<old>", "the file that the client was built for")
    .argument("<new>", "the file that replaces it")
    .option("--json", "print the changes as JSON")
    .action(diff);
}

async function check(file: string, { json }: Options): Promise<void> {
  const { checkSpec } = await import("../harness/contract/review/check.js");
  const { Findings } = await import("../harness/contract/review/finding.js");
  const { reviewBerlinGroupFile } = await import("../suites/berlin-group/contract/spec-review.js");
  const collected = new Findings();
  const { title, version, operations } = await checkSpec(file, collected);
  const standard = await reviewBerlinGroupFile(file, collected);
  const findings = collected.list();
  const [errors, warnings] = [count(findings, "error"), count(findings, "warning")];
  process.exitCode = errors > 0 ? 1 : 0;
  if (json) {
    printJson({ file, title, version, standard: standard ?? null, errors, warnings, findings });
    return;
  }

  const own = findings.filter(({ rule }) => !rule.startsWith("standard."));
  const departures = findings.filter(({ rule }) => rule.startsWith("standard."));
  print([
    `${file}: ${[title, version].join(" ").trim()}, ${plural(operations.length, "operation")}`,
    ...section("Defects of the file", own, true),
    ...section(`Departures from ${standard ?? ""}`, departures, true),
    ...(standard && departures.length === 0 ? ["", `No departure from ${standard}.`] : []),
    "",
    `${plural(errors, "error")}, ${plural(warnings, "warning")}`,
  ]);
}

async function diff(oldFile: string, newFile: string, { json }: Options): Promise<void> {
  const { loadContract } = await import("../harness/contract/load.js");
  const { diffSpecs } = await import("../harness/contract/review/diff.js");
  const findings = diffSpecs(await loadContract(oldFile), await loadContract(newFile));
  const breaking = findings.filter(({ level }) => level === "error");
  const doubtful = findings.filter(({ level }) => level !== "error");
  process.exitCode = breaking.length > 0 ? 1 : 0;
  if (json) {
    printJson({ old: oldFile, new: newFile, breaking: breaking.length, findings });
    return;
  }

  print([
    `${oldFile} -> ${newFile}`,
    ...section("Changes that break a client", breaking, false),
    ...section("Changes that may affect a client", doubtful, false),
    "",
    breaking.length > 0 ? plural(breaking.length, "breaking change") : "No breaking changes",
  ]);
}

function section(heading: string, findings: SpecFinding[], withLevels: boolean): string[] {
  const lines = findings.flatMap(({ level, message, places }) => {
    const label = withLevels ? level.padEnd(9) : "";
    const more = places.length > SHOWN_PLACES + 1 ? [`and ${places.length - SHOWN_PLACES} more`] : [];
    const shown = [...(more.length > 0 ? places.slice(0, SHOWN_PLACES) : places), ...more];
    return [`  ${label}${message}`, ...shown.map((place) => `${" ".repeat(label.length + 4)}${place}`)];
  });
  return lines.length > 0 ? ["", heading, ...lines] : [];
}

function count(findings: SpecFinding[], level: SpecFinding["level"]): number {
  return findings.filter((finding) => finding.level === level).length;
}

/** Control and direction characters from a file would act on the terminal. */
const ACTIVE = /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu;

function print(lines: string[]): void {
  console.log(lines.map((line) => line.replace(ACTIVE, " ")).join("\n"));
}

function printJson(report: object): void {
  const escaped = (char: string): string =>
    char === "\n" ? char : `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`;
  console.log(JSON.stringify(report, null, 2).replace(ACTIVE, escaped));
}
