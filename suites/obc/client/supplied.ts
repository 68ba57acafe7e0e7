import Big from "big.js";
import { isLosslessNumber, isNumber, LosslessNumber, stringify } from "lossless-json";
import type { Schema } from "../../../harness/contract/types.js";
import { InputError } from "../../../harness/input/errors.js";
import type { JsonObject } from "../../../harness/input/json.js";
import type { Toolkit } from "../../../harness/runner/toolkit.js";
import { breachesOf } from "../contract/breaches.js";
import { AT, edited, type Member, membersOf } from "../contract/pointers.js";
import type { Product, Profile } from "../contract/profiles.js";
import type { Settings } from "../settings.js";
import type { Obc } from "../standard.js";

function retyped({ pointer, schema, value }: Member): unknown {
  const isScalar = typeof value === "string" || typeof value === "number" || isLosslessNumber(value);
  if (!isScalar) return undefined;
  const written = value.toString();
  if (schema.type === "number") return isNumber(written) ? new LosslessNumber(written) : undefined;
  if (schema.type !== "string") return undefined;
  return pointer.endsWith("/iban") ? written.replace(/\s/g, "").toUpperCase() : written;
}

/** A request as people write it in YAML, with the contract's types: a quoted amount, an unquoted account number. */
export function asContracted(schema: Schema, request: JsonObject): JsonObject {
  const edits = [...membersOf(schema, request)].map((member) => [member.pointer, retyped(member)] as const);
  return edited(request, Object.fromEntries(edits.filter(([, value]) => value !== undefined)));
}

/** Every defect is derived from this request, so a flaw in it would be blamed on the server. */
export function refuseFlawed(
  { target, today }: Toolkit<Settings>,
  standard: Obc,
  offer: { product: Product; profile: Profile | undefined; place: string; request: JsonObject; amount: unknown },
): void {
  const { product, profile, place, request, amount } = offer;
  const where = `${target.source.file ?? "target"}: ${place}`;
  if (isLosslessNumber(amount) && new Big(amount.value).gt(target.maxAmount)) {
    throw new InputError(`${where}: ${AT.amount} is above maxAmount, which is ${target.maxAmount}`);
  }
  if (standard.isPrepared(new URL(target.baseUrl))) return;
  const text = stringify(request) ?? "";
  const breaches = breachesOf(standard, `${product}Consent`, { text, json: JSON.parse(text) }, { today, profile });
  const flaw = breaches.find(({ level }) => level === "must");
  if (flaw) throw new InputError(`${where} does not give a valid request: ${flaw.message} (${flaw.pointer})`);
}
