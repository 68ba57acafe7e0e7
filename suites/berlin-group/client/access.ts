import { listAt } from "../../../harness/input/json.js";
import { block, expect, fail } from "../../../harness/runner/expect.js";
import { type Exchange, isSuccess, outcomeOf } from "../../../harness/transport/exchange.js";
import { type Context } from "../chapters.js";
import type { Bank, CallOptions } from "./bank.js";
import { type Access, accountsIn, readData, type Right } from "./consents.js";
import { ANY_REPORT, closedPeriod, transactionsPath } from "./history.js";
import { mainAccount } from "./payment-bodies.js";
import { expectRefusal, type Refusal } from "./refusal.js";

/** What matters is that no data comes. Which refusal fits best is open to argument, so another one only warns. */
export const DENIED: Refusal = {
  statuses: [401],
  codes: ["CONSENT_INVALID", "CONSENT_EXPIRED", "TOKEN_INVALID", "TOKEN_UNKNOWN"],
  ifRefusedOtherwise: "should",
};

export async function expectDenied(
  bank: Bank,
  access: Access,
  path: string,
  name: string,
  refusal = DENIED,
  options: CallOptions = {},
): Promise<void> {
  const answer = await readData(bank, access, path, {
    headers: ANY_REPORT,
    defect: { name },
    provokes: 401,
    ...options,
  });
  if (isSuccess(answer))
    fail({
      message: "The bank hands out data that the TPP has no valid consent for",
      kind: "accepted",
      expected: "401",
      actual: outcomeOf(answer),
    });
  expectRefusal(answer, refusal);
}

/** Each endpoint of an account, with the right that opens it. */
export function endpoints(bank: Bank, path: string): Record<Right, string> {
  return {
    accounts: path,
    balances: `${path}/balances`,
    transactions: transactionsPath({ path }, { bookingStatus: "booked", ...closedPeriod(bank) }),
  };
}

/** The paying account under a consent. Its id may differ from one consent to the next. */
export async function ownAccountPath(
  { bank, setup }: Context,
  access: Access,
): Promise<{ path: string; list: Exchange }> {
  const list = await setup("bg.accounts.list", async () => {
    const answer = await readData(bank, access, "/accounts?withBalance=true");
    const usable = answer.response.status === 400 ? await readData(bank, access, "/accounts") : answer;
    expect(usable).to.be.accepted();
    return usable;
  });
  const accounts = accountsIn(list);
  const path = (accounts.find(({ iban }) => iban === mainAccount(bank.settings).iban) ?? accounts[0])?.path;
  if (listAt(list.response.json, "/accounts").length === 0) {
    fail({ message: "The list lacks the account of the consent", pointer: "/accounts", exchange: list });
  }
  return { path: path ?? block("The account list has no account with a resourceId.", "bg.accounts.list"), list };
}
