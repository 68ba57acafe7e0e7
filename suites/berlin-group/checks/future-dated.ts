import {
  addDays,
  bankToday,
  dateDefects,
  futureDate,
  leapDay,
  pastDate,
  targetClosingDay,
} from "../../../generators/date.js";
import { type JsonObject, valueAt } from "../../../harness/input/json.js";
import { fail, skip } from "../../../harness/runner/expect.js";
import { type Exchange, isSuccess, outcomeOf } from "../../../harness/transport/exchange.js";
import { allOf, type Context, declares, inChapter, offers } from "../chapters.js";
import type { Bank } from "../client/bank.js";
import {
  baseline,
  expectPaymentAccepted,
  expectPaymentRefused,
  mainOffer,
  nextWeek,
  paymentRequest,
  requireTwin,
  sendPayment,
} from "../client/payments.js";
import { expectAccepted, expectNoServerError } from "../client/refusal.js";
import { read, submit } from "../client/resources.js";

const { check } = inChapter(
  "Future-dated payments",
  allOf(
    offers("payments"),
    declares("payments.futureDated", ({ payments }) => payments.futureDated),
  ),
);

const pointer = "/requestedExecutionDate";
const HOUR_MS = 3_600_000;

/** Any of these fits a date that is well formed but of no use. */
export const DATE_CODES = [
  "EXECUTION_DATE_INVALID",
  "PERIOD_INVALID",
  "TIMESTAMP_INVALID",
  "FORMAT_ERROR",
  "PAYMENT_FAILED",
];

/** Runs a test about today. If it fails when the bank's day may have turned, that proves nothing. */
export async function aboutToday({ now, target }: Context, test: (today: string) => Promise<void>): Promise<void> {
  const today = bankToday(now(), target.timeZone);
  try {
    await test(today);
  } catch (error) {
    // Two hours also cover a bank whose time zone the target leaves at its default.
    const soon = bankToday(new Date(now().getTime() + 2 * HOUR_MS), target.timeZone);
    if (soon !== today) skip("It is too near midnight at the bank to test what holds today.");
    throw error;
  }
}

async function dated(bank: Bank, requestedExecutionDate: string): Promise<JsonObject> {
  return { ...(await baseline(bank, mainOffer(bank))).body, requestedExecutionDate };
}

async function sendDated(bank: Bank, date: string): Promise<Exchange> {
  return sendPayment(bank, mainOffer(bank), { json: await dated(bank, date) });
}

async function requireDatedTwin(bank: Bank): Promise<void> {
  await requireTwin(bank, mainOffer(bank), await dated(bank, nextWeek(bank)), "bg.future-dated.accepted");
}

export const futureDatedChecks = [
  check({
    id: "bg.future-dated.accepted",
    level: "must",
    source: "IG 11.2",
    title: "A payment dated on a coming business day is accepted",
    run: ({ bank, forAll, today }) =>
      forAll(futureDate(today, { within: 14 }), async (date) => {
        await expectPaymentAccepted(bank, mainOffer(bank), await dated(bank, date));
      }),
  }),

  check({
    id: "bg.future-dated.edge-days",
    level: "must",
    source: "IG 11.2, 14.11.2, 14.34",
    title: "Today, a TARGET closing day and a leap day are taken, or refused as execution dates and not as bad formats",
    async run(context) {
      const { bank, each, draw, today } = context;
      await requireDatedTwin(bank);
      const isCalledMalformed = ({ codes }: Exchange): boolean => codes.includes("FORMAT_ERROR");
      const expectUnderstood = (answer: Exchange, level: "must" | "should"): void => {
        expectNoServerError(answer);
        if (isCalledMalformed(answer))
          fail({
            message: "A real date is refused as malformed",
            pointer,
            level,
            expected: "201, or 400 EXECUTION_DATE_INVALID",
            actual: outcomeOf(answer),
            exchange: answer,
          });
      };
      const cases = {
        today: () =>
          aboutToday(context, async (date) => {
            const answer = await sendDated(bank, date);
            expectUnderstood(answer, "should");
            // A bank may have passed its cut-off time, or be closed.
            expectAccepted(answer, "may");
          }),
        "closing day": async () => expectUnderstood(await sendDated(bank, draw(targetClosingDay(today))), "should"),
        async "leap day"() {
          const date = draw(leapDay(today));
          const answer = await sendDated(bank, date);
          // It may be further ahead than the bank takes any date.
          if (isCalledMalformed(answer) && !isSuccess(await sendDated(bank, addDays(date, -1)))) return;
          expectUnderstood(answer, "must");
        },
      };
      await each(cases, (test) => test());
    },
  }),

  check({
    id: "bg.future-dated.past",
    level: "must",
    source: "IG 5.5, 14.11.2",
    title: "A past execution date causes no server error, and should be refused",
    async run({ bank, forAll, today }) {
      await requireDatedTwin(bank);
      await forAll(pastDate(today), async (date) => {
        const defect = { name: "past date", pointer };
        await expectPaymentRefused(bank, mainOffer(bank), await dated(bank, date), defect, {
          codes: DATE_CODES,
          ifAccepted: "should",
        });
      });
    },
  }),

  check({
    id: "bg.future-dated.date-format",
    level: "must",
    source: "IG 14.11.1, 14.34",
    title: "An execution date that is impossible, or not written as YYYY-MM-DD, is refused",
    async run({ bank, forAll, today }) {
      await requireDatedTwin(bank);
      await forAll(dateDefects(today), async (date, name) => {
        await expectPaymentRefused(
          bank,
          mainOffer(bank),
          await dated(bank, date),
          { name, pointer },
          { codes: DATE_CODES },
        );
      });
    },
  }),

  inChapter("Future-dated payments", offers("payments")).check({
    id: "bg.future-dated.not-offered",
    level: "must",
    source: "IG 11.1, 11.2",
    title: "Where future dating is not offered, a dated payment should be refused rather than made without its date",
    notApplicable: ({ settings }) => settings.payments.futureDated && "The bank offers future dating.",
    async run({ bank }) {
      const options = {
        json: await dated(bank, nextWeek(bank)),
        defect: { name: "dated although not offered", pointer },
      };
      const { exchange, resource } = await submit(bank, paymentRequest(bank, mainOffer(bank), options));
      expectNoServerError(exchange);
      const shown = resource && (await read(bank, resource));
      if (shown && isSuccess(shown) && valueAt(shown.response.json, pointer) === undefined) {
        fail({ message: "A dated payment is accepted, and its date is dropped", pointer, level: "should" });
      }
    },
  }),
];
