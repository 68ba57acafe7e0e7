import type { SchemaDefectKind } from "../../../generators/schema-defects.js";
import { allows, shapeOf } from "../../../generators/schema.js";
import { mediaTypeFor } from "../../../harness/contract/response.js";
import { block } from "../../../harness/runner/expect.js";
import type { Level } from "../../../harness/runner/outcome.js";
import type { Proof } from "../../../harness/runner/proof.js";
import type { HttpRequest } from "../../../harness/transport/request.js";
import { blockForTwins, type Context, eachOperation, openapiChapter, requireForms } from "../chapters.js";
import type { Blueprint } from "../client/blueprint.js";
import { defectsOf } from "../client/defects.js";
import { bodyPointer, type Draft } from "../client/draft.js";
import { expectRefusals, type Probe } from "./probe.js";

const { check } = openapiChapter("Invalid requests");

const SCHEMA = "OpenAPI 3.0.3, Schema Object";
const BODY = "OpenAPI 3.0.3, Request Body Object";
const FOREIGN_MEDIA_TYPE = "application/x-unsupported";

type Family = [name: string, level: Level, source: string, subject: string, kinds: SchemaDefectKind[]];

const FAMILIES: Family[] = [
  [
    "missing",
    "must",
    "OpenAPI 3.0.3, Parameter Object and Schema Object",
    "A request that lacks a mandatory part",
    ["missing"],
  ],
  ["type", "must", SCHEMA, "A value of the wrong type", ["type"]],
  ["enum", "must", SCHEMA, "A code that is not listed", ["enum"]],
  ["pattern", "must", SCHEMA, "Text in which its pattern is found nowhere", ["pattern"]],
  ["length", "must", SCHEMA, "Text that is one character too long or too short", ["too-long", "too-short"]],
  ["range", "must", SCHEMA, "A number just beyond its limit", ["minimum", "maximum"]],
  ["item-count", "must", SCHEMA, "A list with one item too many or too few", ["too-many-items", "too-few-items"]],
  ["unknown-member", "must", SCHEMA, "An unknown member of a closed object", ["unknown-member"]],
  // JSON Schema leaves formats to the validator's choice, and most JSON libraries convert scalars and skip nulls.
  ["format", "should", "OpenAPI 3.0.3, Data Types", "Text that breaks its format", ["format"]],
  ["coercible-type", "should", SCHEMA, "A number for text, or text for a number or a flag,", ["coercible-type"]],
  ["null", "should", SCHEMA, "A null that the schema does not allow", ["null"]],
  [
    "banking-value",
    "should",
    "ISO 13616, ISO 9362 and ISO 4217",
    "An impossible IBAN, BIC, currency or amount",
    ["check-digits", "unknown-country", "unknown-currency", "too-many-decimals"],
  ],
];

/** The names of the defects that a server accepting every valid request would be sent. */
function* planned(blueprint: Blueprint, kinds: SchemaDefectKind[], except?: Set<string>): Generator<string> {
  for (const draft of [blueprint.plain("minimal"), blueprint.plain("full")]) {
    for (const { name } of draft ? defectsOf(blueprint, draft, kinds, except) : []) yield name;
  }
}

/** Each defect goes into the smallest accepted request that has a place for it. */
async function testDefects(context: Context, blueprint: Blueprint, kinds: SchemaDefectKind[]): Promise<Proof> {
  const tested = new Set<string>();
  function* probesOf(twin: Draft): Generator<Probe> {
    for (const { name, pointer, apply } of defectsOf(blueprint, twin, kinds, tested)) {
      tested.add(name);
      yield { name, apply, pointer: bodyPointer(pointer) };
    }
  }
  const proofs: Proof[] = [];
  const test = async (twin: Draft): Promise<void> => {
    if (defectsOf(blueprint, twin, kinds, tested).next().done) return;
    proofs.push(await expectRefusals(context, blueprint, twin, probesOf(twin)));
  };
  await test(await context.api.twin(blueprint));
  requireForms(blueprint, "full");
  if (!planned(blueprint, kinds, tested).next().done)
    for (const twin of (await context.api.optional(blueprint)).accepted) await test(twin);
  const untested = new Set(planned(blueprint, kinds, tested));
  const [proof] = proofs;
  return proof && untested.size === 0 ? proof : blockForTwins(blueprint, untested);
}

/** Spoils the body of the smallest accepted request that has one. */
async function testBody(
  context: Context,
  blueprint: Blueprint,
  name: string,
  alter: (request: HttpRequest) => HttpRequest,
): Promise<Proof> {
  const { api } = context;
  const base = await api.twin(blueprint);
  const twins = base.body === undefined ? (await api.optional(blueprint)).accepted : [base];
  const twin = twins.find(({ body }) => body !== undefined);
  if (!twin) block(`${blueprint.operation.id} accepts no valid request with a body.`, "openapi.valid.optional");
  return expectRefusals(context, blueprint, twin, [{ name, alter }]);
}

export const refusalChecks = [
  ...FAMILIES.map(([name, level, source, subject, kinds]) =>
    check({
      id: `openapi.refusal.${name}`,
      level,
      source,
      // OpenAPI says what a valid request is, and nowhere what a server does with another.
      implied: level === "must" || undefined,
      title: `${subject} is refused`,
      run: (context) =>
        eachOperation(
          context,
          (blueprint) =>
            blueprint.obstacle !== undefined || !blueprint.plain("full") || !planned(blueprint, kinds).next().done,
          (blueprint) => testDefects(context, blueprint, kinds),
        ),
    }),
  ),

  check({
    id: "openapi.refusal.malformed-json",
    level: "must",
    source: `${BODY}; RFC 8259, 2`,
    implied: true,
    title: "A body that is not JSON is refused",
    run: (context) =>
      eachOperation(
        context,
        ({ body }) =>
          body?.encoding === "json" && ["object", "array"].some((type) => allows(shapeOf([body.schema]), type)),
        (blueprint) =>
          testBody(context, blueprint, "body truncated", (request) => ({
            ...request,
            body: request.body?.slice(0, -1),
          })),
      ),
  }),

  check({
    id: "openapi.refusal.media-type",
    level: "should",
    source: `${BODY}; RFC 9110, 15.5.16`,
    title: "A body of a media type that the operation does not declare is refused",
    run: (context) =>
      eachOperation(
        context,
        ({ body, operation }) =>
          !!body && !body.isOpaque && !mediaTypeFor(operation.requestBody?.content ?? {}, FOREIGN_MEDIA_TYPE),
        (blueprint) =>
          testBody(context, blueprint, "foreign media type", (request) => ({
            ...request,
            headers: { ...request.headers, "Content-Type": FOREIGN_MEDIA_TYPE },
          })),
      ),
  }),
];
