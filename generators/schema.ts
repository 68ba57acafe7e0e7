import { isLosslessNumber } from "lossless-json";

/** A JSON Schema with its references resolved, so it may be cyclic. */
export type Schema = Record<string, unknown>;

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !isLosslessNumber(value);
}

export function listOf(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}

/** A `oneOf`, which is exclusive, or an `anyOf`. */
interface Choice {
  branches: Schema[];
  exclusive: boolean;
}

/** What a schema and its `allOf` parts demand together. */
export interface Shape {
  /** Undefined where any type will do. `number` includes `integer`, which is then listed too. */
  types?: string[];
  values?: unknown[];
  patterns: string[];
  format?: string;
  minLength?: number;
  maxLength?: number;
  minimum?: number;
  maximum?: number;
  exclusiveMinimum?: number;
  exclusiveMaximum?: number;
  multipleOf?: number;
  minItems?: number;
  maxItems?: number;
  minProperties?: number;
  maxProperties?: number;
  uniqueItems: boolean;
  readOnly: boolean;
  items: Schema[];
  properties: Map<string, Schema[]>;
  required: Set<string>;
  /** The schemas of members that `properties` does not name. */
  additional: Schema[];
  /** Where `additionalProperties` is false, the only members that may appear. */
  allowed?: string[];
  choices: Choice[];
  examples: unknown[];
}

const LOWER_BOUNDS = ["minLength", "minimum", "exclusiveMinimum", "minItems", "minProperties", "multipleOf"] as const;
const UPPER_BOUNDS = ["maxLength", "maximum", "exclusiveMaximum", "maxItems", "maxProperties"] as const;

function common<T>(known: T[] | undefined, more: T[]): T[] {
  return known ? known.filter((value) => more.includes(value)) : more;
}

function absorbValue(shape: Shape, schema: Schema): void {
  if (schema.type !== undefined) {
    const types = [schema.type].flat().map(String);
    if (types.includes("number")) types.push("integer");
    if (schema.nullable === true) types.push("null");
    shape.types = common(shape.types, types);
  }
  if (Array.isArray(schema.enum)) shape.values = common(shape.values, listOf(schema.enum));
  if ("const" in schema) shape.values = common(shape.values, [schema.const]);
  if (typeof schema.pattern === "string") shape.patterns.push(schema.pattern);
  if (typeof schema.format === "string") shape.format = schema.format;
  for (const [keywords, stricter] of [
    [LOWER_BOUNDS, Math.max],
    [UPPER_BOUNDS, Math.min],
  ] as const) {
    for (const keyword of keywords) {
      const bound = schema[keyword];
      if (typeof bound === "number") shape[keyword] = stricter(shape[keyword] ?? bound, bound);
    }
  }
  // OpenAPI 3.0 writes an exclusive bound as a flag beside the inclusive one.
  if (schema.exclusiveMinimum === true) shape.exclusiveMinimum = shape.minimum;
  if (schema.exclusiveMaximum === true) shape.exclusiveMaximum = shape.maximum;
  shape.readOnly ||= schema.readOnly === true;
  shape.examples.push(...[schema.example, ...listOf(schema.examples), schema.default].filter((it) => it !== undefined));
}

function absorbMembers(shape: Shape, schema: Schema): void {
  shape.uniqueItems ||= schema.uniqueItems === true;
  if (isRecord(schema.items)) shape.items.push(schema.items);
  const properties = isRecord(schema.properties) ? schema.properties : {};
  for (const [name, member] of Object.entries(properties)) {
    if (member === false) continue;
    shape.properties.set(name, [...(shape.properties.get(name) ?? []), isRecord(member) ? member : {}]);
  }
  for (const name of listOf(schema.required)) shape.required.add(String(name));
  if (isRecord(schema.additionalProperties)) shape.additional.push(schema.additionalProperties);
  if (schema.additionalProperties === false && !schema.patternProperties) {
    shape.allowed = common(shape.allowed, Object.keys(properties));
  }
}

/** Merges schemas that all apply to one value. Members are left unmerged, so cycles do no harm. */
export function shapeOf(schemas: Schema[]): Shape {
  const shape: Shape = {
    patterns: [],
    uniqueItems: false,
    readOnly: false,
    items: [],
    properties: new Map(),
    required: new Set(),
    additional: [],
    choices: [],
    examples: [],
  };
  const parts = new Set(schemas);
  for (const schema of parts) {
    absorbValue(shape, schema);
    absorbMembers(shape, schema);
    for (const choice of [schema.oneOf, schema.anyOf]) {
      const branches = listOf(choice).filter(isRecord);
      if (branches.length > 0) shape.choices.push({ branches, exclusive: choice === schema.oneOf });
    }
    for (const part of listOf(schema.allOf)) if (isRecord(part)) parts.add(part);
  }
  return shape;
}

/** The first choice that none of `schemas` has settled by being one of its branches. */
export function openChoice(shape: Shape, schemas: Schema[]): Choice | undefined {
  return shape.choices.find(({ branches }) => !branches.some((branch) => schemas.includes(branch)));
}

export function typeOf(value: unknown): string {
  if (value === null) return "null";
  if (isLosslessNumber(value)) return "number";
  return Array.isArray(value) ? "array" : typeof value;
}

export function allows({ types }: Shape, type: string): boolean {
  return !types || types.includes(type) || (type === "number" && types.includes("integer"));
}

/** Whether `value` could be meant for this shape, judged by type, code and mandatory members. */
export function resembles(shape: Shape, value: unknown): boolean {
  if (!allows(shape, typeOf(value))) return false;
  if (typeof value === "string") return shape.values?.includes(value) ?? true;
  if (!isRecord(value)) return true;
  if (shape.allowed && !Object.keys(value).every((name) => shape.allowed?.includes(name))) return false;
  const codeFits = ([name, schemas]: [string, Schema[]]): boolean =>
    typeof value[name] !== "string" || resembles(shapeOf(schemas), value[name]);
  return [...shape.required].every((name) => name in value) && [...shape.properties].every(codeFits);
}
