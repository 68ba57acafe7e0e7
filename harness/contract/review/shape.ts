import { isObject } from "../../input/json.js";
import { branchesOf, partsOf, propertiesOf, requiredOf, typesOf } from "../subschemas.js";
import type { Schema } from "../types.js";

const MAX_ALTERNATIVES = 500;

/** One alternative of a schema with its `allOf` merged. A list of schemas stands for a value that fits them all. */
export interface Shape {
  parts: Schema[];
  /** Undefined when any type will do. */
  types?: string[];
  codes?: unknown[];
  required: Set<string>;
  members: Map<string, Schema[]>;
  items: Schema[];
  /** What members without a name of their own have to fit. */
  others: Schema[];
  isClosed: boolean;
}

/** The alternatives that `oneOf` and `anyOf` leave open, however they are nested. */
export function shapesOf(schemas: Schema[]): Shape[] {
  const shapes: Shape[] = [];
  const expand = (chosen: Schema[], decided: Schema[]): void => {
    const parts = [...new Set(chosen.flatMap((schema) => partsOf(schema)))];
    const union = parts.find((part) => branchesOf(part).length > 0 && !decided.includes(part));
    if (!union) shapes.push(shapeOf(parts));
    for (const branch of union ? branchesOf(union) : []) {
      if (shapes.length < MAX_ALTERNATIVES) expand([...parts, branch], [...decided, union as Schema]);
    }
  };
  expand(schemas, []);
  return shapes;
}

function shapeOf(parts: Schema[]): Shape {
  const members = new Map<string, Schema[]>();
  for (const [name, schema] of parts.flatMap((part) => Object.entries(propertiesOf(part)))) {
    members.set(name, [...(members.get(name) ?? []), schema]);
  }
  const types = parts.map(typesOf).filter(({ length }) => length > 0);
  const codeLists = parts
    .map((part) => ("const" in part ? [part.const] : part.enum))
    .filter(Array.isArray) as unknown[][];
  return {
    parts,
    types:
      types.length > 0
        ? [...new Set(types.flat())].filter((type) => types.every((list) => admits(list, type)))
        : undefined,
    codes: codeLists.length > 0 ? codeLists.reduce((a, b) => a.filter((code) => b.includes(code))) : undefined,
    required: new Set(parts.flatMap(requiredOf)),
    members,
    items: parts.map((part) => part.items).filter(isObject),
    others: parts.map((part) => part.additionalProperties).filter(isObject),
    isClosed: parts.some((part) => part.additionalProperties === false),
  };
}

export function admits(types: string[] | undefined, type: string): boolean {
  return !types || types.includes(type) || (type === "integer" && types.includes("number"));
}

/** The tightest value of a `min…` or `max…` keyword, which is infinite when there is none. */
export function boundOf({ parts }: Shape, keyword: string): number {
  const bounds = parts.map((part) => part[keyword]).filter((bound) => typeof bound === "number");
  return /max/i.test(keyword) ? Math.min(...bounds) : Math.max(...bounds);
}

export function textsOf({ parts }: Shape, keyword: "pattern" | "format"): string[] {
  return parts.map((part) => part[keyword]).filter((text) => typeof text === "string");
}

export function listed(values: unknown[], limit = 8): string {
  const shown = values.slice(0, limit).map((value) => (typeof value === "string" ? value : JSON.stringify(value)));
  return shown.join(", ") + (values.length > limit ? ` and ${values.length - limit} more` : "");
}
