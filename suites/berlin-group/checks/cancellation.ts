import { listAt, valueAt } from "../../../harness/input/json.js";
import { expect, fail, skip } from "../../../harness/runner/expect.js";
import { type Exchange, isSuccess } from "../../../harness/transport/exchange.js";
import { allOf, declares, inChapter, offers, permits } from "../chapters.js";
import type { Bank } from "../client/bank.js";
import { offersOf } from "../client/payment-bodies.js";
import { mainOffer, newPayment, nextWeek, paymentToAuthorise } from "../client/payments.js";
import { expectNoServerError, expectRefusal } from "../client/refusal.js";
import { callResource, read, remove, type Resource, scaHeaders, statusOf } from "../client/resources.js";
import { approve, authorise, awaitCancelled, readScaStatus, startFlow } from "../client/sca.js";
import { linksAt } from "../contract/links.js";

const { check } = inChapter("Cancellation", offers("payments"));
const isOffered = declares("payments.cancellation", ({ payments }) => payments.cancellation);

/** Asks for a cancellation. A bank may refuse any one with 405. */
async function cancel(bank: Bank, payment: Resource): Promise<Exchange> {
  const answer = await remove(bank, payment);
  if (answer.response.status === 405 && !answer.codes.includes("SERVICE_INVALID"))
    skip("The bank does not cancel this payment, as it may.");
  expect(answer).to.be.accepted();
  return answer;
}

async function expectCancelled(bank: Bank, payment: Resource): Promise<void> {
  const status = await awaitCancelled(bank, payment);
  if (status !== "CANC")
    fail({
      message: "A cancelled payment does not have the status CANC",
      pointer: "/transactionStatus",
      expected: "CANC",
      actual: status,
    });
  payment.forget();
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
      if ((await cancel(bank, payment)).response.status === 202) skip("The bank wants every cancellation authorised.");
      await expectCancelled(bank, payment);
      expectNoServerError(await remove(bank, payment, { defect: { name: "cancelled twice" } }));
      await expectCancelled(bank, payment);
    },
  }),

  check({
    id: "bg.cancellation.after-authorisation",
    level: "must",
    source: "IG 4.7, 5.6, 5.7",
    title:
      "A scheduled payment is cancelled at once, or after the cancellation is authorised, and its own authorisation stays",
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
      await each(scheduled, async (create) => {
        const payment = await create();
        const { flow: original, status } = await setup("bg.sca.authorise", () => authorise(bank, payment));
        if (["ACSP", "ACSC", "ACCC"].includes(status)) {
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
          if (![403, 404].includes(list.response.status)) expect(list).to.be.accepted();
        }
        await expectCancelled(bank, payment);
        const after = await readScaStatus(original);
        if (after !== undefined && original.scaStatus !== undefined && after !== original.scaStatus) {
          fail({
            message: "Cancelling a payment changes its own authorisation",
            pointer: "/scaStatus",
            expected: original.scaStatus,
            actual: after,
          });
        }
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
      // CANC means cancelled before execution, but whether a bank can recall a payment is its own affair.
      expectRefusal(answer, { statuses: [405], codes: ["CANCELLATION_INVALID"], ifAccepted: "should" });
    },
  }),

  check({
    id: "bg.cancellation.not-requested",
    level: "must",
    source: "IG 4.7, 4.11.1, 4.12",
    title: "Authorising a cancellation that nobody has asked for causes no server error",
    notApplicable: isOffered,
    async run({ bank }) {
      const payment = await newPayment(bank, mainOffer(bank));
      const call = { json: {}, headers: scaHeaders(bank.settings, {}), defect: { name: "no DELETE before" } };
      expectNoServerError(
        await callResource(bank, payment, "POST", "/cancellation-authorisations", { ...call, provokes: 401 }),
      );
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
      expectRefusal(answer, { statuses: [405], ifRefusedOtherwise: "should" });
    },
  }),
];
