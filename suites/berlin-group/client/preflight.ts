import { block } from "../../../harness/runner/expect.js";
import { type Exchange, isSuccess } from "../../../harness/transport/exchange.js";
import type { Context } from "../chapters.js";
import { segment } from "../contract/links.js";
import { credentialRefusal } from "./bank.js";
import { offersOf } from "./payment-bodies.js";
import { scaHeaders } from "./resources.js";

/** An empty creating request passes TLS, credentials and routing, and then creates nothing. One service must answer it. */
export async function preflight({ bank, settings }: Context): Promise<void> {
  const [offer] = (["single", "bulk", "periodic"] as const).flatMap((kind) => offersOf(settings, kind));
  const paths = [
    ...(offer ? [`/${offer.service}/${segment(offer.product)}`] : []),
    ...(settings.services.includes("accounts") ? ["/consents"] : []),
    ...(settings.services.includes("funds") ? ["/funds-confirmations"] : []),
  ];
  const probe = {
    method: "POST",
    json: {},
    headers: scaHeaders(settings, {}),
    repeatable: true,
    defect: { name: "empty body" },
  };
  let firstObstacle: string | undefined;
  for (const url of paths) {
    const obstacle = obstacleIn(await bank.send({ ...probe, url, provokes: 401 }));
    if (obstacle === undefined) return;
    firstObstacle ??= obstacle;
  }
  if (firstObstacle !== undefined) block(firstObstacle);
}

function obstacleIn(exchange: Exchange): string | undefined {
  const { request, response, codes } = exchange;
  const { status, json, text = "" } = response;
  if (codes.some((code) => /^(PRODUCT_|SERVICE_INVALID|FORMAT_ERROR|CONSENT_)/.test(code))) return undefined;
  if (status === 401 || status === 407) return credentialRefusal(exchange);
  if (status === 400 && json === undefined && /certificate/i.test(text)) {
    return `${request.url.origin} demands a client certificate, or refuses this one: check tls.`;
  }
  const answer = `${request.url.origin} answers ${status} to POST ${request.url.pathname}`;
  if (status === 403)
    return `${answer}, so it lets this client no further: check tls, headers and whether your address is allowed.`;
  if (status === 404 || status === 405)
    return `${answer}, so the API is not there: check baseUrl and berlinGroup.pathPrefix.`;
  const isPage = isSuccess(exchange) && json === undefined && response.mediaType !== "application/json";
  return isPage
    ? `${answer} with ${response.mediaType || "no body"}, so this is not the API: check baseUrl.`
    : undefined;
}
