import { randomUUID } from "node:crypto";
import { type JsonObject, textAt } from "../../../harness/input/json.js";
import { skip } from "../../../harness/runner/expect.js";
import { type Exchange, isSuccess, outcomeOf } from "../../../harness/transport/exchange.js";
import { type Context, type ObcCheck, obcChapter } from "../chapters.js";
import { requestInfo } from "../client/api.js";
import type { Offer } from "../client/offers.js";
import { paymentCheckId } from "../client/payments.js";
import { CAPABILITY_CODES, hasCode } from "../contract/errors.js";
import { edited } from "../contract/pointers.js";
import { type Product, PRODUCT_NAMES, PRODUCTS } from "../contract/profiles.js";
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
      },
    }),
    check({
      id: paymentCheckId(product, "redemption"),
      ...OLD,
      title: `An approved ${name} consent is redeemed, under the consentRequestId that it was given`,
      async run({ payments, outcomes }) {
        const { consent, redemption } = await payments.redeemed(await payments.offer(product));
        const pointer = "/consent/consentRequestId";
        const [expected, actual] = [
          textAt(consent.response.json, "/consentRequestId"),
          textAt(redemption.response.json, pointer),
        ];
        if (!expected || !actual || expected === actual) return;
        outcomes.report([
          { message: "The redemption names another consent", pointer, expected, actual, exchange: redemption },
        ]);
      },
    }),
    check({
      id: paymentCheckId(product, "status"),
      ...OLD,
      title: `The status of a ${name} payment can be read with its consentId and paymentId`,
      async run({ api, payments, outcomes }) {
        const request = await payments.statusRequests(await payments.offer(product));
        // A second reading gives the rule on final statuses something to compare.
        const read = async (): Promise<boolean> => outcomes.accepted(await api.call(`${product}Status`, request()));
        if (await read()) await read();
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
      const refusals: Exchange[] = [];
      for (const [name, { pointer, edits }] of Object.entries(
        fieldDefects(requestSchema(contract, `${offer.product}Redemption`), valid()),
      )) {
        const answer = await payments.redeem(offer, edited(valid(), edits), { defect: { name, pointer } });
        if (isSuccess(answer)) {
          // That used the authorisation up, and each further defect would cost a payment.
          outcomes.refused(answer);
          return;
        }
        refusals.push(answer);
      }
      if (!isSuccess(await payments.redeem(offer, valid()))) skip("A refused attempt used the authorisation up.");
      for (const answer of refusals) outcomes.refused(answer);
    },
  }),
  check({
    id: "obc.redemption.unknown-authorisation",
    ...ASSUMED,
    title: "An authorisation string that no bank gave out is refused",
    async run({ outcomes, payments, setup }) {
      const offer = await payments.offer();
      const redeemed = await setup(paymentCheckId(offer.product, "redemption"), () => payments.redeemed(offer));
      const request = payments.redemptionRequest({
        ...redeemed,
        authorization: `code=${randomUUID()}&state=${randomUUID()}`,
      });
      const defect = { name: "unknown-authorisation", pointer: "/requestInfo/authorization" };
      outcomes.refused(await payments.redeem(offer, request, { defect, ...ON_PURPOSE }), ASSUMED);
    },
  }),
  check({
    id: "obc.redemption.reused-authorisation",
    ...ASSUMED,
    title: "An authorisation string that is used again makes no second payment",
    async run({ outcomes, payments, setup }) {
      const offer = await payments.offer();
      const redeemed = await setup(paymentCheckId(offer.product, "redemption"), () => payments.redeemed(offer));
      const defect = { name: "reused-authorisation", pointer: "/requestInfo/authorization" };
      const again = await payments.redeem(offer, payments.redemptionRequest(redeemed), { defect, ...ON_PURPOSE });
      if (!isSuccess(again) || paymentIdOf(again) !== paymentIdOf(redeemed.redemption))
        outcomes.refused(again, ASSUMED);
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
      if (denied.authorization === "") return;
      const answer = await payments.redeem(offer, payments.redemptionRequest(denied), {
        defect: { name: "denied" },
        ...ON_PURPOSE,
      });
      if (!/^(RJCT|CANC)$/.test(textAt(answer.response.json, "/transfer/transactionStatus") ?? ""))
        outcomes.refused(answer, ASSUMED);
    },
  }),
  check({
    id: "obc.status.invalid-request",
    ...OLD,
    title: "A status request that breaks the contract is refused",
    async run(context) {
      const offer = await context.payments.offer();
      await refusesEachDefect(context, `${offer.product}Status`, await statusTwin(context, offer));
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
      await each({ paymentId: "/paymentId", consentId: "/requestInfo/consentId" }, async (pointer, name) => {
        const request = edited(valid(), { [pointer]: randomUUID() });
        outcomes.refused(
          await api.call(`${offer.product}Status`, request, { defect: { name, pointer }, ...ON_PURPOSE }),
          ASSUMED,
        );
      });
    },
  }),
  check({
    id: "obc.raw-consent.available",
    ...OLD,
    title: "The bank's own form of a redeemed consent can be read",
    async run(context) {
      context.outcomes.accepted((await rawConsent(context)).answer);
    },
  }),
  check({
    id: "obc.raw-consent.invalid-request",
    ...OLD,
    title: "A request for a raw consent that breaks the contract is refused",
    async run(context) {
      const { request, answer } = await rawConsent(context);
      await context.outcomes.twinAccepted(answer, "obc.raw-consent.available");
      await refusesEachDefect(context, "rawConsent", request);
    },
  }),
];
