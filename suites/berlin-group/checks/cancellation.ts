import { listAt, valueAt } from "../../../harness/input/json.js";
import { fail, leaveOut, show, skip } from "../../../harness/runner/expect.js";
import { accepted, allowFor, seen, withoutTwin } from "../../../harness/runner/proof.js";
import { type Exchange, isSuccess } from "../../../harness/transport/exchange.js";
import { allOf, declares, inChapter, offers, permits } from "../chapters.js";
import type { Bank } from "../client/bank.js";
import { offersOf } from "../client/payment-bodies.js";
import { mainOffer, newPayment, nextWeek, paymentToAuthorise } from "../client/payments.js";
import { expectNoServerError, expectRefusal } from "../client/refusal.js";
import { callResource, memberOf, read, remove, type Resource, scaHeaders, statusOf } from "../client/resources.js";
import { approve, authorise, expectCancelled, startFlow } from "../client/sca.js";
import { linksAt } from "../contract/links.js";
import { SETTLING } from "../contract/payment-fate.js";
import { requireReadable } from "./resource-checks.js";

const { check } = inChapter("Cancellation", offers("payments"));
const isOffered = declares("payments.cancellation", ({ payments }) => payments.cancellation);

/** Asks for a cancellation. A bank may refuse any one with 405. */
async function cancel(bank: Bank, payment: Resource): Promise<Exchange> {
  const answer = await remove(bank, payment);
  if (answer.response.status === 405 && !answer.codes.includes("SERVICE_INVALID"))
    leaveOut("The bank does not cancel this payment, as it may.");
  accepted(answer);
  return answer;
}

/** The twin of a cancellation that is refused. */
function requireCancellable(bank: Bank): Promise<Exchange> {
  return bank.kit.setup("bg.cancellation.before-authorisation", async () =>
    cancel(bank, await newPayment(bank, mainOffer(bank))),
  );
}

export const cancellationChecks = [
  check({
    id: "bg.cancellation.before-authorisation",
    level: "must",
    source: "IG 4.7, 4.14.1, 5.6",
    title: "After a DELETE that gives 204, a payment is CANC or no longer addressable, and stays so",
    notApplicable: isOffered,
    async run({ bank }) {
      const payment = await newPayment(bank, mainOffer(bank));
      await requireReadable(bank, payment, "/status");
      if ((await cancel(bank, payment)).response.status === 202) skip("The bank wants every cancellation authorised.");
      await expectCancelled(bank, payment);
      expectNoServerError(await remove(bank, payment, { defect: { name: "cancelled twice" } }));
      return expectCancelled(bank, payment);
    },
  }),

  check({
    id: "bg.cancellation.after-authorisation",
    level: "must",
    source: "IG 4.7, 5.6, 5.7",
    title:
      "A scheduled payment is cancelled at once, or after the cancellation is authorised, and its own authorisation, where shown, stays",
    notApplicable: allOf(isOffered, permits("authorisePayments")),
    async run({ bank, each, settings, setup, report }) {
      const [periodic] = offersOf(settings, "periodic");
      const scheduled = {
        ...(settings.payments.futureDated && {
          "future-dated": () =>
            paymentToAuthorise(bank, mainOffer(bank), {}, { requestedExecutionDate: nextWeek(bank) }),
        }),
        ...(periodic && { periodic: () => paymentToAuthorise(bank, periodic) }),
      };
      return each(scheduled, async (create) => {
        const payment = await create();
        const { flow: original, status } = await setup("bg.sca.authorise", () => authorise(bank, payment));
        if (SETTLING.includes(status)) {
          report({
            message: "A payment is being settled before its date",
            pointer: "/transactionStatus",
            expected: "ACTC or ACCP",
            actual: status,
            level: "should",
          });
        }
        const cancellation = await cancel(bank, payment);
        if (cancellation.response.status === 202) {
          const start = Object.entries(linksAt(cancellation.response.json)).find(([name]) =>
            name.startsWith("startAuthorisation"),
          );
          if (start && /\/authorisations\/?$/.test(start[1])) {
            fail({
              message: "The link to authorise a cancellation leads to the payment's own authorisations",
              pointer: `/_links/${start[0]}`,
              actual: start[1],
            });
          }
          if ((await statusOf(bank, payment)) === "CANC")
            fail({ message: "A payment is cancelled although its cancellation awaits authorisation", kind: "early" });
          const flow = startFlow(bank, payment, { cancellation });
          await approve(flow);
          const list = await read(bank, payment, "/cancellation-authorisations");
          const isListed = listAt(list.response.json, "/authorisationIds").includes(flow.authorisationId);
          if (
            isSuccess(list) &&
            flow.authorisationId !== undefined &&
            valueAt(list.response.json, "/authorisationIds") &&
            !isListed
          ) {
            report({
              message: "The cancellation's authorisation is not in its list",
              pointer: "/authorisationIds",
              expected: flow.authorisationId,
            });
          }
          if (![403, 404].includes(allowFor(list).response.status)) accepted(list);
        }
        const proof = await expectCancelled(bank, payment);
        const answer = original.url && allowFor(await read(bank, payment, original.url));
        // IG 4.7 lets a cancelled payment stop being addressable, and its authorisation with it.
        if (!answer || [403, 404].includes(answer.response.status)) return proof;
        const after = show(memberOf(answer, "/scaStatus"));
        if (original.scaStatus !== undefined && after !== original.scaStatus) {
          fail({
            message: "Cancelling a payment changes its own authorisation",
            pointer: "/scaStatus",
            expected: original.scaStatus,
            actual: after,
          });
        }
        return seen(answer);
      });
    },
  }),

  check({
    id: "bg.cancellation.too-late",
    level: "must",
    source: "IG 4.12, 14.11.2, 14.13",
    title: "A payment that has been settled cannot be cancelled: 405 CANCELLATION_INVALID",
    notApplicable: allOf(isOffered, permits("authorisePayments")),
    async run({ bank, setup }) {
      const payment = await paymentToAuthorise(bank, mainOffer(bank));
      await setup("bg.sca.authorise", () => authorise(bank, payment));
      if (!["ACSC", "ACCC"].includes(await statusOf(bank, payment)))
        skip("The bank does not report the payment as settled.");
      const answer = await remove(bank, payment, { defect: { name: "cancelled after settlement" } });
      if (!isSuccess(answer)) await requireCancellable(bank);
      // CANC means cancelled before execution, but whether a bank can recall a payment is its own affair.
      return expectRefusal(answer, { statuses: [405], codes: ["CANCELLATION_INVALID"], ifAccepted: "should" });
    },
  }),

  check({
    id: "bg.cancellation.not-requested",
    level: "must",
    source: "IG 4.7, 4.11.1, 4.12",
    implied: true,
    title: "Authorising a cancellation that nobody has asked for causes no server error",
    notApplicable: isOffered,
    async run({ bank }) {
      const payment = await newPayment(bank, mainOffer(bank));
      const call = { json: {}, headers: scaHeaders(bank.settings, {}), defect: { name: "no DELETE before" } };
      const answer = await callResource(bank, payment, "POST", "/cancellation-authorisations", {
        ...call,
        provokes: 401,
      });
      return expectNoServerError(withoutTwin(answer));
    },
  }),

  check({
    id: "bg.cancellation.not-offered",
    level: "must",
    source: "IG 4.12, 14.11.1",
    title: "Where cancellation is not offered, DELETE causes no server error and should give 405",
    notApplicable: ({ settings }) => settings.payments.cancellation && "The bank offers cancellation.",
    async run({ bank }) {
      const answer = await remove(bank, await newPayment(bank, mainOffer(bank)), {
        defect: { name: "DELETE not offered" },
        provokes: 401,
      });
      if (isSuccess(answer))
        skip("The bank does cancel payments. Declare berlinGroup.payments.cancellation to test that.");
      return expectRefusal(withoutTwin(answer), { statuses: [405], ifRefusedOtherwise: "should" });
    },
  }),
];
