// Turns a zod schema into the JSON Schema of what people may write, which is more than what it parses to.
import { z } from "zod";

type JsonSchema = z.core.JSONSchema.JSONSchema;

/** The texts that the loader takes in place of another value. */
const TEXTS = {
  variable: "\\$\\{\\w+(:-[^}]*)?\\}",
  integer: "^\\s*-?\\d+(\\.0+)?\\s*$",
  number: "^\\s*-?\\d+(\\.\\d+)?\\s*$",
  boolean: `^(${["true", "false", "yes", "no", "on", "off"].map(inAnyCase).join("|")})$`,
};

const asText = (kind: string): JsonSchema => ({ $ref: `#/definitions/${kind}Text` });

function inAnyCase(word: string): string {
  return word.replace(/./g, (letter) => `[${letter}${letter.toUpperCase()}]`);
}

/** The functions that `z.preprocess` puts before a schema, and that schema. */
function unwrap(schema: z.core.$ZodType): { steps: z.ZodTransform[]; inner: z.core.$ZodType } {
  if (!(schema instanceof z.ZodPipe && schema.in instanceof z.ZodTransform)) return { steps: [], inner: schema };
  const { steps, inner } = unwrap(schema.out);
  return { steps: [schema.in, ...steps], inner };
}

/** A pattern that holds only after trimming, or whatever the case, would mark good values as wrong. */
function isLenient(schema: z.core.$ZodType): boolean {
  const { steps, inner } = unwrap(schema);
  const checks = (inner._zod.def.checks ?? []).map(({ _zod }) => _zod.def as { check: string; pattern?: RegExp });
  return (
    steps.some((step) => step.parse(" a b") !== " a b") ||
    checks.some(({ check, pattern }) => check === "overwrite" || pattern?.ignoreCase)
  );
}

function describeInput({ zodSchema, jsonSchema }: { zodSchema: z.core.$ZodType; jsonSchema: JsonSchema }): void {
  // zod leaves out the default and the examples of whatever it preprocesses.
  jsonSchema.examples ??= z.globalRegistry.get(zodSchema)?.examples as JsonSchema["examples"];
  if (zodSchema instanceof z.ZodDefault) jsonSchema.default = zodSchema.def.defaultValue;
  // zod's own formats are unknown to other tools, and each comes with a pattern.
  if (jsonSchema.pattern) delete jsonSchema.format;
  if (isLenient(zodSchema)) delete jsonSchema.pattern;
  if (unwrap(zodSchema).steps.length > 0) jsonSchema.preprocessed = true;
  if (jsonSchema.maximum === Number.MAX_SAFE_INTEGER) delete jsonSchema.maximum;
  if (jsonSchema.minimum === Number.MIN_SAFE_INTEGER) delete jsonSchema.minimum;
}

/** The other ways to write a value that the loader converts before it checks it. */
function conversions({ type, enum: names }: JsonSchema, { inMap }: Place): JsonSchema[] {
  if (names) return [{ type: "string" }];
  // Any text may be written as true or false, but editors would then offer these two for a URL.
  if (type === "string") return inMap ? [{ type: "number" }, { type: "boolean" }] : [{ type: "number" }];
  return String(type) in TEXTS ? [asText(String(type))] : [];
}

interface Place {
  /** A target file: it takes `${NAME}` and empty keys, and is laid over a profile. */
  layered: boolean;
  /** Lists are replaced whole, so no other layer can complete their items. */
  inList?: boolean;
  /** Under a key of the user's own, such as a header's name. */
  inMap?: boolean;
  mayBeEmpty?: boolean;
}

function widen(schema: JsonSchema, place: Place): JsonSchema {
  const { description, default: fallback, examples, preprocessed, ...own } = schema;
  const { layered, inList, inMap } = place;
  const member = (inner: unknown, isMapped = false): JsonSchema =>
    widen(inner as JsonSchema, { layered, inList, inMap: isMapped, mayBeEmpty: layered });
  if (own.properties)
    own.properties = Object.fromEntries(Object.entries(own.properties).map(([key, inner]) => [key, member(inner)]));
  if (typeof own.additionalProperties === "object") own.additionalProperties = member(own.additionalProperties, true);
  if (own.items) own.items = widen(own.items as JsonSchema, { layered, inMap, inList: true });
  if (own.anyOf) own.anyOf = own.anyOf.map((option) => widen(option, { layered, inList, inMap }));
  if (layered && !inList) delete own.required;

  const isNarrowText = own.type === "string" && (own.pattern ?? own.enum ?? own.const) !== undefined;
  const takesVariable = layered && (isNarrowText || (preprocessed && own.type !== "string"));
  const others: JsonSchema[] = [
    ...(preprocessed ? conversions(own, place) : []),
    ...(takesVariable ? [asText("variable")] : []),
    ...(place.mayBeEmpty && Object.keys(own).length > 0 ? [{ type: "null" as const }] : []),
  ];
  return { description, default: fallback, examples, ...either(own, others) };
}

/** A list of types where that will do, since editors explain a mistake better without `anyOf`. */
function either(own: JsonSchema, others: JsonSchema[]): JsonSchema {
  if (others.length === 0) return own;
  const isBare = (option: JsonSchema): boolean => Object.keys(option).join() === "type";
  const canList = own.type !== undefined && own.enum === undefined && own.const === undefined && others.every(isBare);
  return canList ? { ...own, type: [own, ...others].map(({ type }) => type) as never } : { anyOf: [own, ...others] };
}

export function settingsJsonSchema(schema: z.ZodType, title: string, layered: boolean): JsonSchema {
  const { $schema, ...plain } = z.toJSONSchema(schema, { io: "input", target: "draft-7", override: describeInput });
  const widened = widen(plain, { layered });
  const used = Object.entries(TEXTS).filter(([kind]) => JSON.stringify(widened).includes(JSON.stringify(asText(kind))));
  const definitions = Object.fromEntries(
    used.map(([kind, pattern]) => [`${kind}Text`, { type: "string" as const, pattern }]),
  );
  return { $schema, title, ...widened, ...(used.length > 0 && { definitions }) };
}
