#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import { messageOf } from "../harness/input/errors.js";
import { TOOL } from "../harness/package.js";
import { plainLines } from "../harness/reporting/escape.js";
import { EXIT } from "../harness/runner/verdict.js";
import * as audit from "./audit.js";
import * as certs from "./certs.js";
import * as compare from "./compare.js";
import * as demo from "./demo.js";
import * as init from "./init.js";
import * as list from "./list.js";
import * as merge from "./merge.js";
import { withExamples } from "./options.js";
import * as replay from "./replay.js";
import * as run from "./run.js";
import * as sandbox from "./sandbox.js";
import * as spec from "./spec.js";

function report(error: unknown): void {
  if (error instanceof CommanderError) {
    // Commander has printed its own message.
    process.exitCode = error.exitCode === 0 ? 0 : EXIT.error;
    return;
  }
  const isUsers = error instanceof Error && error.name === "InputError";
  const detail = !isUsers && process.env.PSD2_DEBUG && error instanceof Error ? error.stack : undefined;
  const ours = `This is a fault in ${TOOL.name}, not in the target: ${detail ?? `${messageOf(error)}\nSet PSD2_DEBUG=1 to see where.`}`;
  console.error(plainLines(isUsers ? messageOf(error) : ours));
  process.exitCode = EXIT.error;
}

// Exit code 1 means a failed requirement, and it is also what Node gives for a crash.
process.on("uncaughtException", (error) => {
  report(error);
  process.exit();
});
// A reader such as `head` may close the pipe early.
process.stdout.on("error", () => undefined);

const program = new Command(TOOL.name)
  .description("Tests whether an open-banking API keeps its standard.")
  .version(TOOL.version)
  .exitOverride()
  .showSuggestionAfterError();
for (const command of [demo, init, run, audit, spec, compare, replay, merge, list, sandbox, certs])
  command.register(program);
withExamples(
  program,
  "demo",
  "run --base-url https://sandbox.bank.example/psd2",
  "init my-bank.yaml",
  "run my-bank.yaml",
);
program.addHelpText("after", "\nExit codes: 0 conformant, 1 a failed requirement, 2 bad usage or input, 3 incomplete.");

await program.parseAsync().catch(report);
