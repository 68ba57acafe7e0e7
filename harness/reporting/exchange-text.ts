import type { HarEntry, HarPair } from "../evidence/har.js";
import { plainLines, plainText } from "./escape.js";
import { number, shorten } from "./wording.js";

const JSON_TOKEN = /"(?:[^"\\]|\\.)*"?|[{[]\s*[}\]]|[{}[\],:]|[^\s"{}[\],:]+/g;
const UUID = /([\da-f]{8})(?:-[\da-f]{4}){3}-[\da-f]{12}/gi;
const DEEPEST_INDENT = 20;

/** Indents JSON without parsing it, so that `10.10`, long numbers and duplicate keys stay as they were sent. */
function indented(json: string): string {
  let depth = 0;
  const newLine = (): string => `\n${"  ".repeat(Math.min(Math.max(depth, 0), DEEPEST_INDENT))}`;
  const tokens = Array.from(json.matchAll(JSON_TOKEN), ([token]) => {
    if (token === "{" || token === "[") depth += 1;
    if (token === "}" || token === "]") depth -= 1;
    if (["{", "[", ","].includes(token)) return token + newLine();
    if (["}", "]"].includes(token)) return newLine() + token;
    return token === ":" ? ": " : token;
  });
  return tokens.join("");
}

function isJson(text: string): boolean {
  try {
    return typeof JSON.parse(text) === "object";
  } catch {
    return false;
  }
}

/** A body that is cut, or is broken JSON, is shown as it came. */
function bodyText(text: string, longest: number): string {
  if (text.length > longest) return `${plainLines(shorten(text, longest))}\n[${number(text.length)} characters in all]`;
  return plainLines(isJson(text) ? indented(text) : text);
}

function messageText(first: string, headers: HarPair[], body: string | undefined, longest: number): string {
  const head = [first, ...headers.map(({ name, value }) => `${name}: ${value}`)];
  return [
    ...head.map((line) => plainText(shorten(line, longest))),
    ...(body ? ["", bodyText(body, longest)] : []),
  ].join("\n");
}

export function requestText({ request }: HarEntry, longest: number): string {
  return messageText(`${request.method} ${request.url}`, request.headers, request.postData?.text, longest);
}

export function responseText({ response, _error }: HarEntry, longest: number): string {
  const first = response.status === 0 ? "No response" : `HTTP ${response.status}`;
  return messageText(_error ? `${first} (${_error})` : first, response.headers, response.content.text, longest);
}

/** `#12 POST /v1/payments → 201` */
export function exchangeLine(entry: number, { request, response }: HarEntry): string {
  const path = request.url.replace(/^\w+:\/\/[^/]*/, "").replace(UUID, "$1...");
  return plainText(`#${entry} ${request.method} ${shorten(path, 90)} → ${response.status || "no response"}`);
}
