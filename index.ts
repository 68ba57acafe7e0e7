// The public API. Its types are narrower than the harness's own, and each function loads what it needs when called.
/// <reference types="node" preserve="true" />
import type { Arbitrary } from "fast-check";
import type { ExchangeFinding, PlainExchange } from "./harness/audit/judge.js";
import { InputError } from "./harness/input/errors.js";
import type { ReportFormat } from "./harness/reporting/formats.js";
import * as outcomes from "./harness/runner/expect.js";
import type * as inner from "./harness/runner/requirement.js";
import type { Finding, RequirementResult, RunResults } from "./harness/runner/results.js";
import type { Toolkit } from "./harness/runner/toolkit.js";
import type { TargetFlags } from "./harness/target/target.js";
import type { Exchange as InnerExchange } from "./harness/transport/exchange.js";
import type { HttpRequest } from "./harness/transport/request.js";
import type { Context as BerlinGroupContext } from "./suites/berlin-group/chapters.js";
import type { Context as EpsContext } from "./suites/eps/chapters.js";
import type { Context as ObcContext } from "./suites/obc/client.js";
import type { Context as OpenapiContext } from "./suites/openapi/chapter.js";

export type { CustomerTask } from "./harness/customer/task.js";
export type { ExchangeFinding, Finding, PlainExchange, RequirementResult, RunResults };

interface Message {
  /** Names in lower case. */
  headers: Record<string, string>;
  text: string | undefined;
  /** The body, where it is JSON. */
  json: unknown;
}

export interface Exchange {
  request: Message & { method: string; url: URL };
  response: Message & { status: number };
  durationMs: number;
  /** The standard's error codes in the response. */
  codes: readonly string[];
}

interface Requirement extends Omit<inner.Requirement, "service"> {
  /** The heading that reports list it under; by default "Own requirements". */
  service?: string;
}

interface Call extends Partial<Pick<HttpRequest, "method" | "headers" | "body" | "json">> {
  /** As the standard writes it, with any query: `/v1/consents`. */
  path: string;
  /** A short name for what is deliberately wrong with the request. */
  defect?: string;
}

export interface CheckContext {
  /** Sends a request with the target's credentials, and lets every rule judge it. */
  send: (call: Call) => Promise<Exchange>;
  /** Runs the named cases side by side. One that fails does not stop the others. */
  each: <T>(cases: Record<string, T>, test: (value: T) => Promise<void>) => Promise<void>;
  /** Tests one value of each named arbitrary, then random ones, and shrinks what fails. Make it the last step. */
  forAll: <T>(cases: Arbitrary<T> | Record<string, Arbitrary<T>>, test: (value: T) => Promise<void>) => Promise<void>;
  /** The bank's date, as YYYY-MM-DD. */
  today: string;
}

/** Sends requests to provoke a behaviour. It passes by returning. */
export interface Check extends Requirement {
  run: (context: CheckContext) => Promise<void>;
}

/** Judges exchanges and sends nothing. It passes by returning. */
export interface Rule extends Requirement {
  /** By default every exchange. */
  concerns?: (exchange: Exchange) => boolean;
  judge: (exchange: Exchange) => void;
}

export interface RunOptions {
  /** The folder for the reports. Without it, nothing is written. */
  out?: string;
  /** By default all. */
  reports?: readonly ReportFormat[];
  /** Override the target's settings, as the command line's flags do. */
  flags?: TargetFlags;
  checks?: readonly Check[];
  rules?: readonly Rule[];
  /** Stops the run, which then removes what it created and is incomplete. */
  signal?: AbortSignal;
  onResult?: (result: RequirementResult) => void;
}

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

export { expect, skip } from "./harness/runner/expect.js";

/** Ends the case with a finding. Keep generated values out of `message`, so that one cause gives one finding. */
export const fail: (problem: Pick<inner.Problem, "message" | "pointer" | "expected" | "actual">) => never =
  outcomes.fail;

/** Ends the case as untested, which makes the run incomplete. */
export const block: (reason: string) => never = outcomes.block;

/** Tests a target, given as the path of its file or as the same settings in an object. */
export async function runTarget(target: string | object, options: RunOptions = {}): Promise<RunResults> {
  const [{ SUITES }, { loadTarget }, runner, { flags, ...own }] = await Promise.all([
    import("./suites/registry.js"),
    import("./harness/target/load.js"),
    import("./harness/runner/run-target.js"),
    adopt(options),
  ]);
  return runner.runTarget(SUITES, await loadTarget(SUITES, target, flags), own);
}

/** The findings of one exchange. It rejects what it cannot judge, so an empty list means that the exchange conforms. */
export async function judgeExchange(exchange: PlainExchange, options: JudgeOptions = {}): Promise<ExchangeFinding[]> {
  const { target, requests, rules: own, ...others } = options;
  const [stray] = Object.keys(others);
  if (stray) throw new InputError(`options: judgeExchange takes target, requests and rules, but not "${stray}"`);
  const [{ SUITES }, audit, { rules }] = await Promise.all([
    import("./suites/registry.js"),
    import("./harness/audit/judge.js"),
    adopt({ rules: own }),
  ]);
  return audit.judgeExchange(SUITES, exchange, { target, requests, rules });
}

/** Adds a target's requirements to the running Mocha, one test each. Await it at the top level of a test file. */
export async function registerSuites(target: string | object, options: RunOptions = {}): Promise<void> {
  const [{ SUITES }, mocha] = await Promise.all([
    import("./suites/registry.js"),
    import("./harness/reporting/register.js"),
  ]);
  await mocha.registerSuites(SUITES, target, await adopt(options));
}

/** Starts a reference server on 127.0.0.1. */
export async function startSandbox(options: SandboxOptions = {}): Promise<Sandbox> {
  return (await import("./sandbox/index.js")).startSandbox(options);
}

type Adopted = Omit<RunOptions, "checks" | "rules"> & { checks: inner.Check[]; rules: inner.Rule[] };

/** Checks the caller's options, and gives their requirements the form that the runner knows. */
async function adopt(options: RunOptions): Promise<Adopted> {
  const [{ z }, { validateSettings }, { DEFAULT_REPORTS }] = await Promise.all([
    import("zod"),
    import("./harness/input/validate.js"),
    import("./harness/reporting/formats.js"),
  ]);
  const text = z.string().min(1);
  const callback = z.custom((value) => typeof value === "function", "must be a function");
  const requirement = z.strictObject({
    id: z
      .string()
      .regex(/^[a-z\d-]+(\.[a-z\d-]+)+$/, "must be dotted and in lower case, such as acme.payments.fee")
      .regex(/^(?!(bg|obc|eps|openapi)\.)/, "starts like the built-in ids. Use a prefix of your own, such as acme."),
    level: z.enum(["must", "should", "may"]),
    ...{ source: text, title: text, service: text.optional() },
  });
  const schema = z.strictObject({
    out: text.optional(),
    reports: z.array(z.enum(DEFAULT_REPORTS)).optional(),
    flags: z.looseObject({}).optional(),
    checks: z.array(requirement.extend({ run: callback })).optional(),
    rules: z.array(requirement.extend({ judge: callback, concerns: callback.optional() })).optional(),
    signal: z.instanceof(AbortSignal).optional(),
    onResult: callback.optional(),
  });
  const { checks = [], rules = [] } = options;
  const idAt = (key: unknown, at: unknown): unknown =>
    ((key === "checks" ? checks : rules)[Number(at)] as Partial<Requirement> | undefined)?.id;
  validateSettings(schema, options, ([key, at]) => {
    const id = key === "checks" || key === "rules" ? idAt(key, at) : undefined;
    return typeof id === "string" ? id : "options";
  });
  const ids = new Set<string>();
  for (const { id } of [...checks, ...rules]) {
    if (ids.has(id)) throw new InputError(`${id}: two of your checks and rules have this id`);
    ids.add(id);
  }
  return { ...options, checks: checks.map(adoptCheck), rules: rules.map(adoptRule) };
}

function described({ id, level, source, title, service = "Own requirements" }: Requirement): inner.Requirement {
  return { id, level, source, title, service };
}

function adoptCheck(check: Check): inner.Check {
  return {
    ...described(check),
    run(toolkit) {
      const { each, forAll, today, target } = toolkit;
      const send: CheckContext["send"] = async ({ path, method = "GET", headers, body, json, defect }) => {
        if (typeof path !== "string" || !path.startsWith("/"))
          throw new InputError(`${check.id}: send needs a path that starts with a slash`);
        const request = { method: method.toUpperCase(), url: path, headers, body, json };
        const sender = SENDERS[target.suite] ?? ((_, plain) => toolkit.send(plain));
        return sender(toolkit as never, { ...request, defect: defect === undefined ? undefined : { name: defect } });
      };
      return check.run({ send, each, forAll, today });
    },
  };
}

function adoptRule(rule: Rule): inner.Rule {
  const judge: (exchange: Exchange) => unknown = rule.judge;
  return {
    ...described(rule),
    judge(exchange) {
      try {
        if (rule.concerns && !rule.concerns(exchange)) return undefined;
        const returned = judge(exchange);
        // Any of these would pass whatever the exchange holds.
        if (returned instanceof Promise) returned.catch(() => undefined);
        else if (returned !== false && !Array.isArray(returned)) return [];
        throw new Error("judge must not be async or return its verdict: it objects through expect or fail");
      } catch (error) {
        if (error instanceof outcomes.NotApplicable) return undefined;
        const problem = outcomes.problemOf(error);
        if (problem) return [problem];
        throw error;
      }
    },
  };
}

type Sender = (context: never, request: HttpRequest & { url: string }) => Promise<InnerExchange>;

/** How each suite puts the target's credentials on a request. */
const SENDERS: Partial<Record<string, Sender>> = {
  "berlin-group": ({ bank }: BerlinGroupContext, { url, ...request }) =>
    bank.send({ ...request, url: new URL(url.startsWith("/v1/") ? bank.api + url.slice(3) : bank.root + url) }),

  async eps({ eps, target }: EpsContext, request) {
    const { rootOf } = await import("./suites/eps/standard.js");
    return eps.send({ ...request, url: new URL(rootOf(target) + request.url) });
  },

  async obc(context: ObcContext, request) {
    const { authorizationHeader, occasionAt } = await import("./suites/obc/oauth1.js");
    const { signer } = context.api;
    return sendScreened(context, request, (outgoing) => {
      if (signer) outgoing.headers.Authorization = authorizationHeader(outgoing, signer, occasionAt(context.now()));
    });
  },

  async openapi(context: OpenapiContext, request) {
    const { usableAlternatives } = await import("./suites/openapi/credentials.js");
    const { api, target } = context;
    const [version = ""] = /\/v[\d.]+$/.exec(target.baseUrl) ?? [];
    const url = new URL(target.baseUrl + request.url.slice(request.url.startsWith(`${version}/`) ? version.length : 0));
    const operation = api.standard.match(request.method, url.pathname)?.operation;
    const [credentials = []] = operation ? usableAlternatives(api.standard.strict, operation, target) : [];
    const headers: Record<string, string> = {};
    for (const { in: place, name, value = "" } of credentials) {
      if (place === "query") url.searchParams.set(name, value);
      else if (place === "header") headers[name] = value;
      else headers.Cookie = [headers.Cookie ?? [], `${name}=${encodeURIComponent(value)}`].flat().join("; ");
    }
    return sendScreened(context, { ...request, url, headers: { ...headers, ...request.headers } });
  },
};

function sendScreened({ send }: Toolkit, request: HttpRequest, sign?: HttpRequest["sign"]): Promise<InnerExchange> {
  return send({
    ...request,
    headers: { Accept: "application/json", ...request.headers },
    sign,
    screen: ({ request: { url }, response }) =>
      response.status === 401 ? { blocked: `${url.origin} refuses the credentials (401).` } : undefined,
  });
}
