import fc from "fast-check";
import { amountEdges } from "../../../generators/amount.js";
import { futureDate, leapDay, period } from "../../../generators/date.js";
import { textEdges } from "../../../generators/text.js";
import type { Variants } from "../../../generators/variants.js";
import { skip } from "../../../harness/runner/expect.js";
import { type Context, type ObcCheck, obcChapter } from "../chapters.js";
import { consentCheckId } from "../client/consents.js";
import { freshId, type Offer } from "../client/offers.js";
import { AT, dotted, isWithin, type Member, membersOf, removing } from "../contract/pointers.js";
import { type Product, PRODUCT_NAMES } from "../contract/profiles.js";
import { levelAt, levelOf, SOURCES } from "../standard.js";
import { amountsOf, byBank, byProfile, NEEDS, placed, placedAmounts, withoutHolidays } from "./cases.js";

/** Text whose content matters, so that its length alone does not make it valid. */
const MEANINGFUL = /\/(tppRedirectURI|psuIPAddress|bicfi|identification|memberIdentification|endToEndIdentification)$/;
/** Codes that depend on the bank or on another member. */
const DEPENDENT = /\/(localInstrument|currency|schemeName)$/;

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
): Promise<void> {
  const offer = await consents.offer(product);
  const cases = allMembers(offer).flatMap((member) =>
    Object.entries(placed(member.pointer, valuesOf(member), `${dotted(member.pointer)} `)).map(
      ([name, values]) =>
        [name, values.map((edits) => ({ edits, pointer: member.pointer, extra: member.extra }))] as const,
    ),
  );
  await forAll(Object.fromEntries(cases), ({ edits, pointer, extra }) =>
    consents.accepts(offer, edits, { extra, level: levelAt(`${product}Consent`, pointer) }),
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
      await each(byBank(await consents.offers(product)), async (offer) => {
        consents.expectValid(offer, await consents.answer(offer));
      });
    }),

    check("mandatory-only", "A consent without its optional members is accepted", async ({ consents, each }) => {
      await each(byProfile(await consents.offers(product)), (offer) => {
        const needed = neededBy(offer);
        const optional = [...membersOf(offer.schema, offer.request())]
          .filter(({ pointer, isRequired }) => !isRequired && !needed.some((one) => isWithin(one, pointer)))
          .map(({ pointer }) => pointer);
        return consents.accepts(offer, removing(optional));
      });
    }),

    check("optional-members", "Each optional member is accepted", async ({ consents, each, outcomes }) => {
      const offer = await consents.offer(product);
      await consents.twin(offer);
      await each(offer.extras, async ({ level, declared }, name) => {
        if (declared === false) skip("The target says that the bank does not offer this.");
        outcomes.accepted(await consents.answer(offer, name), { level, declared });
      });
    }),

    check("lengths-accepted", "Each text is accepted with one character and at its limit", (context) =>
      acceptsValues(context, product, ({ pointer, schema: { maxLength } }) =>
        typeof maxLength === "number" && !MEANINGFUL.test(pointer) ? textEdges(maxLength) : {},
      ),
    ),

    check(
      "end-to-end-id-accepted",
      "An end-to-end id of 1 and of 18 characters is accepted",
      async ({ consents, each }) => {
        const offer = await consents.offer(product);
        await each({ "one-character": 1, "at-limit": 18 }, (length) => {
          if (length === 1 && offer.bank.uniqueEndToEndId) skip("An id of one character cannot be unique for long.");
          return consents.accepts(offer, { [AT.endToEndId]: freshId(length) });
        });
      },
    ),

    check("codes-accepted", "Each code of each code list is accepted", (context) =>
      acceptsValues(context, product, ({ pointer, schema, value }) => {
        const codes = DEPENDENT.test(pointer) ? [] : ((schema.enum ?? []) as string[]);
        return Object.fromEntries(codes.filter((code) => code !== value).map((code) => [code, fc.constant(code)]));
      }),
    ),

    check("amounts-accepted", "Each positive amount in the currency's minor units is accepted", async (context) => {
      const { consents, forAll, target } = context;
      const offer = await consents.offer(product);
      await forAll(placedAmounts(amountEdges(amountsOf(offer, target))), (edits) => consents.accepts(offer, edits));
    }),

    check(
      "execution-date-accepted",
      "An execution date in the future is accepted",
      async ({ consents, forAll, today }) => {
        const offer = await consents.offer(product, NEEDS.futureDated);
        const dates = { future: withoutHolidays(offer, futureDate(today)), "leap-day": leapDay(today) };
        await forAll(placed(AT.executionDate, dates), (edits) =>
          consents.accepts(offer, edits, { extra: "execution-date" }),
        );
      },
    ),
  ];
  if (product === "crossBorder") return checks;
  const title = "A schedule is accepted with an end after its start, on its start, or with none";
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
      await forAll(periods, ({ start, end }) =>
        consents.accepts(offer, { [AT.startDate]: start, [AT.endDate]: end }, { extra: "schedule" }),
      );
    }),
  ];
}
