import { bankToday } from "../../../generators/date.js";
import type { Sum } from "../../../harness/money/payment.js";
import { byCurrency } from "../../../harness/money/totals.js";
import type { PaymentTotals } from "../../../harness/runner/results.js";
import type { Target } from "../../../harness/target/target.js";
import type { OpenapiSettings } from "../settings.js";
import type { OpenapiStandard } from "../standard.js";
import type { Blueprint } from "./blueprint.js";
import { createdKind } from "./caller.js";
import { defectsOf } from "./defects.js";
import { sumsIn } from "./payments/amounts.js";
import { planFor } from "./plan.js";

/** Minimal, full, two limits and the first random one. */
const VALID_FORMS = 5;

interface Estimate {
  requests: number;
  created: Record<string, number>;
  payments: Pick<PaymentTotals, "made" | "executed" | "amounts">;
}

/** About what a conforming server would be sent, and what would be created there, if its payments wait for approval. */
export function estimate(target: Target<OpenapiSettings>, standard: OpenapiStandard): Estimate {
  const { selection, selected, feeds } = planFor(standard, target, bankToday(new Date(), target.timeZone));
  const { readers, roles } = selection;
  const created: Record<string, number> = {};
  const approved: Sum[][] = [];
  let requests = 0;
  let made = 0;
  const accept = (blueprint: Blueprint, times: number): void => {
    const { operation } = blueprint;
    requests += times;
    if (readers.has(operation)) return;
    const kind = createdKind(operation.path);
    if (operation.method === "POST") created[kind] = (created[kind] ?? 0) + times;
    if (operation.method === "POST" && feeds.beside(blueprint, "DELETE", "/{}")) requests += times;
    if (roles.get(operation) === "makes") {
      made += times;
      if (feeds.beside(blueprint, "GET", "/{}") ?? feeds.beside(blueprint, "GET", "/{}/status")) requests += 2 * times;
    }
    const [source] = feeds.of(blueprint).flatMap((feed) => feed.source ?? []);
    if (source) accept(source, times);
    if (roles.get(operation) !== "approves") return;
    const sums = sumsIn(source?.plain("minimal"), target.settings.currency);
    approved.push(...Array.from({ length: times }, () => sums));
  };
  for (const blueprint of selected) {
    const { operation } = blueprint;
    const draft = blueprint.plain("full") ?? blueprint.plain("minimal");
    if (!draft || (roles.get(operation) === "approves" && !target.permit.authorisePayments)) continue;
    const defects = [...defectsOf(blueprint, draft)];
    const others = (blueprint.body ? 2 : 0) + (operation.security.length > 0 ? 2 : 0);
    const twins = new Set(defects.map(({ kind }) => kind)).size + others;
    requests += defects.length + others;
    accept(blueprint, twins + (blueprint.hasInputs ? VALID_FORMS + target.cases : 1));
  }
  return { requests, created, payments: { made, executed: approved.length, amounts: byCurrency(approved.flat()) } };
}
