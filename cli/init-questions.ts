import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { createInterface } from "node:readline";
import { InputError } from "../harness/input/errors.js";
import { plainLines } from "../harness/reporting/escape.js";
import { type Answers, isPkcs12, readApiFile, suiteOfFile } from "../harness/target/draft.js";
import type { ApiFile } from "../harness/target/drafter.js";
import { findSuite, loadTarget } from "../harness/target/load.js";
import { SUITES } from "../suites/registry.js";

/** Asks until `take` accepts the answer. */
type Ask = <T>(question: string, take: (answer: string) => T | Promise<T>) => Promise<T>;

const ENVIRONMENTS = ["sandbox", "production"] as const;

/** Asks for what the flags leave open. */
export async function interview(
  given: Answers,
  input: NodeJS.ReadableStream,
  output: NodeJS.WritableStream,
): Promise<{ answers: Answers; api?: ApiFile }> {
  const terminal = createInterface({ input, output });
  const lines = terminal[Symbol.asyncIterator]();
  const ask: Ask = async (question, take) => {
    output.write(`\n${plainLines(question)}\n`);
    for (;;) {
      terminal.prompt();
      const line = await lines.next();
      if (line.done) throw new InputError("\nStopped; nothing was written.");
      try {
        return await take(line.value.trim());
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        output.write(`${plainLines(error.message)}\n`);
      }
    }
  };
  try {
    return await questions({ ...given }, ask);
  } finally {
    terminal.close();
  }
}

async function questions(answers: Answers, ask: Ask): Promise<{ answers: Answers; api?: ApiFile }> {
  const readIfNamed = (file: string | undefined): Promise<ApiFile> | undefined =>
    file ? readApiFile(file) : undefined;
  let api = await readIfNamed(answers.spec);
  api ??= await ask("The bank's OpenAPI file, if you have it (Enter for none):", (answer) =>
    readIfNamed(fileOf(answer)),
  );
  answers.spec = api?.contract.file;

  if (!api && answers.suite === undefined && answers.profile === undefined) {
    // Any other API is tested from its file alone.
    const standards = SUITES.filter(({ name }) => name !== "openapi");
    const question = `Which standard does it follow? (Enter for 1)\n${numbered(standards.map(({ title }) => title))}`;
    answers.suite = await ask(
      question,
      (answer) => (standards[Number(answer || 1) - 1] ?? findSuite(standards, answer, "Type a number or a name")).name,
    );
  }

  const servers = api?.servers ?? [];
  const found =
    api && answers.suite === undefined ? `That is a file for: ${(await suiteOfFile(SUITES, api)).title}.\n` : "";
  const choices =
    servers.length > 0
      ? `, or the number of a server in the file (Enter to set it later):\n${numbered(servers)}`
      : " (Enter to set it later):";
  answers.baseUrl = await ask(`${found}The API's base URL${choices}`, async (answer) => {
    const baseUrl = servers[Number(answer) - 1] ?? answer;
    return answer === "" ? undefined : (await loadTarget(SUITES, { baseUrl })).baseUrl;
  });

  answers.environment ??= await ask("Is that a sandbox or production? (Enter for sandbox)", (answer) => {
    const environment = ENVIRONMENTS.find((one) => one.startsWith(answer.toLowerCase()));
    if (!environment) throw new InputError("Type sandbox or production.");
    return environment;
  });

  answers.cert ??= await ask("Your client certificate (QWAC), as PEM or PKCS#12 (Enter for none):", fileOf);
  const { cert } = answers;
  if (cert !== undefined && !isPkcs12(cert)) {
    answers.key ??= await ask("Its private key (Enter if it is in the same file):", (answer) => fileOf(answer) ?? cert);
  }
  return { answers, api };
}

function numbered(choices: string[]): string {
  return choices.map((choice, at) => `  ${at + 1}. ${choice}`).join("\n");
}

/** No shell has read the answer, and a file dropped on a terminal comes in quotes. */
function fileOf(answer: string): string | undefined {
  const file = answer.replace(/^(["'])(.*)\1$/, "$2").replace(/^~(?=\/)/, homedir);
  if (file !== "" && !existsSync(file)) throw new InputError(`${file}: no such file`);
  return file || undefined;
}
