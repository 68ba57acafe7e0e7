import { isObject } from "../../input/json.js";
import { mapSubschemas, propertiesOf } from "../subschemas.js";
import type { Contract, Operation, Schema } from "../types.js";

export function labelOf({ method, path }: Operation): string {
  return `${method} ${path}`;
}

/** Every schema of a contract with a readable address, such as `balance.balanceAmount`. */
export function placesOf(contract: Contract): Map<Schema, string> {
  const places = new Map<Schema, string>();
  const spread = (roots: [unknown, string][]): void => {
    for (const [schema, place] of roots) {
      if (!isObject(schema) || places.has(schema)) continue;
      places.set(schema, place);
      for (const [name, member] of Object.entries(propertiesOf(schema))) roots.push([member, `${place}.${name}`]);
      mapSubschemas(schema, (child) => (roots.push([child, child === schema.items ? `${place}[]` : place]), child));
    }
  };
  spread([...contract.schemas].map(([name, schema]) => [schema, name]));
  spread(contract.operations.flatMap(rootsOf));
  return places;
}

function rootsOf(operation: Operation): [unknown, string][] {
  const label = labelOf(operation);
  const roots: [unknown, string][] = operation.parameters.map((known) => [known.schema, `${known.in} ${known.name}`]);
  for (const schema of Object.values(operation.requestBody?.content ?? {})) roots.push([schema, `${label} request`]);
  for (const [status, { headers, content }] of Object.entries(operation.responses)) {
    for (const header of headers) roots.push([header.schema, `header ${header.name}`]);
    for (const schema of Object.values(content)) roots.push([schema, `${label} response ${status}`]);
  }
  return roots;
}
