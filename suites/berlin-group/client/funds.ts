import type { JsonObject } from "../../../harness/input/json.js";
import { block } from "../../../harness/runner/expect.js";
import { accepted } from "../../../harness/runner/proof.js";
import type { Exchange } from "../../../harness/transport/exchange.js";
import type { Bank, CallOptions } from "./bank.js";
import { type Access, grant, mainAccess, mainReference } from "./consents.js";
import { create, type Creation } from "./creation.js";
import { mainAccount, modestAmount } from "./payment-bodies.js";
import { explanationIn } from "./refusal.js";
import type { Resource } from "./resources.js";
import { requireCustomer } from "./sca.js";

export function question(bank: Bank, amount?: string): JsonObject {
  const { currency } = mainAccount(bank.settings);
  return {
    account: mainReference(bank),
    instructedAmount: { currency, amount: amount ?? modestAmount(bank.kit.target.maxAmount, currency) },
  };
}

export function fundsConsentRequest(bank: Bank, json: unknown = { account: mainReference(bank) }): Creation {
  return { kind: "funds-consent", collection: new URL(`${bank.root}/v2/consents/confirmation-of-funds`), json };
}

export function newFundsConsent(bank: Bank): Promise<Resource> {
  return bank.kit.setup("bg.funds.consent", () => create(bank, fundsConsentRequest(bank)));
}

export function mayReplaceConsents({ settings, kit }: Bank): boolean {
  return settings.services.includes("accounts") && kit.target.permit.replaceConsents;
}

/** What the bank wants as Consent-ID, if anything. */
export function fundsAccess(bank: Bank): Promise<Access | undefined> {
  return bank.kit.once("funds access", async () => {
    const { consent, consentId } = bank.settings.funds;
    if (consent === "none") return undefined;
    if (consent === "given") return { id: consentId ?? block("Set berlinGroup.funds.consentId.") };
    requireCustomer(bank);
    if (mayReplaceConsents(bank)) await mainAccess(bank).catch(() => undefined);
    return grant(bank, await newFundsConsent(bank));
  });
}

export function askWith(
  bank: Bank,
  access: Access | undefined,
  json: unknown,
  options: CallOptions = {},
): Promise<Exchange> {
  const headers = access && { "Consent-ID": access.id };
  return bank.send({
    method: "POST",
    url: "/funds-confirmations",
    json,
    headers,
    token: access?.token,
    repeatable: true,
    ...options,
  });
}

export async function ask(bank: Bank, json: unknown, options?: CallOptions): Promise<Exchange> {
  return askWith(bank, await fundsAccess(bank), json, options);
}

export function tryQuestion(bank: Bank): Promise<Exchange> {
  return bank.kit.once("funds answer", () => ask(bank, question(bank)));
}

/** The customer must have enabled the account for this TPP, so a refusal of the plain question fails nothing. */
export async function plainAnswer(bank: Bank): Promise<Exchange> {
  const answer = await tryQuestion(bank);
  if (answer.response.status >= 400 && answer.response.status < 500) {
    const hint = "Check berlinGroup.services, berlinGroup.funds and berlinGroup.testData.accounts.";
    block(`The bank answers no funds check (${explanationIn(answer)}). ${hint}`);
  }
  accepted(answer);
  return answer;
}

export function requireAnswer(bank: Bank): Promise<Exchange> {
  return bank.kit.setup("bg.funds.answer", () => plainAnswer(bank));
}
