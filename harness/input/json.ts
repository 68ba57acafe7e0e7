export type JsonObject = Record<string, unknown>;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Rules ask every exchange for the same few pointers. */
const parsedPointers = new Map<string, readonly string[]>();
const MOST_PARSED_POINTERS = 2000;

function keysOf(pointer: string): readonly string[] {
  let keys = parsedPointers.get(pointer);
  if (!keys) {
    if (parsedPointers.size >= MOST_PARSED_POINTERS) parsedPointers.clear();
    parsedPointers.set(pointer, (keys = pointerKeys(pointer)));
  }
  return keys;
}

/** The value at a JSON pointer such as `/_links/self/href`, or undefined where the way ends early. */
export function valueAt(root: unknown, pointer: string): unknown {
  let value = root;
  for (const key of keysOf(pointer)) {
    if (typeof value !== "object" || value === null || !Object.hasOwn(value, key)) return undefined;
    value = (value as JsonObject)[key];
  }
  return value;
}

export function textAt(root: unknown, pointer: string): string | undefined {
  const value = valueAt(root, pointer);
  return typeof value === "string" ? value : undefined;
}

export function listAt(root: unknown, pointer: string): unknown[] {
  const value = valueAt(root, pointer);
  return Array.isArray(value) ? value : [];
}

export function pointerKeys(pointer: string): string[] {
  const keys = pointer.split("/").slice(1);
  return pointer.includes("~") ? keys.map((key) => key.replaceAll("~1", "/").replaceAll("~0", "~")) : keys;
}

export function pointerTo(parent: string, key: string | number): string {
  return `${parent}/${typeof key === "number" ? key : key.replaceAll("~", "~0").replaceAll("/", "~1")}`;
}

export interface JsonShape {
  depth: number;
  /** Members of all objects together, repeated keys included. */
  members: number;
}

/** Measures JSON text without recursion, so that hostile nesting is refused before anything walks it. */
export function measureJson(text: string): JsonShape {
  let level = 0;
  let depth = 0;
  let members = 0;
  for (let at = 0; at < text.length; at += 1) {
    const char = text.charCodeAt(at);
    if (char === 0x22) at = endOfString(text, at);
    else if (char === 0x3a) members += 1;
    else if (char === 0x7b || char === 0x5b) depth = Math.max(depth, (level += 1));
    else if (char === 0x7d || char === 0x5d) level -= 1;
  }
  return { depth, members };
}

/** The place of the closing quote, or the length of a text that has none. */
export function endOfString(text: string, opening: number): number {
  for (let at = text.indexOf('"', opening + 1); at !== -1; at = text.indexOf('"', at + 1)) {
    let backslashes = 0;
    while (text.charCodeAt(at - 1 - backslashes) === 0x5c) backslashes += 1;
    if (backslashes % 2 === 0) return at;
  }
  return text.length;
}
