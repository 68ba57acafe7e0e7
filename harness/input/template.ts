import { InputError } from "./errors.js";
import { isObject } from "./json.js";
import { didYouMean } from "./suggest.js";

const PLACEHOLDER = /\{\{\s*([\w.-]+)\s*\}\}/g;

export type Variables = Record<string, string>;

/** Replaces each `{{name}}`. What a value holds is never read as a template again. */
export function fillText(template: string, variables: Variables, encode = (value: string): string => value): string {
  return template.replace(PLACEHOLDER, (_, name: string) => {
    const value = Object.hasOwn(variables, name) ? variables[name] : undefined;
    if (value !== undefined) return encode(value);
    const known = Object.keys(variables);
    throw new InputError(
      `The target uses {{${name}}}, but the variables here are ${known.join(", ")}.${didYouMean(name, known)}`,
    );
  });
}

/** A variable at the very start is a URL itself; the others are encoded, so that they cannot change the address. */
export function fillUrl(template: string, variables: Variables): string {
  const [, start = "", rest = ""] = /^(\{\{[^}]*\}\})?(.*)$/s.exec(template) ?? [];
  return (
    fillText(start, variables) + fillText(rest, variables, (value) => encodeURIComponent(Buffer.from(value).toString()))
  );
}

export function fillJson(template: unknown, variables: Variables): unknown {
  if (typeof template === "string") return fillText(template, variables);
  if (Array.isArray(template)) return template.map((item) => fillJson(item, variables));
  if (!isObject(template) || "isLosslessNumber" in template) return template;
  return Object.fromEntries(Object.entries(template).map(([key, value]) => [key, fillJson(value, variables)]));
}
