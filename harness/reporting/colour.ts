import type { Status, Verdict } from "../runner/results.js";

export interface Output {
  isTTY?: boolean;
  columns?: number;
  write(text: string): unknown;
}

const CODES = { bold: "1", dim: "2", red: "1;31", green: "1;32", yellow: "1;33", magenta: "1;35", cyan: "1;36" };

export type Style = keyof typeof CODES;
export type Paint = (style: Style, text: string) => string;

export const STYLES: Record<Status | Verdict, Style> = {
  passed: "green",
  failed: "red",
  warned: "yellow",
  waived: "cyan",
  blocked: "magenta",
  "not-applicable": "dim",
  error: "red",
  conformant: "green",
  nonconformant: "red",
  incomplete: "magenta",
};

/** As in Node itself, FORCE_COLOR wins over NO_COLOR. */
export function usesColour(stream: Pick<Output, "isTTY">, env = process.env): boolean {
  if (env.FORCE_COLOR) return !["0", "false"].includes(env.FORCE_COLOR);
  return !env.NO_COLOR && stream.isTTY === true && env.TERM !== "dumb";
}

export function painter(colour = false): Paint {
  return (style, text) => (colour ? `\x1b[${CODES[style]}m${text}\x1b[0m` : text);
}
