import { valueAt } from "../../../harness/input/json.js";
import { block } from "../../../harness/runner/expect.js";
import type { Exchange } from "../../../harness/transport/exchange.js";
import { changesBetween } from "../client/draft.js";

/** A time that moves on by less is taken for the server's clock. */
const CLOCK_DRIFT_MS = 60_000;

function timeOf(value: unknown): number {
  if (typeof value === "string") return /\d\d:\d\d/.test(value) ? Date.parse(value) : NaN;
  // Seconds or milliseconds since 1970.
  if (typeof value !== "number" || value < 1e9) return NaN;
  return value < 1e11 ? value * 1000 : value;
}

function placesThatDiffer({ response: a }: Exchange, { response: b }: Exchange): string[] {
  return [...changesBetween(a.json, b.json), ...changesBetween(b.json, a.json)].map(({ pointer }) => pointer);
}

/** Whether the last of three reads differs in more than the clock, and what differed between the first two as well. */
export function showsNewState(first: Exchange, before: Exchange, after: Exchange): boolean {
  if (after.response.text === before.response.text) return false;
  if (before.response.json === undefined || after.response.json === undefined) {
    if (first.response.text === before.response.text) return true;
    block("Each read of a resource gives another text, so a new state cannot be told.");
  }
  const restless = new Set(placesThatDiffer(first, before));
  const isClock = (pointer: string): boolean => {
    const [then, now] = [valueAt(before.response.json, pointer), valueAt(after.response.json, pointer)];
    return Math.abs(timeOf(now) - timeOf(then)) < CLOCK_DRIFT_MS;
  };
  return placesThatDiffer(before, after).some((pointer) => !restless.has(pointer) && !isClock(pointer));
}
