import { isObject, type JsonObject } from "../input/json.js";
import { anchored, compilePattern } from "./pattern.js";
import { isReference, type References } from "./references.js";
import { branchesOf, listOf, mapSubschemas, partsOf, propertiesOf, typesOf } from "./subschemas.js";
import type { ContractOptions, Schema } from "./types.js";

const TYPES = ["string", "number", "integer", "boolean", "array", "object", "null"];
const NUMERIC = /^(?:(?:min|max)(?:imum|Length|Items|Properties)|exclusiveM(?:in|ax)imum|multipleOf)$/;
const ANNOTATION = /^(?:\$ref|\$comment|x-.*|description|summary|title|examples?|default|deprecated|externalDocs)$/;
/** OpenAPI 3.0 ignores what stands beside `$ref`, but these only loosen, and their authors mean them. */
const LOOSENING = ["nullable", "x-nullable", "readOnly", "writeOnly"];
const DROPPED = ["$ref", "$id", "id", "$schema", "$anchor", "$defs", "definitions", "nullable", "x-nullable"];

/** Turns a file's schemas into one dialect (JSON Schema 2020-12 keywords), with each reference replaced by its target. */
export class SchemaConverter {
  private readonly converted = new Map<JsonObject, Schema>();
  private readonly names = new Map<Schema, string>();
  private pending: [source: JsonObject, schema: Schema][] = [];

  constructor(
    private readonly references: References,
    private readonly keepsSiblings: boolean,
    private readonly options: ContractOptions,
    private readonly warn: (warning: string) => void,
  ) {}

  /** The schema is empty until `finish` has run, which keeps cycles and long chains off the stack. */
  convert(source: unknown): Schema {
    const seen = new Set<unknown>();
    while (isReference(source) && this.siblingsOf(source).length === 0) {
      if (seen.has(source)) return this.references.follow(source) ?? {};
      seen.add(source);
      source = this.references.target(source);
    }
    if (!isObject(source)) return source === false ? { not: {} } : {};
    let schema = this.converted.get(source);
    if (!schema) {
      this.converted.set(source, (schema = {}));
      this.pending.push([source, schema]);
    }
    return schema;
  }

  named(name: string, source: unknown): Schema {
    const schema = this.convert(source);
    if (!isReference(source) || !this.names.has(schema)) this.names.set(schema, name);
    return schema;
  }

  finish(): void {
    for (const [source, schema] of this.pending) Object.assign(schema, this.rewrite(source));
    this.pending = [];
  }

  /** Applies what needs the whole graph. */
  complete(): void {
    this.finish();
    const done = new Set<Schema>();
    for (const schema of this.converted.values()) this.cutLoops(schema, new Set(), done);
    for (const schema of this.converted.values()) {
      closeUnevaluated(schema);
      this.options.transform?.(schema, this.names.get(schema));
    }
  }

  private siblingsOf(source: JsonObject): [string, unknown][] {
    return Object.entries(source).filter(
      ([key]) => LOOSENING.includes(key) || (this.keepsSiblings && !ANNOTATION.test(key)),
    );
  }

  private rewrite(source: JsonObject): Schema {
    const own = isReference(source) ? Object.fromEntries(this.siblingsOf(source)) : source;
    const tuple = Array.isArray(own.items) ? { prefixItems: own.items, items: own.additionalItems } : {};
    const schema = mapSubschemas({ ...own, ...tuple }, (child) => this.convert(child));
    if (isReference(source)) schema.allOf = [this.convert(this.references.target(source)), ...listOf(schema, "allOf")];
    convertBounds(schema);
    this.convertPattern(schema);
    if (this.options.oneOfAsAnyOf && schema.oneOf && !schema.anyOf)
      [schema.anyOf, schema.oneOf] = [schema.oneOf, undefined];
    const kept = Object.entries(schema).filter(([key, value]) => value !== undefined && !DROPPED.includes(key));
    const sound = Object.fromEntries(kept.flatMap(([key, value]) => this.soundKeyword(key, value, schema)));
    return own.nullable === true || own["x-nullable"] === true ? orNull(sound) : sound;
  }

  private convertPattern(schema: Schema): void {
    if (schema.patternProperties && !Object.keys(schema.patternProperties).every(compilePattern)) {
      this.warn("a pattern in patternProperties cannot be compiled, so those members are not checked");
      schema.patternProperties = schema.additionalProperties = undefined;
    }
    if (typeof schema.pattern !== "string") return;
    if (!compilePattern(schema.pattern)) {
      this.warn(`the pattern ${schema.pattern} cannot be compiled, so it is not checked`);
      schema.pattern = undefined;
    } else if (this.options.anchorPatterns) schema.pattern = anchored(schema.pattern);
  }

  /** The keyword in a form that compiles, or nothing. */
  private soundKeyword(key: string, value: unknown, schema: Schema): [string, unknown][] {
    const sound = soundValue(key, value, schema);
    if (sound !== undefined) return [[key, sound]];
    if (value !== "file" && !(Array.isArray(value) && value.length === 0)) {
      this.warn(`"${key}: ${JSON.stringify(value).slice(0, 60)}" is not valid in a schema, so it is ignored`);
    }
    return [];
  }

  /** A parent that lists its children in `oneOf`, each extending it by `allOf`, would judge one value for ever. */
  private cutLoops(schema: Schema, open: Set<Schema>, done: Set<Schema>): void {
    if (done.has(schema)) return;
    open.add(schema);
    const cut = (part: Schema): Schema => {
      if (open.has(part)) return Object.fromEntries(Object.entries(part).filter(([key]) => !SAME_VALUE.includes(key)));
      this.cutLoops(part, open, done);
      return part;
    };
    for (const keyword of SAME_VALUE) {
      const value = schema[keyword];
      if (Array.isArray(value)) schema[keyword] = (value as Schema[]).map(cut);
      else if (isObject(value)) schema[keyword] = cut(value);
    }
    open.delete(schema);
    done.add(schema);
  }
}

const SAME_VALUE = ["allOf", "anyOf", "oneOf", "not", "if", "then", "else"];

function soundValue(key: string, value: unknown, schema: Schema): unknown {
  if (NUMERIC.test(key)) {
    const number = typeof value === "string" && value !== "" ? Number(value) : value;
    return Number.isFinite(number) && (key !== "multipleOf" || Number(number) > 0) ? number : undefined;
  }
  switch (key) {
    case "type":
      return typesOf(schema).length > 0 && typesOf(schema).every((type) => TYPES.includes(type)) ? value : undefined;
    case "required":
      return Array.isArray(value) ? [...new Set(value.map(String))] : undefined;
    case "enum":
      if (!Array.isArray(value) || value.length === 0) return undefined;
      // Codes such as 1 or true are often left unquoted in a list of strings.
      return schema.type === "string" ? value.map((code: unknown) => (code === null ? code : asText(code))) : value;
    case "pattern":
    case "format":
      return typeof value === "string" ? value : undefined;
    case "uniqueItems":
      return typeof value === "boolean" ? value : undefined;
    case "dependentRequired":
      return isObject(value) && Object.values(value).every(Array.isArray) ? value : undefined;
    default:
      return value;
  }
}

function asText(value: unknown): string {
  return typeof value === "string" ? value : JSON.stringify(value);
}

function convertBounds(schema: Schema): void {
  for (const [exclusive, inclusive] of [
    ["exclusiveMinimum", "minimum"],
    ["exclusiveMaximum", "maximum"],
  ] as const) {
    if (schema[exclusive] === true) [schema[exclusive], schema[inclusive]] = [schema[inclusive], undefined];
    if (schema[exclusive] === false) schema[exclusive] = undefined;
  }
}

function orNull(schema: Schema): Schema {
  if (schema.allOf || branchesOf(schema).length > 0) {
    const { readOnly, writeOnly } = schema;
    const access = { ...(readOnly === true && { readOnly }), ...(writeOnly === true && { writeOnly }) };
    return { ...access, anyOf: [schema, { type: "null" }] };
  }
  if (schema.type) schema.type = [...new Set([...typesOf(schema), "null"])];
  if (Array.isArray(schema.enum)) schema.enum = [...new Set([...(schema.enum as unknown[]), null])];
  return schema;
}

/** `unevaluatedProperties: false` is read leniently: a member that any branch names is allowed. */
function closeUnevaluated(schema: Schema): void {
  if (schema.unevaluatedProperties !== false) return;
  const parts = partsOf(schema, "with branches");
  if (parts.some((part) => part.patternProperties ?? part.if ?? part.dependentSchemas ?? part.additionalProperties))
    return;
  const names = parts.flatMap((part) => Object.keys(propertiesOf(part)));
  schema.properties = { ...Object.fromEntries(names.map((name) => [name, {}])), ...propertiesOf(schema) };
  schema.additionalProperties = false;
}
