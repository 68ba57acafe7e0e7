import type { JsonObject } from "../../../definition.js";
import { addDays } from "../../basics/calendar.js";
import { ok, type Reply } from "../../basics/reply.js";
import type { Call } from "../../requests/call.js";
import { flag } from "../../requests/data-types.js";
import { readQuery, text } from "../../requests/shapes.js";
import { type Account, BANK_BIC, money, OWNER_NAME, stableId } from "../../state/accounts.js";
import { Consent, type Right } from "../../state/consent.js";
import { PARTIES } from "../../state/history.js";
import { admit, consentInForce, countRead, formatOf, holds, type Named } from "./access.js";

export function pathOf({ bank }: Call, { isCard, id }: Account): string {
  return bank.path(`/${isCard ? "card-accounts" : "accounts"}/${id}`);
}

function balancesOf({ today }: Call, account: Account): JsonObject[] {
  const balanceAmount = money(account, account.balance);
  return [
    { balanceType: "closingBooked", balanceAmount, referenceDate: addDays(today, -1) },
    {
      balanceType: "interimAvailable",
      balanceAmount,
      creditLimitIncluded: false,
      lastChangeDateTime: `${addDays(today, -1)}T18:00:00Z`,
    },
  ];
}

export const wantsBalances = (call: Call): boolean => readQuery(call, "withBalance", flag) === "true";

export function grantedBalances(call: Call, consent: Consent, account: Account): JsonObject[] | undefined {
  return holds(call, consent, account, "listedBalances") ? balancesOf(call, account) : undefined;
}

function detailsOf(call: Call, consent: Consent, account: Account, withBalances: boolean): JsonObject {
  const links = (["balances", "transactions"] as const)
    .filter((right) => consent.terms.rights.get(account)?.has(right))
    .map((right) => [right, call.bank.link(`${pathOf(call, account)}/${right}`)] as const);
  return {
    resourceId: account.id,
    ...account.reference,
    name: account.name,
    ownerName: holds(call, consent, account, "ownerName") ? OWNER_NAME : undefined,
    status: "enabled",
    ...(account.isCard
      ? { product: "Classic card", creditLimit: money(account, 2000) }
      : { product: "Current account", cashAccountType: "CACC", bic: BANK_BIC }),
    balances: withBalances ? grantedBalances(call, consent, account) : undefined,
    _links: links.length > 0 ? Object.fromEntries(links) : undefined,
  };
}

function listed(call: Call, isCard: boolean, withBalances: boolean): JsonObject[] {
  formatOf(call);
  const consent = consentInForce(call, Consent);
  countRead(call, consent);
  return call.bank.accounts
    .filter((account) => account.isCard === isCard && holds(call, consent, account, "list"))
    .map((account) => detailsOf(call, consent, account, withBalances));
}

function admitted(call: Call, right: Right, named?: Named): [Consent, Account] {
  formatOf(call);
  const [consent, account] = admit(call, right, named);
  countRead(call, consent, account);
  return [consent, account];
}

export function list(call: Call): Reply {
  return ok({ accounts: listed(call, false, wantsBalances(call)) });
}

export function read(call: Call): Reply {
  const withBalances = wantsBalances(call);
  return ok({ account: detailsOf(call, ...admitted(call, "accounts"), withBalances) });
}

export function readBalances(call: Call): Reply {
  const [, account] = admitted(call, "balances");
  return ok({ account: account.reference, balances: balancesOf(call, account) });
}

export function listCards(call: Call): Reply {
  return ok({ cardAccounts: listed(call, true, false) });
}

export function readCard(call: Call): Reply {
  return ok({ cardAccount: detailsOf(call, ...admitted(call, "accounts", { isCard: true }), false) });
}

export function readCardBalances(call: Call): Reply {
  const [, account] = admitted(call, "balances", { isCard: true });
  return ok({ cardAccount: account.reference, balances: balancesOf(call, account) });
}

export function listBeneficiaries(call: Call): Reply {
  const id = readQuery(call, "account-id", text(), true);
  const [, account] = admitted(call, "trustedBeneficiaries", { id });
  const trustedBeneficiaries = PARTIES.slice(0, 2).map(({ name, iban }) => ({
    trustedBeneficiaryId: stableId(account.id + iban),
    debtorAccount: account.reference,
    creditorAccount: { iban },
    creditorName: name,
  }));
  return ok({ trustedBeneficiaries });
}
