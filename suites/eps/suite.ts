import { block } from "../../harness/runner/expect.js";
import { ownFileRules } from "../../harness/runner/own-file-rules.js";
import { defineSuite } from "../../harness/runner/suite.js";
import { isSuccess } from "../../harness/transport/exchange.js";
import { headerOf } from "../../harness/transport/request.js";
import { accessChecks } from "./access.js";
import { Api } from "./api.js";
import { bankRules } from "./bank-rules.js";
import { brokerEventChecks } from "./broker-events.js";
import type { Context, EpsClient } from "./chapters.js";
import { contractChecks, contractRules } from "./contracts.js";
import { queryChecks } from "./event-queries.js";
import { eventRules } from "./event-rules.js";
import { Feed } from "./feed.js";
import { generalRules } from "./general-rules.js";
import { intentionRules } from "./intention-rules.js";
import { intentionChecks } from "./intentions.js";
import { requestRules } from "./request-rules.js";
import { requestChecks } from "./requests.js";
import type { EpsSettings } from "./settings.js";
import { type Eps, prepare } from "./standard.js";
import { credentialsOf } from "./tokens.js";

async function preflight({ target, settings, feed }: Context): Promise<void> {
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

export const suite = defineSuite<EpsSettings, Eps, EpsClient>({
  checks: [
    ...accessChecks,
    ...requestChecks,
    ...contractChecks,
    ...intentionChecks,
    ...queryChecks,
    ...brokerEventChecks,
  ],
  rules: [
    ...[...generalRules, ...requestRules, ...contractRules, ...intentionRules, ...eventRules, ...bankRules],
    ...ownFileRules<EpsSettings, Eps>("eps"),
  ],
  prepare,
  connect(toolkit) {
    const eps = new Api(toolkit);
    return { eps, feed: new Feed(toolkit, eps) };
  },
  preflight,
});
