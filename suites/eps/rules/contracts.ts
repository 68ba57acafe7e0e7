import { Recent } from "../../../harness/runner/recent.js";
import { epsChapter, SOURCE } from "../chapters.js";
import { brokenPromises, type Claim, claimOf, LINKS } from "../contract/links.js";
import { contractsOf, type LinkName, linkOf, shownIn } from "../contract/resources.js";

const { rule } = epsChapter("Contracts");

export const contractRules = [
  rule({
    id: "eps.contracts.link-content",
    level: "must",
    source: SOURCE.requests("status 201, and the PDF of the contract data"),
    title: "A contract's links lead to what they claim: its data as JSON, and PDF documents",
    remember: () => new Recent<Claim>(),
    judge(exchange, { settings }, claims) {
      for (const contract of shownIn(exchange, settings.pointers, "contract") ? contractsOf(exchange) : []) {
        for (const name of Object.keys(LINKS) as LinkName[]) {
          const url = linkOf(contract, name, exchange, settings.pointers);
          if (url) claims.set(url.href, claimOf(name, contract, exchange, settings));
        }
      }
      const { request, response } = exchange;
      const claim = request.method === "GET" && response.status === 200 && claims.get(request.url.href);
      return claim && response.text !== undefined ? brokenPromises(claim, exchange) : undefined;
    },
  }),
];
