import { mediaTypeFor, responseFor, schemaFor, validateParameter } from "../contract/response.js";
import type { Contract, OperationMatch, Violation } from "../contract/types.js";
import type { BodyFlaw, Exchange, Message } from "../transport/exchange.js";
import { isJsonType } from "../transport/message.js";
import { anyOf } from "./expect.js";
import type { Problem } from "./outcome.js";

/** One aspect of an exchange, held against an operation of any contract. Undefined when it does not concern it. */
export type ContractJudge = (exchange: Exchange, contract: Contract, match: OperationMatch) => Problem[] | undefined;

const FLAWS: Partial<Record<BodyFlaw, Problem>> = {
  "not-json": { message: "The body is declared as JSON but does not parse", kind: "not-json" },
  "invalid-utf8": { message: "The body is not valid UTF-8", kind: "invalid-utf8" },
  // RFC 8259 forbids sending one (8.1), but only recommends unique names (4).
  "byte-order-mark": { message: "The JSON body starts with a byte-order mark", kind: "byte-order-mark" },
  "duplicate-keys": { message: "An object in the body repeats a key", kind: "duplicate-keys", level: "should" },
};

export function violationProblems(violations: readonly Violation[]): Problem[] {
  return violations.map(({ message, pointer, keyword, expected, actual }) => ({
    message,
    pointer,
    expected,
    actual,
    kind: keyword,
  }));
}

/** Whether a JSON body is well formed, before any schema is asked. */
export function judgeEncoding({ text, json, mediaType, flaws }: Message): Problem[] | undefined {
  if (!text || (json === undefined && !isJsonType(mediaType))) return undefined;
  return flaws.flatMap((flaw) => FLAWS[flaw] ?? []);
}

export const judgeStatus: ContractJudge = ({ response: { status } }, _, { operation }) => {
  if (responseFor(operation, status)) return [];
  const expected = anyOf(Object.keys(operation.responses));
  return [
    {
      message: "The status is not one that the contract lists",
      kind: String(status),
      expected,
      actual: String(status),
    },
  ];
};

export const judgeMediaType: ContractJudge = ({ response }, _, { operation }) => {
  const content = responseFor(operation, response.status)?.content ?? {};
  const declared = Object.keys(content);
  if (declared.length === 0 || !response.text) return undefined;
  if (mediaTypeFor(content, response.mediaType)) return [];
  const actual = response.mediaType || "no Content-Type";
  return [{ message: "The media type is not one that the contract lists", expected: anyOf(declared), actual }];
};

export const judgeHeaders: ContractJudge = ({ response }, contract, { operation }) => {
  const declared = responseFor(operation, response.status)?.headers ?? [];
  if (declared.length === 0) return undefined;
  return declared.flatMap((header): Problem[] => {
    const value = response.headers[header.name.toLowerCase()];
    if (value === undefined)
      return header.required ? [{ message: `${header.name} is missing`, kind: `${header.name}: required` }] : [];
    return validateParameter(contract, header, value).map(({ message, keyword, expected, actual }) => ({
      message,
      expected,
      actual,
      kind: `${header.name}: ${keyword}`,
    }));
  });
};

export const judgeBody: ContractJudge = ({ request, response }, contract, { operation }) => {
  const content = responseFor(operation, response.status)?.content ?? {};
  const jsonType = Object.keys(content).find(isJsonType);
  const schema = schemaFor(content, response.mediaType) ?? (jsonType === undefined ? undefined : content[jsonType]);
  if (!schema || response.text === undefined) return undefined;
  if (response.json !== undefined) return violationProblems(contract.validate(schema, response.json, "response"));
  // Contracts list error bodies that servers may leave out, and these statuses never have one.
  const isDue =
    response.status < 300 && response.status !== 204 && response.status !== 205 && request.method !== "HEAD";
  return isDue && response.text === "" && jsonType
    ? [{ message: "The body is empty", pointer: "", kind: "empty" }]
    : undefined;
};

/** The TPP's side: parameters and body. A request that is wrong on purpose is left alone. */
export const judgeRequest: ContractJudge = ({ request }, contract, { operation, parameters }) => {
  if (request.defect) return undefined;
  const inParameters = operation.parameters.flatMap((parameter): Problem[] => {
    const { name, required } = parameter;
    if (parameter.in === "cookie") return [];
    const values = {
      path: parameters[name],
      query: request.url.searchParams.get(name),
      header: request.headers[name.toLowerCase()],
    };
    const value = values[parameter.in] ?? undefined;
    if (value === undefined) return required ? [{ message: `${name} is missing`, kind: `${name}: required` }] : [];
    return violationProblems(validateParameter(contract, parameter, value)).map((problem) => ({
      ...problem,
      pointer: undefined,
      kind: `${name}: ${problem.kind ?? ""}`,
    }));
  });
  const schema = operation.requestBody && schemaFor(operation.requestBody.content, request.mediaType);
  const inBody = schema && request.json !== undefined ? contract.validate(schema, request.json, "request") : [];
  return [...inParameters, ...(judgeEncoding(request) ?? []), ...violationProblems(inBody)];
};
