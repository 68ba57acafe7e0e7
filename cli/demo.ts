import { randomInt } from "node:crypto";
import { join } from "node:path";
import type { Command } from "commander";
import { InputError } from "../harness/input/errors.js";
import { didYouMean } from "../harness/input/suggest.js";
import type { PlacedTarget } from "../harness/runner/run-many.js";
import type { TargetFlags } from "../harness/target/target.js";
import type { Sandbox } from "../sandbox/index.js";
import {
  collect,
  type OutputFlags,
  withExamples,
  withGenerationOptions,
  withOutputOptions,
  withSelectionOptions,
} from "./options.js";

interface DemoFlags extends TargetFlags, OutputFlags {
  fault?: string[];
}

/** A demo of all the suites gives each the faults and globs that are its own. */
interface Share {
  suite: string;
  faults: string[];
  only: string[];
  skip: string[];
}

async function sharesOf({ suite, profile, fault = [], only = [], skip = [] }: DemoFlags): Promise<Share[]> {
  const [{ SUITES }, { loadSandbox }, { matchesAny, selector }] = await Promise.all([
    import("../suites/registry.js"),
    import("../sandbox/registry.js"),
    import("../harness/runner/plan.js"),
  ]);
  if (suite !== undefined || profile !== undefined)
    return [{ suite: suite ?? "berlin-group", faults: fault, only, skip }];
  const known = await Promise.all(
    SUITES.map(async (definition) => {
      const [{ checks, rules }, { faults }] = await Promise.all([definition.load(), loadSandbox(definition.name)]);
      return { suite: definition.name, requirements: [...checks, ...rules], faults: faults.map(({ id }) => id) };
    }),
  );
  selector(
    { only, skip },
    known.flatMap(({ requirements }) => requirements),
  );
  const allFaults = known.flatMap(({ faults }) => faults);
  const stray = fault.find((id) => !allFaults.includes(id));
  if (stray)
    throw new InputError(
      `--fault: there is no fault "${stray}".${didYouMean(stray, allFaults) || " `sandbox --list-faults` shows them."}`,
    );
  const shares = known.map(({ suite: name, requirements, faults }) => ({
    suite: name,
    faults: fault.filter((id) => faults.includes(id)),
    only: only.filter((glob) => matchesAny(glob, requirements)),
    skip: skip.filter((glob) => matchesAny(glob, requirements)),
  }));
  return shares.filter(
    (share) => (only.length === 0 || share.only.length > 0) && (fault.length === 0 || share.faults.length > 0),
  );
}

async function demo(given: DemoFlags): Promise<void> {
  const {
    out = join("reports", "demo"),
    report: reports,
    profile,
    spec,
    cases,
    concurrency,
    rate,
    maxRequests,
    seed = randomInt(2 ** 31),
  } = given;
  const [{ startSandbox }, { loadTarget }, { SUITES }, { runAndPrint }, shares] = await Promise.all([
    import("../sandbox/index.js"),
    import("../harness/target/load.js"),
    import("../suites/registry.js"),
    import("./run-and-print.js"),
    sharesOf(given),
  ]);
  if (shares.length === 0) throw new InputError("The faults and the selection belong to different suites.");
  const sandboxes: Sandbox[] = [];
  const targets: PlacedTarget[] = [];
  try {
    for (const { suite, faults, only, skip } of shares) {
      const sandbox = await startSandbox({ suite, faults, profile });
      sandboxes.push(sandbox);
      // The sandbox does everything at once, so there is nothing to wait for.
      const target = await loadTarget(
        SUITES,
        { waitFor: 2, ...sandbox.target },
        { only, skip, seed, spec, cases, concurrency, rate, maxRequests },
      );
      targets.push({ target, folder: shares.length > 1 ? join(out, suite) : out });
    }
    const repeat = ({ target }: PlacedTarget, id: string): string => {
      const faults =
        shares.find(({ suite }) => suite === target.suite)?.faults.map((fault) => ` --fault ${fault}`) ?? [];
      return `npx psd2-conformance demo${faults.join("")} --seed ${seed} --only ${id}`;
    };
    process.exitCode = await runAndPrint(targets, { reports, repeat, overview: shares.length > 1 ? out : undefined });
  } finally {
    await Promise.all(sandboxes.map((sandbox) => sandbox.close()));
  }
}

export function register(program: Command): void {
  const command = program
    .command("demo")
    .description("Start the sandboxes, run every suite on them and write the reports")
    .option("--suite <name>", "one suite alone")
    .option("--fault <id>", "switch a bug on, and run only its suite; repeatable", collect)
    .option("--profile <name|file>", "set the Berlin Group sandbox and the suite to a dialect")
    .option("--spec <file>", "with --suite: hold the sandbox to this OpenAPI file too");
  withOutputOptions(withGenerationOptions(withSelectionOptions(command)), "reports/demo");
  withExamples(command, "demo", "demo --fault bg.amount-rounded", "demo --suite obc --report html").action(demo);
}
