import fc from "fast-check";
import { BudgetSpent } from "../transport/blocked.js";
import { Proof } from "./outcome.js";
import { inParallel } from "./parallel.js";
import type { Origin } from "./results.js";
import { Scope } from "./scope.js";
import type { Toolkit } from "./toolkit.js";

const SHRINK_STEPS_PER_FAILURE = 25;
/** Each case has brought its own proof, or has been recorded as failed or untested. */
const IN_THE_CASES = new Proof([]);

export interface CaseOptions {
  seed: number;
  /** Random cases for each property. */
  cases: number;
  concurrency: number;
  /** For a replay: the one case to run. */
  focus?: Origin;
  signal: AbortSignal;
}

interface Variant<T> {
  name: string;
  arbitrary: fc.Arbitrary<T>;
  test(value: T, name: string): Promise<Proof>;
}

/** Each value has a seed of its own, so it is the same whatever else runs and in whichever order. */
function seedFor(seed: number, key: string): number {
  let hash = 0x811c9dc5 ^ seed;
  for (let at = 0; at < key.length; at += 1) hash = Math.imul(hash ^ key.charCodeAt(at), 0x01000193);
  return Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d);
}

function sample<T>(arbitrary: fc.Arbitrary<T>, seed: number, path?: string): T {
  return fc.sample(fc.noBias(arbitrary), { seed, numRuns: 1, ...(path && { path }) })[0] as T;
}

function varies(arbitrary: fc.Arbitrary<unknown>): boolean {
  return new Set(fc.sample(fc.noBias(arbitrary), { seed: 1, numRuns: 3 }).map(fc.stringify)).size > 1;
}

export function caseTools(options: CaseOptions): Pick<Toolkit, "each" | "forAll" | "draw"> {
  const { seed, concurrency, focus } = options;

  function isInFocus({ origin }: Scope): boolean {
    if (focus?.case === undefined) return true;
    const [wanted, here] = [`${focus.case} / `, `${origin.case ?? ""} / `];
    return wanted.startsWith(here) || here.startsWith(wanted);
  }

  /** Tests one value of a variant. Undefined when a replay is about another case. */
  function test<T>(parent: Scope, variant: Variant<T>, index: number): Promise<Scope> | undefined {
    const first = parent.forCase(variant.name, { index, path: "0" });
    if (!isInFocus(first)) return undefined;
    const replayed = focus?.case === first.origin.case ? focus?.draw : undefined;
    const scope = replayed ? parent.forCase(variant.name, replayed) : first;
    const value = (): T => sample(variant.arbitrary, seedFor(seed, scope.key), replayed?.path);
    return scope.attempt(() => variant.test(value(), variant.name));
  }

  /** Looks for a smaller value with the same first problem, and records the smallest found. */
  async function shrink<T>(parent: Scope, variant: Variant<T>, failed: Scope): Promise<void> {
    const { check, origin, key } = failed;
    const index = origin.draw?.index ?? 0;
    let smallest = failed;
    let steps = -1;
    const holds = async (value: T): Promise<boolean> => {
      // fast-check starts with the value that has just failed.
      if ((steps += 1) === 0) return false;
      check.shrinkStepsLeft -= 1;
      const scope = await parent
        .forCase(variant.name, { index, path: "0" })
        .attempt(() => variant.test(value, variant.name));
      const failsAlike = scope.problems.some(({ message }) => message === failed.problems[0]?.message);
      if (failsAlike) smallest = scope;
      if (steps >= SHRINK_STEPS_PER_FAILURE || check.shrinkStepsLeft <= 0 || scope.stoppedBy) enough.abort();
      return !failsAlike;
    };
    const enough = new AbortController();
    if (!focus && check.shrinkStepsLeft > 0) {
      const property = fc.asyncProperty(fc.noBias(variant.arbitrary), (value) => enough.signal.aborted || holds(value));
      const { counterexamplePath } = await fc.check(property, { seed: seedFor(seed, key), numRuns: 1 });
      smallest.origin.draw = { index, path: counterexamplePath ?? "0" };
    }
    smallest.record();
    // Shrinking must not lose a second problem that only the larger value showed.
    const lost = failed.problems.filter(({ message }) => !smallest.problems.some((kept) => kept.message === message));
    for (const problem of lost) check.ledger.addProblem(problem, { case: origin.case, setup: failed.trail, origin });
  }

  async function testRandomly<T>(parent: Scope, variants: Variant<T>[], settled: Set<Variant<T>>): Promise<void> {
    const pool = focus || options.cases === 0 ? [] : variants.filter(({ arbitrary }) => varies(arbitrary));
    const start = Math.abs(seedFor(seed, parent.key));
    let isOver = pool.length === 0;
    const turns = function* (): Generator<number> {
      for (let turn = 0; turn < options.cases && !isOver && !options.signal.aborted; turn += 1) yield turn;
    };
    await inParallel(turns(), concurrency, async (turn) => {
      const variant = pool[(start + turn) % pool.length];
      const scope = variant && !settled.has(variant) && (await test(parent, variant, turn + 1));
      if (!variant || !scope || settled.has(variant)) return;
      // Random cases are a bonus: running out of budget for them leaves nothing untested.
      if (scope.stoppedBy instanceof BudgetSpent && scope.problems.length === 0) isOver = true;
      else if (scope.problems.length === 0) scope.record();
      else {
        settled.add(variant);
        await shrink(parent, variant, scope);
      }
    });
  }

  return {
    async each(cases, run) {
      const parent = Scope.current;
      parent.hasCases = true;
      await inParallel(Object.entries(cases), concurrency, async ([name, value]) => {
        const scope = parent.forCase(name);
        if (isInFocus(scope)) (await scope.attempt(() => run(value, name))).record();
      });
      return IN_THE_CASES;
    },

    async forAll(cases, run) {
      const parent = Scope.current;
      parent.hasCases = true;
      const named = "generate" in cases && typeof cases.generate === "function" ? { random: cases } : cases;
      const variants = Object.entries(named as Record<string, fc.Arbitrary<never>>).map(([name, arbitrary]) => ({
        name,
        arbitrary,
        test: run,
      }));
      const failures = new Map<Variant<never>, Scope>();
      const settled = new Set<Variant<never>>();
      await inParallel(variants, concurrency, async (variant) => {
        const scope = await test(parent, variant, 0);
        if (scope?.problems.length) failures.set(variant, scope);
        else scope?.record();
        if (scope?.problems.length || scope?.stoppedBy) settled.add(variant);
      });
      await parent.check.later(async () => {
        await Promise.all([
          inParallel(failures, concurrency, ([variant, failed]) => shrink(parent, variant, failed)),
          testRandomly(parent, variants, settled),
        ]);
      });
      return IN_THE_CASES;
    },

    draw(arbitrary) {
      const scope = Scope.current;
      return sample(arbitrary, seedFor(seed, `${scope.key}@${(scope.draws += 1)}`));
    },
  };
}
