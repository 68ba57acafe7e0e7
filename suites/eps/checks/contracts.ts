import { randomUUID } from "node:crypto";
import { valueAt } from "../../../harness/input/json.js";
import { block, expect, fail, show } from "../../../harness/runner/expect.js";
import { type Exchange, isSuccess } from "../../../harness/transport/exchange.js";
import type { Screening } from "../../../harness/transport/request.js";
import { TRIES } from "../../../harness/transport/retry.js";
import { type Context, epsChapter, needs, SOURCE } from "../chapters.js";
import type { Opened } from "../client/api.js";
import { misfit, repeated, requireContracts, requireSettlement, shared } from "../client/steps.js";
import { brokenPromises, claimOf, LINKS } from "../contract/links.js";
import { type LinkName, linkOf } from "../contract/resources.js";
import { FLOWS } from "../contract/templates.js";

const { check } = epsChapter("Contracts");

/** Links are followed for this many contracts of a request. */
const FOLLOWED = 3;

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

async function follow(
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
  // The rule on link content knows only the link itself, not where it redirects to.
  if (exchange.request.url.href !== url.href)
    brokenPromises(claimOf(name, contract, from, settings), exchange).forEach(report);
  return exchange;
}

export const contractChecks = [
  check({
    id: "eps.contracts.members",
    level: "must",
    source: SOURCE.requests("status 201"),
    title: "Each contract has a settlement id, the broker's reference, its links and the property's address",
    notApplicable: needs(),
    async run(context) {
      const contracts = requireContracts(await shared(context, "contract", "ready"));
      await context.each(context.settings.pointers.contract, (pointer, name) => {
        const values = contracts.map((contract) => valueAt(contract, pointer));
        if (values.every((value) => value === undefined)) {
          block(`A contract has nothing at ${pointer}; set eps.pointers.contract.${name}.`);
        }
        const at = values.findIndex((value) => value === undefined || value === null || value === "");
        if (at === -1) return Promise.resolve();
        const message = "A contract lacks a member that each must have";
        return fail({ message, pointer: `/contracts/${at}${pointer}`, expected: "a value", actual: show(values[at]) });
      });
    },
  }),

  check({
    id: "eps.contracts.links",
    level: "must",
    source: SOURCE.requests("status 201, and the PDF of the contract data"),
    title: "The links to the contract data and to its PDF rendering can be followed",
    notApplicable: needs(),
    async run(context) {
      const opened = await shared(context, "contract", "ready");
      const contracts = requireContracts(opened).slice(0, FOLLOWED);
      await context.each({ data: "dataLink", rendering: "pdfLink" } as const, async (name) => {
        for (const contract of contracts) await follow(context, opened, contract, name);
      });
    },
  }),

  check({
    id: "eps.contracts.signed",
    level: "must",
    source: SOURCE.requests("getting the signed purchase contract"),
    title: "signedPurchaseContractLink leads to the signed contract, which is not the rendering",
    notApplicable: needs("signed"),
    async run(context) {
      const opened = await context.eps.open("contract", "signed");
      const contract =
        requireContracts(opened).find((one) => linkOf(one, "signedLink", opened.exchange, context.settings.pointers)) ??
        misfit(opened, "No contract has a signedPurchaseContractLink");
      const exchange = await follow(context, opened, contract, "signedLink");
      const rendering = await context.setup("eps.contracts.links", () => follow(context, opened, contract, "pdfLink"));
      if (exchange.response.text !== rendering.response.text) return;
      fail({ message: "The signed contract is only the rendering of the contract data", exchange });
    },
  }),

  check({
    id: "eps.contracts.intention-shortcut",
    level: "must",
    source: SOURCE.requests("setting the intention the easy way"),
    title: "The intention for a returned contract can be set with the flow alone",
    notApplicable: needs(),
    run: (context) =>
      context.each(FLOWS, async (flow) => {
        const { eps, settings, report } = context;
        const opened = await eps.open("contract", "ready");
        const exchange = await eps.create("intention", eps.shortcut(opened, requireSettlement(context, opened), flow));
        const { status } = exchange.response;
        // The path is documented, but method and body are not: only the target can vouch for those.
        const isFault = settings.requests.shortcut.json !== undefined && (status === 404 || status >= 500);
        if (!isSuccess(exchange) && !isFault) {
          block(`EPS answers our intention shortcut with ${eps.refusalOf(exchange)}; check eps.requests.shortcut.`);
        }
        expect(exchange).to.be.accepted();
        if (!isSuccess(await eps.create("intention", eps.creation("intention", { ...opened.values, flow })))) return;
        report({ message: "The same intention is taken as new after the shortcut has set it", level: "may" });
      }),
  }),

  check({
    id: "eps.contracts.shortcut-refusals",
    level: "may",
    source: SOURCE.assumed,
    title: "The intention shortcut is refused for an outdated request and for a settlement that is not the request's",
    notApplicable: needs(),
    async run(context) {
      const { eps, each } = context;
      const first = await eps.open("contract", "ready");
      const settlement = requireSettlement(context, first);
      const live = await repeated(context, first);
      const twin = await eps.create("intention", eps.shortcut(live, requireSettlement(context, live), "DIGITAL"));
      if (!isSuccess(twin)) block("The valid intention shortcut is refused.", "eps.contracts.intention-shortcut");
      const calls = {
        "outdated-request": eps.shortcut(first, settlement, "PAPER"),
        "foreign-settlement": eps.shortcut(live, randomUUID(), "PAPER"),
      };
      await each(calls, async (call, name) => {
        expect(await eps.create("intention", { ...call, defect: { name } })).to.be.refused([400, 403, 404, 409, 410]);
      });
    },
  }),
];
