import { bankToday } from "../../../generators/date.js";
import type { Target } from "../../../harness/target/target.js";
import type { OpenapiSettings } from "../settings.js";
import type { OpenapiStandard } from "../standard.js";
import { Blueprint } from "./blueprint.js";
import { createdKind } from "./caller.js";
import { defectsOf } from "./defects.js";
import { Feeds } from "./feeds.js";
import { select } from "./selection.js";

/** Minimal, full, two limits and the first random one. */
const VALID_FORMS = 5;

/** About what a conforming server would be sent, and what would be created there. */
export function estimate(
  target: Target<OpenapiSettings>,
  standard: OpenapiStandard,
): { requests: number; created: Record<string, number> } {
  const { operations, readers } = select(standard.strict, target);
  const today = bankToday(new Date(), target.timeZone);
  const blueprints = operations.map((operation) => new Blueprint(operation, standard, target, today));
  const feeds = new Feeds(blueprints, ({ operation }) => readers.has(operation));
  const created: Record<string, number> = {};
  let requests = 0;
  const accept = (blueprint: Blueprint, times: number): void => {
    const { operation } = blueprint;
    requests += times;
    if (readers.has(operation)) return;
    const kind = createdKind(blueprint);
    if (operation.method === "POST") created[kind] = (created[kind] ?? 0) + times;
    if (operation.method === "POST" && feeds.beside(blueprint, "DELETE", "/{}")) requests += times;
    const sources = feeds.of(blueprint).flatMap(({ source }) => source ?? []);
    if (sources[0]) accept(sources[0], times);
  };
  for (const blueprint of blueprints) {
    const draft = blueprint.plain("full") ?? blueprint.plain("minimal");
    if (!draft) continue;
    const defects = [...defectsOf(blueprint, draft)];
    const others = (blueprint.body ? 2 : 0) + (blueprint.operation.security.length > 0 ? 2 : 0);
    const twins = readers.has(blueprint.operation) ? 0 : new Set(defects.map(({ kind }) => kind)).size + others;
    requests += defects.length + others;
    accept(blueprint, twins + (blueprint.hasInputs ? VALID_FORMS + target.cases : 1));
  }
  return { requests, created };
}
