import { responseFor, schemaFor } from "../../../harness/contract/response.js";
import { branchesOf, partsOf, propertiesOf, propertyOf, requiredOf } from "../../../harness/contract/subschemas.js";
import type { Contract, OperationMatch, Schema } from "../../../harness/contract/types.js";
import { isObject } from "../../../harness/input/json.js";

const JSON_TYPE = "application/json";

/** The steps of an authorisation (IG 7.2, 7.3, 7.6.4): the request's member, and the name of the answer's schema. */
const STEPS: [member: string, answer: RegExp][] = [
  ["psuData", /^updatePsuAuthenticationResponse/i],
  ["authenticationMethodId", /^selectPsuAuthenticationMethodResponse/i],
  ["scaAuthenticationData", /^scaStatusResponse/i],
  ["confirmationCode", /^authorisationConfirmationResponse/i],
];
const IDENTIFICATION_ANSWER = /^updatePsuIdenti(?:fi)?cationResponse/i;

/**
 * The schema of a response's body. The alternatives of a Berlin Group body overlap, so the path and the request
 * choose among them. `requestJson` is undefined when the request was not recorded.
 */
export function responseSchema(
  contract: Contract,
  match: OperationMatch,
  status: number,
  requestJson: unknown,
  mediaType = JSON_TYPE,
): Schema | undefined {
  // IG 4.12: a repeated creation may be answered with 200.
  const response =
    responseFor(match.operation, status) ?? (status === 200 ? match.operation.responses[201] : undefined);
  const schema = response && schemaFor(response.content, mediaType);
  if (!schema || !isUnion(schema) || status >= 300) return schema;
  if (match.operation.method !== "PUT") return ofService(schema, match);
  const isEmpty = isObject(requestJson) && Object.keys(requestJson).length === 0;
  const answer = isEmpty ? IDENTIFICATION_ANSWER : stepOf(requestJson)?.[1];
  return choose(schema, `answer ${answer?.source ?? ""}`, (branch) =>
    [...contract.schemas].some(([name, named]) => named === branch && answer?.test(name)),
  );
}

/** The schema of a request's JSON body, chosen by the payment service in the path or the step that the body takes. */
export function requestSchema(contract: Contract, match: OperationMatch, requestJson: unknown): Schema | undefined {
  const schema = schemaFor(match.operation.requestBody?.content ?? {}, JSON_TYPE);
  if (!schema || !isUnion(schema)) return schema;
  if (!match.operation.path.includes("authorisations")) return withExtensions(contract, ofService(schema, match));
  const member = stepOf(requestJson)?.[0] ?? "";
  return choose(schema, `step ${member}`, (branch) => member in membersOf(branch));
}

function stepOf(requestJson: unknown): (typeof STEPS)[number] | undefined {
  const steps = isObject(requestJson) ? STEPS.filter(([member]) => member in requestJson) : [];
  return steps.length === 1 ? steps[0] : undefined;
}

function ofService(union: Schema, { operation, parameters }: OperationMatch): Schema {
  const service = /\/((?:bulk-|periodic-)?payments)\//.exec(
    `${operation.path}/${Object.values(parameters).join("/")}/`,
  )?.[1];
  return choose(union, `service ${service ?? ""}`, (branch) => {
    const members = membersOf(branch);
    return (
      service === ("payments" in members ? "bulk-payments" : "frequency" in members ? "periodic-payments" : "payments")
    );
  });
}

const derived = new WeakMap<Schema, Map<string, Schema>>();

/** A schema is compiled once for each identity, so one that is derived has to be derived only once. */
function once(source: Schema, key: string, derive: () => Schema): Schema {
  let known = derived.get(source);
  if (!known) derived.set(source, (known = new Map<string, Schema>()));
  let schema = known.get(key);
  if (!schema) known.set(key, (schema = derive()));
  return schema;
}

function choose(union: Schema, key: string, isMeant: (branch: Schema) => boolean): Schema {
  return once(union, key, () => {
    const meant = branchesOf(union).filter(isMeant);
    return meant.length > 1 ? { anyOf: meant } : (meant[0] ?? merged(union));
  });
}

/** Demands only what every branch demands, yet checks each member that any of them knows, which `anyOf` would not. */
function merged(union: Schema): Schema {
  const branches = branchesOf(union);
  if (branches.some((branch) => isUnion(branch) || (branch.type ?? "object") !== "object")) return union;
  const members = branches.map(membersOf);
  const properties = Object.keys(Object.assign({}, ...members) as Schema).map((name) => {
    const forms = [...new Set(branches.flatMap((branch) => partsOf(branch)).flatMap((part) => propertyOf(part, name)))];
    return [name, forms.length === 1 ? forms[0] : { anyOf: forms }] as const;
  });
  const [first = [], ...others] = branches.map((branch) => partsOf(branch).flatMap(requiredOf));
  const required = first.filter((name) => others.every((names) => names.includes(name)));
  return { type: "object", required, properties: Object.fromEntries(properties) };
}

/** A TPP that sends one of the optional extensions of IG 11.1 has to send it in the right form. */
function withExtensions(contract: Contract, payment: Schema): Schema {
  const extensions = contract.schemas.get("paymentExtensions");
  if (!extensions || "payments" in propertiesOf(payment)) return payment;
  return once(payment, "extended", () => ({ ...payment, allOf: [extensions] }));
}

function isUnion(schema: Schema): boolean {
  return !schema.properties && branchesOf(schema).length > 1;
}

function membersOf(schema: Schema): Record<string, Schema> {
  return Object.assign({}, ...partsOf(schema).map(propertiesOf)) as Record<string, Schema>;
}
