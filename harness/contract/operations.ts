import { isObject, listAt, pointerKeys, textAt, type JsonObject } from "../input/json.js";
import { decoded, type References } from "./references.js";
import type { SchemaConverter } from "./schemas.js";
import type { Example, Link, Operation, Parameter, ResponseContract } from "./types.js";

const METHODS = ["get", "put", "post", "delete", "patch", "head", "options", "trace"];
const PLACES = ["path", "query", "header", "cookie"] as const;
const COLLECTION_STYLES: Record<string, string> = { ssv: "spaceDelimited", pipes: "pipeDelimited" };
/** What a Swagger 2.0 parameter holds beside its schema's keywords. */
const NOT_SCHEMA = ["name", "in", "required", "description", "collectionFormat", "allowEmptyValue"];

export function entriesOf(value: unknown): [string, unknown][] {
  return isObject(value) ? Object.entries(value) : [];
}

/** Reads the operations of a Swagger 2.0 or OpenAPI 3 document into one shape. */
export class OperationReader {
  private readonly isSwagger: boolean;
  // Most parameters and responses are shared by many operations.
  private readonly parameters = new Map<JsonObject, Parameter>();
  private readonly responses = new Map<JsonObject, ResponseContract>();

  constructor(
    private readonly document: JsonObject,
    private readonly references: References,
    private readonly schemas: SchemaConverter,
    private readonly warn: (warning: string) => void,
  ) {
    this.isSwagger = document.openapi === undefined;
  }

  read(): Operation[] {
    const operations: Operation[] = [];
    const ids = new Set<string>();
    for (const [path, source] of entriesOf(this.document.paths)) {
      const item = path.startsWith("x-") ? undefined : this.references.follow(source);
      for (const [method, definition] of entriesOf(item)) {
        if (!METHODS.includes(method) || !isObject(definition)) continue;
        const operation = this.operation(method.toUpperCase(), path, definition, listAt(item, "/parameters"));
        if (ids.has(operation.id)) {
          this.warn(`the operationId ${operation.id} is used more than once`);
          operation.id = `${operation.method} ${path}`;
        }
        ids.add(operation.id);
        operations.push(operation);
      }
    }
    return operations;
  }

  private operation(method: string, path: string, source: JsonObject, shared: unknown[]): Operation {
    const declared = new Map<string, JsonObject>();
    for (const entry of [...shared, ...listAt(source, "/parameters")]) {
      const parameter = this.references.follow(entry);
      const name = textAt(parameter, "/name");
      if (!parameter || name === undefined) continue;
      declared.set(`${String(parameter.in)} ${parameter.in === "header" ? name.toLowerCase() : name}`, parameter);
    }
    for (const [, name = ""] of path.matchAll(/\{([^{}]+)\}/g)) {
      if (declared.has(`path ${name}`)) continue;
      this.warn(`${method} ${path} does not declare its path parameter ${name}`);
      declared.set(`path ${name}`, { name, in: "path", schema: { type: "string" } });
    }
    const parameters = [...declared.values()];
    const requestBody = this.isSwagger ? this.swaggerBody(source, parameters) : this.body(source);
    const responses = entriesOf(source.responses).filter(([status]) => !status.startsWith("x-"));
    return {
      id: textAt(source, "/operationId") || `${method} ${path}`,
      method,
      path: path.startsWith("/") ? path : `/${path}`,
      parameters: parameters.flatMap((parameter) => {
        const place = PLACES.find((known) => known === parameter.in);
        return place
          ? [once(this.parameters, parameter, () => this.parameter(String(parameter.name), place, parameter))]
          : [];
      }),
      ...(requestBody && { requestBody }),
      responses: Object.fromEntries(
        responses.map(([status, response]) => [status.replace(/xx$/, "XX"), this.response(response, source)]),
      ),
      tags: listAt(source, "/tags").map(String),
      deprecated: source.deprecated === true,
      security: listAt(source.security ? source : this.document, "/security").map((requirement) =>
        Object.fromEntries(entriesOf(requirement).map(([name, scopes]) => [name, listAt(scopes, "").map(String)])),
      ),
    };
  }

  private parameter(name: string, place: Parameter["in"], source: JsonObject): Parameter {
    const media = entriesOf(source.content)[0]?.[1];
    const schema = isObject(media) ? media.schema : (source.schema ?? inlineSchema(source));
    const usual = place === "query" || place === "cookie" ? "form" : "simple";
    const style = media
      ? "json"
      : (textAt(source, "/style") ?? COLLECTION_STYLES[String(source.collectionFormat)] ?? usual);
    return {
      name,
      in: place,
      required: place === "path" || source.required === true,
      schema: this.schemas.convert(schema),
      style,
      explode: this.isSwagger ? source.collectionFormat === "multi" : (source.explode ?? style === "form") === true,
      examples: this.examples(source),
    };
  }

  private body(operation: JsonObject): Operation["requestBody"] {
    const body = this.references.follow(operation.requestBody);
    return body && { required: body.required === true, ...this.content(body) };
  }

  private swaggerBody(operation: JsonObject, parameters: JsonObject[]): Operation["requestBody"] {
    const body = parameters.find((parameter) => parameter.in === "body");
    if (body)
      return { required: body.required === true, content: this.swaggerContent(operation, "consumes", body.schema) };
    const fields = parameters.filter((parameter) => parameter.in === "formData");
    if (fields.length === 0) return undefined;
    const required = fields.filter((field) => field.required === true).map((field) => field.name);
    const properties = Object.fromEntries(fields.map((field) => [String(field.name), inlineSchema(field)]));
    const form = fields.some((field) => field.type === "file")
      ? "multipart/form-data"
      : "application/x-www-form-urlencoded";
    const schema = { type: "object", required, properties };
    return { required: required.length > 0, content: this.swaggerContent(operation, "consumes", schema, form) };
  }

  private swaggerContent(
    operation: JsonObject,
    list: string,
    source: unknown,
    usual = "application/json",
  ): ResponseContract["content"] {
    const types = listAt(operation[list] ? operation : this.document, `/${list}`).map(String);
    const schema = this.schemas.convert(source);
    return Object.fromEntries((types.length > 0 ? types : [usual]).map((type) => [type, schema]));
  }

  private response(entry: unknown, operation: JsonObject): ResponseContract {
    const source = this.references.follow(entry) ?? {};
    // In Swagger 2.0 the media types come from the operation.
    return this.isSwagger
      ? this.readResponse(source, operation)
      : once(this.responses, source, () => this.readResponse(source, operation));
  }

  private readResponse(source: JsonObject, operation: JsonObject): ResponseContract {
    const headers = entriesOf(source.headers).map(([name, header]) =>
      this.parameter(name, "header", this.references.follow(header) ?? {}),
    );
    if (!this.isSwagger) return { headers, ...this.content(source), links: this.links(source) };
    return {
      headers,
      content: source.schema ? this.swaggerContent(operation, "produces", source.schema) : {},
      examples: entriesOf(source.examples).map(([mediaType, value]) => ({ name: "example", mediaType, value })),
    };
  }

  private content(source: JsonObject): Pick<ResponseContract, "content" | "examples"> {
    const media = entriesOf(source.content).map(([type, entry]) => [type, isObject(entry) ? entry : {}] as const);
    return {
      content: Object.fromEntries(
        media.map(([type, { schema }]) => [type, schema === undefined ? undefined : this.schemas.convert(schema)]),
      ),
      examples: media.flatMap(([mediaType, entry]) =>
        this.examples(entry).map((example) => ({ ...example, mediaType })),
      ),
    };
  }

  private examples(source: JsonObject): Example[] {
    const named = entriesOf(source.examples).map(([name, example]) => ({
      name,
      value: this.references.follow(example, "optional")?.value,
    }));
    return [{ name: "example", value: source.example }, ...named].filter(({ value }) => value !== undefined);
  }

  private links(response: JsonObject): Link[] {
    return entriesOf(response.links).flatMap(([, entry]) => {
      const link = this.references.follow(entry, "optional");
      const operationId = textAt(link, "/operationId") ?? this.idAt(textAt(link, "/operationRef"));
      return operationId ? [{ operationId, parameters: Object.fromEntries(entriesOf(link?.parameters)) }] : [];
    });
  }

  private idAt(operationRef: string | undefined): string | undefined {
    if (!operationRef?.startsWith("#/paths/")) return undefined;
    const pointer = decoded(operationRef.slice(1));
    const [, path = "", method = ""] = pointerKeys(pointer);
    return textAt(this.document, `${pointer}/operationId`) ?? `${method.toUpperCase()} ${path}`;
  }
}

function once<Value>(known: Map<JsonObject, Value>, source: JsonObject, read: () => Value): Value {
  let value = known.get(source);
  if (!value) known.set(source, (value = read()));
  return value;
}

function inlineSchema(parameter: JsonObject): JsonObject {
  if (parameter.type === "file") return { type: "string", format: "binary" };
  if (parameter.type === undefined) return {};
  return Object.fromEntries(Object.entries(parameter).filter(([key]) => !NOT_SCHEMA.includes(key)));
}
