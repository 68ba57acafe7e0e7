import { listAt } from "../../../harness/input/json.js";
import { callOf } from "../../../harness/runner/answers.js";
import { block, fail, leaveOut } from "../../../harness/runner/expect.js";
import { accepted, allowFor, type Proof, shown } from "../../../harness/runner/proof.js";
import { type Exchange, isSuccess, outcomeOf } from "../../../harness/transport/exchange.js";
import type { Context } from "../chapters.js";
import type { Bank, CallOptions } from "./bank.js";
import {
  type Access,
  type Account,
  accountsIn,
  listedAccounts,
  readData,
  readList,
  readWithMainAccess,
  type Right,
} from "./consents.js";
import { ANY_REPORT, closedPeriod, historyOf, transactionsPath } from "./history.js";
import { mainAccount } from "./payment-bodies.js";
import { expectRefusal, type Refusal } from "./refusal.js";

/** What matters is that no data comes. Which refusal fits best is open to argument, so another one only warns. */
export const DENIED: Refusal = {
  statuses: [401],
  codes: ["CONSENT_INVALID", "CONSENT_EXPIRED", "TOKEN_INVALID", "TOKEN_UNKNOWN"],
  ifRefusedOtherwise: "should",
};

/** @param twin Makes the same call succeed. By default it does so with the shared consent, which the check then `uses`. */
export async function expectDenied(
  bank: Bank,
  access: Access,
  path: string,
  name: string,
  { refusal = DENIED, twin, ...options }: CallOptions & { refusal?: Refusal; twin?: () => Promise<unknown> } = {},
): Promise<Proof> {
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
  // Only now, so that a leak is found also where no consent can be authorised.
  if (answer.response.status < 500) await (twin ? twin() : requireOpenWithConsent(bank, answer));
  return expectRefusal(answer, refusal);
}

/** By operation, the check that tests it and what follows an account's path. */
const ACCOUNT_READS: Record<string, [check: string, below: string]> = {
  readAccountDetails: ["bg.accounts.details", ""],
  getBalances: ["bg.accounts.balances", "/balances"],
};

/** Shows that the call which was refused does succeed with the shared consent. */
export async function requireOpenWithConsent(bank: Bank, refusal: Exchange): Promise<unknown> {
  const { setup } = bank.kit;
  const operation = callOf(refusal);
  if (operation === "getAccountList") return setup("bg.accounts.list", () => readList(bank, "accounts"));
  const isCard = refusal.match?.operation.path.includes("card-accounts") === true;
  const [account] = await listedAccounts(bank, isCard ? "card-accounts" : "accounts");
  const [check, below] = ACCOUNT_READS[operation] ?? [];
  if (check !== undefined) return setup(check, () => readAccount(bank, account, below ?? ""));
  if (operation.endsWith("TransactionList"))
    return setup(isCard ? "bg.cards.read" : "bg.transactions.booked", () => historyOf(bank, account));
  // Of a card account only the transactions are mandatory (IG 4.11.3).
  const balances = await readWithMainAccess(bank, `${account.path}/balances`);
  return [404, 405].includes(balances.response.status) ? leaveOut(NOT_FOR_CARDS) : shown(balances, "bg.cards.read");
}

export const NOT_FOR_CARDS = "The bank does not offer this call for cards.";

/** The run's one read of an account's details or balances with the shared consent. */
export function readAccount(bank: Bank, { path }: Account, below: string): Promise<Exchange> {
  return bank.kit.once(`read ${path}${below}`, async () => {
    const answer = await readWithMainAccess(bank, path + below);
    accepted(answer);
    return answer;
  });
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
    const usable = allowFor(answer).response.status === 400 ? await readData(bank, access, "/accounts") : answer;
    accepted(usable);
    return usable;
  });
  const accounts = accountsIn(list);
  const path = (accounts.find(({ iban }) => iban === mainAccount(bank.settings).iban) ?? accounts[0])?.path;
  if (listAt(list.response.json, "/accounts").length === 0) {
    fail({ message: "The list lacks the account of the consent", pointer: "/accounts", exchange: list });
  }
  return { path: path ?? block("The account list has no account with a resourceId.", "bg.accounts.list"), list };
}
