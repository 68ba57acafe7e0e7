// Confirmation of funds (IG 10), and the extended service for consenting to it.
import { noContent, ok, type Reply } from "../basics/reply.js";
import { asObject, asText } from "../basics/values.js";
import type { Call } from "../requests/call.js";
import { accountReference, AMOUNT, amount, date } from "../requests/data-types.js";
import { object, readJson, text } from "../requests/shapes.js";
import { FundsConsent } from "../state/funds-consent.js";
import { consentInForce } from "./accounts/access.js";
import { accountOf, heldAccount, signersOf } from "./accounts/references.js";
import { find } from "./look-up.js";
import { created } from "./sca/start.js";
import { ensureTokenFits } from "./sca/tokens.js";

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
