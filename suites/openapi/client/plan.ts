import type { Target } from "../../../harness/target/target.js";
import type { OpenapiSettings } from "../settings.js";
import type { OpenapiStandard } from "../standard.js";
import { Blueprint } from "./blueprint.js";
import { Feeds } from "./feeds.js";
import { select, type Selection } from "./selection.js";

/** What a run knows from the file and the target, before it sends anything. */
export interface Plan {
  standard: OpenapiStandard;
  selection: Selection;
  /** One for each operation of the file. */
  all: Blueprint[];
  selected: Blueprint[];
  feeds: Feeds;
}

export function planFor(standard: OpenapiStandard, target: Target<OpenapiSettings>, today: string): Plan {
  const selection = select(standard.strict, target);
  const all = standard.strict.operations.map((operation) => new Blueprint(operation, standard, target, today));
  const byOperation = new Map(all.map((blueprint) => [blueprint.operation, blueprint]));
  const selected = selection.operations.flatMap((operation) => byOperation.get(operation) ?? []);
  const feeds = new Feeds(selected, ({ operation }) => selection.readers.has(operation));
  return { standard, selection, all, selected, feeds };
}
