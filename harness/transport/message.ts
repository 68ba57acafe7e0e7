import { isUtf8 } from "node:buffer";
import { measureJson } from "../input/json.js";
import { LIMITS } from "../input/limits.js";
import type { BodyFlaw, Message } from "./exchange.js";

export function isJsonType(mediaType: string): boolean {
  return mediaType.endsWith("/json") || mediaType.endsWith("+json");
}

function mediaTypeOf(contentType = ""): string {
  const end = contentType.indexOf(";");
  return (end === -1 ? contentType : contentType.slice(0, end)).trim().toLowerCase();
}

/**
 * Reads a body and lists what is wrong with its encoding. JSON under a wrong media type is parsed all the same,
 * so that one fault does not hide the next.
 */
export function readMessage(headers: Record<string, string>, body: Buffer | string | undefined): Message {
  const mediaType = mediaTypeOf(headers["content-type"]);
  const flaws: BodyFlaw[] = [];
  let text = typeof body === "object" ? body.toString("utf8") : body;
  let json: unknown;
  if (text && (isJsonType(mediaType) || /^\uFEFF?\s*\{/.test(text))) {
    if (typeof body === "object" && !isUtf8(body)) flaws.push("invalid-utf8");
    if (text.startsWith("\uFEFF")) {
      flaws.push("byte-order-mark");
      text = text.slice(1);
    }
    json = parseJson(text, flaws);
  }
  const isOtherText = json === undefined && !isJsonType(mediaType);
  return { headers, mediaType, text, json, flaws: isOtherText ? [] : flaws };
}

function parseJson(text: string, flaws: BodyFlaw[]): unknown {
  const { depth, members } = measureJson(text);
  if (depth > LIMITS.nesting) {
    flaws.push("too-deep");
    return undefined;
  }
  try {
    const json: unknown = JSON.parse(text);
    if (countMembers(json) < members) flaws.push("duplicate-keys");
    return json;
  } catch {
    flaws.push("not-json");
    return undefined;
  }
}

function countMembers(value: unknown): number {
  if (typeof value !== "object" || value === null) return 0;
  let count = 0;
  if (Array.isArray(value)) for (const item of value) count += countMembers(item);
  else for (const key in value) count += 1 + countMembers((value as Record<string, unknown>)[key]);
  return count;
}
