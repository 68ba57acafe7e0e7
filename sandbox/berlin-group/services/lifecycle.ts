// What a complete authorisation and the passing of time do to each kind of resource.
import type { Call } from "../requests/call.js";
import { Basket } from "../state/basket.js";
import { Consent } from "../state/consent.js";
import { FundsConsent } from "../state/funds-consent.js";
import { Cancellation, Payment } from "../state/payment.js";
import type { Resource } from "../state/resource.js";

const SCA_TIME_LIMIT_MS = 30 * 60_000;

function executePayment({ bank, today }: Call, payment: Payment): void {
  if (payment.isScheduled(today)) payment.status = "ACCP";
  else payment.status = payment.product.includes("instant") ? "ACCC" : "ACSC";
  payment.content.debtorAccount ??= bank.accounts[0]?.reference;
}

function cancelPayment(cancellation: Cancellation): void {
  cancellation.status = "CANC";
  cancellation.payment.status = "CANC";
}

function grantConsent({ bank, today, authorisation }: Call, consent: Consent): void {
  const { recurring, grantedAccess } = consent.terms;
  consent.status = "valid";
  consent.terms.access = grantedAccess;
  consent.noteAction(today);

  const key = `${bank.policy.replacesAcrossTpps ? "" : consent.tppId} ${consent.signers[0]?.id ?? ""}`;
  const earlier = bank.recurringConsents.get(key);
  const replaced = bank.policy.replacedStatus(recurring, authorisation?.confirmationCode !== undefined);
  const endsEarlier = earlier !== consent && !bank.settings.accounts.multipleConsents;
  if (earlier?.status === "valid" && replaced && endsEarlier) earlier.status = replaced;
  if (recurring) bank.recurringConsents.set(key, consent);
}

function grantFundsConsent({ bank }: Call, consent: FundsConsent): void {
  consent.status = "valid";
  if (!bank.policy.fundsConsentsReplace) return;
  const key = `funds ${consent.tppId}`;
  const earlier = bank.recurringConsents.get(key);
  if (earlier?.status === "valid" && earlier !== consent) earlier.status = "terminatedByTpp";
  bank.recurringConsents.set(key, consent);
}

function signBasket(call: Call, basket: Basket): void {
  basket.status = "ACTC";
  if (!call.bank.policy.authorisesBasketMembers) return;
  for (const member of basket.members) {
    if (!member.isOpen) continue;
    member.signedBy.push(...member.signers.map(({ id }) => id));
    takeEffect(call, member);
  }
}

/** Does what the resource asks for, now that everyone has signed. */
export function takeEffect(call: Call, resource: Resource): void {
  if (resource instanceof Payment) executePayment(call, resource);
  else if (resource instanceof Cancellation) cancelPayment(resource);
  else if (resource instanceof Consent) grantConsent(call, resource);
  else if (resource instanceof FundsConsent) grantFundsConsent(call, resource);
  else if (resource instanceof Basket) signBasket(call, resource);
  else throw new Error(`An authorised ${resource.kind} has no effect defined.`);
}

// Members can be authorised singly too, and the basket is done when they all are (IG 4.6).
function refreshBasket(basket: Basket): void {
  const isSigned = ({ signedBy, signers }: Resource): boolean => signedBy.length >= signers.length;
  if (basket.isOpen && basket.members.length > 0 && basket.members.every(isSigned)) basket.status = "ACTC";
}

function refreshConsent({ bank, today }: Call, consent: Consent): void {
  if (consent.status === "valid" && bank.policy.isLapsed(consent.terms.validUntil, today)) consent.status = "expired";
}

/** Applies what has happened to a resource since it was last looked at. */
export function refresh(call: Call, resource: Resource): void {
  if (resource instanceof Basket) refreshBasket(resource);
  if (resource instanceof Consent) refreshConsent(call, resource);
  const isOverdue = call.now.getTime() - resource.createdAt > SCA_TIME_LIMIT_MS;
  if (resource.status === resource.words.open && isOverdue) resource.reject();
}
