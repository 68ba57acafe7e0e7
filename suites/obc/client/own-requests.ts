import type { OwnRequest } from "../../../harness/runner/suite.js";
import type { Exchange } from "../../../harness/transport/exchange.js";
import { asJsonCall } from "../../../harness/transport/request.js";
import type { Context } from "../chapters.js";
import { authorizationHeader, occasionAt } from "./oauth1.js";

export function sendOwn({ api: { signer }, send, now }: Context, request: OwnRequest): Promise<Exchange> {
  return send({
    ...asJsonCall(request),
    sign(outgoing) {
      if (signer) outgoing.headers.Authorization = authorizationHeader(outgoing, signer, occasionAt(now()));
    },
  });
}
