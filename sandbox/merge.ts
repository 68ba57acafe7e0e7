import { isDeepStrictEqual } from "node:util";
import type { JsonObject } from "./definition.js";

export function isObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** A deep copy in which later layers win. Objects are merged; lists are replaced. */
export function merge(...layers: (JsonObject | undefined)[]): JsonObject {
  const result: JsonObject = {};
  for (const [key, value] of layers.flatMap((layer) => Object.entries(layer ?? {}))) {
    if (value === undefined || key === "__proto__") continue;
    const earlier = result[key];
    result[key] = isObject(value) ? merge(isObject(earlier) ? earlier : {}, value) : structuredClone(value);
  }
  return result;
}

/** What must be merged over `base` to give `whole`, in which a null stands for a setting left out. */
export function difference(whole: JsonObject, base: JsonObject): JsonObject {
  const result: JsonObject = {};
  for (const [key, value] of Object.entries(whole)) {
    const given = base[key];
    if (value === null || isDeepStrictEqual(value, given)) continue;
    result[key] = isObject(value) ? difference(value, isObject(given) ? given : {}) : value;
  }
  return result;
}
