import { LosslessNumber } from "lossless-json";
import {
  bankingDefects,
  type SchemaDefect,
  type SchemaDefectKind,
  schemaDefects,
} from "../../../generators/schema-defects.js";
import { isRecord } from "../../../generators/schema.js";
import { pointerKeys, valueAt } from "../../../harness/input/json.js";
import type { Blueprint } from "./blueprint.js";
import { changed, describePlace, type Draft, nameAt } from "./draft.js";
import { amountsIn } from "./payments/amounts.js";
import { isCustomerSecret } from "./pins.js";

interface DraftDefect {
  kind: SchemaDefectKind;
  pointer: string;
  /** Such as `body creditor.name too-long`. */
  name: string;
  apply: (valid: Draft) => Draft;
}

/** Text cannot carry an empty value so that every server tells it from an absent one. */
function isBlank(value: unknown): boolean {
  if (typeof value === "string") return value === "" || value !== value.trim();
  return (Array.isArray(value) || isRecord(value)) && Object.values(value).every(isBlank);
}

/** The defect as it can be written in a URL, a header or a form, where every value is text. */
function asText(defect: DraftDefect, valid: Draft): DraftDefect | undefined {
  const { kind, pointer } = defect;
  if (kind === "null" || kind === "coercible-type") return undefined;
  if (kind === "type") {
    const isText = !["number", "boolean"].includes(typeof valueAt(valid, pointer));
    return isText ? undefined : { ...defect, apply: (draft) => changed(draft, [{ pointer, value: "abc" }]) };
  }
  const site = kind === "missing" ? pointer.replace(/\/[^/]*$/, "") : pointer;
  const isTopLevel = kind === "missing" && pointerKeys(site).length <= 1;
  return isTopLevel || !isBlank(valueAt(defect.apply(valid), site)) ? defect : undefined;
}

function nameOf({ pointer, kind }: SchemaDefect): string {
  return `${describePlace(pointer)} ${kind}`;
}

/** A defect that a lenient server reads past keeps the amount of its own request, and does not make it larger. */
function inAmount(valid: Draft, found: SchemaDefect): DraftDefect["apply"] | undefined {
  const { kind, pointer } = found;
  if (kind !== "too-long" && kind !== "coercible-type") return undefined;
  const isPlain = /^\d+(\.\d+)?$/.test(String(valueAt(valid, pointer)));
  if (!isPlain || !amountsIn(valid).some((amount) => amount.pointer === pointer)) return undefined;
  const { length } = String(valueAt(found.apply(valid), pointer));
  return (draft) => {
    const own = valueAt(draft, pointer);
    const text = String(own);
    const padded = text.includes(".") ? text.padEnd(length, "0") : text.padStart(length, "0");
    const converted = typeof own === "string" ? new LosslessNumber(text.replace(/^0+(?=\d)/, "")) : text;
    return changed(draft, [{ pointer, value: kind === "too-long" ? padded : converted }]);
  };
}

function sendable(
  { operation, body, parameters }: Blueprint,
  valid: Draft,
  found: SchemaDefect,
): DraftDefect | undefined {
  const { kind, pointer } = found;
  const [place, name] = pointerKeys(pointer);
  const defect = {
    kind,
    pointer,
    name: nameOf(found),
    apply: inAmount(valid, found) ?? ((draft: Draft) => found.apply(draft) as Draft),
  };
  if (isCustomerSecret(nameAt(pointer))) return undefined;
  if (place === "body") {
    if (body?.encoding === "json" || (name === undefined && kind === "missing")) return defect;
    return name === undefined ? undefined : asText(defect, valid);
  }
  const parameter = parameters.find((known) => known.in === place && known.name === name);
  if (!parameter) return undefined;
  // A path without a parameter is another path, and a spoilt id in a write could hit somebody else's resource.
  if (place === "path" && (kind === "missing" || (operation.method !== "GET" && kind !== "enum"))) return undefined;
  // An exploded object has no name of its own on the wire, so a stray member is just another parameter.
  return kind === "unknown-member" && parameter.style !== "deepObject" ? undefined : asText(defect, valid);
}

const candidates = new WeakMap<Draft, { found: SchemaDefect; breaksSchema: boolean }[]>();

/**
 * The single defects of a valid draft that can be sent. Those of the schema are certain to break it; the banking ones
 * keep to it, so that they have no second cause for refusal. Each is validated only when its turn comes, since
 * thousands at once would hold up the requests in flight.
 */
export function* defectsOf(
  blueprint: Blueprint,
  valid: Draft,
  kinds?: readonly SchemaDefectKind[],
  except?: ReadonlySet<string>,
): Generator<DraftDefect> {
  const all = candidates.get(valid) ?? [
    ...schemaDefects(blueprint.schema, valid).map((found) => ({ found, breaksSchema: true })),
    ...bankingDefects(blueprint.schema, valid).map((found) => ({ found, breaksSchema: false })),
  ];
  candidates.set(valid, all);
  for (const { found, breaksSchema } of all) {
    if (kinds?.includes(found.kind) === false || except?.has(nameOf(found))) continue;
    const defect = sendable(blueprint, valid, found);
    if (!defect) continue;
    const broken = defect.apply(valid);
    if (breaksSchema ? blueprint.isInvalid(broken) : blueprint.isValid(broken)) yield defect;
  }
}
