import { isObject } from "../input/json.js";
import type { Schema } from "./types.js";

const SINGLE = ["items", "additionalProperties", "not", "if", "then", "else", "contains", "propertyNames"];
const LISTS = ["allOf", "anyOf", "oneOf", "prefixItems"];
const MAPS = ["properties", "patternProperties", "dependentSchemas"];
const APPLICATORS = [...SINGLE, ...LISTS, ...MAPS];

export function hasSubschemas(schema: Schema): boolean {
  return APPLICATORS.some((keyword) => typeof schema[keyword] === "object");
}

/** A shallow copy with each direct subschema replaced. Keywords of the wrong shape are left out. */
export function mapSubschemas(schema: Schema, replace: (child: Schema) => Schema): Schema {
  const one = (child: unknown): Schema => (isObject(child) ? replace(child) : child === false ? { not: {} } : {});
  const entries = Object.entries(schema).flatMap(([keyword, value]): [string, unknown][] => {
    if (SINGLE.includes(keyword)) {
      if (typeof value === "boolean") return [[keyword, value]];
      return isObject(value) ? [[keyword, replace(value)]] : [];
    }
    if (LISTS.includes(keyword)) return Array.isArray(value) && value.length > 0 ? [[keyword, value.map(one)]] : [];
    if (!MAPS.includes(keyword)) return [[keyword, value]];
    if (!isObject(value)) return [];
    return [[keyword, Object.fromEntries(Object.entries(value).map(([name, child]) => [name, one(child)]))]];
  });
  return Object.fromEntries(entries);
}

export function listOf(schema: Schema, keyword: "allOf" | "anyOf" | "oneOf" | "prefixItems"): Schema[] {
  return (schema[keyword] ?? []) as Schema[];
}

/** The alternatives of `oneOf` or `anyOf`. */
export function branchesOf(schema: Schema): Schema[] {
  return [...listOf(schema, "oneOf"), ...listOf(schema, "anyOf")];
}

export function propertiesOf(schema: Schema | undefined): Record<string, Schema> {
  return (schema?.properties ?? {}) as Record<string, Schema>;
}

/** A member's schema as a list of one, or of none. */
export function propertyOf(schema: Schema, name: string): Schema[] {
  const properties = propertiesOf(schema);
  return Object.hasOwn(properties, name) ? [properties[name] as Schema] : [];
}

export function requiredOf(schema: Schema): string[] {
  return (schema.required ?? []) as string[];
}

export function typesOf(schema: Schema): string[] {
  return [schema.type ?? []].flat() as string[];
}

/** The schemas that judge the same value as this one, itself first: those of `allOf`, and optionally the branches. */
export function partsOf(schema: Schema, withBranches?: "with branches"): Schema[] {
  const parts = new Set([schema]);
  for (const part of parts) {
    for (const next of [...listOf(part, "allOf"), ...(withBranches ? branchesOf(part) : [])]) parts.add(next);
  }
  return [...parts];
}
