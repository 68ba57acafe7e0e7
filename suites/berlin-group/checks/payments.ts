import { randomUUID } from "node:crypto";
import { textAt } from "../../../harness/input/json.js";
import { expect, fail, skip } from "../../../harness/runner/expect.js";
import { isSuccess, outcomeOf } from "../../../harness/transport/exchange.js";
import { type Context, declares, inChapter, offers } from "../chapters.js";
import { named } from "../client/defects.js";
import { nameOf, type Offer, offersOf, type PaymentKind } from "../client/payment-bodies.js";
import { baseline, blockByRefusal, mainOffer, newPayment, paymentRequest, tryOffer } from "../client/payments.js";
import { ANY_REFUSAL, expectRefusal, explanationIn } from "../client/refusal.js";
import { callResource, read, statusIn, statusOf, submit } from "../client/resources.js";
import { CORE_PRODUCTS } from "../settings.js";
import { expectLinksToWork, expectUnknownIdRefused } from "./resource-checks.js";

const { check } = inChapter("Payments", offers("payments"));

export function eachOffer(
  { each, settings }: Context,
  kinds: PaymentKind[],
  test: (offer: Offer) => Promise<void>,
): Promise<void> {
  const all = kinds.flatMap((kind) => offersOf(settings, kind));
  return each(named(all, nameOf), test);
}

/** The first product of each payment service. */
function eachService({ each, settings }: Context, test: (offer: Offer) => Promise<void>): Promise<void> {
  const firsts = (["single", "bulk", "periodic"] as const).flatMap((kind) => offersOf(settings, kind).slice(0, 1));
  return each(
    named(firsts, ({ service }) => service),
    test,
  );
}

/**
 * A refusal may be about our test data or about what the bank is free to demand. It is a finding only where another
 * accepted payment rules that out.
 */
export function expectEachOfferAccepted(context: Context, kind: PaymentKind): Promise<void> {
  const { bank, settings } = context;
  return eachOffer(context, [kind], async (offer) => {
    const { first, accepted } = await tryOffer(bank, offer);
    const isCore = offer.like === offer.product && offer.like !== "cross-border-credit-transfers";
    if (accepted) {
      if (isSuccess(first) || !isCore) return;
      const message = "A payment with the mandatory members alone is refused";
      fail({ message, expected: "201", actual: outcomeOf(first), exchange: first });
    }
    const [single] = offersOf(settings, "single");
    const isDataGood = single !== undefined && (await tryOffer(bank, single)).accepted !== undefined;
    const isAboutFormat = first.response.status === 400 && !first.codes.includes("PAYMENT_FAILED");
    if (first.response.status >= 500 || (isCore && isDataGood && isAboutFormat)) expect(first).to.be.accepted();
    // Without any accepted payment, a missing product may be no more than our default.
    if (isDataGood || first.response.status === 400) {
      const message = "A payment with all that the guidelines and the target ask for is refused";
      context.report({
        message,
        kind: "refused",
        expected: "201",
        actual: explanationIn(first),
        exchange: first,
        level: "should",
      });
    }
    blockByRefusal(offer, first);
  });
}

export const paymentChecks = [
  check({
    id: "bg.payments.create",
    level: "must",
    source: "IG 5.3.1, 11.1",
    title: "A single payment with the mandatory members is accepted for each product",
    run: (context) => expectEachOfferAccepted(context, "single"),
  }),

  check({
    id: "bg.payments.read",
    level: "must",
    source: "IG 4.11.1, 5.4, 5.5",
    title: "A new payment and its status can be read, and it is not settled before it is authorised",
    run: (context) =>
      eachOffer(context, ["single", "bulk", "periodic"], async (offer) => {
        const { bank, each, report, settings } = context;
        const { payment } = await baseline(bank, offer);
        const seen = new Map<string, string | undefined>();
        await each({ content: "", status: "/status" }, async (below) => {
          const answer = await read(bank, payment, below);
          expect(answer).to.be.accepted();
          seen.set(below, statusIn(answer, "payment"));
        });
        const [inContent, status = ""] = [seen.get(""), seen.get("/status")];
        // With a pre-step token the customer is known, and the payment may be exempt from SCA.
        if (settings.sca.oauth?.mode !== "pre-step" && ["ACSP", "ACSC", "ACCC"].includes(status)) {
          report({
            message: "A payment that nobody has authorised is being settled",
            pointer: "/transactionStatus",
            actual: status,
          });
        } else if (inContent !== undefined && status !== "" && inContent !== status) {
          const again = statusIn(await read(bank, payment), "payment");
          const message = "The payment and its status endpoint disagree";
          if (again === inContent)
            report({ message, pointer: "/transactionStatus", expected: status, actual: inContent, level: "should" });
        }
      }),
  }),

  check({
    id: "bg.payments.status-format",
    level: "must",
    source: "IG 4.4, 5.4",
    title: "The status of a payment made in JSON comes as JSON, also when the TPP would prefer XML",
    async run({ bank }) {
      const { payment } = await baseline(bank, mainOffer(bank));
      await bank.kit.setup("bg.payments.read", () => statusOf(bank, payment));
      const answer = await read(bank, payment, "/status", {
        headers: { Accept: "application/xml, application/json;q=0.9" },
      });
      expect(answer).to.be.accepted();
      if (answer.response.json === undefined)
        fail({ message: "The status is not in JSON", actual: answer.response.mediaType });
    },
  }),

  check({
    id: "bg.payments.links",
    level: "must",
    source: "IG 4.15, 5.3.1",
    title: "Location and the self, status and scaStatus links lead to the new payment",
    run: (context) =>
      eachService(context, async (offer) => {
        // A name of its own tells this payment from every other.
        const extra = offer.kind === "bulk" ? {} : { creditorName: "Linked Merchant" };
        await expectLinksToWork(context, await newPayment(context.bank, offer, {}, extra));
      }),
  }),

  check({
    id: "bg.payments.distinct-ids",
    level: "must",
    source: "IG 5.3.1",
    title: "Two payments have two ids",
    async run({ bank }) {
      const offer = mainOffer(bank);
      const [{ payment: first }, second] = [
        await baseline(bank, offer),
        await newPayment(bank, offer, {}, { creditorName: "Other Merchant" }),
      ];
      if (first.id === second.id)
        fail({ message: "A new payment has the id of an earlier one", pointer: "/paymentId", actual: second.id });
    },
  }),

  check({
    id: "bg.payments.unknown-product",
    level: "must",
    source: "IG 14.11.2",
    title: "A payment product that the bank does not offer gives 404 PRODUCT_UNKNOWN",
    run: (context) =>
      eachService(context, async (offer) => {
        const { body: json } = await baseline(context.bank, offer);
        const request = paymentRequest(
          context.bank,
          { ...offer, product: "no-such-credit-transfers" },
          { json, defect: { name: "unknown product" } },
        );
        const codes = ["PRODUCT_UNKNOWN", "PRODUCT_INVALID", "RESOURCE_UNKNOWN"];
        expectRefusal((await submit(context.bank, request)).exchange, { statuses: [403, 404], codes });
      }),
  }),

  check({
    id: "bg.payments.unknown-id",
    level: "must",
    source: "IG 4.12, 14.11.1",
    title: "An unknown payment id gives 403 or 404",
    async run(context) {
      const { payment } = await baseline(context.bank, mainOffer(context.bank));
      await expectUnknownIdRefused(context, payment, context.settings.payments.cancellation);
    },
  }),

  check({
    id: "bg.payments.path-matches",
    level: "must",
    source: "IG 5.4, 5.6, 7.4",
    title: "A payment cannot be addressed under another product or payment service",
    async run({ bank, each, settings }) {
      const offer = mainOffer(bank);
      const { payment } = await baseline(bank, offer);
      await bank.kit.setup("bg.payments.read", () => statusOf(bank, payment));
      const other = [...offersOf(settings, "single").map(({ product }) => product), ...CORE_PRODUCTS].find(
        (name) => name !== offer.product,
      );
      const under = (path: string): string => payment.url.replace(`/${nameOf(offer)}/`, `/${path}/`);
      // The guidelines demand the comparison for the product on these calls, and only imply the rest.
      const cases = {
        "status under another product": [`${under(`payments/${other ?? ""}`)}/status`, "must"],
        "authorisations under another product": [`${under(`payments/${other ?? ""}`)}/authorisations`, "must"],
        "content under another product": [under(`payments/${other ?? ""}`), "should"],
        "status under another service": [`${under(`periodic-payments/${offer.product}`)}/status`, "should"],
      } as const;
      await each(cases, async ([url, ifAccepted], name) => {
        expectRefusal(await callResource(bank, payment, "GET", new URL(url), { defect: { name }, provokes: 401 }), {
          ...ANY_REFUSAL,
          ifAccepted,
        });
      });
    },
  }),

  check({
    id: "bg.payments.idempotency",
    level: "must",
    source: "IG 4.12; the bank's documentation, as the target declares it",
    title: "A payment sent again under its X-Request-ID gives the first result, not a second payment",
    notApplicable: declares("payments.idempotentRequestId", ({ payments }) => payments.idempotentRequestId),
    async run({ bank }) {
      const offer = mainOffer(bank);
      const headers = { "X-Request-ID": randomUUID() };
      const first = await newPayment(bank, offer, { headers });
      const { exchange } = await submit(
        bank,
        paymentRequest(bank, offer, { json: first.created.request.json, headers }),
      );
      expect(exchange).to.be.accepted(200, 201);
      const id = textAt(exchange.response.json, "/paymentId") ?? skip("The answer has no paymentId to compare.");
      if (id !== first.id)
        fail({
          message: "A repeated request makes a second payment",
          pointer: "/paymentId",
          expected: first.id,
          actual: id,
        });
    },
  }),
];
