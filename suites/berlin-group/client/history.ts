import { addDays } from "../../../generators/date.js";
import { listAt, textAt } from "../../../harness/input/json.js";
import { LIMITS } from "../../../harness/input/limits.js";
import { block, fail, skip } from "../../../harness/runner/expect.js";
import { accepted } from "../../../harness/runner/proof.js";
import { type Exchange, isSuccess, outcomeOf } from "../../../harness/transport/exchange.js";
import { amountOf } from "../contract/amounts.js";
import { contentKey, downloadLink, nextLink, reportPointer } from "../contract/transactions.js";
import type { Bank } from "./bank.js";
import { type Account, readWithMainAccess } from "./consents.js";

/** Within the 90 days that need no fresh SCA, and over before today, so that nothing is booked into it meanwhile. */
const PERIOD = { from: -85, to: -2 };
const MAX_EMPTY_PAGES = 20;

/** A booked transaction, reduced to what checks compare. */
export interface Booking {
  id: string | undefined;
  date: string | undefined;
  amount: string | undefined;
  /** Stands for its content, without ids. */
  key: string;
  page: number;
}

export interface History {
  first: Exchange;
  /** Undefined when the bank reports in camt or MT94x alone. */
  bookings: Booking[] | undefined;
  /** Ends the case with whatever kept the walk from its last page, if anything did. */
  requireEnd: () => void;
}

interface Period {
  dateFrom: string;
  dateTo: string;
}

export function closedPeriod({ kit }: Bank): Period {
  return { dateFrom: addDays(kit.today, PERIOD.from), dateTo: addDays(kit.today, PERIOD.to) };
}

export function transactionsPath({ path }: Pick<Account, "path">, query: Record<string, string | undefined>): string {
  const given = Object.entries(query).filter((pair): pair is [string, string] => pair[1] !== undefined);
  return `${path}/transactions?${new URLSearchParams(given).toString()}`;
}

/** IG 6.5.4 lets a bank report in any of these. */
export const ANY_REPORT = { Accept: "application/json, application/xml;q=0.9, text/plain;q=0.8" };

async function readPage(bank: Bank, url: string | URL): Promise<Exchange> {
  return reportIn(bank, await readWithMainAccess(bank, url, { headers: ANY_REPORT }));
}

/** The answer itself, or what its download link leads to. */
export async function reportIn(bank: Bank, exchange: Exchange): Promise<Exchange> {
  accepted(exchange);
  const link = downloadLink(exchange.response.json);
  if (link === undefined) return exchange;

  const download = await readWithMainAccess(bank, bank.follow(link), { headers: ANY_REPORT });
  if (isSuccess(download) && holdsReport(download)) return download;
  fail({
    message: "The download link leads to no report",
    pointer: "/_links/download",
    expected: "JSON, camt or MT94x",
    actual: `${outcomeOf(download)} ${download.response.mediaType}`.trim(),
    exchange,
    related: [download.entry],
  });
}

/** Whether an answer has transactions, or says that there are none: in JSON, camt, MT94x or a zip archive. */
export function holdsReport({ response: { json, text = "" } }: Exchange): boolean {
  return json === undefined ? /camt\.05|BkToCstmr|(^|\n|\{4:):20:|^PK/.test(text) : reportPointer(json) !== undefined;
}

/** Adds the bookings of `first` and of the pages after it. */
async function collect(bank: Bank, first: Exchange, pointer: string, bookings: Booking[]): Promise<void> {
  const seen = new Set<string>();
  let emptyPages = 0;
  for (let page = 0, { json } = first.response; page < LIMITS.pages; page += 1) {
    const entries = listAt(json, `${pointer}/booked`).map((entry) => ({
      id: textAt(entry, "/transactionId") ?? textAt(entry, "/cardTransactionId"),
      date: textAt(entry, "/bookingDate"),
      amount: amountOf(entry),
      key: contentKey(entry),
      page,
    }));
    const content = entries.map(({ id = "", key }) => id + key).join();
    if (entries.length > 0 && seen.has(content)) block("The pages of the report repeat.", "bg.transactions.paging");
    seen.add(content);
    for (const entry of entries) bookings.push(entry);

    const next = nextLink(json);
    if (next === undefined) return;
    emptyPages = entries.length === 0 ? emptyPages + 1 : 0;
    if (emptyPages > MAX_EMPTY_PAGES) block(`The report still had a next link after ${MAX_EMPTY_PAGES} empty pages.`);
    ({ json } = (await readPage(bank, bank.follow(next))).response);
    if (reportPointer(json) !== pointer) block("A next link leads to no further page of the report.");
  }
  block(`The report has more than the limit of ${LIMITS.pages} pages.`);
}

/** Follows the `next` links of a report. What stops it after the first page is kept for those who need them all. */
export async function walkPages(bank: Bank, account: Account, period: Period): Promise<History> {
  const first = await readPage(bank, transactionsPath(account, { bookingStatus: "booked", ...period }));
  const pointer = reportPointer(first.response.json);
  const bookings: Booking[] = [];
  try {
    if (pointer !== undefined) await collect(bank, first, pointer, bookings);
    return { first, bookings: pointer && bookings, requireEnd: () => undefined };
  } catch (error) {
    const requireEnd = (): void => {
      throw error;
    };
    return { first, bookings, requireEnd };
  }
}

/** All the bookings of a period, as a step towards comparing them with others. */
export function readAll(bank: Bank, walk: () => Promise<History>): Promise<Booking[]> {
  return bank.kit.setup("bg.transactions.booked", async () => {
    const { bookings = skip("The bank does not report transactions in JSON."), requireEnd } = await walk();
    requireEnd();
    return bookings;
  });
}

export function historyOf(bank: Bank, account: Account): Promise<History> {
  return bank.kit.once(`history of ${account.path.split("/")[1] ?? ""} ${account.name}`, () =>
    walkPages(bank, account, closedPeriod(bank)),
  );
}

/** The whole history of an account, for checks that compare something with it. */
export async function bookingsOf(bank: Bank, account: Account): Promise<Booking[]> {
  const bookings = await readAll(bank, () => historyOf(bank, account));
  if (bookings.length === 0) skip("The test account has no transactions in the last 85 days.");
  return bookings;
}

/** The bookings of `all` that `some` lacks, counting equal ones. */
export function missingFrom(some: readonly Booking[], all: readonly Booking[]): Booking[] {
  const counts = new Map<string, number>();
  for (const { key } of some) counts.set(key, (counts.get(key) ?? 0) + 1);
  return all.filter(({ key }) => {
    const left = counts.get(key) ?? 0;
    counts.set(key, left - 1);
    return left <= 0;
  });
}
