import type { JsonObject } from "../definition.js";
import { isObject } from "../merge.js";

/** Builds an object from JSON pointers and their values. Undefined values are left out. */
export function assemble(...members: [pointer: string, value: unknown][]): JsonObject {
  const root: JsonObject = {};
  for (const [pointer, value] of members) {
    if (value === undefined) continue;
    const keys = pointer.split("/").slice(1);
    const last = keys.pop() ?? "";
    keys.reduce((parent, key) => (parent[key] ??= {}) as JsonObject, root)[last] = value;
  }
  return root;
}

/** What a body holds wherever its template has a `{{variable}}`. Each item of a list gives a value. */
export function extract(
  template: unknown,
  body: unknown,
  found = new Map<string, unknown[]>(),
): Map<string, unknown[]> {
  if (body === undefined || body === null) return found;
  if (typeof template === "string") {
    const name = /^\{\{\s*(\w+)\s*\}\}$/.exec(template)?.[1];
    if (name && found.get(name)?.push(body) === undefined) found.set(name, [body]);
  } else if (Array.isArray(template) && Array.isArray(body)) {
    for (const item of body) extract(template[0], item, found);
  } else if (isObject(template) && isObject(body)) {
    for (const key in template) extract(template[key], body[key], found);
  }
  return found;
}
