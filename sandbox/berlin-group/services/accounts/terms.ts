// What a consent request asks for (IG 6.3.1 and 14.16).
import type { JsonObject } from "../../../definition.js";
import { addDays } from "../../basics/calendar.js";
import { asList, asObject, asText } from "../../basics/values.js";
import type { Call } from "../../requests/call.js";
import { accountReference, DATE, date } from "../../requests/data-types.js";
import { boolean, integer, list, object, oneOf, readJson, text } from "../../requests/shapes.js";
import type { Account } from "../../state/accounts.js";
import type { Bank } from "../../state/bank.js";
import type { Model, Right, Rights, Terms } from "../../state/consent.js";
import { heldAccount } from "./references.js";

const MAIN_RIGHTS = ["accounts", "balances", "transactions"] as const;
const ADDITIONAL_RIGHTS = ["ownerName", "trustedBeneficiaries"] as const;
const BLANKET_RIGHTS: Record<string, Right[]> = {
  availableAccounts: ["list"],
  availableAccountsWithBalance: ["list", "listedBalances"],
  allPsd2: ["list", "listedBalances", ...MAIN_RIGHTS, "trustedBeneficiaries"],
};
const MOST_READS = 4;

const references = list(accountReference);
const allAccounts = oneOf(["allAccounts", "allAccountsWithOwnerName"]);
const REQUEST = object(
  {
    access: object({
      accounts: references,
      balances: references,
      transactions: references,
      additionalInformation: object({ ownerName: references, trustedBeneficiaries: references }),
      availableAccounts: allAccounts,
      availableAccountsWithBalance: allAccounts,
      allPsd2: allAccounts,
      restrictedTo: list(text()),
    }),
    recurringIndicator: boolean,
    validUntil: date,
    frequencyPerDay: integer(1, 2 ** 31 - 1),
    combinedServiceIndicator: boolean,
  },
  ["access", "recurringIndicator", "validUntil", "frequencyPerDay", "combinedServiceIndicator"],
);

function modelOf(call: Call, access: JsonObject): Model {
  const lists = MAIN_RIGHTS.filter((name) => name in access).map((name) => asList(access[name]));
  const blankets = Object.keys(BLANKET_RIGHTS).filter((name) => name in access);
  const filled = lists.filter((each) => each.length > 0).length;
  call.ensure("access-given", lists.length + blankets.length > 0 || call.slippedThrough, "access");
  const isOneModel = blankets.length + Math.min(lists.length, 1) <= 1;
  call.ensure("access-unmixed", isOneModel && (filled === 0 || filled === lists.length), "access");
  if (blankets.length > 0) return blankets.includes("allPsd2") ? "global" : "account-list";
  return lists.length > 0 && filled === 0 ? "bank-offered" : "dedicated";
}

function grant(rights: Rights, accounts: readonly Account[], granted: readonly Right[]): void {
  for (const account of accounts) rights.set(account, new Set([...(rights.get(account) ?? []), ...granted]));
}

const ownAccounts = (bank: Bank): Account[] => bank.accounts.filter(({ signers }) => signers.length === 1);

export function globalRights(bank: Bank): Rights {
  const rights: Rights = new Map();
  grant(rights, ownAccounts(bank), BLANKET_RIGHTS.allPsd2 ?? []);
  return rights;
}

function rightsOf(call: Call, access: JsonObject): Rights {
  const { bank } = call;
  const rights: Rights = new Map();
  const named = (given: unknown, path: string): Account[] =>
    asList(given).flatMap((reference) => heldAccount(call, reference, path) ?? []);

  for (const [name, granted] of Object.entries(BLANKET_RIGHTS)) {
    if (name in access) grant(rights, ownAccounts(bank), granted);
    if (access[name] === "allAccountsWithOwnerName") grant(rights, ownAccounts(bank), ["ownerName"]);
  }
  for (const name of MAIN_RIGHTS) {
    const implied: Right[] = name === "accounts" || bank.policy.rightsIncludeAccount ? ["list", "accounts"] : [];
    if (name === "balances") implied.push("listedBalances");
    grant(rights, named(access[name], `access.${name}`), [name, ...implied]);
  }
  for (const name of ADDITIONAL_RIGHTS) {
    const [given, path] = [asObject(access.additionalInformation)[name], `access.additionalInformation.${name}`];
    if (given === undefined) continue;
    const accounts = named(given, path);
    call.ensure(
      "access-additional",
      accounts.every((account) => rights.has(account)),
      path,
    );
    grant(rights, accounts.length > 0 ? accounts : [...rights.keys()], [name]);
  }
  return rights;
}

/** The customer of a bank-offered consent picks all their accounts. */
function withAllAccounts(bank: Bank, access: JsonObject): JsonObject {
  const picked = ownAccounts(bank).map(({ reference }) => reference);
  return {
    ...access,
    ...Object.fromEntries(MAIN_RIGHTS.filter((name) => name in access).map((name) => [name, picked])),
  };
}

export function readTerms(call: Call): Terms {
  const { bank, today } = call;
  const request = readJson(call, REQUEST);
  const access = asObject(request.access);
  const model = modelOf(call, access);
  call.ensure("consent-model", bank.settings.accounts.consentModels.includes(model), "access");
  call.ensure("sessions", request.combinedServiceIndicator !== true, "combinedServiceIndicator");

  const recurring = request.recurringIndicator !== false;
  const frequency = Number.isInteger(request.frequencyPerDay) ? Number(request.frequencyPerDay) : 1;
  const lowers = bank.policy.mostReadsGranted < MOST_READS;
  call.ensure("range", lowers || frequency <= MOST_READS, "frequencyPerDay");
  call.ensure("one-off-frequency", recurring || frequency <= 1 || call.slippedThrough, "frequencyPerDay");

  const latest = addDays(today, bank.policy.longestConsentDays);
  const asked = DATE.test(asText(request.validUntil)) ? asText(request.validUntil) : latest;
  call.ensure("valid-until", asked >= today, "validUntil");

  const grantedAccess = model === "bank-offered" ? withAllAccounts(bank, access) : access;
  return {
    model,
    access,
    grantedAccess,
    rights: rightsOf(call, grantedAccess),
    recurring,
    validUntil: asked < latest ? asked : latest,
    frequencyPerDay: lowers ? Math.min(frequency, bank.policy.mostReadsGranted) : frequency,
  };
}
