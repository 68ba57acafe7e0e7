/** A JSON Schema with its references resolved, so it may be cyclic. Swagger 2.0 and OpenAPI 3.0 forms are converted. */
export type Schema = Record<string, unknown>;

export interface Parameter {
  /** As the contract spells it. */
  name: string;
  in: "path" | "query" | "header" | "cookie";
  required: boolean;
  schema: Schema;
}

export interface ResponseContract {
  headers: Parameter[];
  /** By media type. Empty when the response has no body. */
  content: Record<string, Schema | undefined>;
}

export interface Operation {
  /** The `operationId`, or method and path where the file has none. */
  id: string;
  /** In upper case. */
  method: string;
  /** The path template, such as `/v1/consents/{consentId}`. */
  path: string;
  parameters: Parameter[];
  requestBody?: { required: boolean; content: Record<string, Schema | undefined> };
  /** By status, status range (`4XX`) or `default`. */
  responses: Record<string, ResponseContract>;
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
  validate(schema: Schema, value: unknown): Violation[];
}
