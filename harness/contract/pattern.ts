import { createContext, Script, type Context } from "node:vm";

/** Steps of backtracking that take a few milliseconds at most. */
const HARMLESS_STEPS = 5e6;
const SLOW_CALL_MS = 50;
const BUDGET_MS = 1000;

/** One escape, character class, group opening, quantifier or character. */
const TOKEN = /\\[pPu]\{\w+\}|\\.|\[(?:\\.|[^\]\\])*\]|\((?:\?<?[:=!])?|(?:[*+?]|\{\d+(?:,\d*)?\})\??|./gs;

/** Undefined for a pattern that JavaScript cannot read, or would misread, as it would Java's `\p{Alnum}` or `\A`. */
export function compilePattern(source: string): RegExp | undefined {
  for (const flags of /(?<!\\)\\(?:[pP]\{|[AzZQ])/.test(source) ? ["u"] : ["u", ""]) {
    try {
      return new RegExp(source, flags);
    } catch {
      // Unicode mode forbids needless escapes, which published files are full of.
    }
  }
  return undefined;
}

/** A pattern with an anchor at either end was written by someone who knew of anchors. */
export function isUnanchored(source: string): boolean {
  return !(source.match(TOKEN) ?? []).some((token) => token === "^" || token === "$");
}

export function anchored(source: string): string {
  if (!isUnanchored(source)) return source;
  return source.includes("|") ? `^(?:${source})$` : `^${source}$`;
}

/** The longest text on which a pattern cannot backtrack for long, by a pessimistic count of its choices. */
export function harmlessLength(source: string): number {
  const widths: number[] = source.startsWith("^") && !source.includes("|") ? [] : [Infinity];
  const groupStarts: number[] = [];
  let branches = 1;
  let choices = 0;
  let afterGroupWithChoice = false;
  for (const token of source.match(TOKEN) ?? []) {
    const [min, max] = boundsOf(token) ?? [1, 1];
    if (/^\\[1-9k]/.test(token) || (afterGroupWithChoice && max > 1) || min > 10_000) return -1;
    if (max > min) widths.push(max - min + 1);
    if (token === "|") branches *= 2;
    if (max > min || token === "|") choices += 1;
    if (token.startsWith("(")) groupStarts.push(choices);
    afterGroupWithChoice = token === ")" && groupStarts.pop() !== choices;
  }
  const steps = (length: number): number => widths.reduce((all, width) => all * Math.min(width, length + 1), branches);
  return [1e6, 1e4, 1000, 140, 70, 36, 16, 8].find((length) => steps(length) <= HARMLESS_STEPS) ?? -1;
}

function boundsOf(token: string): [min: number, max: number] | undefined {
  if (token.startsWith("*")) return [0, Infinity];
  if (token.startsWith("+")) return [1, Infinity];
  if (token.startsWith("?")) return [0, 1];
  const [, min, comma, max] = /^\{(\d+)(,?)(\d*)\}/.exec(token) ?? [];
  if (min === undefined) return undefined;
  return [Number(min), comma ? Number(max || Infinity) : Number(min)];
}

/** Not the clock, so that a busy machine does not make a pattern look slow. */
function processorMs(): number {
  return process.cpuUsage().user / 1000;
}

let sandbox: { context: Context; script: Script } | undefined;

/**
 * A pattern that cannot hang: a risky match runs under a time limit. Once the pattern has used up its time,
 * `onGivenUp` is called and it accepts whatever it cannot judge quickly.
 */
export function guardedPattern(source: string, onGivenUp?: () => void): { test(text: string): boolean } {
  const pattern = compilePattern(source) ?? /(?:)/;
  const harmless = harmlessLength(source);
  let spent = 0;
  const test = (text: string): boolean => {
    if (text.length <= harmless) return pattern.test(text);
    if (spent >= BUDGET_MS) return true;
    sandbox ??= { context: createContext({}), script: new Script("pattern.test(text)") };
    const start = processorMs();
    try {
      return (
        sandbox.script.runInContext(Object.assign(sandbox.context, { pattern, text }), { timeout: BUDGET_MS }) === true
      );
    } catch {
      spent = BUDGET_MS;
      return true;
    } finally {
      const elapsed = processorMs() - start;
      if (elapsed > SLOW_CALL_MS) spent += elapsed;
      if (spent >= BUDGET_MS) onGivenUp?.();
    }
  };
  // Ajv tells patterns apart by their text.
  return Object.assign({ test }, { toString: () => source });
}
