// Confirmation of funds (IG 10), and the extended service for consenting to it.
import type { JsonObject } from "../definition.js";
import { consentInForce } from "./accounts/access.js";
import { accountOf, heldAccount, signersOf } from "./accounts/ledger.js";
import { type Call, noContent, ok, type Reply } from "./http/call.js";
import { CONSENT_WORDS, find, Resource } from "./resources.js";
import { created } from "./sca/start.js";
import { ensureTokenFits } from "./sca/tokens.js";
import type { Psu } from "./settings.js";
import { accountReference, AMOUNT, amount, date } from "./validation/data-types.js";
import { asObject, asText, object, readJson, text } from "./validation/shapes.js";

const CHECK = object({ cardNumber: text(35), account: accountReference, payee: text(70), instructedAmount: amount }, [
  "account",
  "instructedAmount",
]);

const CONSENT = object(
  {
    account: accountReference,
    cardNumber: text(35),
    cardExpiryDate: date,
    cardInformation: text(140),
    registrationInformation: text(140),
  },
  ["account"],
);

export class FundsConsent extends Resource {
  readonly kind = "funds-consent";

  /** With no account in its content, it covers them all. */
  constructor(
    tppId: string,
    collection: string,
    signers: readonly Psu[],
    readonly content: JsonObject,
    id?: string,
  ) {
    super(tppId, collection, CONSENT_WORDS, signers, id);
  }

  get summary(): string {
    return `Let ${this.tppId} ask whether your account covers an amount`;
  }

  authorise({ bank }: Call): void {
    this.status = "valid";
    if (!bank.policy.fundsConsentsReplace) return;
    const key = `funds ${this.tppId}`;
    const earlier = bank.recurringConsents.get(key);
    if (earlier?.status === "valid" && earlier !== this) earlier.status = "terminatedByTpp";
    bank.recurringConsents.set(key, this);
  }
}

export function confirm(call: Call): Reply {
  const request = readJson(call, CHECK);
  const asked = asText(asObject(request.instructedAmount).amount);
  call.ensure("positive", !asked.startsWith("-"), "instructedAmount.amount");
  const isNamed = call.header("Consent-ID") !== undefined;
  call.ensure("mandatory", isNamed || call.bank.settings.funds.consent === "none", "Consent-ID", "funds-consent");
  const consent = isNamed ? consentInForce(call, FundsConsent) : undefined;

  const account = heldAccount(call, request.account, "account");
  const covered = consent?.content.account;
  call.ensure("account-covered", !covered || accountOf(call, covered) === account, "account", "funds-consent");
  call.account = account;
  return ok({ fundsAvailable: AMOUNT.test(asked) && call.bank.policy.covers(account?.balance ?? "0", asked) });
}

export function createConsent(call: Call): Reply {
  const content = readJson(call, CONSENT);
  const signers = signersOf(call, [content.account], "account");
  return created(call, new FundsConsent(call.tpp.id, call.bank.fundsConsentsPath, signers, content), "consentId");
}

export function findFundsConsent(call: Call): FundsConsent {
  const consent = find(call, FundsConsent, call.params.id, "consent");
  ensureTokenFits(call, consent);
  return consent;
}

export function readConsent(call: Call): Reply {
  const { content, statusBody } = findFundsConsent(call);
  return ok({ account: call.bank.accounts[0]?.reference, ...content, ...statusBody });
}

export function readConsentStatus(call: Call): Reply {
  return ok(findFundsConsent(call).statusBody);
}

export function removeConsent(call: Call): Reply {
  const consent = findFundsConsent(call);
  if (consent.isOpen || consent.status === "valid") consent.status = "terminatedByTpp";
  return noContent();
}
