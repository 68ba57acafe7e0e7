import { type Command, Option } from "commander";
import type { InitFlags } from "./init-target.js";
import { withExamples } from "./options.js";

export function register(program: Command): void {
  const command = program
    .command("init")
    .description("Write a commented target file; asks on a terminal, unless --base-url is given")
    .argument("[file]", "the file to write", "target.yaml")
    .option("--base-url <url>", "where the API is")
    .option("--suite <name>", "berlin-group, obc, eps or openapi (default: what --spec shows, or berlin-group)")
    .option("--spec <file>", "the bank's OpenAPI file, to draft what it offers")
    .option("--profile <name|file>", "a bank's dialect")
    .option("--name <name>", "shown in reports (default: the file's name)")
    .addOption(new Option("--environment <name>", "(default: sandbox)").choices(["sandbox", "production"]))
    .option("--cert <file>", "the client certificate (QWAC), as PEM or PKCS#12")
    .option("--key <file>", "its key, as PEM")
    .option("--force", "overwrite the file if it exists");
  withExamples(
    command,
    "init my-bank.yaml",
    "init my-bank.yaml --base-url https://sandbox.bank.example/psd2 --cert qwac.pem --key qwac-key.pem",
    "init my-bank.yaml --spec bank-openapi.yaml",
  ).action(async (file: string, flags: InitFlags) => {
    await (await import("./init-target.js")).initTarget(file, flags);
  });
}
