import { InputError } from "./errors.js";
import { measureJson } from "./json.js";
import { LIMITS } from "./limits.js";
import { placeAt } from "./text-file.js";

/** Parses a file's JSON, with comments and trailing commas allowed. An error names the line and column. */
export async function parseJsonFile(file: string, text: string): Promise<unknown> {
  if (text.trim() === "") throw new InputError(`${file}: the file is empty`);
  refuseDeepNesting(file, text);
  try {
    return JSON.parse(text);
  } catch {
    return JSON.parse(await toStrictJson(file, text));
  }
}

export function refuseDeepNesting(file: string, text: string): void {
  if (measureJson(text).depth > LIMITS.nesting) {
    throw new InputError(`${file}: nested deeper than the limit of ${LIMITS.nesting} levels`);
  }
}

/** Blanks out comments and trailing commas, so that every other character keeps its place. */
export async function toStrictJson(file: string, text: string): Promise<string> {
  const { visit, printParseErrorCode } = await import("jsonc-parser");
  const blanks: [offset: number, length: number][] = [];
  let comma: number | undefined;
  const closed = (): void => {
    if (comma !== undefined) blanks.push([comma, 1]);
    comma = undefined;
  };
  const continued = (): void => (comma = undefined);
  visit(
    text,
    {
      onComment: (offset, length) => blanks.push([offset, length]),
      onSeparator: (char, offset) => (comma = char === "," ? offset : undefined),
      onObjectEnd: closed,
      onArrayEnd: closed,
      onLiteralValue: continued,
      onObjectBegin: continued,
      onArrayBegin: continued,
      onError(code, offset) {
        const cause = printParseErrorCode(code).replace(/(?<=.)[A-Z]/g, " $&");
        const cut = offset >= text.trimEnd().length || cause.includes("End Of") ? "; the file may be cut short" : "";
        throw new InputError(`${file}:${placeAt(text, offset)}: not valid JSON (${cause.toLowerCase()}${cut})`);
      },
    },
    { allowTrailingComma: true },
  );
  let strict = "";
  for (const [offset, length] of blanks.sort(([a], [b]) => a - b)) {
    strict += text.slice(strict.length, offset) + text.slice(offset, offset + length).replace(/[^\n]/g, " ");
  }
  return strict + text.slice(strict.length);
}
