import fc from "fast-check";
import type { Variants } from "./variants.js";

const DAY_MS = 86_400_000;

/** Days kept between today and a past or future date, so that neither changes sides when a run crosses midnight. */
const MARGIN = 2;

const FIXED_CLOSING_DAYS = ["01-01", "05-01", "12-25", "12-26"];

export interface Period {
  start: string;
  end: string;
}

/** The calendar date at the bank. `timeZone` is an IANA name. */
export function bankToday(now: Date, timeZone: string): string {
  if (timeZone === "UTC") return now.toISOString().slice(0, 10);
  const format = new Intl.DateTimeFormat("en", { timeZone, year: "numeric", month: "2-digit", day: "2-digit" });
  const parts = new Map(format.formatToParts(now).map(({ type, value }) => [type, value]));
  return [parts.get("year"), parts.get("month"), parts.get("day")].join("-");
}

export function addDays(date: string, days: number): string {
  return new Date(Date.parse(date) + days * DAY_MS).toISOString().slice(0, 10);
}

/** Lichtenberg's form of Gauss's rule. */
function easterSunday(year: number): string {
  const century = Math.floor(year / 100);
  const solar = Math.floor((3 * century + 3) / 4);
  const golden = year % 19;
  const moon = (19 * golden + 15 + solar - Math.floor((8 * century + 13) / 25)) % 30;
  const fullMoon = 21 + moon - Math.floor((moon + Math.floor(golden / 11)) / 29);
  const firstSunday = 7 - ((year + Math.floor(year / 4) + 2 - solar) % 7);
  return addDays(`${year}-03-01`, fullMoon + 6 - ((fullMoon - firstSunday) % 7));
}

/** Whether the euro area's TARGET system settles on that date. */
export function isTargetDay(date: string): boolean {
  const day = new Date(date);
  if (day.getUTCDay() % 6 === 0 || FIXED_CLOSING_DAYS.includes(date.slice(5))) return false;
  const afterEaster = (day.getTime() - Date.parse(easterSunday(day.getUTCFullYear()))) / DAY_MS;
  return afterEaster !== -2 && afterEaster !== 1;
}

/** The first TARGET day after `date`. */
export function nextTargetDay(date: string): string {
  const next = addDays(date, 1);
  return isTargetDay(next) ? next : nextTargetDay(next);
}

/** The dates from the margin up to `within` days away, nearest first. */
function daysFrom(today: string, direction: 1 | -1, within: number): string[] {
  return Array.from({ length: within - MARGIN + 1 }, (_, at) => addDays(today, direction * (at + MARGIN)));
}

function oneOf(dates: string[]): fc.Arbitrary<string> {
  if (dates.length === 0) throw new RangeError("No such date lies within that many days");
  return fc.constantFrom(...dates);
}

/** A TARGET day, so that lying in the past is its only fault. */
export function pastDate(today: string, { within = 30 } = {}): fc.Arbitrary<string> {
  return oneOf(daysFrom(today, -1, within).filter(isTargetDay));
}

/** A TARGET day at most `within` days ahead. */
export function futureDate(today: string, { within = 30 } = {}): fc.Arbitrary<string> {
  return oneOf(daysFrom(today, 1, within).filter(isTargetDay));
}

/** A weekend or TARGET holiday at most `within` days ahead. */
export function targetClosingDay(today: string, { within = 30 } = {}): fc.Arbitrary<string> {
  return oneOf(daysFrom(today, 1, within).filter((date) => !isTargetDay(date)));
}

function isLeapYear(year: number): boolean {
  return new Date(Date.UTC(year, 1, 29)).getUTCMonth() === 1;
}

/** The next date that ends in `monthAndDay`, whether or not the calendar has it. */
function next(today: string, monthAndDay: string, suits: (year: number) => boolean = () => true): string {
  const earliest = addDays(today, MARGIN);
  let year = Number(earliest.slice(0, 4));
  while (`${year}-${monthAndDay}` < earliest || !suits(year)) year += 1;
  return `${year}-${monthAndDay}`;
}

/** The next 29 February. It may be years ahead, and need not be a TARGET day. */
export function leapDay(today: string): fc.Arbitrary<string> {
  return fc.constant(next(today, "02-29", isLeapYear));
}

/** Impossible days and wrong formats. Read leniently, each lies in the future. */
export function dateDefects(today: string): Variants<string> {
  const rewritten = (replacement: string): fc.Arbitrary<string> =>
    futureDate(today).map((date) => date.replace(/(\d+)-(\d+)-(\d+)/, replacement));
  return {
    "february-30": fc.constant(next(today, "02-30")),
    "february-29-of-common-year": fc.constant(next(today, "02-29", (year) => !isLeapYear(year))),
    "day-31-of-short-month": oneOf(["04-31", "06-31", "09-31", "11-31"].map((day) => next(today, day)).sort()),
    "month-13": fc.constant(next(today, "13-15")),
    "day-first": rewritten("$3.$2.$1"),
    slashes: rewritten("$1/$2/$3"),
    "no-separators": rewritten("$1$2$3"),
    "with-time": rewritten("$&T12:00:00Z"),
    unpadded: futureDate(today, { within: 45 })
      .filter((date) => date.includes("-0"))
      .map((date) => date.replaceAll("-0", "-")),
    "not-a-date": fc.constantFrom("tomorrow", "YYYY-MM-DD"),
  };
}

/** Two future TARGET days. */
export function period(today: string, order: "ascending" | "equal" | "descending"): fc.Arbitrary<Period> {
  if (order === "equal") return futureDate(today).map((date) => ({ start: date, end: date }));
  // Over a year apart, so that a schedule of any frequency falls due more than once.
  return fc.tuple(futureDate(today), fc.integer({ min: 370, max: 400 })).map(([earlier, days]) => {
    const later = nextTargetDay(addDays(earlier, days));
    return order === "ascending" ? { start: earlier, end: later } : { start: later, end: earlier };
  });
}
