// The vocabulary of the fault tables. A path is dotted; `*` is any item or member, and `**` any depth.
import type { JsonObject } from "../../definition.js";
import { isObject } from "../../merge.js";
import { type Guard, Refusal } from "../basics/guards.js";
import type { Reply } from "../basics/reply.js";
import { asText } from "../basics/values.js";
import type { Call } from "../requests/call.js";
import type { Transform } from "../routes/hooks.js";

type Spot = [holder: JsonObject, key: string];

const DEEPEST = 12;

function spotsOf(node: unknown, segments: string[], depth: number): Spot[] {
  if (typeof node !== "object" || node === null || depth > DEEPEST) return [];
  const holder = node as JsonObject;
  const [first = "", ...rest] = segments;
  if (first === "**") {
    const deeper = Object.values(holder).flatMap((child) => spotsOf(child, segments, depth + 1));
    return [...spotsOf(node, rest, depth), ...deeper];
  }
  const keys = (first === "*" ? Object.keys(holder) : first.split("|")).filter((key) => holder[key] !== undefined);
  return keys.flatMap((key): Spot[] => (rest.length > 0 ? spotsOf(holder[key], rest, depth + 1) : [[holder, key]]));
}

const spots = (root: unknown, path: string): Spot[] => spotsOf(root, path.split("."), 0);

export const valuesAt = (root: unknown, path: string): unknown[] =>
  spots(root, path).map(([holder, key]) => holder[key]);

export function edit(path: string, change: (value: unknown, call: Call, holder: JsonObject) => unknown): Transform {
  return ({ body }, call) => {
    for (const [holder, key] of spots(body, path)) holder[key] = change(holder[key], call, holder);
  };
}

export function editText(path: string, change: (value: string, call: Call) => unknown): Transform {
  return edit(path, (value, call) => (typeof value === "string" ? change(value, call) : value));
}

export function editList(path: string, change: (items: JsonObject[], call: Call) => unknown[]): Transform {
  return edit(path, (value, call) => (Array.isArray(value) ? change(value as JsonObject[], call) : value));
}

export const set = (path: string, value: unknown): Transform => edit(path, () => value);
export const drop = (path: string): Transform => set(path, undefined);
export const swap = (path: string, from: RegExp | string, to: string): Transform =>
  editText(path, (value) => value.replace(from, to));

export function rename(path: string, name: string): Transform {
  return edit(path, (value, _, holder) => void (holder[name] = value));
}

/** Adds members to the objects at a path; to the body itself, for an empty path. */
export function add(path: string, members: JsonObject | ((call: Call, holder: JsonObject) => JsonObject)): Transform {
  return ({ body }, call) => {
    for (const holder of (path ? valuesAt(body, path) : [body]).filter(isObject)) {
      Object.assign(holder, typeof members === "function" ? members(call, holder) : structuredClone(members));
    }
  };
}

/** Alters a body that is not JSON. */
export function editDocument(change: (body: string, call: Call) => string): Transform {
  return (reply, call) => {
    if (typeof reply.body === "string") reply.body = change(reply.body, call);
  };
}

export function editHeader(name: string, change: (value: string, call: Call) => string | undefined): Transform {
  return ({ headers }, call) => {
    const value = headers[name] === undefined ? undefined : change(headers[name], call);
    if (value === undefined) Reflect.deleteProperty(headers, name);
    else headers[name] = value;
  };
}

export const dropHeader = (name: string): Transform => editHeader(name, () => undefined);

/** Takes a query parameter out of a redirect. */
export function dropParameter(name: string): Transform {
  return editHeader("Location", (href) => {
    const url = new URL(href);
    url.searchParams.delete(name);
    return url.href;
  });
}

export function addHeaders(headers: Record<string, string>): Transform {
  return (reply) => void Object.assign(reply.headers, headers);
}

export function status(code: number): Transform {
  return (reply) => void (reply.status = code);
}

export function body(make: (call: Call) => Reply["body"], type?: string): Transform {
  return (reply, call) => {
    reply.body = make(call);
    if (type) reply.headers["Content-Type"] = type;
    else delete reply.headers["Content-Type"];
  };
}

export function all(...transforms: Transform[]): Transform {
  return (reply, call) => {
    for (const transform of transforms) transform(reply, call);
  };
}

export function when(holds: (call: Call, reply: Reply) => unknown, ...transforms: Transform[]): Transform {
  const transform = all(...transforms);
  return (reply, call) => {
    if (holds(call, reply)) transform(reply, call);
  };
}

/** Turns the answer into an error. */
export function fail(httpStatus: number, code?: string): Transform {
  return all(
    status(httpStatus),
    body(() => (code === undefined ? undefined : { tppMessages: [{ category: "ERROR", code }] })),
  );
}

/** Applies only to refusals for one of these reasons. */
export function refusedFor(guards: Guard[], ...transforms: Transform[]): Transform {
  return when((_, { refusal }) => refusal && guards.includes(refusal.guard), ...transforms);
}

/** Alters what the bank has stored, where the answer itself stays as it is. */
export function store(change: (resource: NonNullable<Call["resource"]>, call: Call) => unknown): Transform {
  return (_, call) => {
    if (call.resource) change(call.resource, call);
  };
}

/** Says whether this is a repeat: the same subject as in an earlier call that asked. */
export function repeated(subjectOf: (call: Call) => object | undefined): (call: Call) => boolean {
  const seen = new WeakSet();
  return (call) => {
    const subject = subjectOf(call);
    if (!subject || seen.has(subject)) return subject !== undefined;
    seen.add(subject);
    return false;
  };
}

export function refuseIf(holds: (call: Call) => unknown, guard: Guard, path?: string): (call: Call) => void {
  return (call) => {
    if (holds(call)) throw new Refusal(guard, path);
  };
}

/** Refuses a JSON request in which a value at this path has this form. */
export function refuseValue(path: string, form: RegExp, guard: Guard = "pattern"): (call: Call) => void {
  return refuseIf((call) => valuesAt(call.json, path).some((value) => form.test(asText(value))), guard);
}

export const sent = (call: Call, path: string): boolean => valuesAt(call.json, path).length > 0;
