import { randomUUID } from "node:crypto";
import { type JsonObject, textAt } from "../../../harness/input/json.js";
import { isTaken } from "../../../harness/runner/answers.js";
import { block, skip } from "../../../harness/runner/expect.js";
import { type Proof, seen, seenOutsideHttp } from "../../../harness/runner/proof.js";
import { type Exchange, isSuccess, outcomeOf } from "../../../harness/transport/exchange.js";
import { type Context, type ObcCheck, obcChapter } from "../chapters.js";
import { requestInfo } from "../client/api.js";
import type { Offer } from "../client/offers.js";
import { blockOnBody } from "../client/outcomes.js";
import { paymentCheckId } from "../client/payments.js";
import { CAPABILITY_CODES, hasCode } from "../contract/errors.js";
import { AT, edited } from "../contract/pointers.js";
import { type Product, PRODUCT_NAMES, PRODUCTS } from "../contract/profiles.js";
import { isDenial } from "../contract/redirects.js";
import { levelOf, requestSchema, SOURCES } from "../standard.js";
import { fieldDefects, refusesEachDefect } from "./defects.js";

const { check } = obcChapter(
  "Payments",
  ({ permit }) => !permit.authorisePayments && "This moves money, and permit.authorisePayments is not set.",
);

const OLD = { level: "should", source: SOURCES.old } as const;
const ASSUMED = { level: "may", source: SOURCES.assumed } as const;
const ON_PURPOSE = { mayBeUnauthorised: true };

function flowChecks(product: Product): ObcCheck[] {
  const { name } = PRODUCT_NAMES[product];
  return [
    check({
      id: paymentCheckId(product, "authorisation"),
      level: levelOf(`${product}Consent`),
      source: product === "sepa" ? "OBC, SEPA payment initiation consent, redirect parameters" : SOURCES.old,
      title: `A customer who approves a ${name} consent comes back with an authorisation string`,
      async run({ payments }) {
        await payments.authorised(await payments.offer(product));
        return seenOutsideHttp();
      },
    }),
    check({
      id: paymentCheckId(product, "redemption"),
      ...OLD,
      title: `An approved ${name} consent is redeemed, under the consentRequestId that it was given`,
      async run({ api, payments, outcomes }) {
        const { offer, consent, redemption } = await payments.redeemed(await payments.offer(product));
        const pointer = "/consent/consentRequestId";
        const expected = textAt(consent.response.json, "/consentRequestId");
        const actual = textAt(redemption.response.json, pointer);
        if (expected && actual && expected !== actual) {
          const message = "The redemption names another consent";
          outcomes.fail({ message, pointer, expected, actual, exchange: redemption });
        }
        if (api.book.paymentOf(consent)?.fate === "ended")
          block(`The bank takes the approved payment and then rejects it; check the accounts under ${offer.place}.`);
        if (!actual) blockOnBody(redemption, "The redemption gives no consentRequestId.");
        if (!expected) skip("The consent was given no consentRequestId, which it need not.");
        return seen(redemption);
      },
    }),
    check({
      id: paymentCheckId(product, "status"),
      ...OLD,
      title: `The status of a ${name} payment can be read with its consentId and paymentId`,
      async run({ api, payments, outcomes }) {
        const request = await payments.statusRequests(await payments.offer(product));
        const read = async (): Promise<Proof> => {
          const answer = await api.call(`${product}Status`, request());
          const proof = outcomes.accepted(answer);
          return textAt(answer.response.json, "/payments/transactionStatus")
            ? proof
            : skip("The answer holds no status.");
        };
        // A second reading gives the rule on final statuses something to compare.
        await read();
        return read();
      },
    }),
  ];
}

/** Valid status requests for the run's first payment, once one has been accepted. */
async function statusTwin({ api, payments, once, outcomes }: Context, offer: Offer): Promise<() => JsonObject> {
  const request = await payments.statusRequests(offer);
  const answer = await once("status", () => api.call(`${offer.product}Status`, request()));
  await outcomes.twinAccepted(answer, paymentCheckId(offer.product, "status"));
  return request;
}

function paymentIdOf({ response }: Exchange): string | undefined {
  return textAt(response.json, "/transfer/paymentId");
}

/** The answer to a valid request for the raw consent, which only some bank standards have. */
async function rawConsent({ api, payments, once }: Context): Promise<{ request: () => JsonObject; answer: Exchange }> {
  const { aspspId, consentId } = await payments.ids(await payments.offer());
  const request = (): JsonObject => requestInfo({ aspspId, consentId });
  const answer = await once("raw consent", () => api.call("rawConsent", request()));
  if (hasCode(answer, [...CAPABILITY_CODES, "NOT_FOUND"])) skip(`The bank has no raw consents (${outcomeOf(answer)}).`);
  return { request, answer };
}

export const paymentChecks = [
  ...PRODUCTS.flatMap(flowChecks),
  check({
    id: "obc.redemption.invalid-request",
    ...OLD,
    title: "A redemption that breaks the contract is refused",
    async run({ contract, outcomes, payments, setup }) {
      const offer = await payments.offer();
      await setup(paymentCheckId(offer.product, "redemption"), () => payments.redeemed(offer));
      // An authorisation that has been used would be refused whatever else is wrong, so this needs its own.
      const authorised = await setup(paymentCheckId(offer.product, "authorisation"), () => payments.approve(offer));
      const valid = (): JsonObject => payments.redemptionRequest(authorised);
      const defects = fieldDefects(requestSchema(contract, `${offer.product}Redemption`), valid());
      const refusals: Exchange[] = [];
      for (const [name, { pointer, edits }] of Object.entries(defects)) {
        const answer = await payments.redeem(authorised, edited(valid(), edits), { defect: { name, pointer } });
        // That used the authorisation up, and each further defect would cost a payment.
        if (isSuccess(answer)) return outcomes.refused(answer);
        refusals.push(answer);
      }
      const control = await payments.redeem(authorised, valid());
      if (!isTaken(control)) skip("A refused attempt used the authorisation up.");
      for (const answer of refusals) await outcomes.refused(answer);
      return seen(control);
    },
  }),
  check({
    id: "obc.redemption.unknown-authorisation",
    ...ASSUMED,
    title: "An authorisation string that no bank gave out is refused",
    async run({ api, outcomes, payments, setup }) {
      const offer = await payments.offer();
      const redeemed = await setup(paymentCheckId(offer.product, "redemption"), () => payments.redeemed(offer));
      const request = payments.redemptionRequest({
        ...redeemed,
        authorization: `code=${randomUUID()}&state=${randomUUID()}`,
      });
      const defect = { name: "unknown-authorisation", pointer: AT.authorization };
      const answer = await api.call(`${offer.product}Redemption`, request, { defect, ...ON_PURPOSE });
      return outcomes.refused(answer, ASSUMED);
    },
  }),
  check({
    id: "obc.redemption.reused-authorisation",
    ...ASSUMED,
    title: "An authorisation string that is used again makes no second payment",
    async run({ outcomes, payments, setup }) {
      const offer = await payments.offer();
      const redeemed = await setup(paymentCheckId(offer.product, "redemption"), () => payments.redeemed(offer));
      const defect = { name: "reused-authorisation", pointer: AT.authorization };
      const again = await payments.redeem(redeemed, payments.redemptionRequest(redeemed), { defect, ...ON_PURPOSE });
      const first = paymentIdOf(redeemed.redemption);
      if (!isTaken(again) || paymentIdOf(again) !== first) return outcomes.refused(again, ASSUMED);
      return first ? seen(again) : skip("Without a paymentId, a replay cannot be told from a second payment.");
    },
  }),
  check({
    id: "obc.redemption.denied",
    ...ASSUMED,
    title: "A consent that the customer denied makes no payment",
    notApplicable: ({ customer }) =>
      !!(customer?.http ?? customer?.browser) &&
      !JSON.stringify(customer).includes("decision") &&
      "The customer's steps do not use {{decision}}, so they cannot deny.",
    async run({ outcomes, payments, setup }) {
      const offer = await payments.offer();
      await setup(paymentCheckId(offer.product, "redemption"), () => payments.redeemed(offer));
      const denied = await payments.decide(offer, "deny");
      if (denied.authorization === "") return seenOutsideHttp();
      // Unless the bank confirms the denial, the customer's steps may have approved by mistake.
      const options = { defect: { name: "denied" }, mayBeApproved: !isDenial(denied.authorization), ...ON_PURPOSE };
      return outcomes.refused(await payments.redeem(denied, payments.redemptionRequest(denied), options), ASSUMED);
    },
  }),
  check({
    id: "obc.status.invalid-request",
    ...OLD,
    title: "A status request that breaks the contract is refused",
    async run(context) {
      const offer = await context.payments.offer();
      return refusesEachDefect(context, `${offer.product}Status`, await statusTwin(context, offer));
    },
  }),
  check({
    id: "obc.status.unknown-ids",
    ...ASSUMED,
    title: "A status request with an unknown paymentId or consentId is refused",
    async run(context) {
      const { api, each, outcomes, payments } = context;
      const offer = await payments.offer();
      const valid = await statusTwin(context, offer);
      const operation = `${offer.product}Status` as const;
      return each({ paymentId: "/paymentId", consentId: "/requestInfo/consentId" }, async (pointer, name) => {
        const request = edited(valid(), { [pointer]: randomUUID() });
        const answer = await api.call(operation, request, { defect: { name, pointer }, ...ON_PURPOSE });
        return outcomes.refused(answer, { level: "may", control: () => api.call(operation, valid()) });
      });
    },
  }),
  check({
    id: "obc.raw-consent.available",
    ...OLD,
    title: "The bank's own form of a redeemed consent can be read",
    async run(context) {
      const { answer } = await rawConsent(context);
      const proof = context.outcomes.accepted(answer);
      return textAt(answer.response.json, "/rawConsent") ? proof : skip("The answer holds no raw consent.");
    },
  }),
  check({
    id: "obc.raw-consent.invalid-request",
    ...OLD,
    title: "A request for a raw consent that breaks the contract is refused",
    async run(context) {
      const { request, answer } = await rawConsent(context);
      await context.outcomes.twinAccepted(answer, "obc.raw-consent.available");
      return refusesEachDefect(context, "rawConsent", request);
    },
  }),
];
