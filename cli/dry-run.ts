import { NO_CUSTOMER } from "../harness/customer/customer.js";
import { groupBy } from "../harness/reporting/digest.js";
import { plainText } from "../harness/reporting/escape.js";
import { amountsText, duration, number, plural } from "../harness/reporting/wording.js";
import type { Requirement } from "../harness/runner/requirement.js";
import type { PaymentTotals } from "../harness/runner/results.js";
import { loadPlan, runTarget } from "../harness/runner/run-target.js";
import type { SuiteDefinition } from "../harness/runner/suite.js";
import { findSuite, loadTarget } from "../harness/target/load.js";
import type { Target } from "../harness/target/target.js";
import { startSandbox } from "../sandbox/index.js";
import { SUITES } from "../suites/registry.js";

interface Estimate {
  requests: number;
  created: Record<string, number>;
  payments?: Pick<PaymentTotals, "made" | "executed" | "amounts">;
  blockers?: string[];
}

/** Counts by running the same checks on a sandbox that offers what the target offers. */
async function rehearse(
  definition: SuiteDefinition,
  target: Target,
  checks: readonly Requirement[],
): Promise<Estimate> {
  if (checks.length === 0) return { requests: 0, created: {} };
  const sandbox = await startSandbox({ suite: target.suite, settings: definition.offered?.(target.settings as never) });
  try {
    const { environment, permit, cases, maxRequests, maxAmount, maxTotalAmount } = target;
    const alike = {
      environment,
      permit,
      cases,
      maxRequests,
      maxAmount,
      maxTotalAmount,
      customer: target.customer && sandbox.target.customer,
    };
    const standIn = await loadTarget(SUITES, {
      ...sandbox.target,
      ...alike,
      only: checks.map(({ id }) => id),
      waitFor: 1,
    });
    const { requests, created = {}, payments, results } = await runTarget(SUITES, standIn);
    const needsCustomer = results.filter(({ untested }) => untested.some(({ reason }) => reason === NO_CUSTOMER));
    return {
      requests,
      payments,
      created: Object.fromEntries(Object.entries(created).map(([kind, count]) => [kind, count.created])),
      blockers:
        needsCustomer.length > 0 ? [`${plural(needsCustomer.length, "requirement")}, for want of a customer`] : [],
    };
  } finally {
    await sandbox.close();
  }
}

function moneyLines({ permit, maxTotalAmount }: Target, payments: Estimate["payments"]): string[] {
  if (!payments?.made) return ["Could move: nothing that the run knows as a payment."];
  const { executed, amounts } = payments;
  const planned = executed > 0 ? `about ${plural(executed, "payment")} for ${amountsText(amounts)}` : "no payment";
  const unasked = permit.authorisePayments ? "goes on up to that total" : "stops at the first that it sees";
  return [
    `Would execute: ${planned}.`,
    `Could move: at most ${maxTotalAmount} (maxTotalAmount). If the bank executes payments that nobody authorised, the run ${unasked}.`,
    `  Only a bank that shows payments as waiting, and executes them later all the same, could move more: up to all ${number(payments.made)}.`,
  ];
}

async function describePlan(target: Target): Promise<string[]> {
  const definition = findSuite(SUITES, target.suite);
  const { suite, plan } = await loadPlan(definition, target, {});
  const standard = await suite.prepare(target);
  const applies = (requirement: (typeof plan.checks | typeof plan.rules)[number]): boolean =>
    !requirement.notApplicable?.(target);
  const all = [...plan.checks, ...plan.rules];
  const {
    requests,
    created,
    payments,
    blockers = [],
  }: Estimate = (await suite.estimate?.(target, standard)) ??
  (await rehearse(definition, target, [...plan.checks, ...plan.drivers].filter(applies)));

  const tested = [...groupBy(all.filter(applies), ({ service }) => service)].flatMap(([service, requirements]) => [
    `  ${service}`,
    ...requirements.map(({ id, title }) => `    ${id}: ${title}`),
  ]);
  const left = groupBy(
    all.filter((one) => !applies(one)),
    (one) => one.notApplicable?.(target) || "",
  );
  const things = Object.entries(created).map(([kind, count]) => `about ${plural(count, kind)}`);
  const permitted = Object.entries(target.permit).flatMap(([action, isAllowed]) => (isAllowed ? action : []));
  const time = target.rate > 0 ? `, or ${duration((requests / target.rate) * 1000)} at ${target.rate} a second` : "";
  return [
    `${target.name}: ${definition.title} at ${target.baseUrl} (${target.environment})`,
    "",
    `Would test ${plural(all.filter(applies).length, "requirement")}:`,
    ...tested,
    ...(left.size > 0 ? ["", "Would not apply:"] : []),
    ...[...left].map(([reason, requirements]) => `  ${plural(requirements.length, "requirement")}: ${reason}`),
    "",
    `Would create: ${things.join(", ") || "nothing"}. What the API lets us remove is removed again.`,
    ...moneyLines(target, payments),
    `Permitted: ${permitted.join(", ") || "nothing under permit"}.`,
    ...blockers.map((reason) => `Would be blocked: ${reason}`),
    `Would send about ${number(requests)} requests${time}. Nothing has been sent to the target.`,
    "",
  ];
}

export async function dryRun(targets: readonly Target[]): Promise<number> {
  for (const target of targets) console.log((await describePlan(target)).map(plainText).join("\n"));
  return 0;
}
