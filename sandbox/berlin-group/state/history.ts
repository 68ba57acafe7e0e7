import type { JsonObject } from "../../definition.js";
import { addDays, dayNumber } from "../basics/calendar.js";
import { type Account, money } from "./accounts.js";

export interface Entry {
  reference: string;
  date: string;
  /** Negative for a debit. */
  amount: string;
  party: (typeof PARTIES)[number];
}

const HISTORY_DAYS = 120;

export const PARTIES = [
  { name: "Corner Grocery", iban: "DE89370400440532013000", text: "Groceries", sign: -1 },
  { name: "City Transit", iban: "NL91ABNA0417164300", text: "Travel pass", sign: -1 },
  { name: "Example Works Ltd", iban: "FR1420041010050500013M02606", text: "Wages", sign: 1 },
  { name: "Northern Power", iban: "AT611904300234573201", text: "Electricity", sign: -1 },
  { name: "Online Books", iban: "BE68539007547034", text: "Refund", sign: 1 },
] as const;

// An entry follows from its account and day alone, so that the past does not change at midnight.
function entryOf(account: Account, date: string, slot: number): Entry {
  const seed = dayNumber(date) * 7 + slot * 3 + parseInt(account.id.slice(0, 3), 16);
  const party = PARTIES[seed % PARTIES.length] ?? PARTIES[0];
  const cents = 199 + ((seed * 7919) % 9000);
  const reference = `${account.id.slice(0, 6)}-${date.replaceAll("-", "")}-${slot}`;
  return { reference, date, party, amount: money(account, `${party.sign * cents}e-2`).amount };
}

const latest = new WeakMap<Account, { today: string; entries: Entry[] }>();

/** Oldest first: one entry a day up to today, a second on every third day, and none on Sundays. */
export function bookedEntries(account: Account, today: string): Entry[] {
  const known = latest.get(account);
  if (known?.today === today) return known.entries;
  const dates = Array.from({ length: HISTORY_DAYS + 1 }, (_, index) => addDays(today, index - HISTORY_DAYS));
  const entries = dates
    .filter((date) => new Date(date).getUTCDay() !== 0)
    .flatMap((date) => (dayNumber(date) % 3 === 0 ? [1, 2] : [1]).map((slot) => entryOf(account, date, slot)));
  latest.set(account, { today, entries });
  return entries;
}

export function pendingEntries(account: Account, today: string): Entry[] {
  return [8, 9].map((slot) => entryOf(account, today, slot));
}

export function standingOrders(account: Account): JsonObject[] {
  const { name, iban, text } = PARTIES[3];
  const standingOrderDetails = {
    startDate: "2024-01-01",
    frequency: "Monthly",
    executionRule: "following",
    dayOfExecution: "1",
  };
  return [
    {
      transactionAmount: money(account, "-85"),
      creditorName: name,
      creditorAccount: { iban },
      remittanceInformationUnstructured: text,
      additionalInformationStructured: { standingOrderDetails },
    },
  ];
}
