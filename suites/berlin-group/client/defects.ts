import { type SchemaDefect, schemaDefects } from "../../../generators/schema-defects.js";
import type { Schema } from "../../../harness/contract/types.js";
import { isObject, type JsonObject, pointerKeys } from "../../../harness/input/json.js";

/** A copy of `root` with `value` at `pointer`. Undefined removes the member. */
export function withValue(root: unknown, pointer: string, value: unknown): JsonObject {
  const place = (node: unknown, [key, ...rest]: string[]): unknown => {
    if (key === undefined) return value;
    if (Array.isArray(node))
      return node.map((item: unknown, index) => (String(index) === key ? place(item, rest) : item));
    const members = isObject(node) ? node : {};
    return { ...members, [key]: place(members[key], rest) };
  };
  return place(root, pointerKeys(pointer)) as JsonObject;
}

/** The single defects of a valid body that pass `filter`, by name. */
export function defectsOf(
  schema: Schema,
  valid: unknown,
  filter: (defect: SchemaDefect) => boolean,
): Record<string, SchemaDefect> {
  const all = schemaDefects(schema, valid);
  const mandatory = new Set(all.filter(({ kind }) => kind === "missing").map(({ pointer }) => pointer));
  // An unknown member may be ignored (IG 11.1), and null for an optional one, unlike a null in a list, is
  // commonly read as leaving it out.
  const isFault = ({ kind, pointer }: SchemaDefect): boolean =>
    kind !== "unknown-member" && (kind !== "null" || mandatory.has(pointer) || /\/\d+$/.test(pointer));
  return Object.fromEntries(
    all.filter((defect) => isFault(defect) && filter(defect)).map((defect) => [defect.name, defect]),
  );
}

export function named<T>(names: readonly T[], nameOf: (value: T) => string = String): Record<string, T> {
  return Object.fromEntries(names.map((value) => [nameOf(value), value]));
}

export function prefixed<T>(prefix: string, cases: Record<string, T>): Record<string, T> {
  return Object.fromEntries(Object.entries(cases).map(([name, value]) => [`${prefix} ${name}`, value]));
}
