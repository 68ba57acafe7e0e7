import { getCountrySpecifications, validateIBAN, ValidationErrorsIBAN } from "ibantools";
import { isObject, pointerTo } from "../../input/json.js";
import { isJsonMediaType, schemaFor, validateParameter } from "../response.js";
import type { Contract, Direction, ResponseContract, Schema, Violation } from "../types.js";
import type { Findings } from "./finding.js";
import { labelOf } from "./places.js";

/** Reports each example and default that breaks its schema. Returns nothing for bodies that are not JSON. */
export function checkExamples(contract: Contract, places: Map<Schema, string>, findings: Findings): void {
  const report = (subject: string, place: string, violations: Violation[]): void => {
    // Fitting several branches is the fault of the oneOf, which has its own finding.
    const [first, ...others] = violations.filter(({ keyword }) => keyword !== "oneOf");
    if (!first) return;
    const fault =
      first.message.replace(/^the body/, "it") + (first.pointer.lastIndexOf("/") > 0 ? ` (at ${first.pointer})` : "");
    const more = others.length > 0 ? `, and ${others.length} more` : "";
    findings.add("error", "example", `${subject} breaks its schema: ${fault}${more}`, place);
  };
  const checkBody = (
    body: Pick<ResponseContract, "content" | "examples">,
    place: string,
    direction: Direction,
  ): void => {
    for (const { name, mediaType = "", value } of body.examples ?? []) {
      const schema = isJsonMediaType(mediaType) ? schemaFor(body.content, mediaType) : undefined;
      const violations = schema ? contract.validate(schema, value, direction) : [];
      if (!schema || violations.length === 0) continue;
      const subject = name === "example" ? "an example" : `the example "${name}"`;
      report(subject, place, contract.validate(schema, parsedIfJson(value), direction));
    }
  };
  for (const operation of contract.operations) {
    const label = labelOf(operation);
    const responses = Object.entries(operation.responses);
    for (const parameter of [...operation.parameters, ...responses.flatMap(([, { headers }]) => headers)]) {
      for (const { value } of parameter.examples ?? []) {
        const violations = isScalar(value)
          ? validateParameter(contract, parameter, String(value))
          : contract.validate(parameter.schema, value);
        report("an example", `${parameter.in} ${parameter.name}`, violations);
      }
    }
    if (operation.requestBody) checkBody(operation.requestBody, `${label} request`, "request");
    for (const [status, response] of responses) checkBody(response, `${label} response ${status}`, "response");
  }
  for (const [schema, place] of places) {
    for (const value of [schema.example, ...(Array.isArray(schema.examples) ? (schema.examples as unknown[]) : [])]) {
      // A named schema's example may be meant for either direction.
      if (value === undefined || contract.validate(schema, value, "request").length === 0) continue;
      report("an example", place, contract.validate(schema, parsedIfJson(value), "response"));
    }
    if (schema.default !== undefined && schema.default !== null)
      report("a default", place, contract.validate(schema, schema.default));
  }
}

function isScalar(value: unknown): value is string | number | boolean {
  return typeof value !== "object";
}

/** OpenAPI lets a JSON example be written out as text. */
function parsedIfJson(value: unknown): unknown {
  try {
    return typeof value === "string" && /^\s*[{[]/.test(value) ? JSON.parse(value) : value;
  } catch {
    return value;
  }
}

/** Finds the IBANs in a document's examples, also inside XML, that a client would refuse. */
export function checkIbans(document: unknown, findings: Findings): void {
  const countries = getCountrySpecifications();
  const visit = (value: unknown, pointer: string, inExample: boolean): void => {
    if (Array.isArray(value) || isObject(value)) {
      for (const [key, child] of Object.entries(value))
        visit(child, pointerTo(pointer, key), inExample || /^(?:x-)?examples?$/.test(key));
    }
    if (!inExample || typeof value !== "string") return;
    for (const { 0: iban, index } of value.matchAll(/(?<![\w+/])[A-Z]{2}\d{2}[A-Z\d]{11,30}(?![\w+/])/g)) {
      const length = countries[iban.slice(0, 2)]?.chars;
      const isNamed = /iban\W*(?:examples?\W*\d*)?$/i.test(
        value === iban ? pointer : value.slice(Math.max(0, index - 10), index),
      );
      if (!length || (!isNamed && (length !== iban.length || value !== iban))) continue;
      const fault = validateIBAN(iban).errorCodes.includes(ValidationErrorsIBAN.WrongIBANChecksum)
        ? "has wrong check digits"
        : length !== iban.length && `has ${iban.length} characters; its country's have ${length}`;
      if (fault) findings.add("error", "iban", `the example IBAN ${iban} ${fault}`, pointer);
    }
  };
  visit(document, "", false);
}
