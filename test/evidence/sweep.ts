// Breaks one operation of a sandbox at a time, and lists the requirements that use it and pass all the same.
import { readFileSync } from "node:fs";
import { parse } from "yaml";
import { matchesAny } from "../../harness/runner/plan.js";
import { findSuite, loadTarget } from "../../harness/target/load.js";
import { startSandbox } from "../../sandbox/index.js";
import { SUITES } from "../../suites/registry.js";
import { now } from "../berlin-group/support.js";
import { runThroughProxy } from "../support/proxy.js";

const JSON_TYPE = { "content-type": "application/json" };
const ERROR_BODIES = {
  "berlin-group": { tppMessages: [{ category: "ERROR", code: "FORMAT_ERROR" }] },
  obc: { Errors: { Error: [{ Source: "OBC", ReasonCode: "FORMAT_ERROR", Description: "Bad", Recoverable: false }] } },
};

/** The 400 is well formed, since that is the one that a check could take for the refusal that it wants. */
export const BREAKAGES = {
  400: (suite) => ({ status: 400, headers: JSON_TYPE, body: JSON.stringify(ERROR_BODIES[suite] ?? { error: "bad" }) }),
  500: () => ({ status: 500, headers: {} }),
  "empty 200": () => ({ status: 200, headers: {} }),
  "200 with {}": () => ({ status: 200, headers: JSON_TYPE, body: "{}" }),
};

/** Each is a sandbox's options. Further ones of a suite reach requirements that do not apply to its first. */
export const BANKS = {
  "berlin-group": { suite: "berlin-group" },
  "berlin-group-signed": {
    suite: "berlin-group",
    variations: ["bg.confirmation-call"],
    settings: {
      signatures: { required: true },
      funds: { consent: "extended" },
      payments: { futureDated: false, cancellation: false, idempotentRequestId: true },
      signingBaskets: false,
    },
  },
  "berlin-group-pre-step": { suite: "berlin-group", settings: { sca: { oauth: { mode: "pre-step" } } } },
  "berlin-group-oauth": {
    suite: "berlin-group",
    settings: { sca: { approaches: ["redirect"], oauth: { mode: "integrated" } } },
  },
  obc: { suite: "obc" },
  "obc-signed": { suite: "obc", variations: ["oauth1", "refunds-enabled"] },
  eps: { suite: "eps" },
  openapi: { suite: "openapi" },
};

export async function openSweep(bank) {
  const { target: own = {}, ...options } = { now, ...BANKS[bank] };
  const { suite } = options;
  const sandbox = await startSandbox(options);
  const target = await loadTarget(SUITES, sandbox.target);
  const loaded = await findSuite(SUITES, suite).load();
  const standard = await loaded.prepare(target).finally(() => sandbox.close());
  const operationOf = (method, url) => standard.match(method, new URL(url, "http://bank").pathname)?.operation.id;
  const unclaimed = parse(readFileSync(new URL(`unclaimed/${suite}.yaml`, import.meta.url), "utf8")) ?? {};

  const run = (only, misbehave, onExchange) =>
    runThroughProxy(options, misbehave, { cases: 0, waitFor: 0.2, only, ...own }, { now, onExchange });

  return {
    checks: loaded.checks.filter((check) => !check.notApplicable?.(target)).map(({ id }) => id),

    /** What a check calls when it runs alone and passes, with its set-up. The check has no say in this list. */
    async operationsOf(id) {
      const operations = new Set();
      const { results } = await run([id], undefined, ({ request, comment, _foreign }) => {
        if (!_foreign && !/^(clean-up|watch) /.test(comment)) operations.add(operationOf(request.method, request.url));
      });
      operations.delete(undefined);
      return results.find((result) => result.id === id).status === "passed" ? [...operations].sort() : [];
    },

    /** The rules that judge one operation alone, each with that operation. */
    async narrowRules() {
      const { results } = await run([]);
      const narrow = results.filter(({ kind, operations }) => kind === "rule" && operations?.length === 1);
      return narrow.map(({ id, operations }) => [id, operations]);
    },

    /** The ids that pass while `operation` is broken. */
    async passedWithout(operation, breakage, only = []) {
      const { results } = await run(only, ({ method, url, headers }) => {
        if (operationOf(method, url) !== operation) return undefined;
        const answer = BREAKAGES[breakage](suite);
        return { ...answer, headers: { ...answer.headers, "x-request-id": headers["x-request-id"] ?? "" } };
      });
      const crashed = results.find(({ error }) => error);
      if (crashed) throw new Error(`${crashed.id} with ${operation} at ${breakage}: ${crashed.error}`);
      return results.filter(({ status }) => status === "passed").map(({ id }) => id);
    },

    /** Whether unclaimed/ gives a reason why the title of `id` holds even so. */
    isExcused: (id, operation, breakage) =>
      Object.entries(unclaimed).some(
        ([globs, reasons]) =>
          globs.split(/,\s*/).some((glob) => matchesAny(glob, [{ id }])) &&
          (operation in reasons || `${operation} at ${breakage}` in reasons),
      ),
  };
}
