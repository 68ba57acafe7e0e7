import { z } from "zod";
import { isObject, type JsonObject, textAt, valueAt } from "../input/json.js";

const WIDTH = 116;
const VARIABLE = /\$\{\w+(?::-[^}]*)?\}/g;

export interface Draft {
  set: JsonObject;
  /** Written as comments, where `set` does not have them. */
  suggested: JsonObject;
  /** By dotted path. A setting without one gets its description from the schema. */
  notes: Record<string, string | undefined>;
}

/** Stands for `${NAME}`. Any other text is written so that it is read back as it is. */
export function env(name: string): () => string {
  const variable = name.replace(/([a-z])([A-Z])/g, "$1_$2").replace(/[^A-Za-z\d]+/g, "_");
  return () => `\${${variable.toUpperCase()}}`;
}

/** @param last The top-level group that comes at the end. */
export function draftYaml({ set, suggested, notes }: Draft, schema: z.ZodType, last: string): string {
  const linesOf = (active: unknown, optional: unknown, about: unknown, path: string[]): string[] => {
    const [on, off] = [membersOf(active), membersOf(optional)];
    const keys = [...new Set([...on.keys(), ...off.keys()])];
    const indent = "  ".repeat(path.length);
    return keys
      .sort((a, b) => (path.length > 0 ? 0 : Number(a === last) - Number(b === last)))
      .flatMap((key) => {
        const value = on.get(key) ?? off.get(key);
        const own = membersOf(valueAt(about, "/properties")).get(key);
        const place = [...path, key].join(".");
        const note = (Object.hasOwn(notes, place) ? notes[place] : undefined) ?? sentence(textAt(own, "/description"));
        const start = `${indent}${on.has(key) ? "" : "# "}${scalar(key)}:`;
        return [
          ...(path.length === 0 || (path.length === 1 && path[0] === last && isObject(value)) ? [""] : []),
          ...note.split("\n").flatMap((line) => commentLines(line, indent, WIDTH)),
          ...(isObject(value)
            ? [start, ...linesOf(on.get(key), off.get(key), own, [...path, key])]
            : [`${start} ${inline(value)}`]),
        ];
      });
  };
  const about = z.toJSONSchema(schema, { unrepresentable: "any" });
  return `${linesOf(set, suggested, about, []).join("\n").trim().replaceAll(":\n\n", ":\n")}\n`;
}

/** Without those that are undefined, and without groups that hold nothing. */
function membersOf(group: unknown): Map<string, unknown> {
  const isGiven = (value: unknown): boolean =>
    isObject(value) ? Object.values(value).some(isGiven) : value !== undefined;
  return new Map(Object.entries(isObject(group) ? group : {}).filter(([, value]) => isGiven(value)));
}

function sentence(description = ""): string {
  return description.replace(/[^.]$/, "$&.");
}

export function commentLines(text: string, indent: string, width: number): string[] {
  const lines: string[] = [];
  let line = "#";
  for (const word of text === "" ? [] : text.replace(/[\p{C}\p{Zl}\p{Zp}]/gu, " ").split(" ")) {
    if (line !== "#" && indent.length + line.length + word.length >= width) [line] = ["#", lines.push(line)];
    line += ` ${word}`;
  }
  return [...lines, ...(line === "#" ? [] : [line])].map((one) => indent + one);
}

function inline(value: unknown): string {
  if (typeof value === "function") return (value as ReturnType<typeof env>)();
  if (typeof value === "string") return scalar(value.replace(VARIABLE, "$$$&"));
  if (Array.isArray(value)) return `[${value.map(inline).join(", ")}]`;
  if (!isObject(value)) return String(value);
  return `{ ${[...membersOf(value)].map(([key, member]) => `${scalar(key)}: ${inline(member)}`).join(", ")} }`;
}

/** Only text that YAML cannot take for anything else goes without quotes. */
function scalar(text: string): string {
  const isPlain =
    /^([A-Za-z/]|\.\.?\/)([\w./:-]*[\w/])?$/.test(text) && !/^(true|false|null|yes|no|on|off|y|n)$/i.test(text);
  const escaped = (char: string): string => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return isPlain ? text : JSON.stringify(text).replace(/[^ -~\p{L}]/gu, (char) => char.split("").map(escaped).join(""));
}
