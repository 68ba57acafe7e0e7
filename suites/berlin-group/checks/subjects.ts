import { isTaken } from "../../../harness/runner/answers.js";
import { block, skip } from "../../../harness/runner/expect.js";
import type { Proof } from "../../../harness/runner/proof.js";
import type { Exchange } from "../../../harness/transport/exchange.js";
import type { Context } from "../chapters.js";
import type { Bank } from "../client/bank.js";
import { baselineConsent, consentBody, consentRequest } from "../client/consents.js";
import { type Creation, submit } from "../client/creation.js";
import { offersOf } from "../client/payment-bodies.js";
import { baseline, mainOffer, PAYMENT_REFUSED, paymentRequest, sendPayment } from "../client/payments.js";
import { explanationIn, FORMAT_ERROR, type Refusal } from "../client/refusal.js";
import type { Resource } from "../client/resources.js";

/** A creating request that the bank accepts again and again, with what it made the first time. */
export interface Subject {
  creation: Creation;
  resource: Resource;
  refusal: Refusal;
  /** Sends it once more, with these changes. */
  send: (changes: Partial<Creation>) => Promise<Exchange>;
}

async function paymentSubject(bank: Bank): Promise<Subject> {
  const offer = mainOffer(bank);
  const { body: json, payment: resource } = await baseline(bank, offer);
  return {
    creation: paymentRequest(bank, offer, { json }),
    resource,
    refusal: PAYMENT_REFUSED,
    send: (changes) => sendPayment(bank, offer, { json, ...changes }),
  };
}

async function consentSubject(bank: Bank): Promise<Subject> {
  const resource = await baselineConsent(bank);
  const creation = consentRequest(bank, { explicit: true, json: consentBody(bank, true) });
  const send: Subject["send"] = async (changes) => (await submit(bank, { ...creation, ...changes })).exchange;
  await bank.kit.once("another consent", async () => {
    const again = await send({});
    if (!isTaken(again))
      block(
        `The bank refuses a second consent like the first (${explanationIn(again)}), so no refusal of one proves anything.`,
      );
  });
  return { creation, resource, refusal: FORMAT_ERROR, send };
}

function subjects({ settings }: Bank): Record<string, (bank: Bank) => Promise<Subject>> {
  return {
    ...(offersOf(settings, "single").length > 0 && { payment: paymentSubject }),
    ...(settings.services.includes("accounts") && { consent: consentSubject }),
  };
}

export function eachSubject({ bank, each }: Context, test: (subject: Subject) => Promise<Proof>): Promise<Proof> {
  return each(subjects(bank), async (subject) => test(await subject(bank)));
}

/** Headers are checked in one place at most banks, so their long tables run on one service. */
export function firstSubject(bank: Bank): Promise<Subject> {
  return Object.values(subjects(bank))[0]?.(bank) ?? skip("The target offers neither single payments nor accounts.");
}
