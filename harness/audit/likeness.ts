import { responseFor } from "../contract/response.js";
import { partsOf, propertyOf } from "../contract/subschemas.js";
import type { OperationMatch, Parameter, Schema } from "../contract/types.js";
import { isObject } from "../input/json.js";
import type { Exchange } from "../transport/exchange.js";

/** How much an exchange shows of a contract beyond its path, which alone says little: many sites have /v1/accounts. */
export const LIKENESS = { page: 0, none: 1, some: 2, clear: 3 } as const;

const EVERYDAY_HEADER = /^(x-|accept|content-|if-|user-agent|cache-|idempotency-|api-)/i;
/** Such as `consentStatus`, `_links` or `sepa-credit-transfers`: a name that two APIs rarely share by chance. */
const COMPOUND = /[a-z][A-Z]|[_-]/;
const DEPTH = 4;

export function likenessOf({ request, response }: Exchange, { operation, parameters }: OperationMatch): number {
  const isSent = ({ name, in: place }: Parameter): boolean =>
    place === "header" && name.toLowerCase() in request.headers;
  const isTelling = (parameter: Parameter): boolean => {
    const { name, schema } = parameter;
    if (isSent(parameter)) return COMPOUND.test(name) && !EVERYDAY_HEADER.test(name);
    const value = parameter.in === "path" ? parameters[name] : undefined;
    const codes = schema.enum ?? schema["x-codes"];
    return value !== undefined && COMPOUND.test(value) && Array.isArray(codes) && codes.includes(value);
  };
  if (operation.parameters.some(isTelling)) return LIKENESS.clear;
  if (response.mediaType === "text/html") return LIKENESS.page;

  const hasDueHeader = operation.parameters.some((parameter) => parameter.required && isSent(parameter));
  return Math.max(
    likenessOfBody(request.json, operation.requestBody?.content, hasDueHeader),
    likenessOfBody(response.json, responseFor(operation, response.status)?.content, hasDueHeader),
  );
}

function likenessOfBody(
  json: unknown,
  content: Record<string, Schema | undefined> | undefined,
  hasDueHeader: boolean,
): number {
  const [known, unknown] = [new Set<string>(), new Set<string>()];
  const visit = (value: unknown, schemas: Schema[], depth: number): void => {
    if (typeof value !== "object" || depth > DEPTH) return;
    const parts = schemas.flatMap((schema) => partsOf(schema, "with branches"));
    const items = parts.flatMap((part) => (isObject(part.items) ? [part.items] : []));
    if (Array.isArray(value)) visit(value[0], items, depth + 1);
    if (!isObject(value)) return;
    for (const [name, member] of Object.entries(value).slice(0, 50)) {
      const own = parts.flatMap((part) => propertyOf(part, name));
      (own.length > 0 ? known : unknown).add(name);
      if (own.length > 0) visit(member, own, depth + 1);
    }
  };
  visit(json, Object.values(content ?? {}).filter(isObject), 0);

  if (known.size === 0 || known.size < unknown.size) return LIKENESS.none;
  const compounds = [...known].filter((name) => COMPOUND.test(name)).length;
  const isClear =
    unknown.size === 0 ? compounds > 0 || known.size >= 3 || hasDueHeader : compounds >= (hasDueHeader ? 1 : 2);
  return isClear ? LIKENESS.clear : LIKENESS.some;
}
