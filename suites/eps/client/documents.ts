import { block, fail } from "../../../harness/runner/expect.js";
import { type Exchange, isSuccess } from "../../../harness/transport/exchange.js";
import type { Screening } from "../../../harness/transport/request.js";
import { TRIES } from "../../../harness/transport/retry.js";
import type { Context } from "../chapters.js";
import { brokenPromises, claimOf, LINKS } from "../contract/links.js";
import { type LinkName, linkOf } from "../contract/resources.js";
import type { Opened } from "./api.js";

export function fetchLink({ eps }: Context, name: LinkName, url: URL): Promise<Exchange> {
  const headers = name === "dataLink" ? {} : { Accept: "application/pdf, */*;q=0.5" };
  let pages = 0;
  // A gateway's page passes. One that comes on every try is what the link leads to.
  const screen = (exchange: Exchange): Screening =>
    isSuccess(exchange) && exchange.response.mediaType === "text/html" && (pages += 1) >= TRIES.least
      ? "answer"
      : undefined;
  return eps.send({ method: "GET", url, headers, screen });
}

/** Fetches what a contract links to, and requires that it is that. */
export async function follow(
  context: Context,
  { exchange: from }: Opened,
  contract: unknown,
  name: LinkName,
): Promise<Exchange> {
  const { settings, report } = context;
  const url =
    linkOf(contract, name, from, settings.pointers) ??
    block(`A contract has no link to ${LINKS[name]} where we look; set eps.pointers.contract.${name}.`);
  const exchange = await fetchLink(context, name, url);
  const actual = String(exchange.response.status);
  if (!isSuccess(exchange)) fail({ message: `The link to ${LINKS[name]} leads nowhere`, expected: "2xx", actual });
  const problems = brokenPromises(claimOf(name, contract, from, settings), exchange);
  const broken = problems.find(({ level }) => level !== "may");
  // The rule on link content knows only the link itself, not where it redirects to.
  if (exchange.request.url.href !== url.href) problems.forEach(report);
  else if (broken) block(`${broken.message}.`, "eps.contracts.link-content");
  return exchange;
}
