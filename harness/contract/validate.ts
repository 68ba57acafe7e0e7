import type { ErrorObject } from "ajv";
import { isObject, pointerTo } from "../input/json.js";
import { Compiler, type Deferred } from "./compile.js";
import { NestedMemo } from "./nested-memo.js";
import { listOf, partsOf, propertiesOf, requiredOf, typesOf } from "./subschemas.js";
import type { Contract, ContractOptions, Direction, Schema, Violation } from "./types.js";
import { missingMember, unknownMember, violationOf } from "./violations.js";

export const WHOLE_BODY = "the body";

const explanations = new NestedMemo<Violation[]>();

export function createValidator(
  formats: ContractOptions["formats"],
  warn: (warning: string) => void,
): Contract["validate"] {
  const compilers = new Map<Direction | undefined, Compiler>();
  return (schema, value, direction) => {
    let compiler = compilers.get(direction);
    if (!compiler) compilers.set(direction, (compiler = new Compiler(direction, formats, warn)));
    const violations: Violation[] = [];
    explain(compiler, schema, value, "", violations);
    return violations;
  };
}

function explain(compiler: Compiler, schema: Schema, value: unknown, base: string, found: Violation[]): void {
  const validate = compiler.validatorOf(schema);
  if (validate(value)) return;
  const errors = validate.errors ?? [];
  validate.errors = null;
  const start = found.length;
  // A value of the wrong type is one fault, whatever else it breaks.
  const mistyped = new Set(errors.filter(({ keyword }) => keyword === "type").map((error) => error.instancePath));
  for (const error of errors) {
    if (error.keyword !== "type" && mistyped.has(error.instancePath)) continue;
    if (error.schemaPath.includes("/contains/") || error.propertyName !== undefined) continue;
    explainError(compiler, error, base + error.instancePath, found);
  }
  // Parts that judge the same value may find the same fault.
  if ((schema.allOf ?? schema.oneOf ?? schema.anyOf) && found.length > start + 1) {
    const distinct = new Map(found.splice(start).map((entry) => [`${entry.pointer} ${entry.message}`, entry]));
    for (const violation of distinct.values()) found.push(violation);
  }
}

function explainError(compiler: Compiler, error: ErrorObject, pointer: string, found: Violation[]): void {
  const { keyword, data, params } = error;
  if (keyword === "deferred") explainDeferred(compiler, error.schema as Deferred, data, pointer, found);
  else if (params.missingProperty !== undefined) found.push(missingMember(pointer, [String(params.missingProperty)]));
  else if (keyword === "additionalProperties") found.push(unknownMember(pointer, String(params.additionalProperty)));
  else if (keyword === "propertyNames") found.push(unknownMember(pointer, String(params.propertyName)));
  else {
    const source = (error.parentSchema as { source?: () => Schema } | undefined)?.source?.() ?? {};
    const violation = violationOf(keyword, source, data, pointer, WHOLE_BODY);
    const note = source["x-note"];
    const remark = isObject(note)
      ? ((typeof data === "string" ? note[`${keyword} ${data}`] : undefined) ?? note[keyword])
      : undefined;
    if (typeof remark === "string") violation.expected += ` (${remark})`;
    found.push(violation);
  }
}

function explainDeferred(
  compiler: Compiler,
  deferred: Deferred,
  value: unknown,
  pointer: string,
  found: Violation[],
): void {
  const { keyword, schema } = deferred;
  if (keyword === "schema") {
    explain(compiler, schema, value, pointer, found);
    return;
  }
  const consequence = keyword === "if" && (compiler.fits(schema.if, value) ? schema.then : schema.else);
  if (isObject(consequence)) {
    explain(compiler, consequence, value, pointer, found);
    return;
  }
  const branches = keyword === "anyOf" || keyword === "oneOf" ? listOf(schema, keyword) : [];
  if (branches.length === 0 || branches.some((branch) => compiler.fits(branch, value))) {
    found.push(violationOf(keyword, schema, value, pointer, WHOLE_BODY));
  } else for (const violation of nearestBranch(compiler, branches, value, pointer)) found.push(violation);
}

/** The violations of the branch that the value was most likely meant to fit. */
function nearestBranch(compiler: Compiler, branches: Schema[], value: unknown, pointer: string): Violation[] {
  const names = branches.map((branch) => (Object.keys(branch).length === 1 ? requiredOf(branch) : []));
  if (names.every(({ length }) => length === 1)) return [missingMember(pointer, names.flat())];
  const tried = branches.map((branch) => {
    const violations = explanations.get(branch, pointer, () => {
      const found: Violation[] = [];
      explain(compiler, branch, value, pointer, found);
      return found;
    });
    return { violations, distance: distanceOf(branch, value, pointer, violations) };
  });
  const nearest = tried.reduce((best, next) => (next.distance < best.distance ? next : best));
  if (nearest.distance < Infinity) return nearest.violations;
  const type = [...new Set(branches.flatMap((branch) => partsOf(branch, "with branches").flatMap(typesOf)))];
  return [violationOf("type", { type }, value, pointer, WHOLE_BODY)];
}

/** A wrong type is farthest, then a wrong tag (a member with one allowed value), then members that it does not know. */
function distanceOf(branch: Schema, value: unknown, pointer: string, violations: Violation[]): number {
  if (violations.some((violation) => violation.pointer === pointer && violation.keyword === "type")) return Infinity;
  let distance = Math.min(violations.length, 999);
  if (!isObject(value)) return distance;
  const declared = partsOf(branch, "with branches").map(propertiesOf);
  for (const name of Object.keys(value)) {
    const property = declared.find((properties) => Object.hasOwn(properties, name))?.[name];
    const isTag = property && ("const" in property || (property.enum as unknown[] | undefined)?.length === 1);
    if (!property) distance += 1e3;
    else if (isTag && violations.some((violation) => violation.pointer === pointerTo(pointer, name))) distance += 1e6;
  }
  return distance;
}
