import { schemaValue } from "../../../generators/schema-values.js";
import { pointerTo, valueAt } from "../../../harness/input/json.js";
import { block, fail, leaveOut, skip } from "../../../harness/runner/expect.js";
import { allowFor, type Proof, seen, shown } from "../../../harness/runner/proof.js";
import { type Exchange, isSuccess, outcomeOf } from "../../../harness/transport/exchange.js";
import { type Context, eachOperation, openapiChapter } from "../chapters.js";
import type { Blueprint } from "../client/blueprint.js";
import { isAccepted } from "../client/caller.js";
import { type Draft, withValue } from "../client/draft.js";
import type { Explorer } from "../client/explorer.js";
import { idIn, isPathId, itemName, nestedIn } from "../client/feeds.js";
import { expectRefusals } from "./probe.js";
import { showsNewState } from "./states.js";

const { check } = openapiChapter("Resources");

function addressesItem({ operation }: Blueprint, method: string): boolean {
  const name = itemName(operation);
  return (
    operation.method === method &&
    operation.parameters.some((parameter) => parameter.name === name && isPathId(parameter))
  );
}

function readerOf(api: Explorer, deleter: Blueprint): Blueprint | undefined {
  const isCreatedHere = api.feeds.of(deleter).some(({ isNested }) => isNested);
  return addressesItem(deleter, "DELETE") && isCreatedHere ? api.feeds.beside(deleter, "GET") : undefined;
}

function idPointer({ operation }: Blueprint): string {
  return pointerTo("/path", itemName(operation) ?? "");
}

/** A short id may have been issued, so only one that the server does not answer for is known to be unknown. */
async function withShortUnknownId({ api, draw, today }: Context, blueprint: Blueprint, valid: Draft): Promise<Draft> {
  const name = itemName(blueprint.operation);
  const { schema = {} } = blueprint.parameters.find((one) => one.in === "path" && one.name === name) ?? {};
  for (const form of ["upper-limits", "any", "any"] as const) {
    const guess = withValue(valid, idPointer(blueprint), draw(schemaValue(schema, { form, today })));
    const answer = await api.caller.send(blueprint, guess, { defect: { name: "made-up id" } });
    if (!isSuccess(allowFor(answer))) return guess;
  }
  return skip(`${blueprint.operation.id} answers for each made-up id, and its ids are too short to be surely unknown.`);
}

async function testUnknownId(context: Context, blueprint: Blueprint): Promise<Proof> {
  const { api } = context;
  const twin = await api.twin(blueprint);
  const valid = (await api.bound(blueprint)).bind(twin);
  const unknown =
    api.caller.withUnknownId(blueprint, valid, idPointer(blueprint)) ??
    (await withShortUnknownId(context, blueprint, valid));
  return expectRefusals(context, blueprint, twin, [{ name: "unknown id", apply: () => unknown }]);
}

function showsAnother(api: Explorer, reader: Blueprint, reading: Draft, answer: Exchange): boolean {
  const pointer = idPointer(reader);
  const asked = String(valueAt(reading, pointer));
  const id = idIn(answer, { pointer }, api.standard.strict);
  return id !== undefined && String(id) !== asked && answer.response.text?.includes(JSON.stringify(asked)) !== true;
}

async function testDeletion({ api }: Context, deleter: Blueprint): Promise<Proof> {
  const reader = readerOf(api, deleter) ?? skip("Nothing reads it.");
  const twin = await api.twin(deleter);
  const deletion = (await api.bound(deleter)).bind(twin);
  const readerTwin = await api.twin(reader);
  const reading = nestedIn(reader, (await api.bound(reader)).bind(readerTwin), deleter, deletion);
  const read = (): Promise<Exchange> => api.caller.send(reader, reading);
  // The second read shows what changes by itself.
  const [first, before] = [await read(), await read()];
  const deleted = await api.caller.send(deleter, deletion);
  if (![first, before, deleted].every(isSuccess))
    block(`${deleter.operation.id}: a new resource could not be read and deleted.`);
  if (deleted.response.status === 202) leaveOut("The server takes deletions for later (202).");

  const after = await read();
  if (isSuccess(after) && !showsNewState(first, before, after))
    fail({
      message: "A deleted resource reads as it did before",
      expected: "404, 410 or a new state",
      actual: "no change",
    });
  if ([before, after].some((answer) => isSuccess(answer) && showsAnother(api, reader, reading, answer)))
    block(`${reader.operation.id} answers with another id than the one asked for.`);
  if (!isSuccess(after)) {
    const { exchange: control } = await api.call(reader, readerTwin);
    if (!isAccepted(control))
      block(`${reader.operation.id} now refuses what was not deleted too (${outcomeOf(control)}).`);
  }
  return seen(shown(before), shown(deleted), after);
}

export const resourceChecks = [
  check({
    id: "openapi.resource.unknown-id",
    level: "should",
    source: "RFC 9110, 15.5.5",
    title: "Reading an id that was never issued is refused",
    run: (context) =>
      eachOperation(
        context,
        (blueprint) => addressesItem(blueprint, "GET"),
        (blueprint) => testUnknownId(context, blueprint),
      ),
  }),

  check({
    id: "openapi.resource.deleted",
    level: "should",
    source: "RFC 9110, 9.3.5",
    title: "What was deleted is gone, or shows a new state",
    run: (context) =>
      eachOperation(
        context,
        (blueprint) => readerOf(context.api, blueprint) !== undefined,
        (deleter) => testDeletion(context, deleter),
      ),
  }),
];
