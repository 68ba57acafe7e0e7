import type fc from "fast-check";
import type { SchemaDefect } from "../../../generators/schema-defects.js";
import type { Variants } from "../../../generators/variants.js";
import { isObject, type JsonObject, textAt, valueAt } from "../../../harness/input/json.js";
import type { Level } from "../../../harness/runner/outcome.js";
import type { Proof } from "../../../harness/runner/proof.js";
import type { Context } from "../chapters.js";
import type { Bank } from "../client/bank.js";
import { withValue } from "../client/defects.js";
import { ADDRESS, creditorDetails, type Offer } from "../client/payment-bodies.js";
import { baseline, expectPaymentAccepted, expectPaymentRefused, mainOffer, requireTwin } from "../client/payments.js";

/** Values for one member of a payment. */
export type Placed = Record<string, fc.Arbitrary<{ pointer: string; value: unknown }>>;

export function at(pointer: string, variants: Variants<unknown>, label = ""): Placed {
  const placed = Object.entries(variants).map(([name, values]) => [
    `${label} ${name}`.trim(),
    values.map((value) => ({ pointer, value })),
  ]);
  return Object.fromEntries(placed) as Placed;
}

/** A valid value for each optional member that IG 11.1 gives the product. */
export function optionalMembers({ like }: Offer, body: JsonObject): JsonObject {
  const isCrossBorder = like === "cross-border-credit-transfers";
  if (like === undefined) return {};
  return {
    ...(!isCrossBorder && { endToEndIdentification: "E2E-4711" }),
    ...creditorDetails(textAt(body, "/creditorAccount/iban") ?? "DE"),
    remittanceInformationUnstructured: "Invoice 4711",
    ...((isCrossBorder || like === "target-2-payments") && { chargeBearer: "SHAR" }),
  };
}

/** The baseline with the top-level member that `pointer` lies in, if it lacks that. */
function withMemberFor(pointer: string, offer: Offer, body: JsonObject): JsonObject {
  const member = pointer.split("/")[1] ?? "";
  const valid = optionalMembers(offer, body)[member] ?? (member === "creditorAddress" ? ADDRESS : undefined);
  return member in body || valid === undefined ? body : { ...body, [member]: valid };
}

/** The accepted payment from which a defect at `pointer` is made. */
export async function twinFor(bank: Bank, offer: Offer, pointer: string): Promise<JsonObject> {
  const { body } = await baseline(bank, offer);
  const twin = withMemberFor(pointer, offer, body);
  if (twin !== body) await requireTwin(bank, offer, twin, "bg.payments.optional-members");
  return twin;
}

export async function expectValuesAccepted(
  { bank, forAll }: Context,
  values: Placed,
  ifRefused?: Level,
  offer = mainOffer(bank),
): Promise<Proof> {
  const { body } = await baseline(bank, offer);
  return forAll(values, ({ pointer, value }) =>
    expectPaymentAccepted(bank, offer, withValue(withMemberFor(pointer, offer, body), pointer, value), ifRefused),
  );
}

export async function expectValuesRefused(
  { bank, forAll }: Context,
  values: Placed,
  ifAccepted: (name: string) => Level = () => "must",
  offer = mainOffer(bank),
): Promise<Proof> {
  await baseline(bank, offer);
  return forAll(values, async ({ pointer, value }, name) => {
    const json = withValue(await twinFor(bank, offer, pointer), pointer, value);
    return expectPaymentRefused(bank, offer, json, { name, pointer }, { ifAccepted: ifAccepted(name) });
  });
}

/** How much it weighs when a bank takes a payment with this defect. */
export function weightOf({ kind, pointer }: SchemaDefect, valid: unknown, offer: Offer): Level {
  if (kind === "missing" || kind === "null") {
    // IG 11.1 lets any bank do without the debtor account of a single payment, and without others by an extension.
    const isOptional =
      (pointer === "/debtorAccount" && offer.kind !== "bulk") ||
      offer.optional.includes(pointer.slice(1).replaceAll("/", "."));
    return isOptional ? "may" : "must";
  }
  // Lenient parsers read 1 as "1", which harms nobody but for an amount.
  const isAmount = pointer.endsWith("/amount") && !isObject(valueAt(valid, pointer));
  return kind === "coercible-type" && !isAmount ? "should" : "must";
}
