import { randomUUID } from "node:crypto";
import { listAt } from "../../../harness/input/json.js";
import { block, expect, fail } from "../../../harness/runner/expect.js";
import { accepted, seen, withoutTwin } from "../../../harness/runner/proof.js";
import { isSuccess } from "../../../harness/transport/exchange.js";
import { allOf, declares, inChapter, offers, permits } from "../chapters.js";
import type { Bank } from "../client/bank.js";
import { create, type Creation, submit } from "../client/creation.js";
import { firstPayment, mainOffer, newPayment, paymentToAuthorise } from "../client/payments.js";
import { ANY_REFUSAL, expectNoServerError, expectRefusal, FORMAT_ERROR } from "../client/refusal.js";
import { read, remove, type Resource, statusOf } from "../client/resources.js";
import { authorise, AUTHORISED, awaitStatusBeyond } from "../client/sca.js";
import { expectLinksToWork, expectUnknownIdRefused, unknownIdLike } from "./resource-checks.js";

const { check } = inChapter(
  "Signing baskets",
  allOf(
    offers("payments"),
    declares("signingBaskets", ({ signingBaskets }) => signingBaskets),
  ),
);

export function basketRequest(bank: Bank, json: unknown): Creation {
  return { kind: "basket", collection: new URL(`${bank.api}/signing-baskets`), json, explicit: true };
}

/** Two payments of one product, the grouping that no restriction of IG 4.6 rules out. */
async function fillBasket(bank: Bank, newMember = newPayment): Promise<{ basket: Resource; members: Resource[] }> {
  const members = await Promise.all(
    Array.from({ length: 2 }, () => newMember(bank, mainOffer(bank), { explicit: true })),
  );
  const basket = await create(bank, basketRequest(bank, { paymentIds: members.map(({ id }) => id) }));
  basket.members = members;
  return { basket, members };
}

export function newBasket(bank: Bank, newMember?: typeof newPayment): ReturnType<typeof fillBasket> {
  return bank.kit.setup("bg.baskets.create", () => fillBasket(bank, newMember));
}

export const basketChecks = [
  inChapter("Signing baskets", offers("payments")).check({
    id: "bg.baskets.not-offered",
    level: "should",
    source: "IG 4.12, 14.11.1",
    title: "Where signing baskets are not offered, asking for one causes no server error",
    notApplicable: ({ settings }) => settings.signingBaskets && "The bank offers signing baskets.",
    async run({ bank }) {
      const url = new URL(`${bank.api}/signing-baskets/${randomUUID()}`);
      return expectNoServerError(
        withoutTwin(await bank.send({ method: "GET", url, defect: { name: "not offered" }, provokes: 401 })),
      );
    },
  }),

  check({
    id: "bg.baskets.create",
    level: "must",
    source: "IG 8.1, 8.2, 8.3",
    title: "A basket of payments is created, and read back with its members and its status",
    async run(context) {
      const { bank, report } = context;
      const { basket, members } = await fillBasket(bank);
      await expectLinksToWork(context, basket);
      await statusOf(bank, basket);
      const content = await read(bank, basket);
      accepted(content);
      const listed = listAt(content.response.json, "/payments");
      // The list is optional, but one that is there must be right.
      if (listed.length === 0)
        report({ message: "The basket is read back without its payments", pointer: "/payments", level: "should" });
      else expect(listed, "The basket is read back with other payments").to.have.members(members.map(({ id }) => id));
      return seen(content);
    },
  }),

  check({
    id: "bg.baskets.invalid",
    level: "must",
    source: "IG 8.1, 14.11.1",
    implied: true,
    title: "An empty basket, one with an unknown member, and an unknown basket id are refused",
    async run(context) {
      const { bank, each } = context;
      const { basket } = await newBasket(bank);
      const { payment } = await firstPayment(bank, mainOffer(bank));
      const cases = {
        "no members": [{}, FORMAT_ERROR],
        "empty list": [{ paymentIds: [] }, FORMAT_ERROR],
        "unknown member": [
          { paymentIds: [unknownIdLike(payment.id)] },
          { statuses: [400], codes: ["RESOURCE_UNKNOWN", "FORMAT_ERROR"] },
        ],
      } as const;
      await each(cases, async ([json, refusal], name) => {
        return expectRefusal(
          (await submit(bank, { ...basketRequest(bank, json), defect: { name, pointer: "/paymentIds" } })).exchange,
          refusal,
        );
      });
      return each({ "unknown id": basket }, (like) => expectUnknownIdRefused(context, like, true));
    },
  }),

  check({
    id: "bg.baskets.delete",
    level: "must",
    source: "IG 4.11.5, 8.5",
    title: "A basket that nobody has signed can be deleted, and its members stay as they are",
    async run({ bank, setup }) {
      const { basket, members } = await newBasket(bank);
      const statuses = (): Promise<string[]> =>
        setup("bg.payments.read", () => Promise.all(members.map((member) => statusOf(bank, member))));
      const before = await statuses();
      const removal = await remove(bank, basket);
      accepted(removal);
      const ended = (await statuses()).find(
        (status, index) => status !== before[index] && ["CANC", "RJCT"].includes(status),
      );
      if (ended) fail({ message: "Deleting a basket ends its payments", pointer: "/transactionStatus", actual: ended });
      // The guidelines give a deleted basket no status, so the 204 is all that shows the deletion.
      if (removal.response.status !== 204) block("The DELETE is not confirmed with 204.", "bg.http.status-code");
      return seen(removal);
    },
  }),

  check({
    id: "bg.baskets.authorise",
    level: "must",
    source: "IG 4.6, 8.5, 14.11.5",
    title: "Authorising a basket authorises its members; it then cannot be deleted, nor they put in another",
    notApplicable: permits("authorisePayments"),
    async run({ bank, each, setup }) {
      const { basket, members } = await newBasket(bank, paymentToAuthorise);
      await authorise(bank, basket);
      for (const member of members) {
        member.token = basket.token;
        member.isAuthorised = true;
        const status = await awaitStatusBeyond(bank, member);
        if (!AUTHORISED.includes(status))
          fail({
            message: "A member of an authorised basket is not authorised",
            pointer: "/transactionStatus",
            actual: status,
          });
      }
      await each({ "member used again": members.slice(0, 1) }, async (used, name) => {
        const request = {
          ...basketRequest(bank, { paymentIds: used.map(({ id }) => id) }),
          defect: { name, pointer: "/paymentIds" },
        };
        return expectRefusal((await submit(bank, request)).exchange, {
          statuses: [409],
          codes: ["REFERENCE_STATUS_INVALID"],
          ifRefusedOtherwise: "should",
        });
      });
      return each({ "deleted after signing": basket }, async (signed, name) => {
        const answer = await remove(bank, signed, { defect: { name } });
        if (!isSuccess(answer))
          await setup("bg.baskets.delete", async () => accepted(await remove(bank, (await newBasket(bank)).basket)));
        return expectRefusal(answer, ANY_REFUSAL);
      });
    },
  }),
];
