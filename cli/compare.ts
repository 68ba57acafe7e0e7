import { type Command, Option } from "commander";
import { EXIT } from "../harness/runner/verdict.js";
import { withExamples } from "./options.js";

interface CompareFlags {
  format: "text" | "json" | "markdown";
}

const EXIT_CODES = { "no-regression": EXIT.conformant, regressed: EXIT.nonconformant, incomplete: EXIT.incomplete };

async function compare(oldPath: string, newPath: string, { format }: CompareFlags): Promise<void> {
  const [{ readRuns }, { compareRuns, pairRuns }, { comparisonMarkdown, comparisonText }] = await Promise.all([
    import("../harness/regression/run-folders.js"),
    import("../harness/regression/compare.js"),
    import("../harness/regression/comparison-text.js"),
  ]);
  const comparison = compareRuns(pairRuns(await readRuns(oldPath), await readRuns(newPath)));
  const writers = {
    text: comparisonText,
    markdown: comparisonMarkdown,
    json: () => JSON.stringify(comparison, null, 2),
  };
  console.log(writers[format](comparison));
  process.exitCode = EXIT_CODES[comparison.verdict];
}

export function register(program: Command): void {
  const command = program
    .command("compare")
    .description("List the new, fixed and unchanged findings between two runs; exits 1 on a regression")
    .argument("<old>", "a results.json, or a folder of reports")
    .argument("<new>", "the same, for the later run")
    .addOption(new Option("--format <format>", "how to print it").choices(["text", "json", "markdown"]).default("text"))
    .addOption(new Option("--json", "short for --format json").implies({ format: "json" }))
    .addOption(new Option("--markdown", "short for --format markdown").implies({ format: "markdown" }));
  withExamples(
    command,
    "compare last-night/results.json reports/my-bank/results.json",
    "compare last-night reports --markdown",
  ).action(compare);
}
