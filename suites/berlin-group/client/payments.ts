import { addDays, nextTargetDay } from "../../../generators/date.js";
import type { Schema } from "../../../harness/contract/types.js";
import { type JsonObject, textAt } from "../../../harness/input/json.js";
import { fillJson } from "../../../harness/input/template.js";
import { isTaken } from "../../../harness/runner/answers.js";
import { block, skip } from "../../../harness/runner/expect.js";
import type { Level } from "../../../harness/runner/outcome.js";
import { accepted, type Proof } from "../../../harness/runner/proof.js";
import { Blocked } from "../../../harness/transport/blocked.js";
import { type Defect, type Exchange, isSuccess } from "../../../harness/transport/exchange.js";
import { segment } from "../contract/links.js";
import type { Bank } from "./bank.js";
import { create, type Creation, submit } from "./creation.js";
import { useOwnAmounts } from "./distinct.js";
import {
  creditorDetails,
  mainAccount,
  nameOf,
  type Offer,
  offersOf,
  type PaymentKind,
  transfer,
} from "./payment-bodies.js";
import { expectAccepted, expectRefusal, explanationIn, namesDefect, type Refusal } from "./refusal.js";
import type { Resource } from "./resources.js";
import { NOT_PERMITTED, requireCustomer } from "./sca.js";

const BULK_ENTRIES = 3;
const SCHEMAS = {
  single: "paymentInitiation_json",
  bulk: "bulkPaymentInitiation_json",
  periodic: "periodicPaymentInitiation_json",
};
const CREATION_CHECKS = { single: "bg.payments.create", bulk: "bg.bulk.create", periodic: "bg.periodic.create" };

const DUPLICATE = /duplica|identical|already (been )?(submitted|sent|exists|processed)/i;

/** IG 14.11.2 gives payments a general code of their own. */
export const PAYMENT_REFUSED: Refusal = { statuses: [400], codes: ["FORMAT_ERROR", "PAYMENT_FAILED"] };

export type PaymentOptions = Omit<Creation, "kind" | "collection">;

export function schemaOf(bank: Bank, { kind }: Offer): Schema {
  return bank.contract.schema(SCHEMAS[kind]);
}

/** The first JSON product of a kind, on which the long tables of boundaries and defects run. */
export function mainOffer({ settings }: Bank, kind: PaymentKind = "single"): Offer {
  return offersOf(settings, kind)[0] ?? skip(`The target declares no JSON product under berlinGroup.payments.${kind}.`);
}

/** A business day about a week ahead. */
export function nextWeek({ kit }: Bank): string {
  return nextTargetDay(addDays(kit.today, 6));
}

export function schedule(bank: Bank): JsonObject {
  const { frequencies } = bank.settings.payments;
  const frequency = frequencies.includes("Monthly") ? "Monthly" : frequencies[0];
  return {
    startDate: nextWeek(bank),
    frequency,
    ...(frequency === "MonthlyVariable" && { monthsOfExecution: ["1", "7"] }),
  };
}

export function paymentRequest(bank: Bank, { service, product }: Offer, options: PaymentOptions): Creation {
  // A bank that starts decoupled SCA by itself would ring the customer's phone for every test payment.
  const explicit = bank.kit.target.environment === "production" || bank.settings.sca.approaches[0] === "decoupled";
  return { kind: "payment", collection: new URL(`${bank.api}/${service}/${segment(product)}`), explicit, ...options };
}

/** The smallest body of IG 11, and one with the optional members that some banks insist on. */
function candidates(bank: Bank, offer: Offer): JsonObject[] {
  const debtorAccount = { iban: mainAccount(bank.settings).iban };
  const variables = { today: bank.kit.today, nextBusinessDay: nextTargetDay(addDays(bank.kit.today, 1)) };
  // A bulk has one date for all its entries.
  const { requestedExecutionDate, ...fields } = fillJson(offer.fields, variables) as JsonObject;
  const execution = requestedExecutionDate === undefined ? {} : { requestedExecutionDate };
  return [false, true].map((isFull) => {
    const one = (share: number): JsonObject => {
      const smallest = { ...transfer(bank.kit.target, offer, share), ...fields };
      const iban = textAt(smallest, "/creditorAccount/iban") ?? "DE";
      const optional = isFull && { ...creditorDetails(iban), remittanceInformationUnstructured: "Conformance test" };
      return { ...optional, ...smallest };
    };
    if (offer.kind === "single") return { debtorAccount, ...one(1), ...execution };
    if (offer.kind === "periodic") return { debtorAccount, ...one(1), ...execution, ...schedule(bank) };
    const payments = Array.from({ length: BULK_ENTRIES }, (_, index) => one(BULK_ENTRIES + index));
    return { debtorAccount, ...execution, payments };
  });
}

interface Trial {
  /** The answer to the smallest body. */
  first: Exchange;
  taken?: { body: JsonObject; payment: Resource };
}

export function tryOffer(bank: Bank, offer: Offer): Promise<Trial> {
  return bank.kit.once(`try ${nameOf(offer)}`, async () => {
    const [smallest = {}, full = {}] = candidates(bank, offer);
    const { exchange: first, resource } = await submit(bank, paymentRequest(bank, offer, { json: smallest }));
    if (resource) return { first, taken: { body: smallest, payment: resource } };
    if (isSuccess(first)) block("The bank names no id for the payment that it created.", "bg.schema.response-body");
    if (![400, 500].includes(first.response.status)) return { first };
    const second = await submit(bank, paymentRequest(bank, offer, { json: full })).catch((error: unknown) => {
      // Server errors can make the watch stop the paying, and that must not hide the first of them.
      if (!(error instanceof Blocked) || first.response.status < 500) throw error;
    });
    if (!second?.resource) return { first };
    // Before the missing members are blamed, make sure that the first refusal was no passing fault.
    const third = await submit(bank, paymentRequest(bank, offer, { json: smallest }));
    const taken = third.resource
      ? { body: smallest, payment: third.resource }
      : { body: full, payment: second.resource };
    return { first: third.exchange, taken };
  });
}

export function blockByRefusal(offer: Offer, refusal: Exchange): never {
  const hint = [403, 404].includes(refusal.response.status)
    ? `Check that the bank offers it, under berlinGroup.payments.${offer.kind}`
    : `Check berlinGroup.testData (accounts, creditorIban), berlinGroup.psu and berlinGroup.payments.products`;
  const isOwnCheck = refusal.response.status >= 500;
  block(
    `The bank accepts no payment at ${nameOf(offer)} (${explanationIn(refusal)}). ${hint}.`,
    isOwnCheck ? CREATION_CHECKS[offer.kind] : undefined,
  );
}

/** The first payment that the bank took at an offer, with its body. */
export async function firstPayment(bank: Bank, offer: Offer): Promise<{ body: JsonObject; payment: Resource }> {
  const { first, taken } = await tryOffer(bank, offer);
  if (!taken) blockByRefusal(offer, first);
  if (taken.payment.created.rejectedAs !== undefined)
    block(`The bank rejects a valid payment at ${nameOf(offer)} at once. Check berlinGroup.testData.`);
  return taken;
}

/** A body that the bank accepts again and again. Defects and boundaries start from it. */
export async function baseline(bank: Bank, offer: Offer): Promise<{ body: JsonObject; payment: Resource }> {
  const first = await firstPayment(bank, offer);
  await bank.kit.once(`second ${nameOf(offer)}`, async () => {
    if (isTaken(await sendPayment(bank, offer, { json: first.body }))) return;
    useOwnAmounts(bank);
    await requireAnother(bank, offer, { json: first.body });
  });
  return first;
}

/** Shows that neither a duplicate protection nor a limit refuses whatever is sent now. */
async function requireAnother(bank: Bank, offer: Offer, valid: PaymentOptions): Promise<void> {
  const answer = await sendPayment(bank, offer, valid);
  if (isTaken(answer)) return;
  block(
    `The bank refuses a further valid payment at ${nameOf(offer)} (${explanationIn(answer)}), so no refusal there proves anything.`,
  );
}

/** A new payment like the baseline, for a check that changes its state. */
export async function newPayment(
  bank: Bank,
  offer: Offer,
  options: PaymentOptions = {},
  extra: JsonObject = {},
): Promise<Resource> {
  const { body } = await baseline(bank, offer);
  return bank.kit.setup(CREATION_CHECKS[offer.kind], () =>
    create(bank, paymentRequest(bank, offer, { json: { ...body, ...extra }, ...options })),
  );
}

/** A new payment that is meant to be authorised, and so goes to an account that the target names. */
export function paymentToAuthorise(
  bank: Bank,
  offer: Offer,
  options: PaymentOptions = {},
  extra: JsonObject = {},
): Promise<Resource> {
  if (!bank.kit.target.permit.authorisePayments) skip(NOT_PERMITTED);
  requireCustomer(bank, options.approach);
  const { accounts, creditorIban } = bank.settings.testData;
  if (!creditorIban || accounts.length === 0)
    block("To authorise a payment, set berlinGroup.testData: accounts and creditorIban.");
  return newPayment(bank, offer, { explicit: false, isToBeAuthorised: true, ...options }, extra);
}

/** Sends a valid payment and reads it back, which lets the rules compare the two. */
export async function expectPaymentAccepted(
  bank: Bank,
  offer: Offer,
  json: JsonObject,
  ifRefused?: Level,
): Promise<Proof> {
  const exchange = await sendPayment(bank, offer, { json, readsBack: true });
  // These codes stand for a bank's own reasons, such as a limit, a duplicate or a national holiday.
  const hasOwnReason = exchange.codes.includes("PAYMENT_FAILED") || exchange.codes.includes("EXECUTION_DATE_INVALID");
  return expectAccepted(exchange, hasOwnReason ? "should" : ifRefused);
}

/** A refusal counts only if the same request without the defect is accepted. */
export function requireTwin(bank: Bank, offer: Offer, twin: JsonObject, blockedBy: string): Promise<Proof> {
  return bank.kit.setup(blockedBy, () =>
    bank.kit.once(`twin ${nameOf(offer)} ${JSON.stringify(twin)}`, async () =>
      accepted(await sendPayment(bank, offer, { json: twin })),
    ),
  );
}

/**
 * The answer to a payment. A refusal that does not name the defect counts only if the bank still takes a valid payment
 * after the check's last one, since a limit may have been reached meanwhile.
 * @param valid That payment, where it is not the offer's baseline.
 */
export async function sendPayment(
  bank: Bank,
  offer: Offer,
  options: PaymentOptions,
  valid?: () => PaymentOptions,
): Promise<Exchange> {
  const { exchange } = await submit(bank, paymentRequest(bank, offer, options));
  if (!options.defect || isSuccess(exchange) || exchange.response.status >= 500) return exchange;
  if (DUPLICATE.test(explanationIn(exchange)))
    block("The bank takes a payment for a duplicate, so its refusal says nothing of the defect.");
  if (!namesDefect(exchange, options.defect))
    bank.kit.afterwards(`another ${nameOf(offer)}`, async () =>
      requireAnother(bank, offer, valid?.() ?? { json: (await firstPayment(bank, offer)).body }),
    );
  return exchange;
}

export async function expectPaymentRefused(
  bank: Bank,
  offer: Offer,
  json: unknown,
  { name, pointer }: Defect,
  refusal: Partial<Refusal> = {},
): Promise<Proof> {
  const answer = await sendPayment(bank, offer, { json, defect: { name, pointer } });
  return expectRefusal(answer, { ...PAYMENT_REFUSED, ...refusal });
}
