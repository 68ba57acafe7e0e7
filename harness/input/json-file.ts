import { InputError } from "./errors.js";
import { measureJson } from "./json.js";
import { LIMITS } from "./limits.js";
import { refusePastedText } from "./pasted.js";
import { placeAt } from "./text-file.js";

/** Parses a file's JSON, with comments and trailing commas allowed. An error names the line and column. */
export async function parseJsonFile(file: string, text: string): Promise<unknown> {
  if (text.trim() === "") throw new InputError(`${file}: the file is empty`);
  try {
    // Comments can mislead the measure either way; the slower reading below is not misled.
    if (measureJson(text).depth <= LIMITS.nesting) return JSON.parse(text);
  } catch {
    if (text.trimStart().startsWith("```")) refusePastedText(file, text);
  }
  return JSON.parse(await toStrictJson(file, text));
}

export function tooDeep(file: string): InputError {
  return new InputError(`${file}: nested deeper than the limit of ${LIMITS.nesting} levels`);
}

/** Blanks out comments and trailing commas, so that every other character keeps its place. */
export async function toStrictJson(file: string, text: string): Promise<string> {
  const { visit, printParseErrorCode } = await import("jsonc-parser");
  const blanks: [offset: number, length: number][] = [];
  let comma: number | undefined;
  let depth = 0;
  const opened = (): void => {
    if ((depth += 1) > LIMITS.nesting) throw tooDeep(file);
    comma = undefined;
  };
  const closed = (): void => {
    depth -= 1;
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
      onObjectBegin: opened,
      onArrayBegin: opened,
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
