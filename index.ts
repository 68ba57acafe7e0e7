// The public API. Its types are narrower than the harness's own, and each function loads what it needs when called.
/// <reference types="node" preserve="true" />
import type { ExchangeFinding, PlainExchange } from "./harness/audit/judge.js";
import { InputError } from "./harness/input/errors.js";
import type { Rule, RunOptions } from "./harness/library/types.js";
import * as outcomes from "./harness/runner/expect.js";
import type { Problem } from "./harness/runner/outcome.js";
import type { Finding, RequirementResult, RunResults } from "./harness/runner/results.js";

export type { CustomerTask } from "./harness/customer/task.js";
export type { Check, CheckContext, Exchange, Rule, RunOptions } from "./harness/library/types.js";
export type { ExchangeFinding, Finding, PlainExchange, RequirementResult, RunResults };

export interface JudgeOptions {
  /** A target file, or its settings; it needs no `baseUrl`. By default the standard is recognised from the request. */
  target?: string | object;
  /** Judge the request too. */
  requests?: boolean;
  rules?: readonly Rule[];
}

export interface SandboxOptions {
  /** By default the profile's, or else berlin-group. */
  suite?: string;
  /** By default a free one. */
  port?: number;
  /** Bugs to switch on, by id. */
  faults?: readonly string[];
  /** Legal but surprising behaviours, by id. */
  variations?: readonly string[];
  /** The name of a bundled dialect, or the path of a file. */
  profile?: string;
  /** The suite's section of a target file; the server behaves as it declares. */
  settings?: Record<string, unknown>;
  /** Serve HTTPS and demand a client certificate. */
  tls?: boolean;
  latencyMs?: number;
  /** The server's clock. */
  now?: () => Date;
}

export interface Sandbox {
  url: string;
  /** A complete target for this server, with its test accounts and credentials. */
  target: Record<string, unknown>;
  close(): Promise<void>;
}

export { expect } from "./harness/runner/expect.js";

/** Ends the case because the bank's legal answer leaves nothing to test. */
export const skip: (reason: string) => never = outcomes.leaveOut;

/** Ends the case with a finding. Keep generated values out of `message`, so that one cause gives one finding. */
export const fail: (problem: Pick<Problem, "message" | "pointer" | "expected" | "actual">) => never = outcomes.fail;

/** Ends the case as untested, which makes the run incomplete. */
export const block: (reason: string) => never = outcomes.block;

/** Tests a target, given as the path of its file or as the same settings in an object. */
export async function runTarget(target: string | object, options: RunOptions = {}): Promise<RunResults> {
  const [{ SUITES }, { loadTarget }, runner, { adopt }] = await Promise.all([
    import("./suites/registry.js"),
    import("./harness/target/load.js"),
    import("./harness/runner/run-target.js"),
    import("./harness/library/adopt.js"),
  ]);
  const { flags, ...own } = adopt(options, SUITES);
  return runner.runTarget(SUITES, await loadTarget(SUITES, target, flags), own);
}

/** The findings of one exchange. It rejects what it cannot judge, so an empty list means that the exchange conforms. */
export async function judgeExchange(exchange: PlainExchange, options: JudgeOptions = {}): Promise<ExchangeFinding[]> {
  const { target, requests, rules: own, ...others } = options;
  const [stray] = Object.keys(others);
  if (stray) throw new InputError(`options: judgeExchange takes target, requests and rules, but not "${stray}"`);
  const [{ SUITES }, audit, { adopt }] = await Promise.all([
    import("./suites/registry.js"),
    import("./harness/audit/judge.js"),
    import("./harness/library/adopt.js"),
  ]);
  const { rules } = adopt({ rules: own }, SUITES);
  return audit.judgeExchange(SUITES, exchange, { target, requests, rules });
}

/** Adds a target's requirements to the running Mocha, one test each. Await it at the top level of a test file. */
export async function registerSuites(target: string | object, options: RunOptions = {}): Promise<void> {
  const [{ SUITES }, mocha, { adopt }] = await Promise.all([
    import("./suites/registry.js"),
    import("./harness/reporting/register.js"),
    import("./harness/library/adopt.js"),
  ]);
  await mocha.registerSuites(SUITES, target, adopt(options, SUITES));
}

/** Starts a reference server on 127.0.0.1. */
export async function startSandbox(options: SandboxOptions = {}): Promise<Sandbox> {
  return (await import("./sandbox/index.js")).startSandbox(options);
}
