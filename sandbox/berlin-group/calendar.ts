const DAY_MS = 86_400_000;

/** The bank keeps UTC. Dates are ISO strings, which sort as dates do. */
export const dateOf = (time: Date): string => time.toISOString().slice(0, 10);
export const dayNumber = (date: string): number => Date.parse(date) / DAY_MS;
export const addDays = (date: string, days: number): string => dateOf(new Date(Date.parse(date) + days * DAY_MS));

/** Whether a date in the form YYYY-MM-DD is in the calendar. */
export function exists(date: string): boolean {
  const time = new Date(date);
  return !Number.isNaN(time.getTime()) && dateOf(time) === date;
}
