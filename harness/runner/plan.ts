import { InputError } from "../input/errors.js";
import { didYouMean } from "../input/suggest.js";
import type { Check, Requirement } from "./requirement.js";
import type { RunResults } from "./results.js";
import type { AnySuite } from "./suite.js";

export interface Selection {
  only: string[];
  skip: string[];
}

export interface Plan extends Pick<AnySuite, "checks" | "rules"> {
  /** Checks that run only to give the selected rules something to judge. They are not reported. */
  drivers: readonly Check[];
  selection?: RunResults["selection"];
}

/** `*` stands for any text, and a glob also matches everything below it: `bg.payments` is `bg.payments.*`. */
function matcher(glob: string): RegExp {
  const parts = glob.split(/\*+/).map((part) => part.replace(/[^\w?-]/g, "\\$&").replaceAll("?", "."));
  return new RegExp(`^${parts.join(".*")}(\\..*)?$`);
}

export function matchesAny(glob: string, requirements: readonly Requirement[]): boolean {
  const pattern = matcher(glob);
  return requirements.some(({ id }) => pattern.test(id));
}

/** A glob that matches nothing is a mistake, and silence about it could turn a run green. */
export function selector(
  { only, skip }: Selection,
  all: readonly Requirement[],
): (requirement: Requirement) => boolean {
  const ids = all.map(({ id }) => id);
  const compile = (setting: string, globs: string[]): RegExp[] =>
    globs.map((glob) => {
      if (matchesAny(glob, all)) return matcher(glob);
      const groups = ids.map((id) => id.replace(/[^.]+$/, "*"));
      const hint = didYouMean(glob, [...ids, ...groups]) || " `psd2-conformance list` shows them.";
      throw new InputError(`${setting}: "${glob}" matches no requirement.${hint}`);
    });
  const [wanted, unwanted] = [compile("only", only), compile("skip", skip)];
  return ({ id }) =>
    (wanted.length === 0 || wanted.some((one) => one.test(id))) && !unwanted.some((one) => one.test(id));
}

export function planRun(
  suite: Pick<AnySuite, "checks" | "rules">,
  { only, skip }: Selection,
  shard?: RunResults["shard"],
): Plan {
  const responseRules = suite.rules.filter((rule) => !rule.judgesRequests);
  const all = [...suite.checks, ...responseRules];
  const isSelected = selector({ only, skip }, all);
  const [checks, rules] = [suite.checks.filter(isSelected), responseRules.filter(isSelected)];
  const drivers = checks.length === 0 && rules.length > 0 ? suite.checks.filter(selector({ only: [], skip }, all)) : [];
  const leftOut = all.length - checks.length - rules.length;
  return {
    checks: shareOf(checks, shard),
    rules,
    drivers: shareOf(drivers, shard),
    selection: leftOut > 0 ? { only, skip, leftOut } : undefined,
  };
}

/** Deals checks out in turn. Those that share something at the bank stay together, since shards run side by side. */
function shareOf(checks: readonly Check[], shard: RunResults["shard"]): readonly Check[] {
  if (!shard) return checks;
  const groupOf = ({ uses, disturbs, id }: Check): string => uses ?? disturbs ?? id;
  const groups = [...new Set(checks.map(groupOf))];
  return checks.filter((check) => groups.indexOf(groupOf(check)) % shard.count === shard.index - 1);
}
