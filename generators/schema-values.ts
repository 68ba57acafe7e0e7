import fc from "fast-check";
import { bankingField, holdsAmount } from "./banking-fields.js";
import { minorUnits } from "./currency.js";
import { keeping, numberValue, type Place, stringValue } from "./schema-scalars.js";
import { openChoice, resembles, type Schema, type Shape, shapeOf } from "./schema.js";

/**
 * `minimal` has the mandatory members alone, `any` a random choice of the others, and the rest have them all.
 * The two limit forms put lengths and numbers on their limits.
 */
export type ValueForm = "minimal" | "full" | "lower-limits" | "upper-limits" | "any";

export interface SchemaValueOptions {
  /** The ISO date from which dates are reckoned. */
  today: string;
  form?: ValueForm;
  /** The name of the field that the schema describes, by which an IBAN, say, is recognised. */
  name?: string;
  currency?: string;
  maxAmount?: string;
}

/** No value was found for a schema: it contradicts itself, needs itself, or has a pattern beyond our reach. */
export class NoValueError extends Error {}

/** Past so many values only mandatory members are added, and past ten times as many the search ends. */
const VALUE_BUDGET = 1500;

interface Context extends Place {
  form: ValueForm;
  /** The names on the way here. */
  path: string[];
  /** The schemas on the way here. Meeting one again means a cycle. */
  ancestors: Schema[];
  budget: { left: number };
}

type Values = fc.Arbitrary<unknown>;

function noValue({ path }: Context, reason: string): never {
  throw new NoValueError(`No value was found for ${path.join(".") || "the schema"}: ${reason}`);
}

function attempt(build: () => Values): Values | NoValueError {
  try {
    return build();
  } catch (error) {
    if (error instanceof NoValueError) return error;
    throw error;
  }
}

function isValues(built: Values | NoValueError): built is Values {
  return !(built instanceof NoValueError);
}

function wantsOptional({ form, budget }: Context): boolean {
  return form !== "minimal" && budget.left > 0;
}

/** An amount's decimals follow the currency beside it, which a code list may dictate. */
function currencyFor({ properties }: Shape, preferred: string): string {
  for (const [name, schemas] of properties) {
    const shape = shapeOf(schemas);
    if (!shape.values || bankingField(name, shape) !== "currency") continue;
    const codes = shape.values.map((code) => String(code).toUpperCase());
    if (!codes.includes(preferred)) return codes.find((code) => minorUnits(code) !== undefined) ?? preferred;
  }
  return preferred;
}

function objectValue(shape: Shape, outer: Context): Values {
  const { required, properties, additional, allowed, minProperties = 0, maxProperties = Infinity } = shape;
  // Servers commonly read an empty object as a missing one.
  const least = shape.minProperties ?? Number(outer.path.length > 0 && maxProperties > 0);
  const context = { ...outer, currency: currencyFor(shape, outer.currency) };
  const fillers = Array.from({ length: Math.min(minProperties, 100) }, (_, at) => `key${at + 1}`);
  const members = new Map<string, Values>();
  const requiredKeys: string[] = [];
  const names = [...new Set([...required, ...properties.keys(), ...fillers])];
  for (const name of names) {
    const schemas = properties.get(name) ?? additional;
    if (allowed?.includes(name) === false || shapeOf(schemas).readOnly) continue;
    const needed = required.has(name) || members.size < least;
    if (!needed && !(properties.has(name) && wantsOptional(context) && members.size < maxProperties)) continue;
    const field = holdsAmount(name, outer.name, names) ? "amount" : name;
    const built = attempt(() => valueOf(schemas, { ...context, name: field, path: [...context.path, name] }));
    if (isValues(built)) members.set(name, built);
    else if (required.has(name)) throw built;
    if (members.has(name) && (needed || context.form !== "any")) requiredKeys.push(name);
  }
  return fc.record(Object.fromEntries(members), { requiredKeys, noNullPrototype: true });
}

function arrayValue(shape: Shape, context: Context): Values {
  const { minItems = 0, maxItems = Infinity, uniqueItems } = shape;
  if (minItems > Math.min(maxItems, 1000)) noValue(context, "it needs too many items");
  // Servers commonly read an empty list as a missing one.
  const least = Math.min(Math.max(minItems, 1), maxItems);
  const item = attempt(() => valueOf(shape.items, { ...context, limit: uniqueItems ? undefined : context.limit }));
  if (!isValues(item)) {
    if (minItems > 0) throw item;
    return fc.constant(null).map(() => []);
  }
  const minLength = context.limit === "upper" && maxItems <= 10 ? maxItems : least;
  const maxLength = context.form === "any" ? Math.min(least + 1, maxItems) : minLength;
  if (!uniqueItems) return fc.array(item, { minLength, maxLength });
  const distinct = fc
    .array(item, { minLength: maxLength * 4, maxLength: maxLength * 4 })
    .map((items) => [...new Map(items.map((it) => [JSON.stringify(it), it])).values()].slice(0, maxLength));
  return keeping(distinct, (items) => items.length >= least) ?? noValue(context, "too few of its items differ");
}

function codeValue(shape: Shape, values: unknown[], context: Context): Values {
  const { minLength = 0, maxLength = Infinity } = shape;
  const fitting = values.filter(
    (value) =>
      resembles(shape, value) &&
      (typeof value !== "string" || (value.length >= minLength && value.length <= maxLength)),
  );
  const isCurrency = bankingField(context.name, shape) === "currency";
  const choices = [
    fitting.filter((value) => isCurrency && String(value).toUpperCase() === context.currency),
    fitting.filter((value) => value !== null && value !== ""),
    fitting,
  ].find((list) => list.length > 0);
  return choices ? fc.constantFrom(...choices) : noValue(context, "none of its codes fits its type and length");
}

/** Keeps to branches whose values no other branch admits, as `oneOf` demands, unless all of them overlap. */
function choiceValue(schemas: Schema[], branches: Schema[], exclusive: boolean, context: Context): Values {
  const built = new Map<Schema, Values>();
  let failure: NoValueError | undefined;
  for (const branch of branches) {
    const values = attempt(() => valueOf([...schemas, branch], context));
    if (isValues(values)) built.set(branch, values);
    else failure ??= values;
    if (built.size > 0 && context.budget.left <= 0) break;
  }
  if (failure && built.size === 0) throw failure;
  const shapes = new Map(branches.map((branch) => [branch, shapeOf([branch])]));
  const alone = (exclusive ? [...built] : []).flatMap(([own, values]) => {
    const isAlone = (value: unknown): boolean =>
      [...shapes].every(([branch, shape]) => branch === own || !resembles(shape, value));
    return keeping(values, isAlone) ?? [];
  });
  return fc.oneof({ withCrossShrink: true }, ...(alone.length > 0 ? alone : built.values()));
}

function typeFor(shape: Shape): string | undefined {
  if (shape.types) return shape.types.find((type) => type !== "null") ?? shape.types[0];
  if (shape.properties.size + shape.required.size + shape.additional.length > 0) return "object";
  if (shape.items.length > 0) return "array";
  return (shape.minimum ?? shape.maximum) === undefined ? "string" : "number";
}

function valueOf(schemas: Schema[], outer: Context): Values {
  if (schemas.some((schema) => outer.ancestors.includes(schema))) noValue(outer, "it contains itself");
  if ((outer.budget.left -= 1) < -9 * VALUE_BUDGET) noValue(outer, "it is too large");
  const shape = shapeOf(schemas);
  const choice = openChoice(shape, schemas);
  if (choice) return choiceValue(schemas, choice.branches, choice.exclusive, outer);
  if (shape.values) return codeValue(shape, shape.values, outer);
  const context = { ...outer, ancestors: [...outer.ancestors, ...schemas] };
  const type = typeFor(shape);
  switch (type) {
    case "object":
      return objectValue(shape, context);
    case "array":
      return arrayValue(shape, context);
    case "string":
      return stringValue(shape, context) ?? noValue(context, "no text fits its pattern and length");
    case "integer":
    case "number":
      return numberValue(shape, context, type === "integer") ?? noValue(context, "no number fits its limits");
    case "boolean":
      return fc.boolean();
    case "null":
      return fc.constant(null);
    default:
      return noValue(context, "it has no possible type");
  }
}

const LIMITS: Partial<Record<ValueForm, Place["limit"]>> = { "lower-limits": "lower", "upper-limits": "upper" };

/**
 * Valid request values for a dereferenced, perhaps cyclic JSON Schema; `readOnly` members are left out.
 * Conditional keywords (`not`, `if`, `dependentRequired`) are not followed. Throws NoValueError.
 */
export function schemaValue(schema: Schema, options: SchemaValueOptions): Values {
  const { today, form = "any", name = "", currency = "EUR", maxAmount = "10.00" } = options;
  const place = { name, limit: LIMITS[form], today, currency, maxAmount };
  return valueOf([schema], { ...place, form, path: name ? [name] : [], ancestors: [], budget: { left: VALUE_BUDGET } });
}
