import { createContext, Script } from "node:vm";

/** Undefined where the pattern is unreadable, or backtracks for too long to tell. */
export type PatternTest = (text: string) => boolean | undefined;

const TIME_LIMIT_MS = 250;

/** A repeated group, or several open-ended repeats, can backtrack for ever. */
const MAY_BACKTRACK = /\)[*+{]|(?:[*+]|,\})(?:.*?(?:[*+]|,\})){2}/;

const tests = new Map<string, PatternTest>();
let guard: { script: Script; context: object } | undefined;

export function needsUnicode(pattern: string): boolean {
  return /\\[pPu]\{/.test(pattern);
}

function withTimeLimit(regex: RegExp): PatternTest {
  let tooSlow = false;
  return (text) => {
    if (tooSlow) return undefined;
    guard ??= { script: new Script("regex.test(text)"), context: createContext({}) };
    try {
      const context = Object.assign(guard.context, { regex, text });
      return guard.script.runInContext(context, { timeout: TIME_LIMIT_MS }) as boolean;
    } catch {
      tooSlow = true;
      return undefined;
    }
  };
}

function compile(pattern: string): PatternTest {
  try {
    const regex = new RegExp(pattern, needsUnicode(pattern) ? "u" : "");
    return MAY_BACKTRACK.test(pattern) ? withTimeLimit(regex) : (text) => regex.test(text);
  } catch {
    return () => undefined;
  }
}

/** Searches anywhere in the text, as JSON Schema does. */
export function patternTest(pattern: string): PatternTest {
  const test = tests.get(pattern) ?? compile(pattern);
  tests.set(pattern, test);
  return test;
}

/** Matches the whole text, as most contracts mean their patterns. */
export function wholePatternTest(pattern: string): PatternTest {
  return patternTest(`^(?:${pattern})$`);
}
