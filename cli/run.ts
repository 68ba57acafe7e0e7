import { type Command, InvalidArgumentError } from "commander";
import type { RunResults } from "../harness/runner/results.js";
import {
  decimalNumber,
  wholeNumber,
  withExamples,
  withGenerationOptions,
  withOutputOptions,
  withSelectionOptions,
} from "./options.js";
import type { RunFlags } from "./run-targets.js";

function shard(value: string): RunResults["shard"] {
  const [index = 0, count = 0] = /^(\d+)\/(\d+)$/.exec(value)?.slice(1).map(Number) ?? [];
  if (index < 1 || index > count) throw new InvalidArgumentError("It must be I/N with I from 1 to N, such as 2/4.");
  return { index, count };
}

export function register(program: Command): void {
  const command = program
    .command("run")
    .description("Test live endpoints")
    .argument("[target...]", "a YAML or JSON file, or a folder of them; flags override it")
    .option("--base-url <url>", "where the API is; enough for a first run")
    .option("--suite <name>", "berlin-group, obc, eps or openapi (default: berlin-group)")
    .option("--spec <file>", "the target's own OpenAPI file")
    .option("--profile <name|file>", "a bank's dialect");
  withGenerationOptions(withSelectionOptions(command))
    .option("--timeout <seconds>", "for one whole exchange (default: 30)", decimalNumber)
    .option("--waivers <file>", "known deviations (default: TARGET.waivers.yaml, if it exists)")
    .option("--update-waivers", "waive this run's findings, and drop stale waivers")
    .option("--mask-personal-data", "mask account holders' data in the reports")
    .option("--dry-run", "show what would be tested and created; sends nothing to the target")
    .option("--shard <i/n>", "do one part of the work, for merge to join", shard)
    .option("--parallel <n>", "targets tested at a time (default: 10)", wholeNumber(1));
  withOutputOptions(command, "reports/NAME");
  withExamples(
    command,
    "run --base-url https://sandbox.bank.example/psd2",
    "run my-bank.yaml --only 'bg.payments.*' --seed 42",
    "run my-bank.yaml --update-waivers",
    "run targets/ --shard 1/4 --out reports/shard-1",
  ).action(async (paths: string[], flags: RunFlags) => {
    const { runTargets } = await import("./run-targets.js");
    process.exitCode = await runTargets(paths, flags);
  });
}
