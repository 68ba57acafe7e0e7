import { addDays } from "../../../generators/date.js";
import { textAt, valueAt } from "../../../harness/input/json.js";
import { block, fail, leaveOut, skip } from "../../../harness/runner/expect.js";
import type { Level } from "../../../harness/runner/outcome.js";
import { accepted, type Proof, seen, shown } from "../../../harness/runner/proof.js";
import { type Exchange, isSuccess } from "../../../harness/transport/exchange.js";
import { type Context, declares, inChapter, offers } from "../chapters.js";
import type { Bank, CallOptions } from "../client/bank.js";
import { listedAccounts, readWithMainAccess, RECURRING_CONSENT } from "../client/consents.js";
import { named } from "../client/defects.js";
import {
  ANY_REPORT,
  type Booking,
  bookingsOf,
  closedPeriod,
  historyOf,
  holdsReport,
  missingFrom,
  readAll,
  reportIn,
  transactionsPath,
  walkPages,
} from "../client/history.js";
import { expectNoServerError, expectRefusal } from "../client/refusal.js";
import { amountOf, isSameAmount } from "../contract/amounts.js";
import { segment } from "../contract/links.js";
import { withXml } from "../contract/xml.js";
import { eachAccount, expectSameAccount } from "./accounts.js";
import { unknownIdLike } from "./resource-checks.js";

const uses = RECURRING_CONSENT;
const { check } = inChapter("Transactions", offers("accounts"));

const QUERY_CODES = ["FORMAT_ERROR", "PARAMETER_NOT_CONSISTENT", "PARAMETER_NOT_SUPPORTED", "PERIOD_INVALID"];

type Query = Record<string, string | undefined>;

/** The report of the first account, with `changes` to a query that the bank has answered. */
async function askFor(bank: Bank, changes: Query, options: CallOptions = {}): Promise<Exchange> {
  const [account] = await listedAccounts(bank);
  const { first } = await bank.kit.setup("bg.transactions.booked", () => historyOf(bank, account));
  const query = { bookingStatus: "booked", ...closedPeriod(bank), ...changes };
  return readWithMainAccess(bank, transactionsPath(account, query), {
    headers: first.response.json === undefined ? ANY_REPORT : { Accept: "application/json" },
    ...options,
  });
}

/** A report is served. For a period without transactions a bank may leave the report itself out. */
async function expectReport(bank: Bank, first: Exchange): Promise<Proof> {
  const answer = await reportIn(bank, first);
  const proof = seen(answer);
  return answer.response.json !== undefined || holdsReport(answer)
    ? proof
    : block("The answer is no report.", "bg.schema.documents");
}

/** The first account's dated bookings, and a way to read a part of that period again. */
async function datedHistory({ bank }: Context): Promise<{
  all: (Booking & { date: string })[];
  within: (from: string, to: string) => Promise<{ bookings: Booking[]; proof: Proof }>;
}> {
  const [account] = await listedAccounts(bank);
  const all = (await bookingsOf(bank, account)).filter((booking): booking is Booking & { date: string } =>
    /^\d{4}-\d\d-\d\d$/.test(booking.date ?? ""),
  );
  if (all.length === 0) skip("The transactions have no booking dates.");
  const within = async (dateFrom: string, dateTo: string): Promise<{ bookings: Booking[]; proof: Proof }> => {
    const { first, bookings = [], requireEnd } = await walkPages(bank, account, { dateFrom, dateTo });
    requireEnd();
    return { bookings: bookings.filter(({ date = "" }) => date >= dateFrom && date <= dateTo), proof: seen(first) };
  };
  return { all, within };
}

export const transactionChecks = [
  check({
    id: "bg.transactions.booked",
    level: "must",
    source: "IG 6.5.4",
    title: "The booked transactions of each listed account can be read to their last page, as JSON, camt or MT94x",
    uses,
    run: (context) =>
      eachAccount(context, "accounts", async (account) => {
        const { first, requireEnd } = await historyOf(context.bank, account);
        const proof = expectSameAccount(first, account);
        // Several camt files may follow each other in one body.
        const [document = ""] = first.response.text?.split(/(?<=<\/(?:\w+:)?Document>)/) ?? [];
        if (first.response.mediaType.endsWith("xml")) await withXml(document, () => undefined);
        requireEnd();
        if (holdsReport(first)) return proof;
        // The report is optional, and a bank may leave it out for an account on which nothing has happened.
        const [main] = await listedAccounts(context.bank);
        return (account.path === main.path ? block : leaveOut)("The answer holds neither a report nor a link to one.");
      }),
  }),

  check({
    id: "bg.transactions.booking-statuses",
    level: "must",
    source: "IG 6.5.4",
    title: "Each booking status on offer is answered, and no other causes a server error",
    uses,
    run: ({ bank, each, settings }) =>
      each(named(["pending", "both", "information"] as const), async (bookingStatus) => {
        const isOffered = settings.accounts.bookingStatuses.includes(bookingStatus);
        // Standing orders are asked for without dates.
        const dates =
          bookingStatus === "information" ? { dateFrom: undefined, dateTo: undefined } : { dateTo: undefined };
        const answer = await askFor(bank, { bookingStatus, ...dates });
        return isOffered ? expectReport(bank, answer) : expectNoServerError(answer);
      }),
  }),

  check({
    id: "bg.transactions.open-period",
    level: "must",
    source: "IG 6.5.4",
    title: "dateTo may be left out, and a period may be one day long and hold no transactions",
    uses,
    async run({ bank, each, setup }) {
      const [account] = await listedAccounts(bank);
      const { bookings = [] } = await setup("bg.transactions.booked", () => historyOf(bank, account));
      const busy = new Set(bookings.map(({ date }) => date));
      const { dateFrom } = closedPeriod(bank);
      const day =
        Array.from({ length: 80 }, (_, days) => addDays(dateFrom, days)).find((date) => !busy.has(date)) ?? dateFrom;
      return each<Query>(
        { "no dateTo": { dateTo: undefined }, "one day": { dateFrom: day, dateTo: day } },
        async (query) => {
          return expectReport(bank, await askFor(bank, query));
        },
      );
    },
  }),

  check({
    id: "bg.transactions.invalid-query",
    level: "must",
    source: "IG 6.5.4, 14.11.1",
    implied: true,
    title: "A report with a missing or unknown bookingStatus, or a malformed date, is refused",
    uses,
    run({ bank, each }) {
      const { dateFrom, dateTo } = closedPeriod(bank);
      const cases: Record<string, [Query, ifAccepted: Level]> = {
        "bookingStatus missing": [{ bookingStatus: undefined }, "must"],
        "bookingStatus unknown": [{ bookingStatus: "settled" }, "must"],
        "dateFrom impossible": [{ dateFrom: `${dateFrom.slice(0, 8)}32` }, "must"],
        "dateTo day first": [{ dateTo: dateTo.split("-").reverse().join(".") }, "must"],
        // The guidelines mandate these of the TPP, and an empty or default report harms nobody.
        "dateFrom missing": [{ dateFrom: undefined }, "should"],
        "dateFrom after dateTo": [{ dateFrom: dateTo, dateTo: dateFrom }, "should"],
      };
      return each(cases, async ([query, ifAccepted], name) => {
        return expectRefusal(await askFor(bank, query, { defect: { name } }), {
          statuses: [400],
          codes: QUERY_CODES,
          ifAccepted,
        });
      });
    },
  }),

  check({
    id: "bg.transactions.delta",
    level: "must",
    source: "IG 2.2.1, 6.5.4",
    implied: true,
    title: "Delta access is served or refused, and causes no server error",
    uses,
    // Asking for a delta moves the bank's mark of what the TPP has seen.
    notApplicable: ({ environment }) =>
      environment === "production" && "On production, the delta mark is left where it is.",
    run: ({ bank, each }) =>
      each<Query>(
        { deltaList: { deltaList: "true" }, entryReferenceFrom: { entryReferenceFrom: "1" } },
        async (query, name) => {
          return expectNoServerError(await askFor(bank, query, { defect: { name } }));
        },
      ),
  }),

  check({
    id: "bg.transactions.accept",
    level: "must",
    source: "IG 4.12, 6.5.4, 14.11.3",
    title: "A report is served for no Accept, for */* and for a weighted list, and 406 is the only refusal of a format",
    uses,
    async run({ bank, each }) {
      const weighted = "text/plain;q=0.2, application/xml;q=0.5, application/json";
      await each({ none: undefined, "*/*": "*/*", weighted }, async (Accept) =>
        expectReport(bank, await askFor(bank, {}, { headers: { Accept } })),
      );
      return each(
        { xml: "application/xml", text: "text/plain", "no report format": "image/png" },
        async (Accept, name) => {
          const answer = await askFor(
            bank,
            {},
            { headers: { Accept }, defect: name === "no report format" ? { name } : undefined },
          );
          // HTTP lets a server disregard Accept.
          if (isSuccess(answer) && name !== "no report format") return seen(answer);
          return expectRefusal(answer, { statuses: [406], ifAccepted: "may", ifRefusedOtherwise: "should" });
        },
      );
    },
  }),

  check({
    id: "bg.transactions.inclusive-dates",
    level: "must",
    source: "IG 6.5.4",
    title: "A report holds the transactions booked on dateFrom and on dateTo",
    uses,
    async run(context) {
      const { all, within } = await datedHistory(context);
      const days = [...new Set(all.map(({ date }) => date))].sort();
      const day = days[Math.floor(days.length / 2)] ?? "";
      const ofDay = all.filter(({ date }) => date === day);
      return context.each(
        { dateFrom: [day, addDays(day, 1)], dateTo: [addDays(day, -1), day] },
        async ([from = "", to = ""], name) => {
          const { bookings, proof } = await within(from, to);
          const missing = missingFrom(bookings, ofDay);
          if (missing.length > 0)
            fail({
              message: `Transactions booked on ${name} are left out`,
              expected: `${ofDay.length} on ${day}`,
              actual: String(ofDay.length - missing.length),
            });
          return proof;
        },
      );
    },
  }),

  check({
    id: "bg.transactions.complete",
    level: "must",
    source: "IG 6.5.4",
    implied: true,
    title: "The pages of a report leave out no transaction that a shorter period shows",
    uses,
    async run(context) {
      const { all, within } = await datedHistory(context);
      const { dateFrom, dateTo } = closedPeriod(context.bank);
      const days = all.map(({ date }) => date).sort();
      // Entries get lost where a page ends, and where the report does.
      const breaks = all.flatMap((booking, index) =>
        index > 0 && all[index - 1]?.page !== booking.page ? [[booking.date, all[index - 1]?.date ?? ""].sort()] : [],
      );
      const periods = {
        "first days": [dateFrom, days[0]],
        "last days": [days.at(-1), dateTo],
        ...(breaks[0] && { "first page break": breaks[0] }),
        ...(breaks[1] && { "last page break": breaks.at(-1) ?? [] }),
      };
      return context.each<(string | undefined)[]>(periods, async ([from = "", to = ""]) => {
        const { bookings, proof } = await within(from, to);
        if (bookings.length === 0)
          block(
            "A shorter period shows none of its transactions, so there is nothing to compare.",
            "bg.transactions.inclusive-dates",
          );
        const lost = missingFrom(all, bookings);
        if (lost.length > 0)
          fail({
            message: "A transaction is missing from the pages of the whole period",
            expected: `one more booked on ${lost[0]?.date ?? ""}`,
          });
        return proof;
      });
    },
  }),

  check({
    id: "bg.transactions.repeatable",
    level: "should",
    source: "IG 6.5.4, 14.23",
    title: "A period that is over has the same booked transactions on a second read",
    uses,
    async run({ bank }) {
      const [account] = await listedAccounts(bank);
      const first = await bookingsOf(bank, account);
      const again = await bank.kit.setup("bg.transactions.booked", () => walkPages(bank, account, closedPeriod(bank)));
      const second = await readAll(bank, () => Promise.resolve(again));
      const gone = missingFrom(second, first);
      if (gone.length > 0)
        fail({ message: "A booked transaction has vanished or changed", actual: `${gone.length} of ${first.length}` });
      return seen(again.first);
    },
  }),

  check({
    id: "bg.transactions.details",
    level: "must",
    source: "IG 6.5.5, 14.11.1, 14.24",
    title: "A transactionId leads to the details of that transaction, and an unknown one to none",
    uses,
    notApplicable: declares("accounts.transactionDetails", ({ accounts }) => accounts.transactionDetails),
    async run({ bank, each }) {
      const [account] = await listedAccounts(bank);
      const { bookings = [] } = await bank.kit.setup("bg.transactions.booked", () => historyOf(bank, account));
      const addressable = bookings.filter((booking): booking is Booking & { id: string } => Boolean(booking.id));
      const [first = skip("No transaction has a transactionId."), last = first] = [addressable[0], addressable.at(-1)];
      const details = (id: string, options?: CallOptions): Promise<Exchange> =>
        readWithMainAccess(bank, `${account.path}/transactions/${segment(id)}`, options);
      await each({ first, last }, async ({ id, amount }) => {
        const answer = await details(id);
        accepted(answer);
        const entry =
          valueAt(answer.response.json, "/transactionsDetails/transactionDetails") ??
          valueAt(answer.response.json, "/transactionsDetails");
        if (entry === undefined)
          fail({ message: "The answer has no transactionsDetails", pointer: "/transactionsDetails", level: "should" });
        const actual = amountOf(entry);
        if (amount !== undefined && actual !== undefined && !isSameAmount(amount, actual)) {
          fail({
            message: "The details show another amount than the report",
            pointer: "/transactionsDetails/transactionAmount/amount",
            expected: amount,
            actual,
          });
        }
        const shownId = textAt(entry, "/transactionId") ?? id;
        if (shownId !== id)
          fail({
            message: "The details are those of another transaction",
            pointer: "/transactionsDetails/transactionId",
            expected: id,
            actual: shownId,
          });
        return actual === undefined
          ? block("The details show no amount to compare.", "bg.schema.response-body")
          : seen(answer);
      });
      return each({ unknown: unknownIdLike(first.id) }, async (id) => {
        if (addressable.some((booking) => booking.id === id)) skip("No unknown id could be made up.");
        const answer = await details(id, { defect: { name: "unknown transaction id" } });
        if (!isSuccess(answer)) shown(await details(first.id));
        return expectRefusal(answer, {
          statuses: [403, 404],
          codes: ["RESOURCE_UNKNOWN"],
        });
      });
    },
  }),
];
