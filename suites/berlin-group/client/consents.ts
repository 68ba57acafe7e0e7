import { addDays } from "../../../generators/date.js";
import { type JsonObject, listAt, textAt } from "../../../harness/input/json.js";
import { block, skip } from "../../../harness/runner/expect.js";
import { accepted, allowFor } from "../../../harness/runner/proof.js";
import type { Exchange } from "../../../harness/transport/exchange.js";
import { segment } from "../contract/links.js";
import type { Bank, CallOptions } from "./bank.js";
import { create, type Creation, submit } from "./creation.js";
import { mainAccount } from "./payment-bodies.js";
import { explanationIn } from "./refusal.js";
import { PSU_ADDRESS, type Resource, statusOf } from "./resources.js";
import { authorise, requireCustomer } from "./sca.js";

/** What checks name in `uses` and `disturbs`: a TPP has one recurring consent for a customer at a time. */
export const RECURRING_CONSENT = "recurring consent";

export type ConsentOptions = Omit<Creation, "kind" | "collection">;
export type Right = "accounts" | "balances" | "transactions";

/** What account data is read with. */
export type Access = Pick<Resource, "id" | "token"> & { consent?: Resource };

export interface Account {
  /** The path of its endpoint, such as `/accounts/123`. */
  path: string;
  /** A stable name for findings, since ids differ between consents. */
  name: string;
  iban: string | undefined;
  details: unknown;
}

export function rightsOn(
  references: JsonObject[],
  rights: Right[] = ["accounts", "balances", "transactions"],
): JsonObject {
  return Object.fromEntries(rights.map((right) => [right, references]));
}

export function mainReference({ settings }: Bank): JsonObject {
  return { iban: mainAccount(settings).iban };
}

export function consentBody(bank: Bank, recurring: boolean, changes: JsonObject = {}): JsonObject {
  return {
    access: rightsOn([mainReference(bank)]),
    recurringIndicator: recurring,
    validUntil: addDays(bank.kit.today, recurring ? 30 : 2),
    frequencyPerDay: recurring ? 4 : 1,
    combinedServiceIndicator: false,
    ...changes,
  };
}

export function consentRequest(bank: Bank, options: ConsentOptions): Creation {
  return { kind: "consent", collection: new URL(`${bank.api}/consents`), ...options };
}

/** For a consent that is never authorised: asking for an explicit start keeps the customer's phone quiet. */
export async function sendConsent(
  bank: Bank,
  json: unknown,
  options: ConsentOptions = {},
): Promise<{ exchange: Exchange; resource?: Resource }> {
  return submit(bank, consentRequest(bank, { json, explicit: true, ...options }));
}

export function tryConsent(bank: Bank): Promise<{ exchange: Exchange; resource?: Resource }> {
  return bank.kit.once("try consent", () => sendConsent(bank, consentBody(bank, true)));
}

/** A recurring consent that the bank has accepted and nobody authorises. Defects start from its body. */
export async function baselineConsent(bank: Bank): Promise<Resource> {
  const { exchange, resource } = await tryConsent(bank);
  if (resource && exchange.rejectedAs === undefined) return resource;
  const hint = "Check berlinGroup.services, berlinGroup.testData.accounts and berlinGroup.psu.";
  block(
    `The bank accepts no consent (${explanationIn(exchange)}). ${hint}`,
    exchange.response.status >= 500 ? "bg.consents.create" : undefined,
  );
}

/**
 * A new consent that nobody authorises. It is one-off where the bank takes that, since some banks reject a waiting
 * recurring consent as soon as another is authorised.
 */
export async function idleConsent(bank: Bank, changes?: JsonObject): Promise<Resource> {
  await baselineConsent(bank);
  const explicit = bank.settings.sca.approaches[0] === "decoupled";
  for (const recurring of [false, true]) {
    const { exchange, resource } = await sendConsent(bank, consentBody(bank, recurring, changes), { explicit });
    if (resource && exchange.rejectedAs === undefined) return resource;
    allowFor(exchange);
  }
  block("The bank refuses a second consent like the one that it accepted.", "bg.consents.terms");
}

/** A new consent for a check to authorise. A one-off consent disturbs no other. */
export async function consentToAuthorise(
  bank: Bank,
  changes: JsonObject = {},
  options: ConsentOptions = {},
): Promise<Resource> {
  requireCustomer(bank, options.approach);
  await baselineConsent(bank);
  const json = consentBody(bank, changes.recurringIndicator === true, changes);
  const blockedBy = json.recurringIndicator ? "bg.consents.create" : "bg.consents.one-off";
  return bank.kit.setup(blockedBy, () => create(bank, consentRequest(bank, { json, ...options })));
}

export async function grant(bank: Bank, consent: Resource): Promise<Access & { consent: Resource }> {
  const { status } = await bank.kit.setup("bg.sca.authorise", () => authorise(bank, consent));
  if (status !== "valid") block(`The consent is "${status}" after its SCA, not valid.`);
  return { id: consent.id, token: consent.token, consent };
}

export async function newAccess(
  bank: Bank,
  changes?: JsonObject,
  options?: ConsentOptions,
): Promise<Access & { consent: Resource }> {
  return grant(bank, await consentToAuthorise(bank, changes, options));
}

/** The consent that the account checks share: the target's own, or one on all the test accounts. */
export function mainAccess(bank: Bank): Promise<Access> {
  return bank.kit.once("main access", async () => {
    const { testData, accounts: offered } = bank.settings;
    if (testData.consentId !== undefined) return { id: testData.consentId };
    const ibans = [...new Set(testData.accounts.map(({ iban }) => iban))].map((iban) => ({ iban }));
    const accounts = ibans.length > 0 ? ibans : [mainReference(bank)];
    const cards = offered.cardAccounts && testData.maskedPan ? [{ maskedPan: testData.maskedPan }] : [];
    const additional = offered.trustedBeneficiaries && { additionalInformation: { trustedBeneficiaries: accounts } };
    const access = { ...rightsOn([...accounts, ...cards]), ...additional };
    return newAccess(bank, { access, recurringIndicator: bank.kit.target.permit.replaceConsents });
  });
}

/** Reads as on the customer's own request, which costs nothing of the daily allowance. */
export function readData(
  bank: Bank,
  { id, token }: Access,
  url: string | URL,
  options: CallOptions = {},
): Promise<Exchange> {
  return bank.get(url, {
    token,
    ...options,
    headers: { "Consent-ID": id, "PSU-IP-Address": PSU_ADDRESS, ...options.headers },
  });
}

/** Reads with the shared consent. A refusal that is about that consent says nothing of what was asked. */
export async function readWithMainAccess(bank: Bank, url: string | URL, options?: CallOptions): Promise<Exchange> {
  const access = await mainAccess(bank);
  const exchange = await readData(bank, access, url, options);
  if (exchange.response.status !== 429 && !exchange.codes.some((code) => code.startsWith("CONSENT_"))) return exchange;
  const said = explanationIn(exchange);
  if (!access.consent) block(`The bank refuses berlinGroup.testData.consentId (${said}).`);
  if (!bank.kit.target.permit.replaceConsents) {
    block(
      `The bank refuses to read again with a one-off consent, as it may (${said}). Set permit.replaceConsents, or berlinGroup.testData.consentId.`,
    );
  }
  if (exchange.response.status === 429)
    block(
      `The bank counts the customer's own requests against the allowance (${said}).`,
      "bg.consents.daily-allowance",
    );
  const status = await statusOf(bank, access.consent);
  if (status !== "valid")
    block(`The consent that the account checks share became "${status}".`, "bg.consents.no-side-effects");
  return exchange;
}

export function accountsIn({ response }: Exchange, collection: "accounts" | "card-accounts" = "accounts"): Account[] {
  return listAt(response.json, collection === "accounts" ? "/accounts" : "/cardAccounts").flatMap((details, index) => {
    const id = textAt(details, "/resourceId");
    const isUsable = id !== undefined && (textAt(details, "/status") ?? "enabled") === "enabled";
    return isUsable
      ? { path: `/${collection}/${segment(id)}`, name: `account ${index + 1}`, iban: textAt(details, "/iban"), details }
      : [];
  });
}

export function readList(bank: Bank, collection: "accounts" | "card-accounts"): Promise<Exchange> {
  return bank.kit.once(`list of ${collection}`, async () => {
    const exchange = await readWithMainAccess(bank, `/${collection}`);
    accepted(exchange);
    return exchange;
  });
}

/** The addressable accounts under the shared consent. */
export async function listedAccounts(
  bank: Bank,
  collection: "accounts" | "card-accounts" = "accounts",
): Promise<[Account, ...Account[]]> {
  const blockedBy = collection === "accounts" ? "bg.accounts.list" : "bg.cards.list";
  const list = await bank.kit.setup(blockedBy, () => readList(bank, collection));
  const main = mainAccount(bank.settings).iban;
  const [first, ...others] = accountsIn(list, collection).sort(
    (a, b) => Number(b.iban === main) - Number(a.iban === main),
  );
  if (!first && collection === "card-accounts" && !bank.settings.testData.maskedPan)
    skip("The target does not declare berlinGroup.testData.maskedPan.");
  if (!first) block(`The list of ${collection} holds none with a resourceId.`, blockedBy);
  return [first, ...others];
}
