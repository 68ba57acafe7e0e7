import { z } from "zod";
import { InputError } from "../input/errors.js";
import { validateSettings } from "../input/validate.js";
import { DEFAULT_REPORTS } from "../reporting/formats.js";
import { NotApplicable, problemOf } from "../runner/expect.js";
import { Proof } from "../runner/outcome.js";
import type * as inner from "../runner/requirement.js";
import { Scope } from "../runner/scope.js";
import type { SuiteDefinition } from "../runner/suite.js";
import { findSuite } from "../target/load.js";
import type { Check, CheckContext, Exchange, Requirement, Rule, RunOptions } from "./types.js";

type Adopted = Omit<RunOptions, "checks" | "rules"> & { checks: inner.Check[]; rules: inner.Rule[] };

/** Checks the caller's options, and gives their requirements the form that the runner knows. */
export function adopt(options: RunOptions, suites: readonly SuiteDefinition[]): Adopted {
  const text = z.string().min(1);
  const callback = z.custom((value) => typeof value === "function", "must be a function");
  const requirement = z.strictObject({
    id: z
      .string()
      .regex(/^[a-z\d-]+(\.[a-z\d-]+)+$/, "must be dotted and in lower case, such as acme.payments.fee")
      .regex(/^(?!(bg|obc|eps|openapi)\.)/, "starts like the built-in ids. Use a prefix of your own, such as acme."),
    level: z.enum(["must", "should", "may"]),
    source: text,
    title: text,
    service: text.optional(),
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
  return { ...options, checks: checks.map((check) => adoptCheck(check, suites)), rules: rules.map(adoptRule) };
}

function described({ id, level, source, title, service = "Own requirements" }: Requirement): inner.Requirement {
  return { id, level, source, title, service };
}

function adoptCheck(check: Check, suites: readonly SuiteDefinition[]): inner.Check {
  return {
    ...described(check),
    isUsersOwn: true,
    run(toolkit) {
      const { each, forAll, today, target } = toolkit;
      const send: CheckContext["send"] = async ({ path, method = "GET", headers, body, json, defect }) => {
        if (typeof path !== "string" || !path.startsWith("/"))
          throw new InputError(`${check.id}: send needs a path that starts with a slash`);
        const request = { method: method.toUpperCase(), url: path, headers, body, json };
        const suite = await findSuite(suites, target.suite).load();
        return suite.sendOwn(toolkit, { ...request, defect: defect === undefined ? undefined : { name: defect } });
      };
      return byReturning(check.run.bind(check))({
        send,
        async each(cases, test) {
          await each(cases, byReturning(test));
        },
        async forAll(cases, test) {
          await forAll(cases, byReturning(test));
        },
        today,
      });
    },
  };
}

/** A user's check or case passes by returning, whatever the bank has answered. */
function byReturning<Given extends unknown[]>(
  test: (...given: Given) => Promise<void>,
): (...given: Given) => Promise<Proof> {
  return async (...given) => {
    await test(...given);
    Scope.current.doubts.clear();
    return new Proof([]);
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
        if (error instanceof NotApplicable) return undefined;
        const problem = problemOf(error);
        if (problem) return [problem];
        throw error;
      }
    },
  };
}
