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
import { isTaken } from "../../../harness/runner/answers.js";
import { block, fail, leaveOut } from "../../../harness/runner/expect.js";
import { type Proof, shown } from "../../../harness/runner/proof.js";
import { type Exchange, isSuccess, outcomeOf } from "../../../harness/transport/exchange.js";
import { allOf, type Context, declares, inChapter, offers, permits } from "../chapters.js";
import type { Bank } from "../client/bank.js";
import {
  baseline,
  expectPaymentAccepted,
  expectPaymentRefused,
  mainOffer,
  nextWeek,
  paymentToAuthorise,
  requireTwin,
  sendPayment,
} from "../client/payments.js";
import { expectAccepted, expectNoServerError } from "../client/refusal.js";
import { read, readStatus, type Resource } from "../client/resources.js";
import { authorise } from "../client/sca.js";
import { SETTLING } from "../contract/payment-fate.js";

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
export async function aboutToday({ now, target }: Context, test: (today: string) => Promise<Proof>): Promise<Proof> {
  const today = bankToday(now(), target.timeZone);
  try {
    return await test(today);
  } catch (error) {
    // Two hours also cover a bank whose time zone the target leaves at its default.
    const soon = bankToday(new Date(now().getTime() + 2 * HOUR_MS), target.timeZone);
    if (soon !== today) leaveOut("It is too near midnight at the bank to test what holds today.");
    throw error;
  }
}

async function dated(bank: Bank, requestedExecutionDate: string): Promise<JsonObject> {
  return { ...(await baseline(bank, mainOffer(bank))).body, requestedExecutionDate };
}

async function sendDated(bank: Bank, date: string): Promise<Exchange> {
  return sendPayment(bank, mainOffer(bank), { json: await dated(bank, date) });
}

async function requireDatedTwin(bank: Bank): Promise<Proof> {
  return requireTwin(bank, mainOffer(bank), await dated(bank, nextWeek(bank)), "bg.future-dated.accepted");
}

/** For a payment whose day has not come. */
export async function expectNotSettledEarly(bank: Bank, payment: Resource): Promise<Proof> {
  const { status, proof } = await bank.kit.setup("bg.payments.read", () => readStatus(bank, payment));
  if (!SETTLING.includes(status)) return proof;
  fail({
    message: "A payment is being settled before its date",
    pointer: "/transactionStatus",
    expected: "ACTC or ACCP",
    actual: status,
    // A bank may call a payment in process as soon as it has accepted it for execution.
    level: status === "ACSP" ? "should" : "must",
  });
}

export const futureDatedChecks = [
  check({
    id: "bg.future-dated.accepted",
    level: "must",
    source: "IG 11.2",
    title: "A payment dated on a coming business day is accepted",
    run: ({ bank, forAll, today }) =>
      forAll(futureDate(today, { within: 14 }), async (date) => {
        return expectPaymentAccepted(bank, mainOffer(bank), await dated(bank, date));
      }),
  }),

  check({
    id: "bg.future-dated.edge-days",
    level: "must",
    source: "IG 11.2, 14.11.2, 14.34",
    implied: true,
    title:
      "Today, a TARGET closing day and a leap day in reach are taken, or refused as execution dates and not as bad formats",
    async run(context) {
      const { bank, each, draw, today } = context;
      await requireDatedTwin(bank);
      const isCalledMalformed = ({ codes }: Exchange): boolean => codes.includes("FORMAT_ERROR");
      const expectUnderstood = (answer: Exchange, level: "must" | "should"): Proof => {
        const proof = expectNoServerError(answer);
        if (isCalledMalformed(answer))
          fail({
            message: "A real date is refused as malformed",
            pointer,
            level,
            expected: "201, or 400 EXECUTION_DATE_INVALID",
            actual: outcomeOf(answer),
            exchange: answer,
          });
        return proof;
      };
      const cases = {
        today: () =>
          aboutToday(context, async (date) => {
            const answer = await sendDated(bank, date);
            expectUnderstood(answer, "should");
            // A bank may have passed its cut-off time, or be closed.
            return expectAccepted(answer, "may");
          }),
        "closing day": async () => expectUnderstood(await sendDated(bank, draw(targetClosingDay(today))), "should"),
        async "leap day"() {
          const date = draw(leapDay(today));
          const answer = await sendDated(bank, date);
          // It may be further ahead than the bank takes any date.
          if (isCalledMalformed(answer) && !isSuccess(await sendDated(bank, addDays(date, -1))))
            leaveOut("The next leap day is further ahead than the bank takes any date.");
          return expectUnderstood(answer, "must");
        },
      };
      return each(cases, (test) => test());
    },
  }),

  check({
    id: "bg.future-dated.past",
    level: "must",
    source: "IG 5.5, 14.11.2",
    implied: true,
    title: "A past execution date causes no server error, and should be refused",
    async run({ bank, forAll, today }) {
      await requireDatedTwin(bank);
      return forAll(pastDate(today), async (date) => {
        const defect = { name: "past date", pointer };
        return expectPaymentRefused(bank, mainOffer(bank), await dated(bank, date), defect, {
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
    implied: true,
    title: "An execution date that is impossible, or not written as YYYY-MM-DD, is refused",
    async run({ bank, forAll, today }) {
      await requireDatedTwin(bank);
      return forAll(dateDefects(today), async (date, name) => {
        return expectPaymentRefused(
          bank,
          mainOffer(bank),
          await dated(bank, date),
          { name, pointer },
          { codes: DATE_CODES },
        );
      });
    },
  }),

  check({
    id: "bg.future-dated.not-early",
    level: "must",
    source: "IG 11.2, 14.13",
    implied: true,
    title: "An authorised payment is not settled before its date",
    notApplicable: permits("authorisePayments"),
    async run({ bank, setup }) {
      const payment = await paymentToAuthorise(bank, mainOffer(bank), {}, { requestedExecutionDate: nextWeek(bank) });
      await setup("bg.sca.authorise", () => authorise(bank, payment));
      return expectNotSettledEarly(bank, payment);
    },
  }),

  inChapter("Future-dated payments", offers("payments")).check({
    id: "bg.future-dated.not-offered",
    level: "must",
    source: "IG 11.1, 11.2",
    implied: true,
    title:
      "Where future dating is not offered, a dated payment is refused, or neither loses its date nor is settled before it",
    notApplicable: ({ settings }) => settings.payments.futureDated && "The bank offers future dating.",
    async run({ bank }) {
      let kept: Proof | undefined;
      const inspect = async (payment: Resource): Promise<void> => {
        const content = shown(await read(bank, payment), "bg.payments.read");
        if (valueAt(content.response.json, pointer) === undefined)
          fail({ message: "A dated payment is accepted, and its date is dropped", pointer, level: "should" });
        kept = await expectNotSettledEarly(bank, payment);
      };
      const defect = { name: "dated although not offered", pointer };
      const answer = await sendPayment(bank, mainOffer(bank), {
        json: await dated(bank, nextWeek(bank)),
        defect,
        inspect,
      });
      const proof = expectNoServerError(answer);
      return isTaken(answer) ? (kept ?? block("The payment cannot be read back.", "bg.schema.response-body")) : proof;
    },
  }),
];
