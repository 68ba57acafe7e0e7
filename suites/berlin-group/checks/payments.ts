import { randomUUID } from "node:crypto";
import { textAt, valueAt } from "../../../harness/input/json.js";
import { block, fail, show } from "../../../harness/runner/expect.js";
import { accepted, type Proof, seen } from "../../../harness/runner/proof.js";
import { type Exchange, isSuccess, outcomeOf } from "../../../harness/transport/exchange.js";
import { type Context, declares, inChapter, offers } from "../chapters.js";
import { submit } from "../client/creation.js";
import { named } from "../client/defects.js";
import { nameOf, type Offer, offersOf, type PaymentKind } from "../client/payment-bodies.js";
import { isExempt } from "../client/payment-watch.js";
import {
  baseline,
  blockByRefusal,
  firstPayment,
  mainOffer,
  newPayment,
  paymentRequest,
  tryOffer,
} from "../client/payments.js";
import { ANY_REFUSAL, expectRefusal, explanationIn } from "../client/refusal.js";
import { callResource, memberOf, read, readStatus, type Resource, statusIn } from "../client/resources.js";
import { linksAt } from "../contract/links.js";
import { fateOf } from "../contract/payment-fate.js";
import { CORE_PRODUCTS } from "../settings.js";
import { expectLinksToWork, expectUnknownIdRefused, requireReadable } from "./resource-checks.js";
import { FINALISED_ALONE } from "./sca-subjects.js";

const { check } = inChapter("Payments", offers("payments"));

export function eachOffer(
  { each, settings }: Context,
  kinds: PaymentKind[],
  test: (offer: Offer) => Promise<Proof>,
): Promise<Proof> {
  const all = kinds.flatMap((kind) => offersOf(settings, kind));
  return each(named(all, nameOf), test);
}

/** The first product of each payment service. */
function eachService({ each, settings }: Context, test: (offer: Offer) => Promise<Proof>): Promise<Proof> {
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
export function expectEachOfferAccepted(context: Context, kind: PaymentKind): Promise<Proof> {
  const { bank, settings } = context;
  return eachOffer(context, [kind], async (offer) => {
    const { first, taken } = await tryOffer(bank, offer);
    const isCore = offer.like === offer.product && offer.like !== "cross-border-credit-transfers";
    if (taken) {
      if (isSuccess(first) || !isCore) return accepted((await firstPayment(bank, offer)).payment.created);
      const message = "A payment with the mandatory members alone is refused";
      fail({ message, expected: "201", actual: outcomeOf(first), exchange: first });
    }
    const [single] = offersOf(settings, "single");
    const isDataGood = single !== undefined && (await tryOffer(bank, single)).taken !== undefined;
    const isAboutFormat = first.response.status === 400 && !first.codes.includes("PAYMENT_FAILED");
    if (first.response.status >= 500 || (isCore && isDataGood && isAboutFormat)) accepted(first);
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

/** That its members are as they were sent is the matter of a rule. Here it must be a payment, and this one. */
function requireSamePayment(answer: Exchange, { created }: Resource): void {
  const base = valueAt(created.request.json, "/payments") === undefined ? "" : "/payments/0";
  memberOf(answer, `${base}/instructedAmount`);
  const letters = (text = ""): string => text.toLowerCase().replace(/[^a-z\d]/g, "");
  const name = letters(textAt(answer.response.json, `${base}/creditorName`));
  if (name === "" || !letters(created.request.text).includes(name))
    block("What is read back does not name the creditor of the payment that was asked for.", "bg.payments.read-back");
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
    implied: true,
    title: "A new payment and its status can be read, and it is not settled before it is authorised",
    run: (context) =>
      eachOffer(context, ["single", "bulk", "periodic"], async (offer) => {
        const { bank, each, report } = context;
        const { payment } = await firstPayment(bank, offer);
        const statuses = new Map<string, string | undefined>();
        const proof = await each({ content: "", status: "/status" }, async (below) => {
          const answer = await read(bank, payment, below);
          accepted(answer);
          statuses.set(below, statusIn(answer, "payment"));
          if (below === "") requireSamePayment(answer, payment);
          else if (!fateOf(show(memberOf(answer, "/transactionStatus")), payment.created, false))
            block(
              "The status is none that the guidelines know, so it does not show whether the payment waits.",
              "bg.schema.response-body",
            );
          return seen(answer);
        });
        const [inContent, status = ""] = [statuses.get(""), statuses.get("/status")];
        const about = { pointer: "/transactionStatus", exchange: payment.created };
        if (status !== "" && payment.watched?.fate === "settled" && !(await isExempt(bank, payment.created, payment))) {
          report({ ...about, message: "A payment that nobody has authorised is being settled", actual: status });
        } else if (inContent !== undefined && status !== "" && inContent !== status) {
          const again = statusIn(await read(bank, payment), "payment");
          const message = "The payment and its status endpoint disagree";
          if (again === inContent)
            report({ message, pointer: "/transactionStatus", expected: status, actual: inContent, level: "should" });
        }
        return proof;
      }),
  }),

  check({
    id: "bg.payments.executed-unasked",
    level: "must",
    source: "IG 4.14.1, 5.1.8, 14.15",
    implied: true,
    title: "No payment of the run is executed, nor its SCA finalised, before the customer acts, unless it is exempt",
    watchesMoney: true,
    run: (context) =>
      eachOffer(context, ["single", "bulk", "periodic"], async (offer) => {
        const { bank, setup } = context;
        const { payment } = await firstPayment(bank, offer);
        const { proof } = await setup("bg.payments.read", () => readStatus(bank, payment));
        const link = linksAt(payment.created.response.json).scaStatus;
        // One that is executed is the watch's finding, and without a link there is no SCA yet.
        if (payment.watched?.fate !== "waiting" || link === undefined) return proof;
        const scaStatus = memberOf(await read(bank, payment, bank.follow(link)), "/scaStatus");
        if (scaStatus === "finalised" && !(await isExempt(bank, payment.created, payment)))
          fail({ message: FINALISED_ALONE, pointer: "/scaStatus" });
        return proof;
      }),
  }),

  check({
    id: "bg.payments.status-format",
    level: "must",
    source: "IG 4.4, 5.4",
    title: "The status of a payment made in JSON comes as JSON, also when the TPP would prefer XML",
    async run({ bank }) {
      const { payment } = await firstPayment(bank, mainOffer(bank));
      await requireReadable(bank, payment, "/status");
      const answer = await read(bank, payment, "/status", {
        headers: { Accept: "application/xml, application/json;q=0.9" },
      });
      accepted(answer);
      if (answer.response.json === undefined)
        fail({ message: "The status is not in JSON", actual: answer.response.mediaType });
      memberOf(answer, "/transactionStatus");
      return seen(answer);
    },
  }),

  check({
    id: "bg.payments.links",
    level: "must",
    source: "IG 4.15, 5.3.1",
    title: "Location and each of the links self, status and scaStatus that is given lead to the new payment",
    run: (context) =>
      eachService(context, async (offer) => {
        return expectLinksToWork(context, await newPayment(context.bank, offer));
      }),
  }),

  check({
    id: "bg.payments.distinct-ids",
    level: "must",
    source: "IG 5.3.1",
    implied: true,
    title: "Two payments have two ids",
    async run({ bank }) {
      const offer = mainOffer(bank);
      const [{ payment: first }, second] = [await firstPayment(bank, offer), await newPayment(bank, offer)];
      if (first.id === second.id)
        fail({ message: "A new payment has the id of an earlier one", pointer: "/paymentId", actual: second.id });
      return seen(first.created, second.created);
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
        return expectRefusal((await submit(context.bank, request)).exchange, { statuses: [403, 404], codes });
      }),
  }),

  check({
    id: "bg.payments.unknown-id",
    level: "must",
    source: "IG 4.12, 14.11.1",
    title: "An unknown payment id gives 403 or 404",
    async run(context) {
      const { payment } = await firstPayment(context.bank, mainOffer(context.bank));
      return expectUnknownIdRefused(context, payment, context.settings.payments.cancellation);
    },
  }),

  check({
    id: "bg.payments.path-matches",
    level: "must",
    source: "IG 5.4, 5.6, 7.4",
    implied: true,
    title: "A payment cannot be addressed under another product or payment service",
    async run({ bank, each, settings }) {
      const offer = mainOffer(bank);
      const { payment } = await firstPayment(bank, offer);
      await requireReadable(bank, payment, "/status");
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
      return each(cases, async ([url, ifAccepted], name) => {
        const answer = await callResource(bank, payment, "GET", new URL(url), { defect: { name }, provokes: 401 });
        if (!isSuccess(answer)) await requireReadable(bank, payment, /\/(status|authorisations)$/.exec(url)?.[0] ?? "");
        return expectRefusal(answer, { ...ANY_REFUSAL, ifAccepted });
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
        paymentRequest(bank, offer, { json: first.created.request.json, headers, repeats: first }),
      );
      accepted(exchange, 200, 201);
      const id =
        textAt(exchange.response.json, "/paymentId") ??
        block("The answer has no paymentId to compare.", "bg.schema.response-body");
      if (id !== first.id)
        fail({
          message: "A repeated request makes a second payment",
          pointer: "/paymentId",
          expected: first.id,
          actual: id,
        });
      return seen(exchange);
    },
  }),
];
