import { InputError } from "../input/errors.js";
import { parseJsonFile } from "../input/json-file.js";
import { isObject, type JsonObject, textAt, valueAt } from "../input/json.js";
import { LIMITS } from "../input/limits.js";
import { readTextFile } from "../input/text-file.js";
import { TOOL } from "../package.js";

/** The entries of one HAR file, not yet looked at. */
export interface Recording {
  file: string;
  entries: unknown[];
  /** A run of this tool wrote it, so it says which entries were judged, and holds them in that order. */
  isOwn: boolean;
}

/** An entry with the little that is needed to sort it and to tell whose traffic it is. */
export interface Entry {
  /** Numbered on from one file to the next. */
  number: number;
  /** Its place in its own file. */
  index: number;
  recording: Recording;
  har: JsonObject;
  request: JsonObject;
  response: JsonObject;
  method: string;
  url: URL;
  /** 0 when no response came. */
  status: number;
  /** 0 when the time was not recorded. */
  startedAt: number;
}

export async function readRecording(file: string): Promise<Recording> {
  const { text } = readTextFile(file, LIMITS.harFileBytes);
  let har: unknown;
  try {
    // Nothing walks a HAR in depth, so a good file is spared the pass that measures its nesting.
    har = JSON.parse(text);
  } catch {
    har = await parseJsonFile(file, text);
  }
  const entries = valueAt(har, "/log/entries");
  if (!Array.isArray(entries)) throw new InputError(`${file}: not a HAR file: it has no list at log.entries`);
  return { file, entries, isOwn: textAt(har, "/log/creator/name") === TOOL.name };
}

export function malformed({ recording, index }: Pick<Entry, "recording" | "index">, cause: string): InputError {
  return new InputError(`${recording.file}: entry ${index}: ${cause}`);
}

export function entriesOf(recordings: readonly Recording[]): Entry[] {
  const entries: Entry[] = [];
  for (const recording of recordings) {
    recording.entries.forEach((har, index) => entries.push(entryOf(har, recording, index, entries.length)));
  }
  return entries;
}

function entryOf(har: unknown, recording: Recording, index: number, number: number): Entry {
  const refuse = (cause: string): never => {
    throw malformed({ recording, index }, cause);
  };
  if (!isObject(har) || !isObject(har.request)) return refuse("it has no request");
  const { request, startedDateTime } = har;
  // A call that was still under way when the file was saved has no response.
  const response = har.response ?? { status: 0 };
  if (!isObject(response)) return refuse("response is not an object");
  if (typeof request.method !== "string" || request.method === "") return refuse("request.method is missing");
  const url = urlOf(request.url) ?? refuse("request.url is not an absolute URL");
  const status = typeof response.status === "string" ? Number(response.status) : response.status;
  if (typeof status !== "number" || !Number.isInteger(status)) return refuse("response.status is not a whole number");
  const startedAt = (typeof startedDateTime === "string" && Date.parse(startedDateTime)) || 0;
  const method = request.method.toUpperCase();
  return { number, index, recording, har, request, response, method, url, status, startedAt };
}

function urlOf(text: unknown): URL | undefined {
  try {
    return typeof text === "string" ? new URL(text) : undefined;
  } catch {
    return undefined;
  }
}

/** An entry without a time stays behind the one before it. */
export function inTimeOrder(entries: readonly Entry[]): Entry[] {
  const times: number[] = [];
  for (const { startedAt, recording, index, number } of entries) {
    const before = times[number - 1] ?? 0;
    times.push(recording.isOwn && index > 0 ? Math.max(before, startedAt) : startedAt || before);
  }
  return entries.toSorted((a, b) => (times[a.number] ?? 0) - (times[b.number] ?? 0));
}

/** Whether a run of this tool sent it; each such entry names its check. */
export function isOwn({ recording, har }: Entry): boolean {
  return recording.isOwn && typeof har.comment === "string";
}

/** Whether the API itself answered: not a broken line, a cache, a redirect or a browser's preflight. */
export function isAnswered(entry: Entry): boolean {
  const { har, response, status, method, url } = entry;
  if (status < 200 || har._error || har._foreign || response._error || har._fromCache) return false;
  if (url.protocol !== "https:" && url.protocol !== "http:") return false;
  return isOwn(entry) || (method !== "OPTIONS" && (status < 300 || status >= 400));
}
