import { type Command, InvalidArgumentError } from "commander";
import { didYouMean } from "../harness/input/suggest.js";
import { DEFAULT_REPORTS, type ReportFormat } from "../harness/reporting/formats.js";

/** For a flag that can be repeated, and that takes a comma-separated list. */
export function collect(list: string, earlier: string[] = []): string[] {
  return [...earlier, ...list.split(",").map((item) => item.trim())].filter(Boolean);
}

export function wholeNumber(least: number, most = Number.MAX_SAFE_INTEGER): (value: string) => number {
  return (value) => {
    if (/^-?\d+$/.test(value) && Number(value) >= least && Number(value) <= most) return Number(value);
    throw new InvalidArgumentError(
      `It must be a whole number ${most === Number.MAX_SAFE_INTEGER ? `of at least ${least}` : `from ${least} to ${most}`}.`,
    );
  };
}

export function decimalNumber(value: string): number {
  if (/^\d+(\.\d+)?$/.test(value)) return Number(value);
  throw new InvalidArgumentError("It must be a number such as 5 or 0.5.");
}

function reportList(list: string, earlier: ReportFormat[] = []): ReportFormat[] {
  const unknown = collect(list).find((name) => !DEFAULT_REPORTS.includes(name as ReportFormat));
  if (unknown !== undefined)
    throw new InvalidArgumentError(
      `The reports are ${DEFAULT_REPORTS.join(", ")}.${didYouMean(unknown, DEFAULT_REPORTS)}`,
    );
  return collect(list, earlier) as ReportFormat[];
}

export interface OutputFlags {
  out?: string;
  report?: ReportFormat[];
}

export function withOutputOptions(command: Command, defaultFolder: string): Command {
  return command
    .option("--out <dir>", `where the reports go (default: ${defaultFolder})`)
    .option("--report <list>", `of ${DEFAULT_REPORTS.join(",")}; json is always written (default: all)`, reportList);
}

export function withSelectionOptions(command: Command): Command {
  return command
    .option("--only <glob>", "only the requirements whose ids match; repeatable", collect)
    .option("--skip <glob>", "leave out the requirements whose ids match; repeatable", collect);
}

export function withGenerationOptions(command: Command): Command {
  return command
    .option("--seed <n>", "generate the same cases as an earlier run", wholeNumber(-(2 ** 31), 2 ** 32))
    .option("--cases <n>", "random cases for each property, after its boundaries (default: 3)", wholeNumber(0))
    .option("--concurrency <n>", "requests in flight (default: 4, or 16 on loopback)", wholeNumber(1, 256))
    .option("--rate <n>", "requests a second; 0 is no limit (default: 5, or 0 on loopback)", decimalNumber)
    .option("--max-requests <n>", "a budget, spent on boundaries first", wholeNumber(1));
}

export function withExamples(command: Command, ...examples: string[]): Command {
  return command.addHelpText(
    "after",
    `\nExamples:\n${examples.map((example) => `  psd2-conformance ${example}`).join("\n")}`,
  );
}
