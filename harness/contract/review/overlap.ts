import { listOf } from "../subschemas.js";
import type { Contract, Schema } from "../types.js";
import { boundOf, shapesOf, type Shape } from "./shape.js";

const SCALARS = [
  "a",
  "A",
  "1",
  "DE",
  "EUR",
  "1.00",
  "2030-01-31",
  "2030-01-31T12:00:00Z",
  "https://example.com/",
  1,
  0.5,
  true,
];
const SAMPLE_BUDGET = 500;

/** Two branches of a `oneOf`, by index, that one value fits. Only an overlap shown by such a value is reported. */
export function overlapIn(contract: Contract, schema: Schema): [number, number] | undefined {
  const branches = schema.discriminator ? [] : listOf(schema, "oneOf");
  const surroundings = { ...schema, oneOf: undefined };
  for (const [index, branch] of branches.entries()) {
    const sample = sampleOf(contract, [surroundings, branch], { left: SAMPLE_BUDGET });
    if (sample === undefined || !fits(contract, [branch], sample)) continue;
    const other = branches.findIndex((candidate, at) => at !== index && fits(contract, [candidate], sample));
    if (other !== -1) return other < index ? [other, index] : [index, other];
  }
  return undefined;
}

function fits(contract: Contract, schemas: Schema[], value: unknown): boolean {
  return schemas.every((schema) => contract.validate(schema, value).length === 0);
}

/** The smallest value that the schemas accept, if a plain guess finds one. */
function sampleOf(contract: Contract, schemas: Schema[], budget: { left: number }): unknown {
  const [shape] = (budget.left -= 1) > 0 ? shapesOf(schemas) : [];
  if (!shape) return undefined;
  if (isOfType(shape, "object", shape.members.size + shape.required.size > 0)) {
    const members = [...shape.required].map((name) => [
      name,
      sampleOf(contract, shape.members.get(name) ?? [], budget),
    ]);
    return members.some(([, value]) => value === undefined) ? undefined : Object.fromEntries(members);
  }
  if (isOfType(shape, "array", shape.items.length > 0)) {
    return boundOf(shape, "minItems") > 0 || shape.items.length > 0 ? [sampleOf(contract, shape.items, budget)] : [];
  }
  const examples = shape.parts.map((part) => part.example).filter((example) => example !== undefined);
  return [...(shape.codes ?? []), ...examples, ...SCALARS].find((value) => fits(contract, schemas, value));
}

function isOfType({ types }: Shape, type: string, isImplied: boolean): boolean {
  return types ? types[0] === type : isImplied;
}
