import type { OwnRequest } from "../../../harness/runner/suite.js";
import type { Exchange } from "../../../harness/transport/exchange.js";
import { asJsonCall } from "../../../harness/transport/request.js";
import type { Context } from "../chapters.js";

export function sendOwn({ api }: Context, request: OwnRequest): Promise<Exchange> {
  // The user's check may hold an authorisation string that a customer gave it.
  return api.book.send({ ...asJsonCall(request), sign: (outgoing) => api.sign(outgoing) }, { mayBeApproved: true });
}
