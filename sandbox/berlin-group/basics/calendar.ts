const HOUR_MS = 3_600_000;
const DAY_MS = 24 * HOUR_MS;

export const TIME_ZONE = "Europe/Berlin";

// Sweden writes dates as ISO does.
const LOCAL_DATE = new Intl.DateTimeFormat("sv", { timeZone: TIME_ZONE });
let latest = { hour: NaN, date: "" };

/** The bank's date at this time. Dates are ISO strings, which sort as dates do. */
export function localDate(time: Date): string {
  const hour = Math.floor(time.getTime() / HOUR_MS);
  if (hour !== latest.hour) latest = { hour, date: LOCAL_DATE.format(time) };
  return latest.date;
}

const dateOf = (time: Date): string => time.toISOString().slice(0, 10);
export const dayNumber = (date: string): number => Date.parse(date) / DAY_MS;
export const addDays = (date: string, days: number): string => dateOf(new Date(Date.parse(date) + days * DAY_MS));

/** Whether a date in the form YYYY-MM-DD is in the calendar. */
export function exists(date: string): boolean {
  const time = new Date(date);
  return !Number.isNaN(time.getTime()) && dateOf(time) === date;
}
