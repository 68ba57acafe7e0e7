import { pointerTo } from "../../../harness/input/json.js";
import { block, fail, skip } from "../../../harness/runner/expect.js";
import { isSuccess } from "../../../harness/transport/exchange.js";
import { eachOperation, openapiChapter } from "../chapters.js";
import type { Blueprint } from "../client/blueprint.js";
import type { Explorer } from "../client/explorer.js";
import { isPathId, itemName, nestedIn } from "../client/feeds.js";
import { expectRefusals } from "./probe.js";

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
        async (blueprint) => {
          const { api } = context;
          const twin = await api.twin(blueprint);
          const valid = (await api.bound(blueprint)).bind(twin);
          const unknown = api.caller.withUnknownId(
            blueprint,
            valid,
            pointerTo("/path", itemName(blueprint.operation) ?? ""),
          );
          if (!unknown) skip("The ids are too short for a made-up one to be surely unknown.");
          await expectRefusals(context, blueprint, twin, [{ name: "unknown id", apply: () => unknown }]);
        },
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
        async (deleter) => {
          const { api } = context;
          const reader = readerOf(api, deleter) ?? skip("Nothing reads it.");
          const twin = await api.twin(deleter);
          const deletion = (await api.bound(deleter)).bind(twin);
          const readerTwin = await api.twin(reader);
          const reading = nestedIn(reader, (await api.bound(reader)).bind(readerTwin), deleter, deletion);
          const before = await api.caller.send(reader, reading);
          const deleted = await api.caller.send(deleter, deletion);
          if (!isSuccess(before) || !isSuccess(deleted))
            block(`${deleter.operation.id}: a new resource could not be read and deleted.`);
          if (deleted.response.status === 202) skip("The server takes deletions for later (202).");
          const after = await api.caller.send(reader, reading);
          if (!isSuccess(after) || after.response.text !== before.response.text) return;
          fail({
            message: "A deleted resource reads as it did before",
            expected: "404, 410 or a new state",
            actual: "no change",
          });
        },
      ),
  }),
];
