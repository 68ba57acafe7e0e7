// What a consent lets a TPP read (IG 6).
import { negotiate } from "../../basics/accept.js";
import { type Guard, Refusal } from "../../basics/guards.js";
import type { Call } from "../../requests/call.js";
import { readHeader, text } from "../../requests/shapes.js";
import type { Account } from "../../state/accounts.js";
import { Consent, type Right } from "../../state/consent.js";
import type { Resource } from "../../state/resource.js";
import { type Class, find } from "../look-up.js";
import { ensureTokenFor } from "../sca/tokens.js";

const STATUS_GUARDS: Record<string, Guard> = {
  received: "consent-authorised",
  partiallyAuthorised: "consent-complete",
  rejected: "consent-not-rejected",
  terminatedByTpp: "consent-not-ended",
  expired: "consent-not-expired",
};

const anyText = text();

/** The valid consent that the Consent-ID header names. */
export function consentInForce<Found extends Resource>(call: Call, type: Class<Found>): Found {
  const consent = find(call, type, readHeader(call, "Consent-ID", anyText, true), "consent-header");
  const guard = STATUS_GUARDS[consent.status];
  if (guard) call.ensure(guard, false, "", consent.kind);
  if (consent.needsToken) ensureTokenFor(call, consent);
  return consent;
}

export function formatOf(call: Call, offers = ["application/json"]): string {
  const format = negotiate(call.header("Accept"), offers);
  call.ensure("accept", format !== undefined);
  return format ?? "application/json";
}

export function holds(call: Call, consent: Consent, account: Account, right: Right): boolean {
  return consent.terms.rights.get(account)?.has(right) === true || call.skips("right", right);
}

/** Which account a read is about, where that is not the payment account in its path. */
export interface Named {
  isCard?: boolean;
  id?: string;
}

/** The consent and the account of a read that needs this right. */
export function admit(
  call: Call,
  right: Right,
  { isCard = false, id = call.params.accountId }: Named = {},
): [Consent, Account] {
  const consent = consentInForce(call, Consent);
  const ofKind = call.bank.accounts.filter((account) => account.isCard === isCard);
  const known = ofKind.find((each) => each.id === id);
  const account = known ?? (call.skips("account-known") ? ofKind[0] : undefined);
  if (!account) throw new Refusal("account-known");
  const isCovered = consent.terms.rights.has(account);
  call.ensure("account-covered", isCovered, "", isCard ? "card" : "account");
  if (isCovered) call.ensure("right", holds(call, consent, account, right));
  call.account = account;
  return [consent, account];
}

/** Counts a read that is about to succeed against the daily allowance. */
export function countRead(call: Call, consent: Consent, account?: Account): void {
  const { policy } = call.bank;
  const operation = `${call.operation ?? ""} ${call.params.transactionId ?? ""}`;
  const key = policy.allowanceKey(account?.id ?? "", operation);
  if (policy.oneOffReadOnce && !consent.terms.recurring && consent.everRead.has(key)) {
    consent.status = "expired";
    throw new Refusal("consent-not-expired");
  }
  consent.noteAction(call.today);
  if (call.header("PSU-IP-Address") === undefined || policy.countsAttendedReads) {
    const reads = (consent.unattendedReads.get(key) ?? 0) + 1;
    call.ensure("allowance", reads <= consent.terms.frequencyPerDay + policy.extraReadsAllowed);
    consent.unattendedReads.set(key, reads);
  }
  consent.everRead.add(key);
}
