import { block } from "../../../harness/runner/expect.js";
import { isSuccess } from "../../../harness/transport/exchange.js";
import { headerOf } from "../../../harness/transport/request.js";
import type { Context } from "../chapters.js";
import { credentialsOf } from "./tokens.js";

export async function preflight({ target, settings, feed }: Context): Promise<void> {
  const hasCredentials = credentialsOf(settings) !== undefined || headerOf(target.headers, "Authorization");
  if (!hasCredentials) block("EPS needs a bearer token; set eps.clientId and eps.clientSecret in a target file.");
  const exchange = await feed.list({ contractevents: "true", fromeventid: settings.requests.events.startAfter });
  const { status, mediaType } = exchange.response;
  const isWebPage = isSuccess(exchange) && mediaType === "text/html";
  if (status !== 404 && !isWebPage) return;
  const { origin, pathname } = exchange.request.url;
  block(
    `${origin}${pathname} answers ${isWebPage ? "with a web page" : 404}; check baseUrl, which ends in /eps at Ambita.`,
  );
}
