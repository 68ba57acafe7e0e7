import { InputError } from "../input/errors.js";
import type { RequirementResult, RunResults } from "../runner/results.js";
import { loadPlan, type RunOptions, runTarget } from "../runner/run-target.js";
import type { SuiteDefinition } from "../runner/suite.js";
import { findSuite, loadTarget } from "../target/load.js";
import type { TargetFlags } from "../target/target.js";
import { incompleteText, summaryOf } from "./details.js";
import { plainText } from "./escape.js";
import type { ParentSuite, TestBody } from "./mocha.js";

export interface RegisterOptions extends Omit<RunOptions, "updateWaivers" | "focus"> {
  /** Override the target's settings, as the command line's flags do. */
  flags?: TargetFlags;
}

interface MochaGlobals {
  describe: ParentSuite["describe"];
  it: (title: string, body: TestBody) => unknown;
  after: (title: string, body: TestBody) => unknown;
}

function mochaGlobals(): MochaGlobals {
  const { describe, it, after } = globalThis as Partial<MochaGlobals>;
  if (describe && it && after) return { describe, it, after };
  throw new InputError("registerSuites needs Mocha's describe, it and after. Await it at the top of a test file.");
}

/**
 * Adds a target's requirements to the running Mocha, one test each. Await it at the top level of a test file.
 * The run starts with the first of these tests, and each test awaits its own result.
 */
export async function registerSuites(
  suites: readonly SuiteDefinition[],
  source: string | object,
  { flags, ...options }: RegisterOptions = {},
): Promise<void> {
  const { describe, it, after } = mochaGlobals();
  const { addTests, withoutFrames } = await import("./mocha.js");
  const target = await loadTarget(suites, source, flags);
  const definition = findSuite(suites, target.suite);
  const { plan } = await loadPlan(definition, target, options);
  const requirements = [...plan.checks, ...plan.rules];
  if (requirements.length === 0) throw new InputError(`${target.name}: the selection leaves no requirement to test.`);

  const deliveries = new Map<string, (result: RequirementResult) => void>();
  const arrivals = new Map(
    requirements.map(({ id }) => [id, new Promise<RequirementResult>((resolve) => deliveries.set(id, resolve))]),
  );
  const onResult = (result: RequirementResult): void => {
    deliveries.get(result.id)?.(result);
    options.onResult?.(result);
  };
  let running: Promise<RunResults> | undefined;
  const seen: (RequirementResult | undefined)[] = [];

  const resultOf = async (id: string): Promise<RequirementResult | undefined> => {
    running ??= runTarget(suites, target, { ...options, onResult });
    // An error that ends the whole run is reported once, by the hook below.
    const ended = running.then(
      () => undefined,
      () => undefined,
    );
    const result = await Promise.race([arrivals.get(id), ended]);
    seen.push(result);
    return result;
  };

  describe(plainText(`${definition.title}: ${target.name}`), () => {
    addTests({ describe, it: (title, body) => it(title, body) }, requirements, resultOf);
    // A hook and not a test, so that --grep cannot leave it out.
    after("the run is complete", async function () {
      this.timeout(0);
      const run = await running?.catch((error: unknown) => {
        throw error instanceof InputError ? withoutFrames(error) : error;
      });
      if (!run) return;
      // A payment that is executed unasked is reported although no test was registered for it.
      const unlisted = run.results.find(({ id, status }) => status === "failed" && !arrivals.has(id));
      if (unlisted) throw withoutFrames(new Error(`${unlisted.id}: ${summaryOf(unlisted)}`));
      const shows = (status: string): boolean => seen.some((result) => result?.status === status);
      if (run.verdict === "incomplete" || (shows("blocked") && !shows("failed"))) {
        const reason = seen.find((result) => result?.status === "blocked")?.reason;
        const first = reason && !run.cause ? ` The first cause: ${plainText(reason)}` : "";
        throw withoutFrames(new Error(`Incomplete: ${incompleteText(run)}${first}`));
      }
    });
  });
}
