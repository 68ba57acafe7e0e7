import { randomUUID } from "node:crypto";
import { valueAt } from "../../../harness/input/json.js";
import { isTaken } from "../../../harness/runner/answers.js";
import { block, fail, show } from "../../../harness/runner/expect.js";
import { allowFor, refused, seen } from "../../../harness/runner/proof.js";
import { type Context, epsChapter, LAST_FLOW, needs, SOURCE } from "../chapters.js";
import type { Call, Opened } from "../client/api.js";
import { follow } from "../client/documents.js";
import { asAssumed } from "../client/refusals.js";
import { sendInFull, setByShortcut } from "../client/shortcut.js";
import { misfit, repeated, requireContracts, requireSettlement, shared } from "../client/steps.js";
import { isEmpty, linkOf } from "../contract/resources.js";
import { FLOWS } from "../contract/templates.js";

const { check } = epsChapter("Contracts");

/** Links are followed for this many contracts of a request. */
const FOLLOWED = 3;

type FaultyShortcut = (context: Context, request: Opened) => Promise<{ call: Call; live: Opened }>;

/** Each gives a faulty call, and the request on which the valid one can be made. */
const FAULTY_SHORTCUTS: Record<string, FaultyShortcut> = {
  "outdated-request": async (context, request) => ({
    call: context.eps.shortcut(request, requireSettlement(context, request), "PAPER"),
    live: await repeated(context, request),
  }),
  "foreign-settlement": ({ eps }, request) =>
    Promise.resolve({ call: eps.shortcut(request, randomUUID(), "PAPER"), live: request }),
};

export const contractChecks = [
  check({
    id: "eps.contracts.members",
    level: "must",
    source: SOURCE.requests("status 201"),
    title: "Each contract has a settlement id, the broker's reference, its links and the property's address",
    notApplicable: needs(),
    async run(context) {
      const opened = await shared(context, "contract", "ready");
      const contracts = requireContracts(opened);
      return context.each(context.settings.pointers.contract, (pointer, name) => {
        const values = contracts.map((contract) => valueAt(contract, pointer));
        if (values.every((value) => value === undefined)) {
          block(`A contract has nothing at ${pointer}; set eps.pointers.contract.${name}.`);
        }
        const at = values.findIndex((value) => value === undefined || value === "" || isEmpty(value));
        if (at === -1) return Promise.resolve(seen(opened.exchange));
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
      const [first, ...others] = requireContracts(opened).slice(0, FOLLOWED);
      return context.each({ data: "dataLink", rendering: "pdfLink" } as const, async (name) => {
        const exchange = await follow(context, opened, first, name);
        for (const contract of others) await follow(context, opened, contract, name);
        return seen(exchange);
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
      // A rendering that is stamped anew for each download differs even from itself.
      const isElsewhere = exchange.request.url.href !== rendering.request.url.href;
      if (isElsewhere && exchange.response.text !== rendering.response.text) return seen(exchange, rendering);
      return fail({ message: "The signed contract is only the rendering of the contract data", exchange });
    },
  }),

  check({
    id: "eps.contracts.intention-shortcut",
    level: "must",
    source: SOURCE.requests("setting the intention the easy way"),
    title: "The intention for a returned contract can be set with the flow alone",
    notApplicable: needs(),
    uses: LAST_FLOW,
    run: (context) =>
      context.each(FLOWS, async (flow) => {
        const request = await context.eps.open("contract", "ready");
        const proof = await setByShortcut(context, request, flow);
        // The title does not rest on this: that the two ways count as one intention is our assumption.
        if (isTaken(allowFor(await sendInFull(context, request, flow)))) {
          context.report({ message: "The same intention is taken as new after the shortcut has set it", level: "may" });
        }
        return proof;
      }),
  }),

  check({
    id: "eps.contracts.shortcut-refusals",
    level: "may",
    source: SOURCE.assumed,
    title: "The intention shortcut is refused for an outdated request and for a settlement that is not the request's",
    notApplicable: needs(),
    uses: LAST_FLOW,
    run: (context) =>
      context.each(FAULTY_SHORTCUTS, async (prepare, name) => {
        const { eps, setup } = context;
        const { call, live } = await prepare(context, await eps.open("contract", "ready"));
        // The faulty call goes first, under a reference of its own, so that it repeats nothing.
        const exchange = await eps.create("intention", { ...call, defect: { name } });
        const request = isTaken(exchange) ? await eps.open("contract", "ready") : live;
        await setup("eps.contracts.intention-shortcut", () => setByShortcut(context, request, "PAPER"));
        return asAssumed(context, exchange, () => refused(exchange, [400, 403, 404, 409, 410]));
      }),
  }),
];
