import type { OwnRequest } from "../../../harness/runner/suite.js";
import type { Exchange } from "../../../harness/transport/exchange.js";
import type { Context } from "../chapters.js";
import { rootOf } from "../standard.js";

export function sendOwn({ eps, target }: Context, request: OwnRequest): Promise<Exchange> {
  return eps.send({ ...request, url: new URL(rootOf(target) + request.url) });
}
