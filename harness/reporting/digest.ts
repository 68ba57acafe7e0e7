import { type Finding, generalPointer, type RequirementResult, type RunResults } from "../runner/results.js";
import { number, plural, shorten, someOf, waiverText } from "./wording.js";

const EXAMPLES = 3;
const LONGEST = { body: 600, curl: 3000 };

/** Findings that a person would call one fault: the same message, wherever it was seen. */
export interface Cause {
  /** The one with the smallest request. */
  example: Finding;
  findings: Finding[];
}

export function groupBy<T>(items: Iterable<T>, keyOf: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

/** What fails comes first, then what warns, then what is waived. */
export function causesOf(findings: readonly Finding[]): Cause[] {
  const size = ({ request }: Finding): number => (request ? (request.body?.length ?? 0) : Infinity);
  const rank = ({ example: { waived, level } }: Cause): number => (waived ? 2 : level === "must" ? 0 : 1);
  const groups = groupBy(findings, ({ level, message, waived }) => JSON.stringify([level, message, waived]));
  return [...groups.values()]
    .map((group) => ({ findings: group, example: group.reduce((a, b) => (size(b) < size(a) ? b : a)) }))
    .sort((a, b) => rank(a) - rank(b));
}

export function openCauses({ findings }: RequirementResult): Cause[] {
  return causesOf(findings.filter(({ waived }) => !waived));
}

/** The example's own value first. */
function distinct({ example, findings }: Cause, valueOf: (finding: Finding) => string | undefined): string[] {
  return [...new Set([example, ...findings].map(valueOf))].filter((value): value is string => Boolean(value));
}

/** `X-Request-ID is missing (412 times on 31 operations)` */
export function headline(cause: Cause): string {
  const count = cause.findings.reduce((sum, finding) => sum + finding.count, 0);
  const operations = distinct(cause, ({ operation }) => operation).length;
  const spread = operations > 1 ? ` on ${plural(operations, "operation")}` : "";
  return count > 1 ? `${cause.example.message} (${number(count)} times${spread})` : cause.example.message;
}

/** An exchange that shows the finding. The smallest request may only have set it up, as for a payment read back. */
export function exampleEntry({ request, entries, setup }: Finding): number | undefined {
  if (!request || !setup?.includes(request.entry)) return request?.entry ?? entries[0];
  return entries.find((entry) => entry > request.entry) ?? entries[0];
}

export type Fact = [label: string, value: string];

/** What every report says of a cause. */
export function factsOf(cause: Cause): Fact[] {
  const { expected, actual, request, waived, pointer } = cause.example;
  const some = (valueOf: (finding: Finding) => string | undefined): string | undefined =>
    someOf(distinct(cause, valueOf), EXAMPLES) || undefined;
  const pointers = distinct(cause, (finding) => finding.pointer);
  const example = exampleEntry(cause.example);
  const all = cause.findings.flatMap((one) => one.entries);
  const entries = new Set(example === undefined ? all : [example, ...all]);
  const facts = {
    Expected: expected,
    Actual: actual,
    Operation: some((finding) => finding.operation),
    At: pointers.length > 1 ? some((one) => one.pointer && generalPointer(one.pointer)) : pointer || undefined,
    Case: some((finding) => finding.case),
    Waived: waived && waiverText(waived),
    Request: request && `${request.method} ${shorten(request.url, LONGEST.body)}`,
    Body: request?.body ? shorten(request.body, LONGEST.body) : undefined,
    Exchange:
      someOf(
        [...entries].map((entry) => `#${entry}`),
        EXAMPLES,
      ) || undefined,
  };
  return Object.entries(facts).filter((fact): fact is Fact => fact[1] !== undefined);
}

/** A command cannot be cut short, so a long one is only pointed to. */
export function curlFact({ example: { request } }: Cause): Fact[] {
  if (!request) return [];
  return [["curl", request.curl.length > LONGEST.curl ? "(too long to show; see results.json)" : request.curl]];
}

export interface Obstacle {
  reason: string;
  blockedBy?: string;
  ids: string[];
}

/** What could not be tested, by cause. A failed requirement may have untested parts too. */
export function obstaclesOf({ results }: RunResults): Obstacle[] {
  const parts = results.flatMap(({ id, untested }) => untested.map((part) => ({ id, ...part })));
  return [...groupBy(parts, ({ reason }) => reason)]
    .map(([reason, group]) => ({
      reason,
      blockedBy: group[0]?.blockedBy,
      ids: [...new Set(group.map(({ id }) => id))],
    }))
    .sort((a, b) => b.ids.length - a.ids.length);
}

export function testedCount({ counts }: Pick<RunResults, "counts">): number {
  return counts.passed + counts.failed + counts.warned + counts.waived;
}

export function byService<T extends { service: string }>(requirements: readonly T[]): Map<string, T[]> {
  return groupBy(requirements, ({ service }) => service);
}
