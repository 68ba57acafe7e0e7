import { isVersionSegment } from "../../../harness/contract/match.js";
import { pointerKeys } from "../../../harness/input/json.js";
import type { OwnRequest } from "../../../harness/runner/suite.js";
import type { Exchange } from "../../../harness/transport/exchange.js";
import { asJsonCall } from "../../../harness/transport/request.js";
import type { Context } from "../chapters.js";
import { createdKind } from "./caller.js";
import { usableAlternatives } from "./credentials.js";
import { leavesOf } from "./draft.js";
import { amountsIn } from "./payments/amounts.js";
import { type Call, makesPayment, type Role, routeOf, stepOf } from "./payments/roles.js";

export function sendOwn({ api, target }: Context, request: OwnRequest): Promise<Exchange> {
  const [version = ""] = /\/v[\d.]+$/.exec(target.baseUrl) ?? [];
  const url = new URL(target.baseUrl + request.url.slice(request.url.startsWith(`${version}/`) ? version.length : 0));
  const match = api.standard.match(request.method, url.pathname);
  const operation = match?.operation;
  const values = { path: match?.parameters, query: Object.fromEntries(url.searchParams), body: bodyOf(request) };
  const call = operation ?? { id: "", method: request.method, path: withIdSlots(url.pathname) };
  const [credentials = []] = operation ? usableAlternatives(api.standard.strict, operation, target) : [];
  const headers: Record<string, string> = {};
  const cookies: string[] = [];
  for (const { in: place, name, value = "" } of credentials) {
    if (place === "query") url.searchParams.set(name, value);
    else if (place === "header") headers[name] = value;
    else cookies.push(`${name}=${encodeURIComponent(value)}`);
  }
  if (cookies.length > 0) headers.Cookie = cookies.join("; ");
  const { roles, readers } = api.selection;
  return api.caller.payer.send(asJsonCall({ ...request, url, headers: { ...headers, ...request.headers } }), {
    url,
    role: operation ? roles.get(operation) : roleOutsideFile(call, values),
    isReader: operation ? readers.has(operation) : request.method === "GET",
    route: routeOf(call, match?.parameters ?? {}),
    kind: createdKind(call.path),
    values,
  });
}

function bodyOf({ json, body }: OwnRequest): unknown {
  if (json !== undefined || body === undefined) return json;
  const text = body.toString();
  try {
    return JSON.parse(text);
  } catch {
    return /^[\w%[\].-]+=/.test(text) ? Object.fromEntries(new URLSearchParams(text)) : text;
  }
}

/** A segment with a digit is taken for an id, unless it is a version. */
function withIdSlots(pathname: string): string {
  const isId = (segment: string): boolean => /\d/.test(segment) && !isVersionSegment(segment);
  return pathname
    .split("/")
    .map((segment) => (isId(segment) ? "{id}" : segment))
    .join("/");
}

/** For a path that the file does not have, the request itself shows what it holds. */
function roleOutsideFile(call: Call, values: unknown): Role | undefined {
  const contents = { hasAmount: amountsIn(values).length > 0, names: leavesOf(values).flatMap(pointerKeys) };
  return makesPayment(call, contents) ? "makes" : stepOf(call, []);
}
