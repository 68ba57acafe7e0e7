import { join, parse, resolve } from "node:path";
import { type Command, Option } from "commander";
import { InputError } from "../harness/input/errors.js";
import { writeFileAtomically } from "../harness/input/write-file.js";
import type { Behaviour, JsonObject } from "../sandbox/definition.js";
import { wholeNumber } from "./options.js";

const OAUTH_MODES: Record<string, JsonObject> = {
  integrated: { mode: "integrated" },
  "pre-step": { mode: "pre-step" },
  "client-credentials": { mode: "pre-step", grant: "client_credentials" },
};
const DEFAULT_PORT = 8080;

interface Flags {
  suite?: string;
  port: number;
  fault?: string[];
  variation?: string[];
  listFaults?: boolean;
  writeTarget?: string;
  profile?: string;
  sca?: string[];
  oauth?: string;
  tls?: boolean;
  signatures?: boolean;
  absoluteLinks?: boolean;
  latency?: number;
}

const collect = (list: string, earlier: string[] = []): string[] => [
  ...earlier,
  ...list.split(",").map((item) => item.trim()),
];

function settingsOf({ suite = "berlin-group", sca, oauth, signatures }: Flags): JsonObject | undefined {
  if (!sca && !oauth && !signatures) return undefined;
  if (suite !== "berlin-group")
    throw new InputError("--sca, --oauth and --signatures are for the berlin-group sandbox.");
  return { sca: { approaches: sca, oauth: oauth && OAUTH_MODES[oauth] }, signatures: { required: signatures } };
}

async function listFaults(suite: string | undefined): Promise<void> {
  const { DEFAULT_SUITE, loadSandbox } = await import("../sandbox/registry.js");
  const { faults, variations } = await loadSandbox(suite ?? DEFAULT_SUITE);
  const width = Math.max(...[...faults, ...variations].map(({ id }) => id.length));
  const lines = (behaviours: readonly Behaviour[]): string[] =>
    behaviours.map(({ id, description }) => `${id.padEnd(width)}  ${description}`);
  const legal = variations.length > 0 ? ["", "Legal variations (--variation):", ...lines(variations)] : [];
  console.log(["Faults (--fault):", ...lines(faults), ...legal].join("\n"));
}

async function writeTarget(file: string, target: JsonObject): Promise<void> {
  const { stringify } = await import("yaml");
  writeFileAtomically(file, /\.json$/i.test(file) ? `${JSON.stringify(target, null, 2)}\n` : stringify(target));
}

function certificateDirOf(targetFile: string): string {
  const { dir, name } = parse(resolve(targetFile));
  return join(dir, `${name}-certs`);
}

async function serve(flags: Flags): Promise<void> {
  if (flags.listFaults) return listFaults(flags.suite);
  const { startSandbox } = await import("../sandbox/index.js");
  const sandbox = await startSandbox({
    suite: flags.suite,
    port: flags.port,
    faults: flags.fault,
    variations: flags.variation,
    profile: flags.profile,
    settings: settingsOf(flags),
    tls: flags.tls,
    absoluteLinks: flags.absoluteLinks,
    latencyMs: flags.latency,
    certificateDir: flags.writeTarget && certificateDirOf(flags.writeTarget),
  });
  const stopped = new Promise((stop) => process.once("SIGINT", stop).once("SIGTERM", stop));
  try {
    if (flags.writeTarget) await writeTarget(flags.writeTarget, sandbox.target);
    console.log(`The ${String(sandbox.target.suite)} sandbox is listening on ${sandbox.url}`);
    await stopped;
  } finally {
    await sandbox.close();
  }
}

export function register(program: Command): void {
  program
    .command("sandbox")
    .description("Serve a reference server on 127.0.0.1 until interrupted")
    .option("--suite <name>", "the standard to serve (default: berlin-group)")
    .option("--port <n>", "0 picks a free one", wholeNumber(0, 65_535), DEFAULT_PORT)
    .option("--fault <id>", "switch a bug on; repeatable", collect)
    .option("--variation <id>", "switch a legal but surprising behaviour on; repeatable", collect)
    .option("--list-faults", "list the faults and variations, and serve nothing")
    .option("--write-target <file>", "write a target file (YAML, or .json) once it listens")
    .option("--profile <name|file>", "speak a bank's dialect")
    .option("--sca <list>", "of redirect, embedded, decoupled; the first is the default", collect)
    .addOption(new Option("--oauth <mode>", "use OAuth2").choices(Object.keys(OAUTH_MODES)))
    .option("--tls", "serve HTTPS and demand a client certificate")
    .option("--signatures", "demand signed requests")
    .option("--absolute-links", "put the origin in every link")
    .option("--latency <ms>", "hold every answer back", wholeNumber(0, 600_000))
    .addHelpText(
      "after",
      `
Examples:
  psd2-conformance sandbox --write-target sandbox.yaml
  psd2-conformance sandbox --port 0 --fault bg.amount-rounded --write-target faulty.yaml
  psd2-conformance sandbox --tls --signatures --oauth integrated --write-target secure.yaml`,
    )
    .action(serve);
}
