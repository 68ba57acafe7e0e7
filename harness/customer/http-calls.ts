import { valueAt } from "../input/json.js";
import { fillJson, fillText, fillUrl, type Variables } from "../input/template.js";
import { block } from "../runner/expect.js";
import type { Toolkit } from "../runner/toolkit.js";
import type { HttpCall } from "../target/schema.js";
import { Blocked } from "../transport/blocked.js";
import type { Exchange } from "../transport/exchange.js";
import type { HttpRequest } from "../transport/request.js";
import { isLanding } from "./task.js";

const MAX_REDIRECTS = 10;

/** The bank answered a declared call with an error. */
export class CallRefused extends Blocked {
  constructor(
    { method, url }: HttpCall,
    readonly status: number,
  ) {
    super(`The declared call ${method} ${url} was answered with ${status}.`);
  }
}

/**
 * Makes the calls that a target declares, as a browser would: with cookies, and following redirects. `{{page}}` is
 * where the call before ended. Gives the redirect to `redirectUri`, if one came.
 */
export async function makeCalls(
  toolkit: Toolkit,
  calls: readonly HttpCall[],
  given: Variables,
  redirectUri?: string,
): Promise<URL | undefined> {
  const variables: Variables = { page: "", ...given };
  const cookies = new CookieJar();
  let landing: URL | undefined;
  for (const call of calls) {
    if (!isDue(call, variables)) continue;
    let request = toRequest(call, variables, toolkit.target.baseUrl);
    for (let redirects = 0; ; redirects += 1) {
      const headers = { ...request.headers, ...cookies.headerFor(request.url) };
      const exchange = await toolkit.send({ ...request, headers, foreign: true, manualRedirect: true });
      cookies.keep(exchange);
      const {
        status,
        headers: { location },
        json,
      } = exchange.response;
      if (status >= 400) throw new CallRefused(call, status);
      variables.page = request.url.href;
      if (status < 300 || location === undefined || !URL.canParse(location, request.url.href)) {
        save(call, json, variables);
        break;
      }
      const next = new URL(location, request.url);
      if (redirectUri !== undefined && isLanding(next, redirectUri)) {
        landing = next;
        break;
      }
      if (redirects === MAX_REDIRECTS) block(`The declared call ${call.method} ${call.url} redirects without end.`);
      request = { method: "GET", url: next };
    }
  }
  return landing;
}

function isDue({ when = {} }: HttpCall, variables: Variables): boolean {
  return Object.entries(when).every(([name, values]) => [values].flat().includes(fillText(`{{${name}}}`, variables)));
}

function toRequest(call: HttpCall, variables: Variables, baseUrl: string): HttpRequest & { url: URL } {
  const address = fillUrl(call.url, variables);
  if (address === "" || !URL.canParse(address, baseUrl))
    block(`The declared call to ${call.url} has no usable address here.`);
  const form = call.form && new URLSearchParams(fillJson(call.form, variables) as Variables).toString();
  const formType = form === undefined ? {} : { "Content-Type": "application/x-www-form-urlencoded" };
  return {
    method: call.method,
    url: new URL(address, baseUrl),
    headers: { ...formType, ...(fillJson(call.headers ?? {}, variables) as Variables) },
    json: fillJson(call.json, variables),
    body: form,
  };
}

function save(call: HttpCall, json: unknown, variables: Variables): void {
  for (const [name, pointer] of Object.entries(call.save ?? {})) {
    const value = valueAt(json, pointer);
    if (typeof value !== "string" && typeof value !== "number") {
      block(`The answer to the declared call ${call.method} ${call.url} has nothing at ${pointer}.`);
    }
    variables[name] = String(value);
  }
}

/** Enough of cookies for one login: each goes back to the origin that set it. */
class CookieJar {
  readonly #byOrigin = new Map<string, Map<string, string>>();

  keep({ request, response }: Exchange): void {
    const jar = this.#byOrigin.get(request.url.origin) ?? new Map<string, string>();
    // Repeated headers are joined with commas. The comma in an expiry date is not followed by `name=`.
    const cookies = response.headers["set-cookie"]?.matchAll(/(?:^|, )([^=;,\s]+)=([^;,]*)/g) ?? [];
    for (const [, name = "", value = ""] of cookies) {
      if (value === "") jar.delete(name);
      else jar.set(name, value);
    }
    this.#byOrigin.set(request.url.origin, jar);
  }

  headerFor({ origin }: URL): { Cookie?: string } {
    const cookies = [...(this.#byOrigin.get(origin) ?? [])];
    return cookies.length > 0 ? { Cookie: cookies.map((cookie) => cookie.join("=")).join("; ") } : {};
  }
}
