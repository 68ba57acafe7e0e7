import { InputError } from "../input/errors.js";
import { isObject, listAt, textAt, valueAt, type JsonObject } from "../input/json.js";
import { readDocument } from "./document.js";
import { createMatcher } from "./match.js";
import { entriesOf, OperationReader } from "./operations.js";
import { References } from "./references.js";
import { SchemaConverter } from "./schemas.js";
import type { Contract, ContractOptions, SecurityScheme } from "./types.js";
import { createValidator } from "./validate.js";

/** Loads a Swagger 2.0 or OpenAPI 3.0 or 3.1 file, with the local files that it refers to. Fetches nothing. */
export async function loadContract(file: string, options: ContractOptions = {}): Promise<Contract> {
  const warnings: string[] = [];
  return contractOf(file, await readOpenApi(file, warnings), options, warnings);
}

export async function readOpenApi(file: string, warnings: string[]): Promise<JsonObject> {
  const document = await readDocument(file, warnings);
  const version = valueAt(document, "/openapi") ?? valueAt(document, "/swagger");
  if (!isObject(document) || (typeof version !== "string" && typeof version !== "number")) {
    throw new InputError(`${file}: not an OpenAPI file: it has no "openapi" or "swagger" version at the top`);
  }
  if (!/^[23](?:\.|$)/.test(String(version))) {
    throw new InputError(`${file}: version ${version} is not supported; Swagger 2.0 and OpenAPI 3.0 and 3.1 are`);
  }
  return document;
}

/** The contract of a document that `readOpenApi` has read. The document is left as it is. */
export async function contractOf(
  file: string,
  document: JsonObject,
  options: ContractOptions,
  warnings: string[],
): Promise<Contract> {
  const told = new Set(warnings);
  const warn = (warning: string): void => {
    if (!told.has(warning)) warnings.push(warning);
    told.add(warning);
  };
  let onBroken = (problem: string): void => {
    if (!options.onBrokenReference) throw new InputError(`${file}: ${problem}`);
    options.onBrokenReference(problem);
  };
  const references = await References.of(file, document, warnings, (problem) => onBroken(problem));
  const keepsSiblings = /^3\.[1-9]/.test(String(document.openapi));
  const converter = new SchemaConverter(references, keepsSiblings, options, warn);
  const operations = new OperationReader(document, references, converter, warn).read();
  converter.finish();

  // All that the operations need is converted now, so any other broken reference is harmless.
  onBroken = warn;
  const named = entriesOf(valueAt(document, "/components/schemas") ?? document.definitions);
  const schemas = new Map(named.map(([name, source]) => [name, converter.named(name, source)]));
  converter.complete();
  references.unusedProblems().forEach(warn);
  options.amend?.(operations, schemas);

  const basePaths = basePathsOf(document);
  const version = valueAt(document, "/info/version");
  let match: Contract["match"] | undefined;
  return {
    file,
    title: textAt(document, "/info/title") ?? "",
    version: typeof version === "string" || typeof version === "number" ? String(version) : "",
    warnings,
    operations,
    schemas,
    basePaths,
    securitySchemes: securitySchemesOf(document, references),
    match: (method, pathname) =>
      (match ??= createMatcher(operations, basePaths, options.basePathHint))(method, pathname),
    schema(name) {
      const schema = schemas.get(name);
      if (!schema) throw new InputError(`${file}: there is no schema named "${name}"`);
      return schema;
    },
    validate: createValidator(options.formats, warn),
  };
}

function basePathsOf(document: JsonObject): string[] {
  const urls = listAt(document, "/servers").map((server) =>
    (textAt(server, "/url") ?? "").replace(
      /\{([^{}]+)\}/g,
      (variable, name: string) => textAt(server, `/variables/${name}/default`) ?? variable,
    ),
  );
  const basePath = textAt(document, "/basePath");
  if (basePath !== undefined) urls.unshift(basePath);
  const paths = urls.map((url) => {
    const segments = url.replace(/^(?:[^/]*\/\/)?[^/]*/, "").split("/");
    return segments.map((segment) => segment && `/${segment}`).join("");
  });
  return paths.length > 0 ? [...new Set(paths)] : [""];
}

function securitySchemesOf(document: JsonObject, references: References): Record<string, SecurityScheme> {
  const declared = entriesOf(valueAt(document, "/components/securitySchemes") ?? document.securityDefinitions);
  return Object.fromEntries(
    declared.map(([key, entry]): [string, SecurityScheme] => {
      const source = references.follow(entry, "optional");
      const type = textAt(source, "/type") ?? "";
      if (type === "basic") return [key, { type: "http", scheme: "basic" }];
      if (type === "http") return [key, { type, scheme: textAt(source, "/scheme")?.toLowerCase() }];
      return [key, type === "apiKey" ? { type, name: textAt(source, "/name"), in: textAt(source, "/in") } : { type }];
    }),
  );
}
