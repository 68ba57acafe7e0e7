import type { OwnRequest } from "../../../harness/runner/suite.js";
import type { Exchange } from "../../../harness/transport/exchange.js";
import type { Context } from "../chapters.js";

export function sendOwn({ bank }: Context, { url, ...request }: OwnRequest): Promise<Exchange> {
  return bank.send({ ...request, url: new URL(url.startsWith("/v1/") ? bank.api + url.slice(3) : bank.root + url) });
}
