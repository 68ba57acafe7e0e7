import fc, { type Arbitrary } from "fast-check";
import { stringify } from "lossless-json";
import { plainest } from "../../../generators/plainest.js";
import { NoValueError, schemaValue, type ValueForm } from "../../../generators/schema-values.js";
import { shapeOf } from "../../../generators/schema.js";
import { essenceOf, isJsonMediaType, validateParameter } from "../../../harness/contract/response.js";
import { typesOf } from "../../../harness/contract/subschemas.js";
import type { Contract, Operation, Parameter, Schema } from "../../../harness/contract/types.js";
import type { Target } from "../../../harness/target/target.js";
import type { OpenapiSettings } from "../settings.js";
import { isReservedHeader, type OpenapiStandard } from "../standard.js";
import { carriesCredentials } from "./credentials.js";
import { describePlace, type Draft, nameAt, PLACES } from "./draft.js";
import { isCustomerSecret, Pins } from "./pins.js";

export interface Body {
  mediaType: string;
  encoding: "json" | "form" | "multipart" | "text";
  schema: Schema;
  /** The schema says too little of it, as with XML or a signed token, for a server to accept what is made. */
  isOpaque?: boolean;
}

const ENCODINGS: [Body["encoding"], (essence: string) => boolean][] = [
  ["json", (essence) => isJsonMediaType(essence) || essence === "*/*" || essence === "application/*"],
  ["form", (essence) => essence === "application/x-www-form-urlencoded"],
  ["multipart", (essence) => essence === "multipart/form-data"],
  ["text", (essence) => essence === "text/plain" || essence === "application/octet-stream"],
];

function bodyOf({ method, requestBody }: Operation, given: unknown): Body | undefined {
  const content = Object.entries(requestBody?.content ?? {});
  const [first] = content;
  if (!first || method === "GET" || method === "HEAD") return undefined;
  for (const [encoding, covers] of ENCODINGS) {
    const [type, schema = { type: encoding === "text" ? "string" : "object" }] =
      content.find(([key]) => covers(essenceOf(key))) ?? [];
    if (type) return { mediaType: type.includes("*") ? "application/json" : type, encoding, schema };
  }
  const [mediaType, schema] = first;
  const text = given ?? requestBody?.examples?.find((example) => example.mediaType === mediaType)?.value;
  if (typeof text === "string") return { mediaType, encoding: "text", schema: { const: text } };
  return { mediaType, encoding: "text", schema: { allOf: [schema ?? {}], type: "string" }, isOpaque: true };
}

function objectOf(members: [name: string, schema: Schema, required: boolean][]): Schema {
  return {
    type: "object",
    minProperties: 0,
    properties: Object.fromEntries(members.map(([name, schema]) => [name, schema])),
    required: members.filter(([, , required]) => required).map(([name]) => name),
  };
}

/** Makes and judges the requests of one operation. Sends nothing. */
export class Blueprint {
  readonly pins: Pins;
  readonly body: Body | undefined;
  /** Those that a draft may hold. */
  readonly parameters: Parameter[];
  /** The schema of a whole draft. */
  readonly schema: Schema;
  readonly #generating: Schema;
  readonly #plain = new Map<ValueForm, Draft | undefined>();
  #obstacle: string | undefined;

  constructor(
    readonly operation: Operation,
    private readonly standard: OpenapiStandard,
    private readonly target: Target<OpenapiSettings>,
    private readonly today: string,
  ) {
    const { strict } = standard;
    this.pins = new Pins(target, operation);
    this.body = bodyOf(operation, target.settings.operations[operation.id]?.body);
    const isReserved = (parameter: Parameter): boolean =>
      isReservedHeader(parameter) || carriesCredentials(strict, operation, parameter);
    this.parameters = operation.parameters.filter((parameter) => !isReserved(parameter));
    const free = this.parameters.filter((parameter) => this.pins.parameter(parameter) === undefined);
    const needsBody = operation.requestBody?.required === true;
    // Many files forget to mark a body as required, so one with mandatory members is always sent.
    const demandsMembers = shapeOf([this.body?.schema ?? {}]).required.size > 0;
    this.#generating = this.#schemaOf(free, needsBody || demandsMembers, ({ schema }) => schema);
    // A pinned value is the user's word, even where the file disagrees, as with a product that it does not list.
    this.schema = this.#schemaOf(this.parameters, needsBody, (parameter) => {
      const pinned = this.pins.parameter(parameter);
      const holds = (text: string): boolean =>
        typesOf(parameter.schema).includes("string") && validateParameter(strict, parameter, text).length === 0;
      return pinned === undefined || holds(pinned) ? parameter.schema : {};
    });
  }

  /** Whether a request holds anything beyond its path. */
  get hasInputs(): boolean {
    return this.body !== undefined || this.parameters.some((parameter) => parameter.in !== "path");
  }

  /** Why no valid request can be made, if that is so. */
  get obstacle(): string | undefined {
    return this.plain("minimal") ? undefined : this.#obstacle;
  }

  /** Throws NoValueError. A value may yet break a keyword that generation does not follow: ask `isValid`. */
  arbitrary(form: ValueForm): Arbitrary<Draft> {
    const { maxAmount, settings } = this.target;
    const values = schemaValue(this.#generating, { form, today: this.today, maxAmount, currency: settings.currency });
    return values.map((value) => this.pins.apply(value as Draft));
  }

  /** The plainest valid request of a form, which is the same in every run. */
  plain(form: ValueForm): Draft | undefined {
    if (!this.#plain.has(form)) {
      const made = this.#make(form);
      if (typeof made === "string" && form === "minimal") this.#obstacle = made;
      this.#plain.set(form, typeof made === "string" ? undefined : made);
    }
    return this.#plain.get(form);
  }

  isValid(draft: Draft): boolean {
    return this.#flawOf(draft, this.standard.strict) === undefined;
  }

  /** Not the opposite of `isValid`: a draft that fits two branches of a `oneOf` is neither. */
  isInvalid(draft: Draft): boolean {
    return this.#flawOf(draft, this.standard.contract) !== undefined;
  }

  #make(form: ValueForm): Draft | string {
    try {
      const arbitrary = this.arbitrary(form);
      const first = plainest(arbitrary);
      const flaw = this.#flawOf(first, this.standard.strict);
      if (flaw === undefined) return first;
      return fc.sample(arbitrary, { seed: 1, numRuns: 10 }).find((draft) => this.isValid(draft)) ?? flaw;
    } catch (error) {
      if (error instanceof NoValueError) return `${error.message}.`;
      throw error;
    }
  }

  #flawOf(draft: Draft, contract: Contract): string | undefined {
    const [violation] = contract.validate(this.schema, JSON.parse(stringify(draft) ?? ""), "request");
    if (!violation) return undefined;
    const { pointer, keyword, message } = violation;
    return keyword === "required" && isCustomerSecret(nameAt(pointer))
      ? `The ${describePlace(pointer)} is a customer's secret, which is never guessed: give it in openapi.members.`
      : `What was made breaks the file at ${describePlace(pointer)}: ${message}.`;
  }

  #schemaOf(parameters: Parameter[], needsBody: boolean, schemaOf: (parameter: Parameter) => Schema): Schema {
    const places = PLACES.map((place): [string, Schema, boolean] => {
      const here = parameters.filter((parameter) => parameter.in === place);
      return [
        place,
        objectOf(here.map((parameter) => [parameter.name, schemaOf(parameter), parameter.required])),
        true,
      ];
    });
    const { body } = this;
    if (!body || (body.isOpaque && !needsBody)) return objectOf(places);
    return objectOf([...places, ["body", body.schema, needsBody]]);
  }
}
