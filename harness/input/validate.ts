import type { z } from "zod";
import { InputError } from "./errors.js";
import { isObject } from "./json.js";
import type { SettingPath } from "./settings-file.js";
import { didYouMean } from "./suggest.js";

const MAX_LISTED = 10;
const TYPE_NAMES: Record<string, string> = {
  string: "text",
  int: "a whole number",
  number: "a number",
  boolean: "true or false",
  array: "a list",
  object: "a group of settings",
  record: "a group of settings",
};

/** Checks settings against their schema. The error lists each fault with its place, and never quotes a free value. */
export function validateSettings<T>(schema: z.ZodType<T>, data: unknown, placeOf: (path: SettingPath) => string): T {
  // Settings are read once, so a parser that zod compiled for them would not pay.
  const parsed = schema.safeParse(data, { error: describe, reportInput: true, jitless: true });
  if (parsed.success) return parsed.data;
  const lines = parsed.error.issues.flatMap((issue) =>
    issue.code === "unrecognized_keys"
      ? issue.message.split("\n").map((line, at) => `${placeOf([...issue.path, issue.keys[at] ?? ""])}: ${line}`)
      : `${placeOf(issue.path)}: ${settingName(issue.path)} ${issue.message}`,
  );
  const more = lines.length > MAX_LISTED ? [`... and ${lines.length - MAX_LISTED} more`] : [];
  throw new InputError([...lines.slice(0, MAX_LISTED), ...more].join("\n"));
}

export function settingName(path: SettingPath): string {
  const parts = path.map((key) => (typeof key === "number" ? `[${key}]` : `.${String(key)}`));
  return parts.join("").replace(/^\./, "") || "the file";
}

function describe(issue: z.core.$ZodRawIssue): string | undefined {
  switch (issue.code) {
    case "unrecognized_keys": {
      const shape: unknown = (issue.inst as Partial<z.ZodObject> | undefined)?.shape;
      const known = isObject(shape) ? Object.keys(shape) : [];
      return issue.keys.map((key) => `unknown setting ${JSON.stringify(key)}.${didYouMean(key, known)}`).join("\n");
    }
    case "invalid_type":
      return issue.input === undefined ? "is missing" : `must be ${TYPE_NAMES[issue.expected] ?? issue.expected}`;
    case "invalid_value": {
      const values = issue.values.map(String);
      if (typeof issue.input === "string" && values.includes(issue.input)) return "must be written without quotes";
      const hint = typeof issue.input === "string" ? didYouMean(issue.input, values) : "";
      return `must be one of ${values.join(", ")}.${hint}`;
    }
    case "too_small":
      if (issue.origin === "string") return "is empty";
      if (issue.origin === "array")
        return `needs at least ${issue.minimum} ${issue.minimum === 1 ? "entry" : "entries"}`;
      return `must be ${issue.inclusive ? "at least" : "more than"} ${issue.minimum}`;
    case "too_big":
      return `must be at most ${issue.maximum}`;
    case "invalid_union":
      return "has none of the forms that this setting takes";
    case "invalid_key":
      return "is not a valid name here";
    default:
      return undefined;
  }
}
