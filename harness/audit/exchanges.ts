import { isObject, type JsonObject, listAt } from "../input/json.js";
import type { Exchange, Message } from "../transport/exchange.js";
import { readMessage } from "../transport/message.js";
import { type Body, requestBody, responseBody } from "./bodies.js";
import { type Gaps, MARK, type Recorded } from "./gaps.js";
import { type Entry, malformed } from "./recording.js";

type Headers = Record<string, string>;

/** Browsers write these where the response named no type. */
const UNKNOWN_TYPE = /^(x-unknown|application\/x-unknown-content-type)?$/;
const LONGEST_TIME = 8.64e15;

export function toExchange(entry: Entry): Recorded {
  const { har, request, response, method, url, status } = entry;
  const [sent, answered] = [headersOf(entry, "request"), headersOf(entry, "response")];
  const isMasked = har._masked === true;
  const requestMessage = messageOf(sent, requestBody(request, sent ?? {}), request.postData, isMasked);
  const responseMessage = messageOf(
    answered,
    responseBody(response, status, answered ?? {}),
    response.content,
    isMasked,
  );
  if (har._invalidUtf8 === true && responseMessage.text)
    responseMessage.flaws = ["invalid-utf8", ...responseMessage.flaws];
  const defect = typeof har._defect === "string" ? { name: har._defect } : undefined;
  return {
    entry: entry.number,
    startedAt: entry.startedAt,
    durationMs: typeof har.time === "number" && har.time > 0 && har.time < LONGEST_TIME ? har.time : 0,
    request: Object.assign(requestMessage, { method, url, defect }),
    response: Object.assign(responseMessage, { status }),
    match: undefined,
    codes: [],
    gaps: sent && answered && !isMasked && !har._notRecorded ? undefined : gapsOf(har, !sent, !answered),
  };
}

/** Undefined for an empty list: every real message has a header. */
function headersOf(entry: Entry, side: "request" | "response"): Headers | undefined {
  const list = entry[side].headers ?? [];
  if (!Array.isArray(list)) throw malformed(entry, `${side}.headers is not a list`);
  if (list.length === 0) return undefined;
  const headers: Headers = {};
  for (const header of list) {
    if (!isObject(header) || typeof header.name !== "string") throw malformed(entry, `a ${side} header has no name`);
    const name = lowerCased(header.name);
    if (name.startsWith(":")) continue;
    const { value } = header;
    const text =
      typeof value === "string"
        ? value.trim()
        : typeof value === "number" || value === true || value === false
          ? String(value)
          : "";
    headers[name] = Object.hasOwn(headers, name) ? `${headers[name] ?? ""}, ${text}` : text;
  }
  return headers;
}

/** A recording has few header names, and has them a million times. */
const lowerCaseNames = new Map<string, string>();

function lowerCased(name: string): string {
  let lower = lowerCaseNames.get(name);
  if (lower !== undefined) return lower;
  lower = name.toLowerCase();
  if (lowerCaseNames.size < 1000) lowerCaseNames.set(name, lower);
  return lower;
}

function messageOf(recorded: Headers | undefined, body: Body, content: unknown, isMasked: boolean): Message {
  const { mimeType, size }: JsonObject = isObject(content) ? content : {};
  const type = typeof mimeType === "string" && !UNKNOWN_TYPE.test(mimeType) ? mimeType : undefined;
  const headers = recorded ?? (type === undefined ? {} : { "content-type": type });
  const isLost =
    body !== "" &&
    (isMasked || (typeof body === "string" && body.length < 30 && MARK.test(body) && !body.includes("{")));
  const message = readMessage(headers, isLost ? undefined : body);
  // Recorders cut long bodies short, and keep the whole size.
  if (message.flaws.includes("not-json") && typeof size === "number" && size > Buffer.byteLength(body ?? "")) {
    return readMessage(headers, undefined);
  }
  if (recorded || type !== undefined || !message.text) return message;
  // With no media type recorded, only JSON can be told for what it is.
  const json = readMessage({ "content-type": "application/json" }, body);
  return json.json === undefined ? readMessage(headers, undefined) : json;
}

function gapsOf(har: JsonObject, lacksRequestHeaders: boolean, lacksResponseHeaders: boolean): Gaps {
  const names = (member: string): string[] =>
    listAt(har._notRecorded, `/${member}`).filter((name) => typeof name === "string");
  return {
    requestHeaders: lacksRequestHeaders ? "all" : names("requestHeaders").map(lowerCased),
    responseHeaders: lacksResponseHeaders ? "all" : names("responseHeaders").map(lowerCased),
    query: names("query"),
    requestBody: names("requestBody"),
    isMasked: har._masked === true,
  };
}

/** A page that a person looked at, whatever its address. */
export function isPageView({ request: { headers }, response }: Exchange): boolean {
  const isNavigation = headers["sec-fetch-mode"] === "navigate" || headers.accept?.startsWith("text/html") === true;
  return isNavigation && response.mediaType === "text/html";
}
