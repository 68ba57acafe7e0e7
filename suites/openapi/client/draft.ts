import { isRecord } from "../../../generators/schema.js";
import type { Parameter } from "../../../harness/contract/types.js";
import { pointerKeys, pointerTo, valueAt } from "../../../harness/input/json.js";

/** A whole request as one JSON value, so that one schema describes it and a pointer names any part of it. */
export type Draft = Record<Parameter["in"], Record<string, unknown>> & { body?: unknown };

export interface Change {
  pointer: string;
  value: unknown;
  /** The draft had nothing there. */
  isNew: boolean;
}

export const PLACES = ["path", "query", "header", "cookie"] as const;

function put(value: unknown, [key, ...rest]: string[], replacement: unknown): unknown {
  if (key === undefined) return replacement;
  if (Array.isArray(value)) return value.with(Number(key), put(value[Number(key)], rest, replacement));
  const members = isRecord(value) ? value : {};
  return { ...members, [key]: put(members[key], rest, replacement) };
}

export function changed(draft: Draft, changes: Iterable<Pick<Change, "pointer" | "value">>): Draft {
  let result: unknown = draft;
  for (const { pointer, value } of changes) result = put(result, pointerKeys(pointer), value);
  return result as Draft;
}

/** The draft with a value in place of a generated one, as text or as a number, whichever that was. */
export function withValue(draft: Draft, pointer: string, value: unknown): Draft {
  const before = valueAt(draft, pointer);
  if (before === undefined) return draft;
  const isNumeric = typeof before === "number" && /^\d{1,15}$/.test(String(value));
  return changed(draft, [{ pointer, value: isNumeric ? Number(value) : String(value) }]);
}

/** What `to` adds to `from` or has otherwise, each at the highest place that differs. */
export function changesBetween(from: unknown, to: unknown, pointer = ""): Change[] {
  const isSameList = Array.isArray(from) && Array.isArray(to) && from.length === to.length;
  if (!isSameList && !(isRecord(from) && isRecord(to))) {
    return from === to ? [] : [{ pointer, value: to, isNew: from === undefined }];
  }
  return Object.entries(to as object).flatMap(([key, value]) =>
    changesBetween((from as Record<string, unknown>)[key], value, pointerTo(pointer, key)),
  );
}

/** The pointers of all values that hold no others. */
export function leavesOf(value: unknown, pointer = ""): string[] {
  if (!Array.isArray(value) && !isRecord(value)) return [pointer];
  return Object.entries(value).flatMap(([key, member]) => leavesOf(member, pointerTo(pointer, key)));
}

export function nameAt(pointer: string): string {
  return pointerKeys(pointer).at(-1) ?? "";
}

/** Such as `query limit` or `body creditor.iban`. */
export function describePlace(pointer: string): string {
  const [place = "", ...keys] = pointerKeys(pointer);
  return `${place} ${keys.join(".")}`.trim();
}

/** Where a finding lies in the body, if it does. */
export function bodyPointer(pointer: string): string | undefined {
  return pointer.startsWith("/body/") ? pointer.slice("/body".length) : undefined;
}
