import { contractOf, readOpenApi } from "../load.js";
import { isUnanchored } from "../pattern.js";
import { listOf } from "../subschemas.js";
import type { Contract, Schema } from "../types.js";
import { checkExamples, checkIbans } from "./examples.js";
import type { Findings } from "./finding.js";
import { overlapIn } from "./overlap.js";
import { labelOf, placesOf } from "./places.js";
import { checkStructure } from "./structure.js";

const RANGES = [
  ["minimum", "maximum"],
  ["minLength", "maxLength"],
  ["minItems", "maxItems"],
  ["minProperties", "maxProperties"],
] as const;

/** Adds a file's own defects to `findings`, reading it literally. */
export async function checkSpec(file: string, findings: Findings): Promise<Contract> {
  const warnings: string[] = [];
  const document = await readOpenApi(file, warnings);
  const onBrokenReference = (problem: string): void => findings.add("error", "reference", problem);
  const contract = await contractOf(file, document, { onBrokenReference }, warnings);
  const places = placesOf(contract);
  await checkStructure(document, findings);
  for (const [schema, place] of places) checkSchema(schema, place, findings);
  checkOverlaps(contract, places, findings);
  checkExamples(contract, places, findings);
  checkIbans(document, findings);
  checkSecurity(contract, findings);
  for (const warning of contract.warnings) findings.add("warning", "flaw", warning);
  return contract;
}

function checkSchema(schema: Schema, place: string, findings: Findings): void {
  if (typeof schema.pattern === "string" && isUnanchored(schema.pattern)) {
    const message = `the pattern ${schema.pattern} has no ^ and $, so any text that contains a match passes`;
    findings.add("warning", "unanchored-pattern", message, place);
  }
  for (const [min, max] of RANGES) {
    if (Number(schema[min]) > Number(schema[max]))
      findings.add("error", "empty-range", `${min} is above ${max}`, place);
  }
}

function checkOverlaps(contract: Contract, places: Map<Schema, string>, findings: Findings): void {
  const names = new Map([...contract.schemas].map(([name, schema]) => [schema, name]));
  for (const [schema, place] of places) {
    const overlap = schema.oneOf ? overlapIn(contract, schema) : undefined;
    if (!overlap) continue;
    const [first, second] = overlap.map((at) => names.get(listOf(schema, "oneOf")[at] ?? {}) ?? `branch ${at + 1}`);
    const message = `oneOf refuses valid values, because they fit both ${first ?? ""} and ${second ?? ""}`;
    findings.add("error", "overlapping-oneof", message, place);
  }
}

function checkSecurity({ operations, securitySchemes }: Contract, findings: Findings): void {
  for (const operation of operations) {
    for (const name of operation.security.flatMap(Object.keys)) {
      if (Object.hasOwn(securitySchemes, name)) continue;
      findings.add("warning", "security", `the security scheme ${name} is not defined`, labelOf(operation));
    }
  }
}
