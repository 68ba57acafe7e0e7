// The accounts that a request names.
import { asObject } from "../../basics/values.js";
import type { Call } from "../../requests/call.js";
import type { Account } from "../../state/accounts.js";
import type { Psu } from "../../state/settings.js";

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
