import { createHash } from "node:crypto";
import Big from "big.js";
import { minorUnitsOf } from "../basics/currencies.js";
import type { Psu, Settings } from "./settings.js";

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
    name,
    isCard: reference.maskedPan !== undefined,
    reference,
    balance,
    signers,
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
