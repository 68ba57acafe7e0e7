import fc from "fast-check";
import { anchored, compilePattern, guardedPattern } from "../pattern.js";
import type { Direction } from "../types.js";
import { admits, boundOf, listed, textsOf, type Shape } from "./shape.js";

export interface Change {
  /** False for a change that breaks only a client that relied on more than the contract promised. */
  breaks: boolean;
  rule: string;
  /** Follows the name of the value, as in "is now mandatory". */
  text: string;
}

const BOUNDS: [keyword: string, type: string, exclusive?: string][] = [
  ["maxLength", "string"],
  ["minLength", "string"],
  ["maxItems", "array"],
  ["minItems", "array"],
  ["maxProperties", "object"],
  ["minProperties", "object"],
  ["maximum", "integer", "exclusiveMaximum"],
  ["minimum", "integer", "exclusiveMinimum"],
];
/** Formats that only say how a value is stored or shown. */
const HINT_FORMATS = ["int64", "double", "float", "password", "binary"];

/**
 * What the `sender`'s shape allows and the `receiver`'s refuses, members aside. A request is sent under the old
 * contract and received under the new; a response is the other way round.
 */
export function valueChanges(sender: Shape, receiver: Shape, direction: Direction): Change[] {
  const changed = (rule: string, sent: string, received: string, breaks = true): Change => {
    const [before, after] = direction === "request" ? [sent, received] : [received, sent];
    return { breaks, rule, text: `changed its ${rule} from ${before} to ${after}` };
  };
  const types = sender.types ?? impliedTypes(sender);
  if (receiver.types && !types?.every((type) => admits(receiver.types, type))) {
    return [changed("type", types?.join(" or ") ?? "any", receiver.types.join(" or "))];
  }
  const changes: Change[] = [];
  if (receiver.codes) changes.push(changed("code list", "none", listed(receiver.codes)));
  for (const [keyword, type, exclusive] of BOUNDS) {
    if (!admits(types, type)) continue;
    const [sent, received] = [limitOf(sender, keyword, exclusive), limitOf(receiver, keyword, exclusive)];
    if (received.room < sent.room) changes.push(changed(keyword, sent.text, received.text));
  }
  for (const format of textsOf(receiver, "format")) {
    if (HINT_FORMATS.includes(format) || textsOf(sender, "format").includes(format)) continue;
    changes.push(changed("format", textsOf(sender, "format")[0] ?? "none", format));
  }
  for (const pattern of admits(types, "string") ? textsOf(receiver, "pattern") : []) {
    const [sent] = textsOf(sender, "pattern");
    if (textsOf(sender, "pattern").includes(pattern)) continue;
    changes.push(changed("pattern", sent ?? "none", pattern, sent === undefined || refusesSome(pattern, sent)));
  }
  for (const keyword of ["multipleOf", "uniqueItems"]) {
    const [sent, received] = [sender, receiver].map(
      ({ parts }) => parts.find((part) => part[keyword])?.[keyword] as number | true | undefined,
    );
    if (received && Number(sent) % Number(received) !== 0)
      changes.push(changed(keyword, String(sent ?? "none"), String(received)));
  }
  return changes;
}

function impliedTypes({ members, items }: Shape): string[] | undefined {
  return members.size > 0 ? ["object"] : items.length > 0 ? ["array"] : undefined;
}

/** `room` grows with what the limit lets through. */
function limitOf(shape: Shape, keyword: string, exclusive?: string): { room: number; text: string } {
  const sign = keyword.startsWith("max") ? 1 : -1;
  const inclusive = boundOf(shape, keyword);
  const strict = exclusive ? boundOf(shape, exclusive) : sign * Infinity;
  if (Number.isFinite(strict) && sign * strict <= sign * inclusive) {
    return { room: sign * strict - (shape.types?.join() === "integer" ? 1 : 1e-9), text: `${strict} (exclusive)` };
  }
  if (Number.isFinite(inclusive)) return { room: sign * inclusive, text: String(inclusive) };
  return { room: sign === -1 && !exclusive ? 0 : Infinity, text: "none" };
}

const comparisons = new Map<string, boolean>();

/** Whether a pattern refuses some text that another allows, as far as a fixed sample shows. */
function refusesSome(receiving: string, sending: string): boolean {
  const key = JSON.stringify([receiving, sending]);
  let refuses = comparisons.get(key);
  if (refuses === undefined) {
    const pattern = guardedPattern(receiving);
    refuses = [anchored(sending), sending].flatMap(samplesOf).some((text) => !pattern.test(text));
    comparisons.set(key, refuses);
  }
  return refuses;
}

function samplesOf(source: string): string[] {
  // The generator writes out every repetition that a pattern demands.
  if (/\{\d{4}|\}\)+[{*+]/.test(source)) return [];
  try {
    return fc.sample(fc.stringMatching(compilePattern(source) ?? /^$/), { seed: 1, numRuns: 300 });
  } catch {
    return [];
  }
}
