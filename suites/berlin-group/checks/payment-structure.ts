import fc from "fast-check";
import { amountDefects } from "../../../generators/amount.js";
import { ibanDefects } from "../../../generators/iban.js";
import type { SchemaDefectKind } from "../../../generators/schema-defects.js";
import { tooLongText } from "../../../generators/text.js";
import { type JsonObject, textAt } from "../../../harness/input/json.js";
import type { Proof } from "../../../harness/runner/proof.js";
import { type Context, inChapter, offers } from "../chapters.js";
import { defectsOf, named, withValue } from "../client/defects.js";
import { nameOf, type Offer, offersOf } from "../client/payment-bodies.js";
import { baseline, expectPaymentAccepted, expectPaymentRefused, mainOffer, schemaOf } from "../client/payments.js";
import { at, expectValuesRefused, optionalMembers, twinFor, weightOf } from "./payment-members.js";
import { eachOffer } from "./payments.js";

const { check } = inChapter("Payments", offers("payments"));

async function expectSchemaDefectsRefused({ bank, each }: Context, kinds: SchemaDefectKind[]): Promise<Proof> {
  const offer = mainOffer(bank);
  const { body } = await baseline(bank, offer);
  const full = { ...optionalMembers(offer, body), ...body };
  // What is wrong with the body as a whole is tested with the other malformed bodies.
  const defects = defectsOf(schemaOf(bank, offer), full, ({ kind, pointer }) => kinds.includes(kind) && pointer !== "");
  return each(defects, async (defect) => {
    const json = defect.apply(await twinFor(bank, offer, defect.pointer));
    return expectPaymentRefused(bank, offer, json, defect, { ifAccepted: weightOf(defect, full, offer) });
  });
}

/** One defect of each family, for the products and services on which the long tables do not run. */
export async function expectCoreDefectsRefused({ bank, each, draw, target }: Context, offer: Offer): Promise<Proof> {
  const { body } = await baseline(bank, offer);
  // In a bulk they go into the last entry, which a bank that checks only the first would miss.
  const base = offer.kind === "bulk" ? `/payments/${(body.payments as unknown[]).length - 1}` : "";
  const amounts = amountDefects({ currency: offer.currency, max: target.maxAmount });
  const defects: Record<string, [pointer: string, value: fc.Arbitrary<unknown> | undefined]> = {
    "amount missing": ["/instructedAmount", undefined],
    "creditor account missing": ["/creditorAccount", undefined],
    "too many decimals": ["/instructedAmount/amount", amounts["too-many-decimals"]],
    "amount with letters": ["/instructedAmount/amount", amounts["letters-around-digits"]],
    "IBAN checksum": ["/creditorAccount/iban", ibanDefects().checksum],
    "name too long": ["/creditorName", tooLongText(70)],
  };
  return each(defects, async ([member, values], name) => {
    const pointer = base + member;
    // A product of the bank's own may have its own structure (IG 5.3.1).
    const ifAccepted = offer.like === undefined ? "should" : "must";
    return expectPaymentRefused(
      bank,
      offer,
      withValue(body, pointer, values && draw(values)),
      { name, pointer },
      { ifAccepted },
    );
  });
}

export const paymentStructureChecks = [
  check({
    id: "bg.payments.optional-members",
    level: "must",
    source: "IG 2.2.1, 11.1",
    title: "Each optional member of a core product is accepted",
    run: (context) =>
      eachOffer(context, ["single"], async (offer) => {
        const { bank, each } = context;
        const { body } = await baseline(bank, offer);
        const members = Object.entries(optionalMembers(offer, body)).filter(([name]) => !(name in body));
        const alone =
          offer.product === mainOffer(bank).product
            ? members.map(([name, value]) => [name, { [name]: value }] as const)
            : [];
        // The BIC is ours unless the creditor is the example's, so the bank may find that it does not exist.
        const cases = {
          ...Object.fromEntries(alone),
          all: Object.fromEntries(members.filter(([name]) => name !== "creditorAgent")),
        };
        return each<JsonObject>(cases, (extra, name) =>
          expectPaymentAccepted(bank, offer, { ...body, ...extra }, name === "creditorAgent" ? "should" : undefined),
        );
      }),
  }),

  check({
    id: "bg.payments.mandatory-members",
    level: "must",
    source: "IG 11.1, 14.3, 14.4, 14.11.1",
    implied: true,
    title: "A payment that lacks a mandatory member is refused",
    run: (context) => expectSchemaDefectsRefused(context, ["missing", "null"]),
  }),

  check({
    id: "bg.payments.member-types",
    level: "must",
    source: "IG 11.1, 14.3, 14.11.1",
    implied: true,
    title: "A member of the wrong JSON type, such as an amount sent as a number, is refused",
    run: (context) => expectSchemaDefectsRefused(context, ["type", "coercible-type"]),
  }),

  check({
    id: "bg.payments.empty-members",
    level: "must",
    source: "IG 11.1, 14.18",
    implied: true,
    title: "An account reference without an identifier is refused, and so should be one with two, or an empty name",
    async run(context) {
      const { body } = await baseline(context.bank, mainOffer(context.bank));
      const iban = textAt(body, "/creditorAccount/iban") ?? "";
      const values = {
        ...at(
          "/creditorAccount",
          { "no identifier": fc.constant({}), "two identifiers": fc.constant({ iban, bban: iban.slice(4) }) },
          "creditorAccount",
        ),
        ...at("/creditorName", { empty: fc.constant("") }, "creditorName"),
      };
      return expectValuesRefused(context, values, (name) => (name.endsWith("no identifier") ? "must" : "should"));
    },
  }),

  check({
    id: "bg.payments.charge-bearer",
    level: "must",
    source: "IG 11.1, 14.33",
    implied: true,
    title: "A chargeBearer outside its code list is refused",
    async run(context) {
      const charged = offersOf(context.settings, "single").filter(
        (offer) => "chargeBearer" in optionalMembers(offer, {}),
      );
      return context.each(named(charged, nameOf), (offer) =>
        expectValuesRefused(context, at("/chargeBearer", { unknown: fc.constant("NONE") }), undefined, offer),
      );
    },
  }),

  check({
    id: "bg.payments.other-products",
    level: "must",
    source: "IG 11.1, 14.11.1",
    implied: true,
    title: "Every further product refuses a missing member, a bad amount, a bad IBAN and too long a name",
    run: (context) =>
      context.each(named(offersOf(context.settings, "single").slice(1), nameOf), (offer) =>
        expectCoreDefectsRefused(context, offer),
      ),
  }),
];
