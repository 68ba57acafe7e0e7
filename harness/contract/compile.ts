import { createRequire } from "node:module";
import type * as AjvModule from "ajv";
import type { Ajv, KeywordCxt, ValidateFunction } from "ajv";
import type { FormatsPlugin } from "ajv-formats";
import { isObject } from "../input/json.js";
import { NestedMemo } from "./nested-memo.js";
import { guardedPattern } from "./pattern.js";
import { hasSubschemas, listOf, mapSubschemas, partsOf, propertyOf, requiredOf } from "./subschemas.js";
import type { ContractOptions, Direction, Schema } from "./types.js";

const require = createRequire(import.meta.url);

const ASSERTION =
  /^(?:type|enum|const|pattern|format|(?:min|max)(?:imum|Length|Items|Properties)|exclusiveM(?:in|ax)imum|items|additionalProperties|properties|patternProperties|propertyNames|contains|allOf|not)$/;

/** A test that Ajv calls in place of a keyword. When it fails, `keyword` and `schema` say what to explain. */
export interface Deferred {
  (value: unknown): boolean;
  keyword: "schema" | "anyOf" | "oneOf" | "if" | "uniqueItems" | "multipleOf";
  schema: Schema;
}

/**
 * Compiles one schema at a time, when data first reaches it. Ajv's own `$ref` would compile all that a schema can
 * reach, and copies its list of errors at each failing item, which is quadratic.
 */
export class Compiler {
  private readonly compiled = new WeakMap<Schema, ValidateFunction>();
  private readonly verdicts = new NestedMemo<boolean>();
  private ajv?: Ajv;

  constructor(
    private readonly direction: Direction | undefined,
    private readonly formats: ContractOptions["formats"],
    private readonly warn: (warning: string) => void,
  ) {}

  validatorOf(schema: Schema): ValidateFunction {
    let validate = this.compiled.get(schema);
    if (!validate) {
      this.ajv ??= this.createAjv();
      this.compiled.set(schema, (validate = this.ajv.compile(this.flatten(schema))));
    }
    return validate;
  }

  fits(schema: unknown, value: unknown): boolean {
    return isObject(schema) ? this.validatorOf(schema)(value) : schema !== false;
  }

  /** The schema in Ajv's dialect, with every subschema that has subschemas of its own deferred. */
  private flatten(schema: Schema): Schema {
    const mapped = mapSubschemas(this.withExcusesShared(schema), (child) =>
      hasSubschemas(child) ? this.deferSchema(child) : this.flatten(child),
    );
    const flat: Schema = { source: () => schema };
    for (const keyword in mapped) if (ASSERTION.test(keyword)) flat[keyword] = mapped[keyword];
    if (mapped.prefixItems) [flat.items, flat.additionalItems] = [mapped.prefixItems, mapped.items ?? true];
    if (schema.required) flat.required = requiredOf(schema).filter((name) => !this.isExcused(schema, name));
    const dependencies = [schema.dependentRequired, mapped.dependentSchemas].filter(isObject);
    const tests = this.deferredKeywords(schema).map((deferred) => ({ deferred }));
    const allOf = [...listOf(flat, "allOf"), ...dependencies.map((entry) => ({ dependencies: entry })), ...tests];
    return allOf.length > 0 ? { ...flat, allOf } : flat;
  }

  private deferSchema(schema: Schema): Schema {
    let validate: ValidateFunction | undefined;
    const test = (value: unknown): boolean => (validate ??= this.validatorOf(schema))(value);
    return { deferred: Object.assign(test, { keyword: "schema", schema }) };
  }

  private deferredKeywords(schema: Schema): Deferred[] {
    const fitsBranch = (branch: Schema, value: unknown): boolean =>
      this.verdicts.get(branch, value, () => this.fits(branch, value));
    const fitting = (value: unknown): number =>
      listOf(schema, "oneOf").filter((branch) => fitsBranch(branch, value)).length;
    const tests = {
      anyOf: (value) => listOf(schema, "anyOf").some((branch) => fitsBranch(branch, value)),
      // A discriminator picks the branch, so branches that overlap are no fault.
      oneOf: (value) => (schema.discriminator ? fitting(value) > 0 : fitting(value) === 1),
      if: (value) => this.fits(this.fits(schema.if, value) ? schema.then : schema.else, value),
      // Ajv compares every pair of items, and divides binary floats.
      uniqueItems: (value) => !Array.isArray(value) || new Set(value.map(canonical)).size === value.length,
      multipleOf: (value) => typeof value !== "number" || isWhole(value / Number(schema.multipleOf)),
    } satisfies Record<string, (value: unknown) => boolean>;
    return (Object.keys(tests) as (keyof typeof tests)[])
      .filter((keyword) => schema[keyword])
      .map((keyword) => Object.assign(tests[keyword], { keyword, schema }));
  }

  /** One part of an `allOf` may demand a member that another marks as read-only. */
  private withExcusesShared(schema: Schema): Schema {
    const excuse = (part: Schema): Schema => {
      const required = requiredOf(part).filter((name) => !this.isExcused(schema, name));
      return required.length === requiredOf(part).length ? part : { ...part, required };
    };
    return schema.allOf ? { ...schema, allOf: listOf(schema, "allOf").map(excuse) } : schema;
  }

  private isExcused(schema: Schema, name: string): boolean {
    if (!this.direction) return false;
    const flag = this.direction === "request" ? "readOnly" : "writeOnly";
    const declarations = partsOf(schema).flatMap((part) => propertyOf(part, name));
    return declarations.some((property) => partsOf(property).some((part) => part[flag] === true));
  }

  private createAjv(): Ajv {
    const { Ajv, _ } = require("ajv") as typeof AjvModule;
    const addFormats = require("ajv-formats") as FormatsPlugin;
    const regExp = (source: string): { test(text: string): boolean } =>
      guardedPattern(source, () => this.warn(`the pattern ${source} takes too long, so it is no longer checked`));
    const ajv = new Ajv({
      allErrors: true,
      verbose: true,
      messages: false,
      strict: false,
      meta: false,
      validateSchema: false,
      addUsedSchema: false,
      logger: false,
      code: { optimize: false, regExp: Object.assign(regExp, { code: "guardedPattern" }) },
      keywords: [
        {
          keyword: "deferred",
          code: (context: KeywordCxt) =>
            context.pass(_`${context.gen.scopeValue("func", { ref: context.schema as Deferred })}(${context.data})`),
        },
      ],
    });
    addFormats(ajv, { keywords: false });
    // The library's pattern for `url` backtracks badly and refuses loopback addresses.
    ajv.addFormat("url", (text: string) => URL.canParse(text));
    for (const [name, format] of Object.entries(this.formats ?? {})) ajv.addFormat(name, format);
    return ajv;
  }
}

function isWhole(quotient: number): boolean {
  return Math.abs(quotient - Math.round(quotient)) <= 4 * Number.EPSILON * Math.abs(quotient);
}

function canonical(value: unknown): string {
  return JSON.stringify(value, (_, member: unknown) =>
    isObject(member) ? Object.fromEntries(Object.entries(member).sort(([a], [b]) => (a < b ? -1 : 1))) : member,
  );
}
