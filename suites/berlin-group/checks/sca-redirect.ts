import { textAt } from "../../../harness/input/json.js";
import { block, fail, skip } from "../../../harness/runner/expect.js";
import { type Proof, seen, seenOutsideHttp, withoutTwin } from "../../../harness/runner/proof.js";
import { isSuccess } from "../../../harness/transport/exchange.js";
import { declares, inChapter, permits } from "../chapters.js";
import type { Bank } from "../client/bank.js";
import type { Flow } from "../client/flow.js";
import { ANY_REFUSAL, expectRefusal } from "../client/refusal.js";
import { readStatus } from "../client/resources.js";
import { AUTHORISED } from "../client/sca.js";
import { linksAt } from "../contract/links.js";
import { flowAt, requireGoodFlow } from "./sca-subjects.js";

const isOffered = declares(
  "sca.approaches: redirect without integrated OAuth",
  ({ sca }) => sca.approaches.includes("redirect") && sca.oauth?.mode !== "integrated",
);
const { check } = inChapter("Redirect SCA", isOffered);

/** A redirect flow after the customer's approval, with the confirmation still to be sent. */
async function awaitingConfirmation(bank: Bank): Promise<Flow> {
  const flow = await flowAt(bank, "redirect", "redirect");
  if (flow.confirmationLink === undefined) skip("The bank asks for no confirmation call.");
  await flow.runUntil();
  return flow;
}

async function expectNotAuthorised(flow: Flow, message: string): Promise<Proof> {
  const { status, proof } = await readStatus(flow.bank, flow.resource);
  // ACTC can also mean that only the format has been checked.
  if (AUTHORISED.includes(status) && status !== "ACTC") fail({ message, kind: "authorised", actual: status });
  return proof;
}

export const redirectChecks = [
  check({
    id: "bg.redirect.link",
    level: "must",
    source: "IG 5.3.1, 14.6",
    title: "The scaRedirect link leads to a page",
    async run({ bank, allows, send }) {
      const flow = await flowAt(bank, "redirect", "redirect");
      const url = bank.follow(linksAt(flow.last.response.json).scaRedirect ?? "");
      if (!allows(url)) skip("The link leads to an origin that the target does not name.");
      const answer = await send({
        method: "GET",
        url,
        headers: { Accept: "text/html" },
        foreign: true,
        manualRedirect: true,
      });
      const { response } = answer;
      if (response.status === 404 || response.status === 410) {
        fail({ message: "scaRedirect leads nowhere", pointer: "/_links/scaRedirect", actual: String(response.status) });
      }
      if (response.status >= 400 && response.status < 500)
        skip(`The link answers ${response.status}, which may be meant for what is not a browser.`);
      if (!response.text && response.headers.location === undefined) block("The link leads to an empty answer.");
      return seen(withoutTwin(answer));
    },
  }),

  check({
    id: "bg.redirect.return",
    // The declared steps may stop one click short of the way back.
    level: "should",
    source: "IG 5.1.3, 5.3.1",
    title: "After SCA the customer is sent back to TPP-Redirect-URI",
    notApplicable: ({ customer }) =>
      !customer?.browser &&
      !customer?.http?.some(({ url }) => url.startsWith("{{link}}")) &&
      "The customer's steps do not follow the bank's link.",
    async run({ bank }) {
      const flow = await flowAt(bank, "redirect", "redirect");
      await flow.runUntil();
      if (!flow.visit?.landing)
        fail({ message: "The customer does not come back to the TPP", expected: bank.settings.sca.redirectUri });
      return seenOutsideHttp();
    },
  }),

  check({
    id: "bg.redirect.confirmation",
    level: "must",
    source: "IG 7.6.2, 7.6.4, 14.15",
    title:
      "The customer comes back with the same state and a confirmationCode, and nothing is authorised before it is sent",
    async run({ bank, report }) {
      const flow = await awaitingConfirmation(bank);
      const { state, landing } = flow.visit ?? {};
      const query = landing?.searchParams ?? skip("The customer's steps do not show where the browser lands.");
      if (query.get("state") !== state)
        report({
          message: "The customer comes back without the TPP's state",
          kind: "state",
          actual: query.get("state") ?? "none",
        });
      if (!query.has("confirmationCode"))
        report({ message: "The customer comes back without a confirmationCode", kind: "code" });
      return expectNotAuthorised(flow, "The resource is authorised before the confirmation call");
    },
  }),

  check({
    id: "bg.redirect.wrong-confirmation",
    level: "must",
    source: "IG 7.6.4",
    implied: true,
    title: "A wrong confirmationCode authorises nothing",
    notApplicable: permits("wrongCredentials"),
    async run({ bank }) {
      const flow = await awaitingConfirmation(bank);
      await requireGoodFlow(bank, "redirect");
      const answer = await flow.confirm("not-the-code", { defect: { name: "wrong confirmationCode" }, provokes: 401 });
      if (!isSuccess(answer) || textAt(answer.response.json, "/scaStatus") !== "failed")
        expectRefusal(answer, ANY_REFUSAL);
      return expectNotAuthorised(flow, "A wrong confirmationCode authorises the resource");
    },
  }),
];
