import type { Exchange, Message } from "../transport/exchange.js";
import type { Redactor } from "./redactor.js";

export interface HarPair {
  name: string;
  value: string;
}

interface HarMessage {
  httpVersion: string;
  headers: HarPair[];
  cookies: [];
  headersSize: number;
  bodySize: number;
}

/** An entry of HAR 1.2 as we write it. Members that start with `_` are ours. */
export interface HarEntry extends HarRemarks {
  startedDateTime: string;
  time: number;
  request: HarMessage & {
    method: string;
    url: string;
    queryString: HarPair[];
    postData?: { mimeType: string; text?: string };
  };
  response: HarMessage & {
    /** 0 when no response came. */
    status: number;
    statusText: string;
    redirectURL: string;
    content: { size: number; mimeType: string; text?: string };
  };
  cache: Record<string, never>;
  timings: { send: number; wait: number; receive: number };
  /** What is deliberately wrong with the request. */
  _defect?: string;
  /** Account holders' data was masked, so the bodies are not those that were sent. */
  _masked?: true;
  /** The response was not valid UTF-8, which its text can no longer show. */
  _invalidUtf8?: true;
}

export interface HarRemarks {
  /** The check and case that sent it. */
  comment?: string;
  /** Why no rule judged it: a transport fault, throttling, or credentials that had lapsed. */
  _error?: string;
  /** Not part of the API under test, such as a login page. */
  _foreign?: true;
}

/** An exchange with its secrets taken out. Everything that is written or shown of an exchange starts from this. */
export function toHarEntry(exchange: Exchange, redactor: Redactor, remarks: HarRemarks = {}): HarEntry {
  const { request, response, durationMs } = exchange;
  const url = redactor.url(request.url.href);
  const size = sizeOf(response);
  const query = url.includes("?") ? [...new URLSearchParams(url.slice(url.indexOf("?")))] : [];
  return {
    startedDateTime: new Date(exchange.startedAt).toISOString(),
    time: durationMs,
    request: {
      method: request.method,
      url,
      httpVersion: "HTTP/1.1",
      headers: headersOf(request, redactor),
      cookies: [],
      headersSize: -1,
      bodySize: sizeOf(request),
      queryString: query.map(([name, value]) => ({ name, value })),
      postData: request.text ? { mimeType: typeOf(request, redactor), text: redactor.body(request) } : undefined,
    },
    response: {
      status: response.status,
      statusText: "",
      httpVersion: "HTTP/1.1",
      headers: headersOf(response, redactor),
      cookies: [],
      headersSize: -1,
      bodySize: size,
      redirectURL: "",
      content: { size, mimeType: typeOf(response, redactor), text: redactor.body(response) },
    },
    cache: {},
    timings: { send: 0, wait: durationMs, receive: 0 },
    comment: remarks.comment && redactor.text(remarks.comment),
    _error: remarks._error && redactor.text(remarks._error),
    _foreign: remarks._foreign,
    _defect: request.defect && redactor.label(request.defect.name),
    _masked: redactor.masksPersonalData || undefined,
    _invalidUtf8: response.flaws.includes("invalid-utf8") || undefined,
  };
}

function headersOf({ headers }: Message, redactor: Redactor): HarPair[] {
  const pairs: HarPair[] = [];
  for (const name in headers)
    pairs.push({ name: redactor.label(name), value: redactor.header(name, headers[name] ?? "") });
  return pairs;
}

function typeOf({ headers }: Message, redactor: Redactor): string {
  return redactor.header("content-type", headers["content-type"] ?? "");
}

function sizeOf({ text }: Message): number {
  return text === undefined ? -1 : Buffer.byteLength(text);
}
