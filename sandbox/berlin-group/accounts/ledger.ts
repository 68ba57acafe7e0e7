import { createHash } from "node:crypto";
import Big from "big.js";
import type { Call } from "../http/call.js";
import type { Psu, Settings } from "../settings.js";
import { minorUnitsOf } from "../validation/data-types.js";
import { asObject } from "../validation/shapes.js";

export interface Account {
  id: string;
  name: string;
  isCard: boolean;
  reference: { iban?: string; maskedPan?: string; currency: string };
  /** What a funds check sees. Payments never move it, so that checks do not disturb each other. */
  balance: string;
  signers: readonly Psu[];
}

export const OWNER_NAME = "Alex Example";
export const BANK_BIC = "SNDBDEFFXXX";

/** A UUID that follows from a name, and so is the same in every run. */
export function stableId(name: string): string {
  const hash = createHash("sha256").update(name).digest("hex");
  return hash.replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, "$1-$2-4$3-8$4-$5");
}

export function money(account: Account, amount: string | number): { currency: string; amount: string } {
  const { currency } = account.reference;
  return { currency, amount: Big(amount).toFixed(minorUnitsOf(currency)) };
}

export function openAccounts({ psu, testData, accounts }: Settings): Account[] {
  const open = (name: string, reference: Account["reference"], balance: string, signers = [psu]): Account => ({
    id: stableId(JSON.stringify(reference)),
    isCard: reference.maskedPan !== undefined,
    ...{ name, reference, balance, signers },
  });
  const { multilevel, maskedPan } = testData;
  return [
    ...testData.accounts.map(({ iban, currency = "EUR", balance = "1000" }, index) =>
      open(index === 0 ? "Main account" : `Account ${index + 1}`, { iban, currency }, balance),
    ),
    ...(accounts.cardAccounts ? [open("Credit card", { maskedPan, currency: "EUR" }, "1750")] : []),
    open("Company account", { iban: multilevel.iban, currency: "EUR" }, "50000", multilevel.signers),
  ];
}

/** The account that a reference names. A currency picks among those that share an identifier. */
export function accountOf({ bank }: Call, reference: unknown): Account | undefined {
  const given = asObject(reference);
  const matches = bank.accounts.filter(({ reference: own }) =>
    own.iban === undefined
      ? own.maskedPan === given.maskedPan
      : own.iban === given.iban || own.iban.slice(4) === given.bban,
  );
  return matches.find((account) => account.reference.currency === given.currency) ?? matches[0];
}

/** The customer's account that a request names; their first, where it names none. */
export function heldAccount(call: Call, reference: unknown, path: string): Account | undefined {
  const account = accountOf(call, reference);
  if (!account && reference !== undefined) call.ensure("account-held", call.slippedThrough, path);
  return account ?? call.bank.accounts[0];
}

/** Who must sign for these accounts. */
export function signersOf(call: Call, references: unknown[], path: string): readonly Psu[] {
  const accounts = references.map((reference) => heldAccount(call, reference, path));
  return accounts.find((account) => account && account.signers.length > 1)?.signers ?? [call.bank.settings.psu];
}
