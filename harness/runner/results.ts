import type { TargetFlags } from "../target/target.js";
import type { Level } from "./outcome.js";
import type { Requirement } from "./requirement.js";

export const FORMAT_VERSION = 1;
export const STATUSES = ["passed", "failed", "warned", "waived", "blocked", "not-applicable", "error"] as const;

export type Status = (typeof STATUSES)[number];
export type Verdict = "conformant" | "nonconformant" | "incomplete";

/** The case of a check that sent a request; enough to generate that request again under the run's seed. */
export interface Origin {
  check: string;
  case?: string;
  /** Which random value of the case it was, and the way by which it was shrunk. */
  draw?: { index: number; path: string };
}

export interface Finding {
  message: string;
  level: Level;
  /** The contract's operation. */
  operation?: string;
  /** Where the finding is in a body: the response's, or the request's for a defect that we put there. */
  pointer?: string;
  /** The named defect, boundary or kind of violation. With id, operation and pointer, it says what a finding is. */
  case?: string;
  expected?: string;
  actual?: string;
  /** How often it was seen. */
  count: number;
  /** Exchanges that show it, from 0, in the HAR written or read. At most 200. */
  entries: number[];
  /** The exchanges that led up to it. */
  setup?: number[];
  /** The smallest request that shows it. */
  request?: { entry: number; method: string; url: string; body?: string; curl: string };
  origin?: Origin;
  waived?: { reason: string; expires?: string };
}

/** A part of a requirement that could not be tested. */
export interface Untested {
  reason: string;
  case?: string;
  /** The requirement whose failure is the cause. */
  blockedBy?: string;
}

export interface RequirementResult extends Requirement {
  kind: "check" | "rule";
  status: Status;
  /** Why it is blocked, not applicable or in error. */
  reason?: string;
  findings: Finding[];
  /** Observations that count against nothing. */
  notes: Finding[];
  untested: Untested[];
  /** Set when the tool itself failed here. */
  error?: string;
  /** Cases that a check tested, or exchanges that a rule judged. */
  judged: number;
  /** The operations whose exchanges a rule judged. */
  operations?: string[];
  /** A few of the exchanges judged, as evidence for a pass too. */
  entries: number[];
  durationMs: number;
  /** The command that shows its findings again. */
  repeat?: string;
}

export interface WaiverNotice {
  check: string;
  operation?: string;
  pointer?: string;
  case?: string;
  reason: string;
  expires?: string;
  /** `stale`: its requirement was tested and no finding matches. `expired`: it no longer waives anything. */
  state: "stale" | "expired";
}

/** What became of the payments that a run made. */
export interface PaymentTotals {
  made: number;
  /** Settled, or accepted for execution and not cancelled. */
  executed: number;
  /** Their total in each currency. A standing order counts once. */
  amounts: Record<string, string>;
  /** Those of the executed that the run had not authorised. */
  unauthorised: number;
  /** Those that may have been executed too: the bank did not show what became of them. */
  unknown: number;
}

/** `results.json`. All text in it is redacted. */
export interface RunResults {
  formatVersion: typeof FORMAT_VERSION;
  verdict: Verdict;
  /** One sentence, when something stopped the whole run. */
  cause?: string;
  interrupted?: true;
  mode: "run" | "audit";
  tool: { name: string; version: string };
  target: {
    name: string;
    suite: string;
    /** The standard's name, for people. */
    standard: string;
    /** Its edition. */
    version?: string;
    baseUrl: string;
    environment: string;
    profile?: string;
    /** The target file, relative to the results, and the flags that overrode it. */
    file?: string;
    flags?: TargetFlags;
  };
  seed: number;
  startedAt: string;
  durationMs: number;
  /** Exchanges sent or read. */
  requests: number;
  /** Present when `only` or `skip` left requirements out. */
  selection?: { only: string[]; skip: string[]; leftOut: number };
  shard?: { index: number; count: number };
  /** The recordings of an audit. Entries are numbered on from one file to the next. */
  inputs?: { file: string; firstEntry: number; entries: number; skipped: number }[];
  /** What the run created at the bank, by kind. */
  created?: Record<string, { created: number; removed: number }>;
  payments?: PaymentTotals;
  waivers?: WaiverNotice[];
  /** In a shard: the waivers that matched nothing here. Only `merge` can tell whether they are stale. */
  unmatchedWaivers?: Omit<WaiverNotice, "state">[];
  /** Flaws of the input that did not stop the run. */
  warnings?: string[];
  counts: Record<Status, number>;
  results: RequirementResult[];
}

/** A pointer without its array indexes: what is wrong in one item is the same finding in the next. */
export function generalPointer(pointer: string): string {
  return pointer.replace(/\/\d+(?=\/|$)/g, "/*");
}

/** What a finding is, whatever values were generated. Waivers, `compare` and `merge` match by this. */
export function identityOf({ operation = "", pointer = "", case: name = "" }: Partial<Finding>): string {
  return JSON.stringify([operation, generalPointer(pointer), name]);
}
