import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { shellQuote } from "../harness/evidence/curl.js";
import { InputError } from "../harness/input/errors.js";
import { writeFileAtomically } from "../harness/input/write-file.js";
import { TOOL } from "../harness/package.js";
import { plainText } from "../harness/reporting/escape.js";
import { type Answers, draftTarget } from "../harness/target/draft.js";
import { SUITES } from "../suites/registry.js";
import { interview } from "./init-questions.js";

export interface InitFlags extends Answers {
  force?: boolean;
}

export async function initTarget(file: string, { force, ...flags }: InitFlags): Promise<void> {
  const refuseToOverwrite = (): void => {
    if (!force && existsSync(file)) throw new InputError(`${file}: it exists. Name another file, or pass --force.`);
  };
  if (!/\.ya?ml$/i.test(file))
    throw new InputError(`${file}: init writes YAML, so the name must end in .yaml or .yml.`);
  if (flags.spec !== undefined && resolve(flags.spec) === resolve(file)) {
    throw new InputError(`${file}: this is the OpenAPI file. Name another file for the target.`);
  }
  refuseToOverwrite();
  const asks = process.stdin.isTTY && process.stdout.isTTY && flags.baseUrl === undefined;
  const { answers, api } = asks ? await interview(flags, process.stdin, process.stdout) : { answers: flags };
  const { text, suite, toDo } = await draftTarget(SUITES, file, answers, api);
  refuseToOverwrite();
  writeFileAtomically(file, text);

  const run = `npx ${TOOL.name} run ${shellQuote(file.replace(/^-/, "./-"))}`;
  const lines = [
    ...(asks ? [""] : []),
    `Wrote ${file} (${suite.title}).`,
    ...(toDo.length > 0 ? ["", "In that file:", ...toDo.map((step) => `  - ${step}`)] : []),
    "",
    "Then see what a run would send, and run it:",
    `  ${run} --dry-run`,
    `  ${run}`,
  ];
  console.log(lines.map(plainText).join("\n"));
}
