import { textAt } from "../../../harness/input/json.js";
import { fail, skip } from "../../../harness/runner/expect.js";
import { isSuccess } from "../../../harness/transport/exchange.js";
import { declares, inChapter, permits } from "../chapters.js";
import type { Bank } from "../client/bank.js";
import type { Flow } from "../client/flow.js";
import { ANY_REFUSAL, expectRefusal } from "../client/refusal.js";
import { statusOf } from "../client/resources.js";
import { AUTHORISED } from "../client/sca.js";
import { flowAt } from "./sca-subjects.js";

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

async function expectNotAuthorised(flow: Flow, message: string): Promise<void> {
  const status = await statusOf(flow.bank, flow.resource);
  // ACTC can also mean that only the format has been checked.
  if (AUTHORISED.includes(status) && status !== "ACTC") fail({ message, kind: "authorised", actual: status });
}

export const redirectChecks = [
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
      await expectNotAuthorised(flow, "The resource is authorised before the confirmation call");
    },
  }),

  check({
    id: "bg.redirect.wrong-confirmation",
    level: "must",
    source: "IG 7.6.4",
    title: "A wrong confirmationCode authorises nothing",
    notApplicable: permits("wrongCredentials"),
    async run({ bank }) {
      const flow = await awaitingConfirmation(bank);
      const answer = await flow.confirm("not-the-code", { defect: { name: "wrong confirmationCode" }, provokes: 401 });
      if (!isSuccess(answer) || textAt(answer.response.json, "/scaStatus") !== "failed")
        expectRefusal(answer, ANY_REFUSAL);
    },
  }),
];
