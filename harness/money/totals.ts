import Big from "big.js";
import type { PaymentTotals } from "../runner/results.js";
import type { Sum } from "./payment.js";

/** The total of each currency, with as many decimals as the amounts have. */
export function byCurrency(sums: Iterable<Sum>): Record<string, string> {
  const totals: Record<string, string> = {};
  const decimalsOf = (amount: string): number => amount.split(".")[1]?.length ?? 0;
  for (const { amount, currency } of sums) {
    const before = totals[currency] ?? "0";
    totals[currency] = new Big(before).plus(amount).toFixed(Math.max(decimalsOf(before), decimalsOf(amount)));
  }
  return totals;
}

export function joinTotals(parts: readonly PaymentTotals[]): PaymentTotals {
  const count = (name: "made" | "executed" | "unauthorised" | "unknown"): number =>
    parts.reduce((total, part) => total + part[name], 0);
  const sums = parts.flatMap(({ amounts }) =>
    Object.entries(amounts).map(([currency, amount]) => ({ amount, currency })),
  );
  return {
    made: count("made"),
    executed: count("executed"),
    amounts: byCurrency(sums),
    unauthorised: count("unauthorised"),
    unknown: count("unknown"),
  };
}
