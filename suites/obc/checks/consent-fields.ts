import type { SchemaDefectKind } from "../../../generators/schema-defects.js";
import type { ObcCheck } from "../chapters.js";
import type { Offer } from "../client/offers.js";
import { AT, edited, isWithin } from "../contract/pointers.js";
import type { Product } from "../contract/profiles.js";
import { levelAt } from "../standard.js";
import { impliedCheck } from "./consent-valid.js";
import { type FieldDefect, fieldDefects } from "./defects.js";

const FAMILIES: [name: string, title: string, kinds: SchemaDefectKind[]][] = [
  ["missing-member", "A consent without one of its mandatory members is refused", ["missing"]],
  ["wrong-type", "A member of the wrong JSON type is refused", ["type", "coercible-type"]],
  ["wrong-length", "A text that is empty, or one character over its limit, is refused", ["too-short", "too-long"]],
  ["unknown-code", "A value outside its code list is refused", ["enum"]],
  [
    "malformed-value",
    "A value that breaks its pattern, format or minimum is refused",
    ["pattern", "format", "minimum"],
  ],
];

/** Codes besides FORMAT_ERROR that the error table gives to any bad value of a member. */
const OTHER_CODES: Record<string, string[]> = {
  [AT.instrument]: ["NOT_FOUND"],
  [AT.redirectUri]: ["INACTIVE_URL"],
  [AT.amount]: ["INVALID_PAYMENT_AMOUNT"],
};

type Case = FieldDefect & { extra?: string };

const known = new WeakMap<Offer, Record<string, Case>>();

/** The defects of every member, each on the smallest twin that has the member. */
function casesOf(offer: Offer): Record<string, Case> {
  let cases = known.get(offer);
  if (cases) return cases;
  known.set(offer, (cases = {}));
  const extras = Object.entries(offer.extras).map(([extra, { adds }]) => [extra, edited({}, adds)] as const);
  for (const [extra, members] of [[undefined, offer.request()] as const, ...extras]) {
    for (const [name, defect] of Object.entries(fieldDefects(offer.schema, members)))
      cases[name] ??= { ...defect, extra };
  }
  return cases;
}

function isTriedElsewhere({ product }: Offer, { kind, pointer }: FieldDefect): boolean {
  // Spoiling a customer's real credentials would be a wrong password.
  if (isWithin(pointer, AT.credentials)) return true;
  return product === "sepa" && (kind === "minimum" || (kind === "format" && isWithin(pointer, AT.schedule)));
}

/** The limits are documented, and imply the refusal. Its reason code and path are not. */
export function fieldChecks(product: Product): ObcCheck[] {
  return FAMILIES.map(([family, title, kinds]) =>
    impliedCheck(product, family, title, async ({ consents, each }) => {
      const offer = await consents.offer(product);
      const cases = Object.entries(casesOf(offer)).filter(
        ([, one]) => kinds.includes(one.kind) && !isTriedElsewhere(offer, one),
      );
      return each(Object.fromEntries(cases), ({ edits, pointer, extra }, name) => {
        const codes = ["FORMAT_ERROR", ...(OTHER_CODES[pointer] ?? [])];
        const level = levelAt(`${product}Consent`, pointer);
        return consents.refuses(offer, edits, { name, extra, level, codes, paths: [pointer] });
      });
    }),
  );
}
