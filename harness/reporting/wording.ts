import type { Requirement } from "../runner/requirement.js";
import { type RunResults, type Status, STATUSES, type Verdict, type WaiverNotice } from "../runner/results.js";

export const STATUS_LABELS: Record<Status, string> = {
  passed: "Passed",
  failed: "Failed",
  warned: "Warned",
  waived: "Waived",
  blocked: "Blocked",
  "not-applicable": "Not applicable",
  error: "Tool error",
};

export const VERDICT_LABELS: Record<Verdict, string> = {
  conformant: "Conformant",
  nonconformant: "Nonconformant",
  incomplete: "Incomplete",
};

/** Written by hand because the first use of `Intl` slows the start. */
export function number(value: number): string {
  return String(value).replace(/\B(?=(\d{3})+$)/g, ",");
}

export function plural(count: number, noun: string): string {
  return `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
}

export function duration(ms: number): string {
  const seconds = Math.round(ms / 1000);
  return seconds < 60 ? `${(ms / 1000).toFixed(1)} s` : `${Math.floor(seconds / 60)} min ${seconds % 60} s`;
}

export function shorten(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length - 3).replace(/\p{Cs}$/u, "")}...` : text;
}

/** `a, b, c and 4 more` */
export function someOf(items: readonly string[], shown: number, total = items.length): string {
  const listed = items.slice(0, shown);
  return `${listed.join(", ")}${total > listed.length ? ` and ${number(total - listed.length)} more` : ""}`;
}

/** `12 passed, 1 failed` */
export function countsText(counts: RunResults["counts"]): string {
  const seen = STATUSES.filter((status) => counts[status] > 0);
  return seen.map((status) => `${number(counts[status])} ${STATUS_LABELS[status].toLowerCase()}`).join(", ") || "none";
}

export function standardText({ standard, version }: RunResults["target"]): string {
  return version ? `${standard} ${version}` : standard;
}

export function waiverText({ reason, expires }: { reason: string; expires?: string }): string {
  return expires ? `${reason} (until ${expires})` : reason;
}

export function waiverNoticeText(notice: WaiverNotice): string {
  const what = [notice.check, notice.operation, notice.pointer, notice.case].filter(Boolean).join(" ");
  return notice.state === "stale"
    ? `Stale waiver: ${what} matches no finding and can be removed. Its reason was: ${notice.reason}`
    : `Expired waiver: ${what} ended on ${notice.expires ?? "its date"}. Its reason was: ${notice.reason}`;
}

/** Why the verdict speaks for less than the whole suite. */
export function scopeLimits({ selection, shard, mode }: Omit<RunResults, "results">): string[] {
  const { only = [], skip = [], leftOut = 0 } = selection ?? {};
  const globs = [only.length > 0 && `only ${only.join(", ")}`, skip.length > 0 && `skip ${skip.join(", ")}`];
  return [
    selection &&
      `This is a partial run: ${plural(leftOut, "requirement")} left out (${globs.filter(Boolean).join("; ")}).`,
    shard && `This is shard ${shard.index} of ${shard.count}: it holds only a share of the checks.`,
    mode === "audit" && "This is an audit of recorded traffic: it judges only what the recording shows.",
  ].filter((line) => typeof line === "string");
}

export function inputLines({ inputs = [] }: RunResults): string[] {
  return inputs.map(({ file, firstEntry, entries, skipped }) => {
    const numbering = inputs.length > 1 ? `, numbered from ${firstEntry}` : "";
    return `${file}: ${plural(entries, "exchange")}${numbering}${skipped > 0 ? `, ${number(skipped)} skipped` : ""}`;
  });
}

/** `12 of 14 payments`, for each kind of which something remains at the bank. */
export function leftAtBank({ created = {} }: RunResults): string[] {
  return Object.entries(created)
    .filter(([, counts]) => counts.created > counts.removed)
    .map(
      ([kind, counts]) => `${kind}: ${number(counts.created - counts.removed)} of ${number(counts.created)} created`,
    );
}

/** `MUST`, or `MUST, implied` where the clause does not state the duty. */
export function levelText({ level, implied }: Pick<Requirement, "level" | "implied">): string {
  return `${level.toUpperCase()}${implied ? ", implied" : ""}`;
}

export function amountsText(amounts: Record<string, string>): string {
  return Object.entries(amounts)
    .map(([currency, amount]) => `${amount} ${currency}`)
    .join(" and ");
}

/** `3 of 40 executed, for 3.69 EUR`. Undefined for a run that made no payment. */
export function paymentsText({ payments }: Pick<RunResults, "payments">): string | undefined {
  if (!payments?.made) return undefined;
  const { made, executed, amounts, unauthorised, unknown } = payments;
  return [
    executed > 0
      ? `${number(executed)} of ${number(made)} executed, for ${amountsText(amounts)}`
      : `${number(made)} made, none seen executed`,
    unauthorised > 0 && `${number(unauthorised)} without authorisation by this run`,
    unknown > 0 && `the bank did not show what became of ${number(unknown)}`,
  ]
    .filter(Boolean)
    .join("; ");
}

/** What a run was, for the reports that have a place for properties. */
export function aboutRun(run: RunResults): [label: string, value: string][] {
  const { target, tool } = run;
  const about = {
    Target: target.name,
    Address: target.baseUrl,
    Standard: standardText(target),
    Environment: target.environment,
    Profile: target.profile,
    Verdict: run.verdict,
    Requirements: countsText(run.counts),
    Cause: run.cause,
    Scope: scopeLimits(run).join(" "),
    Seed: run.mode === "run" ? String(run.seed) : undefined,
    Exchanges: String(run.requests),
    Payments: paymentsText(run),
    Tool: `${tool.name} ${tool.version}`,
  };
  return Object.entries(about).filter((pair): pair is [string, string] => Boolean(pair[1]));
}
