import { block, skip } from "../../harness/runner/expect.js";
import { type Chapter, chapter, type Check } from "../../harness/runner/requirement.js";
import type { Toolkit } from "../../harness/runner/toolkit.js";
import type { Blueprint } from "./client/blueprint.js";
import type { Explorer } from "./client/explorer.js";
import type { OpenapiSettings } from "./settings.js";
import type { OpenapiStandard } from "./standard.js";

export interface Client {
  api: Explorer;
}

export type Context = Toolkit<OpenapiSettings> & Client;
export type OpenapiCheck = Check<OpenapiSettings, Client>;

export function openapiChapter(service: string): Chapter<OpenapiSettings, OpenapiStandard, Client> {
  return chapter(service);
}

/** One case for each selected operation that the check concerns. */
export async function eachOperation(
  { api, each }: Context,
  concerns: (blueprint: Blueprint) => boolean,
  test: (blueprint: Blueprint) => Promise<void>,
): Promise<void> {
  const concerned = api.blueprints.filter(concerns);
  if (concerned.length === 0) skip("No selected operation has anything of this kind.");
  await each(Object.fromEntries(concerned.map((blueprint) => [blueprint.operation.id, blueprint])), test);
}

/** Ends a case whose remaining parts lie in optional ones that the server refuses. */
export function blockForTwins({ operation }: Blueprint, parts: Set<string>): never {
  const advice = "Pin such a part, or list it in openapi.omit.";
  return block(
    `${operation.id} accepts no valid twin for: ${[...parts].join(", ")}. ${advice}`,
    "openapi.valid.optional",
  );
}
