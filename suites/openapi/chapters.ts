import type { ValueForm } from "../../generators/schema-values.js";
import { block, skip } from "../../harness/runner/expect.js";
import type { Proof } from "../../harness/runner/proof.js";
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
  test: (blueprint: Blueprint) => Promise<Proof>,
): Promise<Proof> {
  const concerned = api.blueprints.filter(concerns);
  if (concerned.length === 0) skip("No selected operation has anything of this kind.");
  return each(Object.fromEntries(concerned.map((blueprint) => [blueprint.operation.id, blueprint])), test);
}

/** Ends a case whose remaining parts lie in optional ones that the server refuses. */
export function blockForTwins({ operation }: Blueprint, parts: Set<string>): never {
  const advice = "Pin such a part, or list it in openapi.omit.";
  return block(
    `${operation.id} accepts no valid twin for: ${[...parts].join(", ")}. ${advice}`,
    "openapi.valid.optional",
  );
}

/** Ends a case that would leave a part of its title untried, because no such request can be made. */
export function requireForms(blueprint: Blueprint, ...forms: ValueForm[]): void {
  const lacking = forms.find((form) => !blueprint.plain(form));
  if (!lacking) return;
  const parts = lacking === "full" ? "the optional parts" : `values on the ${lacking.replace("-", " ")}`;
  block(`No valid request with ${parts} of ${blueprint.operation.id} could be made.`);
}
