import type { Command } from "commander";
import { InputError } from "../harness/input/errors.js";
import type { Replayable, Replayed } from "../harness/regression/replay.js";
import { plainText } from "../harness/reporting/escape.js";
import { paymentsText, shorten } from "../harness/reporting/wording.js";
import { EXIT } from "../harness/runner/verdict.js";
import { interruptible } from "./interrupt.js";
import { withExamples } from "./options.js";

interface ReplayFlags {
  target?: string;
  baseUrl?: string;
}

function describe(
  { id, finding: before }: Replayable,
  { outcome, finding, reason, exchanges, payments }: Replayed,
): string {
  const steps = exchanges.flatMap(({ request, response }, at) => {
    const isShown =
      request.postData?.text !== undefined && (at === exchanges.length - 1 || request.url === finding?.request?.url);
    return [
      `  ${request.method} ${request.url} -> ${response.status || "no answer"}`,
      ...(isShown ? [`    sent      ${shorten(request.postData?.text ?? "", 1000)}`] : []),
      ...(at === exchanges.length - 1 && response.content.text
        ? [`    received  ${shorten(response.content.text, 1000)}`]
        : []),
    ];
  });
  const facts = {
    expected: finding?.expected,
    actual: finding?.actual,
    because: reason,
    payments: payments?.executed ? paymentsText({ payments }) : undefined,
  };
  return [
    `${outcome.toUpperCase()}  ${id}: ${before.message}${before.case ? ` (${before.case})` : ""}`,
    ...steps,
    ...Object.entries(facts).flatMap(([label, value]) => (value === undefined ? [] : `  ${label.padEnd(9)} ${value}`)),
    "",
  ]
    .map(plainText)
    .join("\n");
}

async function replay(path: string, id: string | undefined, flags: ReplayFlags): Promise<void> {
  const [{ readRuns }, { afterPayments, casesToReplay, replayCase, targetOf }, { SUITES }] = await Promise.all([
    import("../harness/regression/run-folders.js"),
    import("../harness/regression/replay.js"),
    import("../suites/registry.js"),
  ]);
  const [run] = await readRuns(path);
  if (!run || run.name !== undefined)
    throw new InputError(`${path}: this is a run of many targets. Name the folder of one.`);
  const cases = casesToReplay(run, id);
  if (cases.length === 0) {
    console.log(`${plainText(id ?? "The run")} has no finding to replay.`);
    return;
  }
  let target = await targetOf(SUITES, run, flags);

  const outcomes = new Set<Replayed["outcome"]>();
  await interruptible(async (signal) => {
    for (const one of cases) {
      const replayed = await replayCase(SUITES, target, one, signal);
      console.log(describe(one, replayed));
      target = afterPayments(target, replayed.payments);
      outcomes.add(replayed.outcome);
      if (signal.aborted) break;
    }
  });
  process.exitCode = outcomes.has("still there")
    ? EXIT.nonconformant
    : outcomes.has("blocked")
      ? EXIT.incomplete
      : EXIT.conformant;
}

export function register(program: Command): void {
  const command = program
    .command("replay")
    .description("Send the smallest failing cases of a run again; exits 1 if a finding is still there")
    .argument("<results>", "a results.json, or its folder")
    .argument("[id]", "one requirement; by default each that failed or warned")
    .option("--target <file>", "in place of the target file that the run used")
    .option("--base-url <url>", "in place of the target's address");
  withExamples(
    command,
    "replay reports/my-bank",
    "replay reports/my-bank/results.json bg.payments.iban-invalid",
  ).action(replay);
}
