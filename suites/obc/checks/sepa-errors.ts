import fc from "fast-check";
import { amountDefects, nonPositiveAmounts } from "../../../generators/amount.js";
import { addDays, dateDefects, futureDate, nextTargetDay, pastDate, period } from "../../../generators/date.js";
import { textAt } from "../../../harness/input/json.js";
import { skip } from "../../../harness/runner/expect.js";
import type { Proof } from "../../../harness/runner/proof.js";
import { type Context, type ObcCheck, obcChapter } from "../chapters.js";
import { consentCheckId, type Defective, type Need } from "../client/consents.js";
import type { Offer } from "../client/offers.js";
import { isHoliday, workingDayAfter } from "../client/samples.js";
import { SEPA_ERRORS, type SepaError } from "../contract/error-table.js";
import { AT, DEBTOR_DETAILS, dotted, type Edits, isWithin, membersOf, removing } from "../contract/pointers.js";
import { isNextGenOrStet } from "../contract/profiles.js";
import { SOURCES } from "../standard.js";
import { amountsOf, byBank, byProfile, NEEDS, placed, placedAmounts, withoutHolidays } from "./cases.js";

/** Sends one defect, and holds the answer to this row of the error table. */
type Refuses = (offer: Offer, edits: Edits, more?: Defective) => Promise<Proof>;

interface Row {
  title: string;
  notApplicable?: ObcCheck["notApplicable"];
  run(context: Context, refuses: Refuses): Promise<Proof>;
}

const INSTANT = { [AT.instrument]: "SEPA_INSTANT" };
const DATED = { extra: "execution-date" };
const SCHEDULED = { extra: "schedule" };
const DAYS_IN_TWO_YEARS = 731;

/** For a row whose defect is fixed, and that applies to each bank that meets a need. */
function atBanks(need: Need, edits: Edits): Row["run"] {
  return async ({ consents, each }, refuses) => {
    return each(byProfile(await consents.offers("sepa", need)), (offer) => refuses(offer, edits));
  };
}

/** Members that Mastercard allows only beside another. */
const DEPENDANTS: Record<string, string[]> = { [AT.debtorAccount]: DEBTOR_DETAILS, [AT.ipAddress]: [AT.isLive] };

/** Leaves out a member that the bank requires, where possible without breaking a rule of Mastercard's own. */
function withoutRequired(offer: Offer, pointer: string, refuses: Refuses): Promise<Proof> {
  const { requires, profile = "PolishAPI" } = offer.bank;
  const dependants = (DEPENDANTS[pointer] ?? []).filter((one) => offer.has(one));
  const spare = dependants.filter((one) => !requires.some((required) => isWithin(required, one)));
  const isMandatory = [...membersOf(offer.schema, offer.request())].some(
    (member) => member.pointer === pointer && member.isRequired,
  );
  // A bank whose profile is unknown may be a Polish one.
  const breaksOwnRule =
    isMandatory || spare.length < dependants.length || (pointer === AT.remittance && profile === "PolishAPI");
  return refuses(offer, removing([pointer, ...spare]), breaksOwnRule ? { overtakenBy: ["FORMAT_ERROR"] } : {});
}

const ROWS: Record<SepaError, Row> = {
  "amount-not-positive": {
    title: "An amount of zero or less is refused with INVALID_PAYMENT_AMOUNT",
    async run({ consents, forAll, target }, refuses) {
      const offer = await consents.offer("sepa");
      const amounts = { ...nonPositiveAmounts(amountsOf(offer, target)), "zero-without-decimals": fc.constant("0") };
      return forAll(placedAmounts(amounts), (edits) => refuses(offer, edits));
    },
  },
  "execution-date-past": {
    title: "An execution date in the past is refused with FORMAT_ERROR",
    async run({ consents, forAll, today }, refuses) {
      const offer = await consents.offer("sepa", NEEDS.futureDated);
      const dates = { recent: pastDate(today, { within: 6 }), past: pastDate(today, { within: 400 }) };
      return forAll(placed(AT.executionDate, dates), (edits) => refuses(offer, edits, DATED));
    },
  },
  "start-after-end": {
    title: "A schedule that ends before it starts is refused with STARTDATE_GREATER_THAN_ENDDATE",
    async run({ consents, forAll, today }, refuses) {
      const offer = await consents.offer("sepa", NEEDS.standingOrders);
      const byADay = futureDate(today).map((end) => ({ start: nextTargetDay(end), end }));
      return forAll({ "by-a-day": byADay, "by-a-year": period(today, "descending") }, ({ start, end }) =>
        refuses(offer, { [AT.startDate]: start, [AT.endDate]: end }, SCHEDULED),
      );
    },
  },
  "schedule-date-past": {
    title: "A schedule with a date in the past is refused with INVALID_STARTDATE_OR_ENDDATE",
    async run({ consents, forAll, today }, refuses) {
      const offer = await consents.offer("sepa", NEEDS.standingOrders);
      const past = pastDate(today);
      const cases = {
        start: past.map((date): Edits => ({ [AT.startDate]: date })),
        "open-ended": past.map((date) => ({ [AT.startDate]: date, [AT.endDate]: undefined })),
        both: past.map((date) => ({ [AT.startDate]: addDays(date, -35), [AT.endDate]: date })),
        end: past.map((date) => ({ [AT.endDate]: date })),
      };
      // An end in the past also lies before a start in the future.
      const either = [
        ...(SEPA_ERRORS["schedule-date-past"].codes ?? []),
        ...(SEPA_ERRORS["start-after-end"].codes ?? []),
      ];
      return forAll(cases, (edits, name) =>
        refuses(offer, edits, { ...SCHEDULED, ...(name === "end" && { codes: either }) }),
      );
    },
  },
  "schedule-date-format": {
    title: "Each date of a schedule that is not YYYY-MM-DD is refused with FORMAT_ERROR",
    async run({ consents, forAll, today }, refuses) {
      const offer = await consents.offer("sepa", NEEDS.standingOrders);
      const wrong = { ...dateDefects(today), "five-digit-year": futureDate(today).map((date) => `2${date}`) };
      // Without an end, no lenient reading of the start can break another rule.
      const starts = Object.entries(placed(AT.startDate, wrong, "start ")).map(
        ([name, edits]) => [name, edits.map((start): Edits => ({ ...start, [AT.endDate]: undefined }))] as const,
      );
      const later = addDays(today, 60);
      const cases = {
        ...Object.fromEntries(starts),
        ...placed(AT.endDate, dateDefects(later), "end "),
        both: fc.constant<Edits>({
          [AT.startDate]: later.replaceAll("-", "/"),
          [AT.endDate]: later.replaceAll("-", "/"),
        }),
      };
      return forAll(cases, (edits) => {
        const paths = Object.keys(edits).filter((pointer) => edits[pointer] !== undefined);
        return refuses(offer, edits, { ...SCHEDULED, paths });
      });
    },
  },
  "unclear-instruction": {
    title: "A payment with both an execution date and a schedule is refused with UNCLEAR_PAYMENT_INSTRUCTION",
    async run({ consents, forAll, today }, refuses) {
      const offer = await consents.offer("sepa", [
        "that allows both an execution date and a schedule",
        (bank) => bank.futureDated !== false && bank.standingOrders !== false,
      ]);
      await consents.twin(offer, DATED.extra);
      const dates = { "both-given": withoutHolidays(offer, futureDate(today)) };
      return forAll(placed(AT.executionDate, dates), (edits) => refuses(offer, edits, SCHEDULED));
    },
  },
  "instrument-not-in-profile": {
    title: "SEPA_INSTANT is refused with NOT_FOUND or PROVIDER_ERROR where the bank's profile lacks it",
    run: atBanks(
      ["with a profile other than NextGenPSD2 and STET", ({ profile }) => !!profile && !isNextGenOrStet(profile)],
      INSTANT,
    ),
  },
  "remittance-required": {
    title: "A consent for a Polish API bank without remittance text is refused with FORMAT_ERROR",
    run: atBanks(["with the profile PolishAPI", ({ profile }) => profile === "PolishAPI"], removing([AT.remittance])),
  },
  "debtor-without-account": {
    title: "The debtor's agent, name or address without debtorAccount is refused with FORMAT_ERROR",
    async run({ consents, each }, refuses) {
      const offer = await consents.offer("sepa");
      return each({ agent: "debtor-agent", name: "debtor-name", address: "debtor-address" }, (extra) =>
        refuses(offer, removing([AT.debtorAccount]), { extra }),
      );
    },
  },
  "live-request-without-ip": {
    title: "A live request without psuIPAddress is refused with FORMAT_ERROR",
    run: async ({ consents }, refuses) =>
      refuses(await consents.offer("sepa"), removing([AT.ipAddress]), { extra: "live" }),
  },
  "too-many-decimals": {
    title: "An amount with more than four decimals is refused with FORMAT_ERROR for a NextGenPSD2 or STET bank",
    async run({ consents, each, forAll, target }, refuses) {
      return each(byProfile(await consents.offers("sepa", NEEDS.nextGenOrStet)), (offer) => {
        const defects = Object.entries(amountDefects(amountsOf(offer, target, 4)));
        const tooFine = Object.fromEntries(defects.filter(([name]) => name.endsWith("decimals")));
        return forAll(placedAmounts(tooFine), (edits) => refuses(offer, edits));
      });
    },
  },
  "redirect-not-registered": {
    title: "A redirect URI that is not registered is refused with INACTIVE_URL",
    notApplicable: ({ settings }) => !settings.unregisteredRedirectUri && "obc.unregisteredRedirectUri is not set.",
    run: async ({ consents, settings }, refuses) =>
      refuses(await consents.offer("sepa"), { [AT.redirectUri]: settings.unregisteredRedirectUri }),
  },
  "refunds-disabled": {
    title: "Without the refund capability, asking for the refund account is refused with REFUND_CAPABILITY_DISABLED",
    notApplicable: ({ settings }) => settings.refunds !== false && "obc.refunds is not set to false.",
    run: async ({ consents }, refuses) =>
      refuses(await consents.offer("sepa"), { [AT.flags]: ["RETURN_REFUND_ACCOUNT"] }),
  },
  "payment-type-not-allowed": {
    title: "A future-dated payment or standing order that the bank does not allow is refused with NOT_ALLOWED",
    async run({ consents, each }, refuses) {
      return each({ "execution-date": "futureDated", schedule: "standingOrders" } as const, async (setting, extra) => {
        const offer = await consents.offer("sepa", [`with ${setting} set to false`, (bank) => bank[setting] === false]);
        const edits = offer.extras[extra]?.adds ?? {};
        return refuses(offer, edits, { paths: Object.keys(edits) });
      });
    },
  },
  "end-to-end-id-reused": {
    title: "An end-to-end id that was used before is refused with PROVIDER_ERROR, where the bank demands a new one",
    async run({ consents, each }, refuses) {
      const offers = await consents.offers("sepa", ["with uniqueEndToEndId", (bank) => bank.uniqueEndToEndId]);
      return each(byBank(offers), async (offer) => {
        const { request } = await consents.twin(offer);
        return refuses(offer, { [AT.endToEndId]: textAt(request.json, AT.endToEndId) });
      });
    },
  },
  "bank-field-missing": {
    title: "A consent without a member that the bank insists on is refused with PROVIDER_ERROR",
    async run({ consents, each }, refuses) {
      const offers = await consents.offers("sepa", [
        "with a list under requires",
        ({ requires }) => requires.length > 0,
      ]);
      return each(byBank(offers), (offer) =>
        each(Object.fromEntries(offer.bank.requires.map((pointer) => [dotted(pointer), pointer])), (pointer) =>
          withoutRequired(offer, pointer, refuses),
        ),
      );
    },
  },
  "bank-holiday": {
    title: "An execution date on a holiday of the bank is refused with PROVIDER_ERROR",
    async run({ consents, each, today }, refuses) {
      const need: Need = ["with holidays", ({ holidays, futureDated }) => holidays.length > 0 && futureDated !== false];
      return each(byBank(await consents.offers("sepa", need)), (offer) => {
        const days = Array.from({ length: DAYS_IN_TWO_YEARS }, (_, ahead) => addDays(today, ahead + 2));
        const holiday = days.find((date) => isHoliday(offer.bank, date)) ?? skip("None of the holidays lies ahead.");
        // A bank may also refuse any date that lies so far ahead.
        const nearestValid = { [AT.executionDate]: workingDayAfter(offer.bank, holiday) };
        return refuses(offer, { [AT.executionDate]: holiday }, { ...DATED, nearestValid });
      });
    },
  },
  "instrument-not-at-bank": {
    title: "SEPA_INSTANT is refused with PROVIDER_ERROR where the bank itself lacks it",
    async run({ consents, each }, refuses) {
      const offers = await consents.offers("sepa", ["with instant set to false", ({ instant }) => instant === false]);
      // NOT_FOUND is for a profile that lacks the instrument, which these two do not.
      return each(byProfile(offers), (offer) =>
        refuses(offer, INSTANT, isNextGenOrStet(offer.bank.profile) ? {} : { overtakenBy: ["NOT_FOUND"] }),
      );
    },
  },
};

const { check } = obcChapter("SEPA consent errors");

export const sepaErrorChecks = (Object.keys(ROWS) as SepaError[]).map((name) => {
  const row = ROWS[name];
  return check({
    id: consentCheckId("sepa", name),
    level: "must",
    source: SOURCES.errors,
    title: row.title,
    notApplicable: row.notApplicable,
    run: (context) =>
      row.run(context, (offer, edits, more) =>
        context.consents.refuses(offer, edits, { name, ...SEPA_ERRORS[name], ...more }),
      ),
  });
});
