import { join, parse } from "node:path";
import type { Command } from "commander";
import type { AuditOptions } from "../harness/audit/audit.js";
import { type OutputFlags, withExamples, withOutputOptions, withSelectionOptions } from "./options.js";

type AuditFlags = AuditOptions & OutputFlags;

export function register(program: Command): void {
  const command = program
    .command("audit")
    .description("Judge recorded traffic; sends nothing")
    .argument("<file.har...>", "as a browser, a proxy or run wrote it")
    .option("--suite <name>", "berlin-group, obc, eps or openapi (default: what the traffic shows)")
    .option("--spec <file>", "the bank's own OpenAPI file")
    .option("--profile <name|file>", "a bank's dialect")
    .option("--target <file>", "a target file, for its settings, waivers and secrets")
    .option("--base-url <url>", "judge only the traffic under this address")
    .option("--requests", "judge the TPP's side too");
  withSelectionOptions(command)
    .option("--waivers <file>", "known deviations (default: TARGET.waivers.yaml, if it exists)")
    .option("--update-waivers", "waive this audit's findings, and drop stale waivers")
    .option("--mask-personal-data", "mask account holders' data in the reports");
  withOutputOptions(command, "reports/audit-FILE");
  withExamples(
    command,
    "audit traffic.har",
    "audit monday.har tuesday.har --base-url https://api.bank.example/psd2",
    "audit traffic.har --spec bank-openapi.yaml --requests",
  ).action(async (files: string[], flags: AuditFlags) => {
    process.exitCode = await audit(files, flags);
  });
}

async function audit(files: string[], { report, ...flags }: AuditFlags): Promise<number> {
  const { auditFiles } = await import("../harness/audit/audit.js");
  const { formatRun, usesColour } = await import("../harness/reporting/console.js");
  const { DEFAULT_REPORTS } = await import("../harness/reporting/formats.js");
  const { exitCodeOf } = await import("../harness/runner/verdict.js");
  const { folderNames } = await import("../harness/target/folder.js");
  const { SUITES } = await import("../suites/registry.js");
  const { interruptible } = await import("./interrupt.js");

  const out = flags.out ?? join("reports", ...folderNames([`audit-${parse(files[0] ?? "").name}`]));
  const reports = (report ?? DEFAULT_REPORTS).filter((format) => format !== "har");
  const results = await interruptible((signal) => auditFiles(SUITES, files, { ...flags, out, reports, signal }));
  console.log(formatRun(results, { colour: usesColour(process.stdout), folder: out, reports }));
  return exitCodeOf([results]);
}
