import { partsOf, typesOf } from "./subschemas.js";
import type { Contract, Operation, Parameter, ResponseContract, Schema, Violation } from "./types.js";
import { WHOLE_BODY } from "./validate.js";

/** What the contract says of a status: its own entry, else its range's, else the default. */
export function responseFor({ responses }: Operation, status: number): ResponseContract | undefined {
  return responses[status] ?? responses[`${Math.floor(status / 100)}XX`] ?? responses.default;
}

/** A media type in lower case, without parameters. */
export function essenceOf(contentType: string): string {
  const end = contentType.indexOf(";");
  return (end === -1 ? contentType : contentType.slice(0, end)).trim().toLowerCase();
}

export function isJsonMediaType(contentType: string): boolean {
  return /[/+]json$/.test(essenceOf(contentType));
}

/** The key of `content` that covers a media type: itself, else plain JSON for a `+json` type, else a wildcard. */
export function mediaTypeFor(content: ResponseContract["content"], contentType: string): string | undefined {
  if (Object.hasOwn(content, contentType)) return contentType;
  const essence = essenceOf(contentType);
  const family = essence.slice(0, essence.indexOf("/"));
  const json = isJsonMediaType(essence) ? [`${family}/*+json`, "application/json"] : [];
  const declared = Object.keys(content);
  for (const wanted of [essence, ...json, `${family}/*`, "*/*"]) {
    const key = declared.find((type) => essenceOf(type) === wanted);
    if (key !== undefined) return key;
  }
  return undefined;
}

/** Undefined both for a media type that is not declared and for one without a schema; `mediaTypeFor` tells which. */
export function schemaFor(content: ResponseContract["content"], contentType: string): Schema | undefined {
  const key = mediaTypeFor(content, contentType);
  return key === undefined ? undefined : content[key];
}

/** Judges the text of a header, query or path parameter as its declared type. Messages name the parameter. */
export function validateParameter(contract: Contract, { name, schema }: Parameter, text: string): Violation[] {
  const value = coerced(schema, text);
  const violations = contract.validate(schema, value);
  if (violations.length === 0 || (value !== text && contract.validate(schema, text).length === 0)) return [];
  return violations.map((violation) => ({
    ...violation,
    message:
      violation.keyword === "type"
        ? `${name} is not ${violation.expected}`
        : violation.message.replace(WHOLE_BODY, () => name),
  }));
}

function coerced(schema: Schema, text: string): unknown {
  if (schema.type === "string") return text;
  const parts = partsOf(schema, "with branches");
  const types = parts.flatMap(typesOf);
  if (types.includes("boolean") && /^(?:true|false)$/.test(text)) return text === "true";
  if ((types.includes("integer") || types.includes("number")) && /^-?\d+(?:\.\d+)?(?:e[+-]?\d+)?$/i.test(text)) {
    return Number(text);
  }
  if (types.includes("array")) {
    const items = (parts.find((part) => part.items)?.items ?? {}) as Schema;
    return text.split(",").map((item) => (typesOf(items).includes("array") ? item : coerced(items, item.trim())));
  }
  try {
    return types.includes("object") ? (JSON.parse(text) as unknown) : text;
  } catch {
    return text;
  }
}
