import { endOfString } from "../input/json.js";
import type { Span } from "./escapes.js";

/** A string with its quotes, or a number, in JSON text. */
export interface Scalar extends Span {
  kind: "name" | "string" | "number";
}

const TOKEN = /["[\]{}]|-?\d[\d.eE+-]*|true|false|null/g;
const COLON = /\s*:/y;

/** The scalars of the one JSON value that starts at `from`. Text that is cut short gives those that it has. */
export function* scalarsOf(text: string, from = 0): Generator<Scalar, undefined> {
  let [at, depth] = [from, 0];
  do {
    TOKEN.lastIndex = at;
    const match = TOKEN.exec(text);
    if (!match) return;
    const { 0: token, index: start } = match;
    at = token === '"' ? Math.min(text.length, endOfString(text, start) + 1) : start + token.length;
    COLON.lastIndex = at;
    if (token === '"') yield { start, end: at, kind: depth > 0 && COLON.test(text) ? "name" : "string" };
    else if (token === "{" || token === "[") depth += 1;
    else if (token === "}" || token === "]") depth -= 1;
    else if (/\d/.test(token)) yield { start, end: at, kind: "number" };
  } while (depth > 0);
}

export function isJsonText(text: string): boolean {
  if (!/^\s*[[{"\d]/.test(text)) return false;
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** A string's content or a number's digits. */
export function contentOf(text: string, { start, end, kind }: Scalar): string {
  const written = text.slice(start, end);
  if (kind === "number") return written;
  try {
    return written.includes("\\") ? (JSON.parse(written) as string) : written.replace(/^"|"$/g, "");
  } catch {
    return written.replace(/^"|"$/g, "");
  }
}
