import { type SchemaDefect, type SchemaDefectKind, schemaDefects } from "../../../generators/schema-defects.js";
import type { Schema } from "../../../harness/contract/types.js";
import { type JsonObject, valueAt } from "../../../harness/input/json.js";
import type { Proof } from "../../../harness/runner/proof.js";
import type { Context } from "../chapters.js";
import { edited, type Edits } from "../contract/pointers.js";
import { type OperationId, requestSchema } from "../standard.js";

export interface FieldDefect {
  kind: SchemaDefectKind;
  pointer: string;
  edits: Edits;
}

function editsOf(defect: SchemaDefect, valid: JsonObject): Edits {
  // Lists are replaced whole.
  const pointer = defect.pointer.replace(/\/\d+$/, "");
  return { [pointer]: valueAt(defect.apply(valid), pointer) };
}

/** Each way to break one constraint of the contract, by name. Null is left out: no source says what it means. */
export function fieldDefects(schema: Schema, valid: JsonObject): Record<string, FieldDefect> {
  const defects = schemaDefects(schema, valid).filter(({ kind }) => kind !== "null");
  return Object.fromEntries(
    defects.map((defect) => [
      defect.name,
      { kind: defect.kind, pointer: defect.pointer, edits: editsOf(defect, valid) },
    ]),
  );
}

/** Tries every defect of a request that changes nothing at the bank. `valid` gives the twin, with a fresh id. */
export function refusesEachDefect(
  { api, contract, each, outcomes }: Context,
  operation: OperationId,
  valid: () => JsonObject,
): Promise<Proof> {
  return each(fieldDefects(requestSchema(contract, operation), valid()), async ({ pointer, edits }, name) => {
    const answer = await api.call(operation, edited(valid(), edits), { defect: { name, pointer } });
    return outcomes.refused(answer, { control: () => api.call(operation, valid()) });
  });
}
