/** A JSON Schema with its references resolved, so it may be cyclic. Swagger 2.0 and OpenAPI 3.0 forms are converted. */
export type Schema = Record<string, unknown>;

export interface Parameter {
  /** As the contract spells it. */
  name: string;
  in: "path" | "query" | "header" | "cookie";
  required: boolean;
  schema: Schema;
  /** How a list or an object is written, in OpenAPI 3 terms. `json` stands for a parameter with `content`. */
  style?: string;
  explode?: boolean;
  examples?: Example[];
}

export interface Example {
  /** Its key in `examples`, or `example`. */
  name: string;
  mediaType?: string;
  value: unknown;
}

/** A response's pointer to a call that can follow it. */
export interface Link {
  /** The `id` of the operation that it leads to. */
  operationId: string;
  /** Constants or runtime expressions such as `$response.body#/id`, by parameter name. */
  parameters: Record<string, unknown>;
}

/** Swagger 2.0's `basic` is given as `http` with the scheme `basic`. */
export interface SecurityScheme {
  type: string;
  /** For `http`, in lower case. */
  scheme?: string;
  /** For `apiKey`. */
  name?: string;
  in?: string;
}

/** A request need not hold `readOnly` members, nor a response `writeOnly` ones. */
export type Direction = "request" | "response";

export interface ResponseContract {
  headers: Parameter[];
  /** By media type. Empty when the response has no body. */
  content: Record<string, Schema | undefined>;
  examples?: Example[];
  links?: Link[];
}

export interface Operation {
  /** The `operationId`, or method and path where the file has none. */
  id: string;
  /** In upper case. */
  method: string;
  /** The path template, such as `/v1/consents/{consentId}`. */
  path: string;
  parameters: Parameter[];
  requestBody?: { required: boolean; content: Record<string, Schema | undefined>; examples?: Example[] };
  /** By status, status range (`4XX`) or `default`. */
  responses: Record<string, ResponseContract>;
  tags: string[];
  deprecated: boolean;
  /** Alternatives, each with scopes by scheme name. With none, or an empty one, no credentials are needed. */
  security: Record<string, string[]>[];
}

export interface OperationMatch {
  operation: Operation;
  /** Path parameters by name, decoded. */
  parameters: Record<string, string>;
  /** What stands before the operation's own path, such as `/psd2/tenant-1/v1`. */
  basePath: string;
}

export interface Violation {
  /** The value at fault; for a missing member, where it belongs. */
  pointer: string;
  /** The schema keyword that is broken. */
  keyword: string;
  /** Such as `amount is a JSON number; it must be a string`. Holds no value from the data. */
  message: string;
  expected: string;
  actual: string;
}

export interface Contract {
  file: string;
  title: string;
  version: string;
  /** Small flaws of the file that did not stop it from loading. */
  warnings: string[];
  operations: Operation[];
  /** Finds the operation whatever base path, tenant segment or version prefix stands before it. */
  match(method: string, pathname: string): OperationMatch | undefined;
  /** A named schema of the file. Throws when there is none. */
  schema(name: string): Schema;
  /** Every violation, with nothing coerced. Compiles on first use. */
  validate(schema: Schema, value: unknown, direction?: Direction): Violation[];
  /** Every named schema of the file. */
  schemas: ReadonlyMap<string, Schema>;
  securitySchemes: Record<string, SecurityScheme>;
  /** The path part of each declared server, such as `/psd2`. Hosts are left out, so that none can be called. */
  basePaths: string[];
}

/** Corrections to a file, for a suite that knows what its authors meant. */
export interface ContractOptions {
  /** A pattern with no anchor has to match the whole text. */
  anchorPatterns?: boolean;
  oneOfAsAnyOf?: boolean;
  /** Replaces or adds string formats. */
  formats?: Record<string, (text: string) => boolean>;
  /** Changes a converted schema in place. Called once for each, with its name if it has one. */
  transform?: (schema: Schema, name: string | undefined) => void;
  /** Changes the operations in place, before paths are indexed. */
  amend?: (operations: Operation[], schemas: ReadonlyMap<string, Schema>) => void;
  /** A base path that shows traffic to be this API's, even though it has no version segment. */
  basePathHint?: RegExp;
  /** A reference in use that leads nowhere is told here and accepts anything, instead of stopping the load. */
  onBrokenReference?: (problem: string) => void;
}
