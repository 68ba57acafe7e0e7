import type { OwnRequest } from "../../../harness/runner/suite.js";
import type { Exchange } from "../../../harness/transport/exchange.js";
import { asJsonCall } from "../../../harness/transport/request.js";
import type { Context } from "../chapters.js";
import { usableAlternatives } from "./credentials.js";

export function sendOwn({ api, target, send }: Context, request: OwnRequest): Promise<Exchange> {
  const [version = ""] = /\/v[\d.]+$/.exec(target.baseUrl) ?? [];
  const url = new URL(target.baseUrl + request.url.slice(request.url.startsWith(`${version}/`) ? version.length : 0));
  const operation = api.standard.match(request.method, url.pathname)?.operation;
  const [credentials = []] = operation ? usableAlternatives(api.standard.strict, operation, target) : [];
  const headers: Record<string, string> = {};
  const cookies: string[] = [];
  for (const { in: place, name, value = "" } of credentials) {
    if (place === "query") url.searchParams.set(name, value);
    else if (place === "header") headers[name] = value;
    else cookies.push(`${name}=${encodeURIComponent(value)}`);
  }
  if (cookies.length > 0) headers.Cookie = cookies.join("; ");
  return send(asJsonCall({ ...request, url, headers: { ...headers, ...request.headers } }));
}
