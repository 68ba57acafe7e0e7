import { isObject, type JsonObject, listAt, textAt, valueAt } from "../../../harness/input/json.js";
import type { Problem } from "../../../harness/runner/outcome.js";
import { Recent } from "../../../harness/runner/recent.js";
import type { Exchange } from "../../../harness/transport/exchange.js";
import { inChapter } from "../chapters.js";
import { linksAt } from "../contract/links.js";
import { type Answered, succeeded } from "../contract/operations.js";
import { reportPointer } from "../contract/transactions.js";
import { accountDetailsIn } from "./accounts.js";

const { rule } = inChapter("Transactions");

const BOOKING_STATUSES = ["booked", "pending", "both", "information", "all"];
const ISO_DATE = /^\d{4}-\d\d-\d\d$/;

export interface Report {
  exchange: Answered;
  pointer: string;
  booked: JsonObject[];
  query: URLSearchParams;
}

export function reportOf(exchange: Exchange): Report | undefined {
  if (!succeeded(exchange, "getTransactionList", "getCardAccountTransactionList") || exchange.request.defect)
    return undefined;
  const { json } = exchange.response;
  const pointer = reportPointer(json);
  if (pointer === undefined) return undefined;
  const booked = listAt(json, `${pointer}/booked`).map((entry) => (isObject(entry) ? entry : {}));
  return { exchange, pointer, booked, query: exchange.request.url.searchParams };
}

function eachBooked({ booked, pointer }: Report, judge: (entry: JsonObject) => Problem | false): Problem[] {
  const problems: Problem[] = [];
  booked.forEach((entry, index) => {
    const problem = judge(entry);
    if (problem) problems.push({ ...problem, pointer: `${pointer}/booked/${index}${problem.pointer ?? ""}` });
  });
  return problems;
}

interface KnownAccount {
  iban: string | undefined;
  currency: string | undefined;
}

/** Learns accounts from lists, and gives the one that a report is about. */
function accountOf(exchange: Exchange, known: Recent<KnownAccount>): KnownAccount {
  const describe = (details: unknown): KnownAccount => ({
    iban: textAt(details, "/iban"),
    currency: textAt(details, "/currency"),
  });
  const { host } = exchange.request.url;
  for (const [, details] of accountDetailsIn(exchange) ?? [])
    known.set(`${host} ${textAt(details, "/resourceId") ?? ""}`, describe(details));
  const id = exchange.match?.parameters["account-id"];
  return (
    (id === undefined ? undefined : known.get(`${host} ${id}`)) ?? describe(valueAt(exchange.response.json, "/account"))
  );
}

export const transactionRules = [
  rule({
    id: "bg.transactions.booking-status",
    level: "must",
    source: "IG 14.23",
    title: "A report holds the lists that bookingStatus asks for, and no others",
    judge(exchange) {
      const report = reportOf(exchange);
      const asked = report?.query.get("bookingStatus") ?? "";
      if (report?.pointer !== "/transactions" || !BOOKING_STATUSES.includes(asked)) return undefined;
      const at = (list: string): unknown => valueAt(exchange.response.json, `/transactions/${list}`) ?? undefined;
      const unasked = (list: string, level?: "should"): Problem => ({
        message: `${list} is sent although it was not asked for`,
        pointer: `/transactions/${list}`,
        level,
      });
      const problems: (Problem | false)[] = [
        ["booked", "both"].includes(asked) &&
          at("booked") === undefined && {
            message: "booked is missing",
            pointer: "/transactions/booked",
            kind: "required",
          },
        ["booked", "information"].includes(asked) && at("pending") !== undefined && unasked("pending"),
        !["information", "all"].includes(asked) && at("information") !== undefined && unasked("information"),
        ["pending", "information"].includes(asked) && report.booked.length > 0 && unasked("booked", "should"),
      ];
      return problems.filter((problem) => problem !== false);
    },
  }),

  rule({
    id: "bg.transactions.within-period",
    level: "must",
    source: "IG 6.5.4, 6.6.4",
    title: "Each booked transaction lies between dateFrom and dateTo",
    judge(exchange) {
      const report = reportOf(exchange);
      if (!report || report.query.has("entryReferenceFrom") || report.query.get("deltaList") === "true")
        return undefined;
      const [from, to] = ["dateFrom", "dateTo"].map((name) => ISO_DATE.exec(report.query.get(name) ?? "")?.[0]);
      if (from === undefined && to === undefined) return undefined;
      return eachBooked(report, ({ bookingDate: date }) => {
        const isOutside =
          typeof date === "string" && (date < (from ?? date) || date > (to ?? date)) && ISO_DATE.test(date);
        return (
          isOutside && {
            message: "A transaction lies outside the period asked for",
            pointer: "/bookingDate",
            expected: `${from ?? ""} to ${to ?? "now"}`,
            actual: date,
          }
        );
      });
    },
  }),

  rule({
    id: "bg.transactions.paging-links",
    level: "should",
    source: "IG 6.5.4",
    title: "Paging links use the standard's booking statuses",
    judge(exchange) {
      const report = reportOf(exchange);
      const links = Object.entries(report ? linksAt(exchange.response.json, `${report.pointer}/_links`) : {});
      const statuses = links.flatMap(([name, href]) => {
        const status = /[?&]bookingStatus=([^&#]*)/.exec(href)?.[1];
        return status === undefined ? [] : { name, status };
      });
      if (!report || statuses.length === 0) return undefined;
      const wrong = statuses.find(({ status }) => !BOOKING_STATUSES.includes(status));
      return wrong
        ? [
            {
              message: "A paging link has a bookingStatus that the standard lacks",
              pointer: `${report.pointer}/_links`,
              actual: `${wrong.name}: ${wrong.status}`,
            },
          ]
        : [];
    },
  }),

  rule({
    id: "bg.transactions.currency",
    level: "should",
    source: "IG 14.24",
    title: "transactionAmount is the amount billed, in the account's currency",
    remember: () => new Recent<KnownAccount>(),
    judge(exchange, _, known) {
      const { currency } = accountOf(exchange, known);
      const report = reportOf(exchange);
      if (!report || currency === undefined || currency === "XXX") return undefined;
      return eachBooked(report, ({ transactionAmount: amount }) => {
        const actual = isObject(amount) && typeof amount.currency === "string" ? amount.currency : currency;
        return (
          actual !== currency && {
            message: "A transaction is not in the account's currency",
            pointer: "/transactionAmount/currency",
            expected: currency,
            actual,
          }
        );
      });
    },
  }),

  rule({
    id: "bg.transactions.sign",
    level: "should",
    source: "IG 14.3, 14.24",
    title: "Money that leaves the account has a minus sign, and money that arrives has none",
    remember: () => new Recent<KnownAccount>(),
    judge(exchange, _, known) {
      const { iban } = accountOf(exchange, known);
      const report = reportOf(exchange);
      if (report?.pointer !== "/transactions" || iban === undefined) return undefined;
      const isOwn = (account: unknown): boolean => isObject(account) && account.iban === iban;
      return eachBooked(report, ({ transactionAmount, debtorAccount, creditorAccount }) => {
        const amount = isObject(transactionAmount) ? transactionAmount.amount : undefined;
        if (typeof amount !== "string" || isOwn(debtorAccount) === isOwn(creditorAccount) || !/[1-9]/.test(amount))
          return false;
        const isDebit = isOwn(debtorAccount);
        const message = isDebit ? "A debit has no minus sign" : "A credit has a minus sign";
        return (
          isDebit !== amount.startsWith("-") && {
            message,
            pointer: "/transactionAmount/amount",
            kind: isDebit ? "debit" : "credit",
            actual: amount,
          }
        );
      });
    },
  }),

  rule({
    id: "bg.transactions.dated",
    level: "may",
    source: "IG 14.24",
    title: "Each booked transaction has a date; the guidelines leave both dates optional",
    judge(exchange) {
      const report = reportOf(exchange);
      return (
        report &&
        eachBooked(
          report,
          (entry) =>
            !(entry.bookingDate ?? entry.valueDate ?? entry.transactionDate) && {
              message: "A booked transaction has no date",
            },
        )
      );
    },
  }),
];
