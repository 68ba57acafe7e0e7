import type { OwnRequest } from "../../../harness/runner/suite.js";
import type { Exchange } from "../../../harness/transport/exchange.js";
import type { Context } from "../chapters.js";
import type { Call } from "./bank.js";
import { resourceIn } from "./creation.js";
import { type Made, watchPayment } from "./payment-watch.js";
import { markAuthorised } from "./resources.js";

export async function sendOwn({ bank }: Context, { url: path, ...request }: OwnRequest): Promise<Exchange> {
  const url = new URL(path.startsWith("/v1/") ? bank.api + path.slice(3) : bank.root + path);
  const call = { ...request, url };
  if (bank.contract.match(request.method, url.pathname)?.operation.id !== "initiatePayment") return bank.send(call);

  const make = async (sent: Call): Promise<Made> => {
    const exchange = await bank.send(sent);
    return { exchange, resource: resourceIn(exchange, { kind: "payment", preferences: {}, as: undefined }) };
  };
  const { exchange, resource } = await watchPayment(bank, call, make, { json: request.json, isUsersOwn: true });
  // From here on the check may authorise it, by means that the run does not see. Without the permit that stops the paying.
  const follower = resource?.watched?.follower;
  if (follower) follower.isExempt = () => Promise.resolve(true);
  if (resource && bank.kit.target.permit.authorisePayments) markAuthorised(resource);
  return exchange;
}
