import fc from "fast-check";
import { amountEdges } from "../../../generators/amount.js";
import { futureDate, leapDay, period } from "../../../generators/date.js";
import { textEdges } from "../../../generators/text.js";
import type { Variants } from "../../../generators/variants.js";
import { leaveOut } from "../../../harness/runner/expect.js";
import { type Proof, seen } from "../../../harness/runner/proof.js";
import { type Context, type ObcCheck, obcChapter } from "../chapters.js";
import { consentCheckId } from "../client/consents.js";
import { freshId, type Offer } from "../client/offers.js";
import { AT, dotted, isWithin, type Member, membersOf, removing } from "../contract/pointers.js";
import { type Product, PRODUCT_NAMES } from "../contract/profiles.js";
import { isDated } from "../contract/situations.js";
import { levelAt, levelOf, SOURCES } from "../standard.js";
import { amountsOf, byBank, byProfile, NEEDS, placed, placedAmounts, withoutHolidays } from "./cases.js";

/** Text whose content matters, so that its length alone does not make it valid. */
const MEANINGFUL = /\/(tppRedirectURI|psuIPAddress|bicfi|identification|memberIdentification|endToEndIdentification)$/;
/** Codes that depend on the bank or on another member. */
const DEPENDENT = /\/(localInstrument|currency|schemeName)$/;

/** The longest text that a SEPA payment can carry. Mastercard allows more. */
const LONGEST_CARRIED = 140;

/** Builds a check that each product has, at the level that its source allows. */
export function productCheck(product: Product, name: string, title: string, run: ObcCheck["run"]): ObcCheck {
  const words = PRODUCT_NAMES[product].name;
  return obcChapter(`${words.charAt(0).toUpperCase()}${words.slice(1)} consent`).check({
    id: consentCheckId(product, name),
    level: levelOf(`${product}Consent`),
    source: product === "sepa" ? SOURCES.request : SOURCES.old,
    title,
    run,
  });
}

/** The same, where the source gives a limit and does not say what the server does about it. */
export function impliedCheck(...given: Parameters<typeof productCheck>): ObcCheck {
  const check = productCheck(...given);
  return check.level === "must" ? { ...check, implied: true } : check;
}

/** Each member that the offer can send, with the extra that brings it in. */
function allMembers(offer: Offer): (Member & { extra?: string })[] {
  const byPointer = new Map<string, Member & { extra?: string }>();
  for (const extra of [undefined, ...Object.keys(offer.extras)]) {
    for (const member of membersOf(offer.schema, offer.request(extra))) {
      if (!byPointer.has(member.pointer)) byPointer.set(member.pointer, { ...member, extra });
    }
  }
  return [...byPointer.values()];
}

async function acceptsValues(
  { consents, forAll }: Context,
  product: Product,
  valuesOf: (member: Member) => Variants<unknown>,
  mayDecline: (value: unknown) => boolean,
): Promise<Proof> {
  const offer = await consents.offer(product);
  const cases = allMembers(offer).flatMap((member) =>
    Object.entries(placed(member.pointer, valuesOf(member), `${dotted(member.pointer)} `)).map(
      ([name, values]) =>
        [name, values.map((edits) => ({ edits, pointer: member.pointer, extra: member.extra }))] as const,
    ),
  );
  return forAll(Object.fromEntries(cases), ({ edits, pointer, extra }) =>
    consents.accepts(offer, edits, {
      extra,
      level: levelAt(`${product}Consent`, pointer),
      mayDecline: mayDecline(edits[pointer]),
    }),
  );
}

/** The optional members that this bank needs all the same, or may need where its profile is unknown. */
function neededBy({ bank, product }: Offer): string[] {
  const { profile, requires } = bank;
  return [
    AT.credentials,
    ...(product === "sepa" ? requires : []),
    ...(requires.some((pointer) => pointer.startsWith("/payments/debtor")) ? [AT.debtorAccount] : []),
    ...(requires.includes(AT.isLive) ? [AT.ipAddress] : []),
    ...(profile === "PolishAPI" || !profile ? [AT.remittance] : []),
    ...(profile === "CMA9" || !profile ? [AT.instructionId] : []),
  ];
}

export function validConsentChecks(product: Product): ObcCheck[] {
  const check = productCheck.bind(undefined, product);
  const checks = [
    check("valid", "A valid consent is accepted for each bank", async ({ consents, each }) => {
      return each(byBank(await consents.offers(product)), async (offer) =>
        seen(consents.expectValid(offer, await consents.answer(offer))),
      );
    }),

    check(
      "mandatory-only",
      "A consent without its optional members is accepted, unless the bank insists on one",
      async ({ consents, each }) => {
        return each(byProfile(await consents.offers(product)), (offer) => {
          const needed = neededBy(offer);
          const optional = [...membersOf(offer.schema, offer.request())]
            .filter(({ pointer, isRequired }) => !isRequired && !needed.some((one) => isWithin(one, pointer)))
            .map(({ pointer }) => pointer);
          return consents.accepts(offer, removing(optional), { mayDecline: true });
        });
      },
    ),

    check("optional-members", "Each optional member that the bank offers is accepted", async ({ consents, each }) => {
      const offer = await consents.offer(product);
      await consents.twin(offer);
      return each(offer.extras, async ({ level, declared }, name) => {
        if (declared === false) leaveOut("The target says that the bank does not offer this.");
        const answer = await consents.answer(offer, name);
        return consents.accepted(answer, { level, declared, mayDecline: isDated(answer) });
      });
    }),

    check(
      "lengths-accepted",
      "Each text is accepted with one character and at its limit, though a bank may decline more than 140",
      (context) =>
        acceptsValues(
          context,
          product,
          ({ pointer, schema: { maxLength } }) =>
            typeof maxLength === "number" && !MEANINGFUL.test(pointer) ? textEdges(maxLength) : {},
          (text) => String(text).length > LONGEST_CARRIED,
        ),
    ),

    check(
      "end-to-end-id-accepted",
      "An end-to-end id of 18 characters is accepted, and one of 1 unless the bank demands unique ids",
      async ({ consents, each }) => {
        const offer = await consents.offer(product);
        return each({ "one-character": 1, "at-limit": 18 }, (length) => {
          if (length === 1 && offer.bank.uniqueEndToEndId)
            leaveOut("An id of one character cannot be unique for long.");
          return consents.accepts(offer, { [AT.endToEndId]: freshId(length) }, { mayDecline: length === 1 });
        });
      },
    ),

    check("codes-accepted", "Each code of each code list is accepted, unless the bank declines it", (context) =>
      acceptsValues(
        context,
        product,
        ({ pointer, schema, value }) => {
          const codes = DEPENDENT.test(pointer) ? [] : ((schema.enum ?? []) as string[]);
          return Object.fromEntries(codes.filter((code) => code !== value).map((code) => [code, fc.constant(code)]));
        },
        () => true,
      ),
    ),

    check("amounts-accepted", "Each positive amount in the currency's minor units is accepted", async (context) => {
      const { consents, forAll, target } = context;
      const offer = await consents.offer(product);
      return forAll(placedAmounts(amountEdges(amountsOf(offer, target))), (edits) => consents.accepts(offer, edits));
    }),

    check(
      "execution-date-accepted",
      "An execution date in the future is accepted, unless the bank declines that day",
      async ({ consents, forAll, today }) => {
        const offer = await consents.offer(product, NEEDS.futureDated);
        const dates = { future: withoutHolidays(offer, futureDate(today)), "leap-day": leapDay(today) };
        return forAll(placed(AT.executionDate, dates), (edits) =>
          consents.accepts(offer, edits, { extra: "execution-date", mayDecline: true }),
        );
      },
    ),
  ];
  if (product === "crossBorder") return checks;
  const title =
    "A schedule is accepted with an end after its start, on its start, or with none, unless the bank declines it";
  return [
    ...checks,
    check("schedule-accepted", title, async ({ consents, forAll, today }) => {
      const offer = await consents.offer(product, NEEDS.standingOrders);
      const day = withoutHolidays(offer, futureDate(today));
      const periods: Variants<{ start: string; end?: string }> = {
        "end-after-start": period(today, "ascending"),
        "end-on-start": day.map((start) => ({ start, end: start })),
        "open-ended": day.map((start) => ({ start })),
      };
      return forAll(periods, ({ start, end }) =>
        consents.accepts(offer, { [AT.startDate]: start, [AT.endDate]: end }, { extra: "schedule", mayDecline: true }),
      );
    }),
  ];
}
