import { expect } from "chai";
import { runTarget } from "../../harness/runner/run-target.js";
import { loadTarget } from "../../harness/target/load.js";
import { mergeSettings } from "../../harness/target/layers.js";
import { startSandbox } from "../../sandbox/index.js";
import { SUITES } from "../../suites/registry.js";

/** Runs a target given as an object. Nothing is written unless `options.out` is set. */
export async function runSettings(settings, options = {}) {
  return runTarget(SUITES, await loadTarget(SUITES, { seed: 1, waitFor: 0.3, ...settings }), options);
}

/** Starts a sandbox, runs its own target with `settings` merged over it, and stops it. */
export async function runOnSandbox(sandboxOptions, settings = {}, options = {}) {
  const sandbox = await startSandbox(sandboxOptions);
  try {
    return await runSettings(mergeSettings(sandbox.target, settings), options);
  } finally {
    await sandbox.close();
  }
}

/** One line for each requirement that is neither passed nor not applicable, so that a failed test says why. */
export function trouble(run) {
  return run.results
    .filter(({ status }) => status !== "passed" && status !== "not-applicable")
    .map(({ id, status, reason, findings: [first] }) => {
      const detail = first
        ? `${first.message} [${first.case ?? ""}] ${first.pointer ?? ""} got ${first.actual}`
        : reason;
      return `${status} ${id}: ${detail}`;
    });
}

export function expectClean(run) {
  expect(trouble(run), `seed ${run.seed}`).to.deep.equal([]);
  expect(run.verdict).to.equal("conformant");
}

export function resultOf(run, id) {
  const result = run.results.find((one) => one.id === id);
  expect(result, `the result of ${id}`).to.exist;
  return result;
}

/** What a requirement shows when it is broken, by its level. */
export function objects({ findings, notes, level }) {
  return (level === "may" ? notes : findings).length > 0;
}
