import { curlLine } from "../evidence/curl.js";
import type { Redactor } from "../evidence/redactor.js";
import type { Evidence } from "../evidence/store.js";
import { messageOf } from "../input/errors.js";
import type { Blocked } from "../transport/blocked.js";
import type { Level, Problem } from "./outcome.js";
import { describeRequirement, type Requirement } from "./requirement.js";
import { type Finding, generalPointer, type Origin, type RequirementResult, type Untested } from "./results.js";
import { settle } from "./verdict.js";

/** Past these, a finding only counts on. */
export const KEPT = { entries: 200, placesPerFinding: 100, findings: 2000, examples: 3, untested: 50 };
const LONGEST_QUOTE = 300;
const LONGEST_BODY = 20_000;
const STRICTNESS: Level[] = ["may", "should", "must"];

export interface Sighting {
  /** The check's case. */
  case?: string;
  setup?: number[];
  origin?: Origin;
}

interface Draft extends Finding {
  /** The entry and size of the smallest request so far. */
  smallest?: { entry: number; size: number };
}

/** How results are made fit to show. */
export interface Presentation {
  redactor: Redactor;
  evidence: Evidence;
  /** The target's certificate, as options for curl. */
  tlsOptions?: string[];
}

/** Collects what is found about one requirement, and folds repeats of one cause into one finding. */
export class Ledger {
  judged = 0;
  durationMs = 0;
  readonly operations = new Set<string>();
  /** Why the requirement does not apply, should nothing be judged. */
  notApplicable: string | undefined;
  readonly #requirement: Requirement;
  readonly #kind: RequirementResult["kind"];
  /** By cause, then by exact pointer. */
  readonly #findings = new Map<string, Map<string | undefined, Draft>>();
  readonly #untested = new Map<string, Untested>();
  readonly #skipped = new Map<string, Untested>();
  readonly #examples: number[] = [];
  #size = 0;
  #error: string | undefined;

  constructor(requirement: Requirement, kind: RequirementResult["kind"]) {
    this.#requirement = describeRequirement(requirement);
    this.#kind = kind;
  }

  /** Every entry that the result refers to. */
  get citedEntries(): number[] {
    return [
      ...this.#examples,
      ...this.#drafts().flatMap(({ entries, smallest }) => (smallest ? [...entries, smallest.entry] : entries)),
    ];
  }

  get hasObjections(): boolean {
    return this.#size > 0 || this.#untested.size > 0;
  }

  addExample(entry: number): void {
    if (this.#examples.length < KEPT.examples && !this.#examples.includes(entry)) this.#examples.push(entry);
  }

  addProblem(problem: Problem, sighting: Sighting): void {
    const { exchange, pointer, message } = problem;
    const operation = exchange?.match?.operation.id;
    const name = sighting.case && problem.kind ? `${sighting.case}: ${problem.kind}` : (sighting.case ?? problem.kind);
    const cause = `${operation ?? ""}\n${pointer ? generalPointer(pointer) : ""}\n${name ?? ""}\n${message}`;
    const places = this.#findings.get(cause) ?? new Map<string | undefined, Draft>();
    let draft = places.get(pointer);
    const isFull = places.size >= KEPT.placesPerFinding || (places.size > 0 && this.#size >= KEPT.findings);
    if (!draft && isFull) {
      const [first] = places.values();
      if (first) first.count += 1;
      return;
    }
    if (!draft) {
      draft = { message, level: this.#levelOf(problem), operation, pointer, case: name, count: 0, entries: [] };
      this.#findings.set(cause, places.set(pointer, draft));
      this.#size += 1;
    }

    // The gravest sighting decides, whichever came first, and is the one that is shown.
    const gravity = STRICTNESS.indexOf(this.#levelOf(problem)) - STRICTNESS.indexOf(draft.level);
    if (gravity > 0) draft.level = this.#levelOf(problem);
    draft.count += 1;
    if (exchange && draft.entries.length < KEPT.entries && draft.entries.at(-1) !== exchange.entry) {
      draft.entries.push(exchange.entry);
    }
    const shown =
      problem.provokedBy ?? (exchange && { entry: exchange.entry, size: exchange.request.text?.length ?? 0 });
    const isSmaller = draft.count === 1 || (shown?.size ?? 0) < (draft.smallest?.size ?? 0);
    if (gravity < 0 || (gravity === 0 && !isSmaller)) return;
    const setup = [...new Set([...(problem.related ?? []), ...(sighting.setup ?? [])])].filter(
      (entry) => entry !== exchange?.entry,
    );
    Object.assign(draft, {
      // The exchange that `expected` and `actual` are from comes first.
      entries: exchange ? [...new Set([exchange.entry, ...draft.entries])].slice(0, KEPT.entries) : draft.entries,
      expected: problem.expected,
      actual: problem.actual,
      setup: setup.length > 0 ? setup.sort((a, b) => a - b) : undefined,
      origin: sighting.origin,
      smallest: shown,
    });
  }

  addBlocked({ message, blockedBy }: Blocked, name?: string): void {
    if (this.#untested.size >= KEPT.untested || this.#untested.has(message)) return;
    this.#untested.set(message, { reason: message, case: name, blockedBy });
  }

  addSkipped(reason: string, name?: string): void {
    this.notApplicable = reason;
    if (!this.#skipped.has(reason)) this.#skipped.set(reason, { reason, case: name });
  }

  addError(error: unknown): void {
    this.#error ??= `The tool itself failed here: ${messageOf(error)}`;
  }

  result(presentation: Presentation): RequirementResult {
    const { redactor } = presentation;
    const all = this.#drafts()
      .map((draft) => present(draft, presentation))
      .sort((a, b) => sortKey(a).localeCompare(sortKey(b), "en", { numeric: true }));
    return settle({
      ...this.#requirement,
      kind: this.#kind,
      reason: this.notApplicable && redactor.text(this.notApplicable),
      findings: all.filter(({ level }) => level !== "may"),
      notes: all.filter(({ level }) => level === "may"),
      untested: [...this.#untested.values(), ...(this.judged > 0 ? this.#skipped.values() : [])].map((part) => ({
        ...part,
        reason: redactor.text(part.reason),
        case: part.case && redactor.label(part.case),
      })),
      error: this.#error && redactor.text(this.#error),
      judged: this.judged,
      operations: this.operations.size > 0 ? [...this.operations].sort() : undefined,
      entries: this.#examples,
      durationMs: Math.round(this.durationMs),
    });
  }

  #drafts(): Draft[] {
    return [...this.#findings.values()].flatMap((places) => [...places.values()]);
  }

  #levelOf({ level = "must" }: Problem): Level {
    const own = this.#requirement.level;
    return STRICTNESS.indexOf(level) < STRICTNESS.indexOf(own) ? level : own;
  }
}

/** The same findings come in the same order, whichever response arrived first. */
function sortKey({ message, operation = "", pointer = "", case: name = "" }: Finding): string {
  return `${message} ${operation} ${name} ${pointer}`;
}

function present({ smallest, ...finding }: Draft, { redactor, evidence, tlsOptions }: Presentation): Finding {
  // Cut only after masking, or half a secret would be left.
  const quote = (text: string | undefined): string | undefined =>
    text && shorten(redactor.quoted(text, finding.pointer));
  const entry = smallest && evidence.read(smallest.entry);
  const body = entry?.request.postData?.text;
  const isShown = smallest && entry && (body?.length ?? 0) <= LONGEST_BODY;
  return {
    ...finding,
    message: redactor.label(finding.message),
    pointer: finding.pointer && redactor.label(finding.pointer),
    case: finding.case && redactor.label(finding.case),
    origin: finding.origin && { ...finding.origin, case: finding.origin.case && redactor.label(finding.origin.case) },
    expected: quote(finding.expected),
    actual: quote(finding.actual),
    request: isShown
      ? {
          entry: smallest.entry,
          method: entry.request.method,
          url: entry.request.url,
          body,
          curl: curlLine(entry, redactor.secrets, tlsOptions),
        }
      : undefined,
  };
}

function shorten(text: string): string {
  return text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}...` : text;
}
