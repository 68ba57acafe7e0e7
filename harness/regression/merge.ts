import { InputError } from "../input/errors.js";
import { joinTotals } from "../money/totals.js";
import { KEPT } from "../runner/ledger.js";
import {
  type Finding,
  identityOf,
  type RequirementResult,
  type RunResults,
  type WaiverNotice,
} from "../runner/results.js";
import { conclude, settle } from "../runner/verdict.js";
import type { StoredRun } from "./run-folders.js";
import { isStale } from "./waivers.js";

/** Throws unless there is each shard from 1 to N exactly once. */
export function requireAllShards(shards: readonly { folder: string; shard: RunResults["shard"] }[]): void {
  const count = shards[0]?.shard?.count ?? 0;
  const folders = new Map<number, string>();
  for (const { folder, shard } of shards) {
    if (!shard) throw new InputError(`${folder}: this run was not made with --shard`);
    if (shard.count !== count)
      throw new InputError(`${folder}: this is one of ${shard.count} shards, and the others are of ${count}`);
    const twin = folders.get(shard.index);
    if (twin !== undefined) throw new InputError(`${folder}: shard ${shard.index}/${count} is also in ${twin}`);
    folders.set(shard.index, folder);
  }
  const missing = Array.from({ length: count }, (_, at) => at + 1).filter((index) => !folders.has(index));
  if (missing.length > 0)
    throw new InputError(
      `Missing: shard ${missing.map((index) => `${index}/${count}`).join(", ")}. Nothing was merged.`,
    );
}

function requireOneRun([first, ...others]: readonly StoredRun[]): void {
  const traits = ({ results: { target, seed, selection, tool } }: StoredRun): Record<string, unknown> => ({
    target: [target.name, target.suite],
    seed,
    selection,
    "version of the tool": tool.version,
  });
  for (const other of first ? others : []) {
    const [own, expected] = [traits(other), traits(first ?? other)];
    const differing = Object.keys(own).find((name) => JSON.stringify(own[name]) !== JSON.stringify(expected[name]));
    if (differing)
      throw new InputError(
        `${other.folder}: its ${differing} is not that of ${first?.folder ?? ""}, so they are not shards of one run`,
      );
  }
}

/** The same result with its entries numbered on from `offset`. */
function shifted(result: RequirementResult, offset: number): RequirementResult {
  const shift = (entries: number[]): number[] => entries.map((entry) => entry + offset);
  const finding = (one: Finding): Finding => ({
    ...one,
    entries: shift(one.entries),
    setup: one.setup && shift(one.setup),
    request: one.request && { ...one.request, entry: one.request.entry + offset },
  });
  return {
    ...result,
    entries: shift(result.entries),
    findings: result.findings.map(finding),
    notes: result.notes.map(finding),
  };
}

function joinFindings(findings: readonly Finding[]): Finding[] {
  const joined = new Map<string, Finding>();
  for (const finding of findings) {
    const key = `${identityOf(finding)} ${finding.pointer ?? ""} ${finding.message}`;
    const known = joined.get(key);
    const smaller =
      known && (known.request?.body?.length ?? 0) <= (finding.request?.body?.length ?? 0) ? known : finding;
    const entries = [...(known?.entries ?? []), ...finding.entries].slice(0, KEPT.entries);
    joined.set(key, { ...smaller, count: (known?.count ?? 0) + finding.count, entries });
  }
  return [...joined.values()];
}

/** A rule judges in every shard. */
function joinResults(one: RequirementResult, other: RequirementResult): RequirementResult {
  return settle({
    ...one,
    reason: [one, other].find(({ status }) => status === "not-applicable")?.reason,
    findings: joinFindings([...one.findings, ...other.findings]),
    notes: joinFindings([...one.notes, ...other.notes]),
    untested: [...one.untested, ...other.untested],
    error: one.error ?? other.error,
    operations:
      (one.operations ?? other.operations) &&
      [...new Set([...(one.operations ?? []), ...(other.operations ?? [])])].sort(),
    judged: one.judged + other.judged,
    entries: [...one.entries, ...other.entries].slice(0, KEPT.examples),
    repeat: one.repeat ?? other.repeat,
  });
}

function joinWaivers(runs: readonly RunResults[], merged: RunResults): WaiverNotice[] | undefined {
  const keyOf = ({ check, operation, pointer, case: name }: Omit<WaiverNotice, "state">): string =>
    JSON.stringify([check, operation, pointer, name]);
  const expired = runs.flatMap(({ waivers = [] }) => waivers.filter(({ state }) => state === "expired"));
  const unmatched = runs.flatMap(({ unmatchedWaivers = [] }) => unmatchedWaivers);
  const stale = unmatched
    .filter((waiver) => isStale(waiver, merged))
    .map((waiver): WaiverNotice => ({ ...waiver, state: "stale" }));
  return runs.some(({ waivers }) => waivers)
    ? [...new Map([...expired, ...stale].map((notice) => [keyOf(notice), notice])).values()]
    : undefined;
}

/** Joins the shards of one target, given in their order. Entries are numbered on from one shard to the next. */
export function mergeShards(shards: readonly [StoredRun, ...StoredRun[]], catalogue: readonly string[]): RunResults {
  requireOneRun(shards);
  const runs = shards.map(({ results }) => results);
  const byId = new Map<string, RequirementResult>();
  const created: NonNullable<RunResults["created"]> = {};
  let requests = 0;
  for (const run of runs) {
    for (const result of run.results.map((one) => shifted(one, requests))) {
      const known = byId.get(result.id);
      byId.set(result.id, known ? joinResults(known, result) : result);
    }
    for (const [kind, count] of Object.entries(run.created ?? {})) {
      created[kind] = {
        created: (created[kind]?.created ?? 0) + count.created,
        removed: (created[kind]?.removed ?? 0) + count.removed,
      };
    }
    requests += run.requests;
  }
  const payments = runs.flatMap((run) => run.payments ?? []);
  const started = Math.min(...runs.map(({ startedAt }) => Date.parse(startedAt)));
  const merged = conclude({
    ...shards[0].results,
    shard: undefined,
    unmatchedWaivers: undefined,
    requests,
    created,
    payments: payments.length === runs.length ? joinTotals(payments) : undefined,
    cause: runs.find(({ cause }) => cause)?.cause,
    interrupted: runs.some(({ interrupted }) => interrupted) || undefined,
    startedAt: new Date(started).toISOString(),
    durationMs: Math.max(...runs.map(({ startedAt, durationMs }) => Date.parse(startedAt) + durationMs)) - started,
    results: [...byId.values()].sort((a, b) => catalogue.indexOf(a.id) - catalogue.indexOf(b.id)),
  });
  return { ...merged, waivers: joinWaivers(runs, merged) };
}
