import SwaggerParser from "@apidevtools/swagger-parser";
import type { ErrorObject } from "ajv";
import { messageOf } from "../../input/errors.js";
import type { JsonObject } from "../../input/json.js";
import type { Findings } from "./finding.js";

/** References are judged by the loader, so swagger-parser follows none: it reads no file and fetches nothing. */
const OPTIONS = {
  resolve: { external: false, http: false, file: false },
  dereference: { excludedPathMatcher: () => true },
  validate: { spec: false },
};

/** Holds the document to the JSON Schema of its OpenAPI version. */
export async function checkStructure(document: JsonObject, findings: Findings): Promise<void> {
  try {
    await SwaggerParser.validate(structuredClone(document) as never, OPTIONS);
  } catch (error) {
    const { details } = error as { details?: ErrorObject[] };
    if (!details) {
      findings.add("warning", "structure", `its structure was not checked: ${messageOf(error)}`);
      return;
    }
    for (const { instancePath, keyword, message = "", params } of causesAmong(details)) {
      const extra = String(params.additionalProperty ?? params.unevaluatedProperty ?? "");
      const fault = extra
        ? `"${extra}" is not allowed here`
        : keyword === "enum"
          ? "the value is not one of those allowed"
          : message;
      const level = params.missingProperty === "description" ? "warning" : "error";
      findings.add(level, "structure", `not valid OpenAPI: ${fault}`, instancePath || "/");
    }
  }
}

/** Each object is tried against several definitions; the deepest complaint is the one that was meant. */
function causesAmong(errors: ErrorObject[]): ErrorObject[] {
  const telling = errors.filter(
    ({ keyword, params }) => !/^(?:oneOf|anyOf|if)$/.test(keyword) && params.missingProperty !== "$ref",
  );
  const parents = new Set<string>();
  for (const { instancePath } of telling) {
    for (let at = instancePath.indexOf("/"); at !== -1; at = instancePath.indexOf("/", at + 1))
      parents.add(instancePath.slice(0, at));
  }
  const byPlace = new Map<string, ErrorObject>();
  for (const error of telling) {
    if (!parents.has(error.instancePath) && !byPlace.has(error.instancePath)) byPlace.set(error.instancePath, error);
  }
  return [...byPlace.values()];
}
