import { listAt, textAt, valueAt } from "../../../harness/input/json.js";
import { block, fail, leaveOut, skip } from "../../../harness/runner/expect.js";
import { accepted, allowFor, type Proof, seen } from "../../../harness/runner/proof.js";
import { type Exchange, isSuccess } from "../../../harness/transport/exchange.js";
import { allOf, type Context, declares, inChapter, offers } from "../chapters.js";
import { NOT_FOR_CARDS, readAccount, requireOpenWithConsent } from "../client/access.js";
import type { Bank } from "../client/bank.js";
import {
  type Account,
  listedAccounts,
  mainAccess,
  readData,
  readList,
  readWithMainAccess,
  RECURRING_CONSENT,
} from "../client/consents.js";
import { named } from "../client/defects.js";
import { historyOf, holdsReport } from "../client/history.js";
import { expectRefusal, FORMAT_ERROR } from "../client/refusal.js";
import { memberOf, read } from "../client/resources.js";
import { unknownIdLike } from "./resource-checks.js";

const uses = RECURRING_CONSENT;
const MAX_ACCOUNTS = 10;
const { check } = inChapter("Accounts", offers("accounts"));
const cards = inChapter(
  "Card accounts",
  allOf(
    offers("accounts"),
    declares("accounts.cardAccounts", ({ accounts }) => accounts.cardAccounts),
  ),
);

/** Every account, since a call can fail for one kind of account alone. */
export async function eachAccount(
  { bank, each }: Context,
  collection: "accounts" | "card-accounts",
  test: (account: Account) => Promise<Proof>,
): Promise<Proof> {
  const accounts = (await listedAccounts(bank, collection)).slice(0, MAX_ACCOUNTS);
  return each(
    named(accounts, ({ name }) => name),
    test,
  );
}

/** Where a response names its account, it must be the one asked for. */
export function expectSameAccount(exchange: Exchange, { details }: Account): Proof {
  for (const pointer of ["/account/iban", "/account/bban", "/cardAccount/maskedPan"]) {
    const [listed, actual] = [textAt(details, pointer.replace(/^\/\w+/, "")), textAt(exchange.response.json, pointer)];
    if (listed !== undefined && actual !== undefined && listed !== actual)
      fail({ message: "The answer is about another account", pointer, expected: listed, actual, exchange });
  }
  return seen(exchange);
}

/** The answer holds what was asked for, about this account. */
function expectHolding(answer: Exchange, member: string, account: Account): Proof {
  accepted(answer);
  const proof = expectSameAccount(answer, account);
  memberOf(answer, member);
  return proof;
}

/** A bank may grant less than was asked for, and then rightly refuses the rest. */
async function requireCardInConsent(bank: Bank): Promise<void> {
  const { consent } = await mainAccess(bank);
  const granted = consent && valueAt(allowFor(await read(bank, consent)).response.json, "/access");
  if (granted && !/"(maskedPan|pan)"/.test(JSON.stringify(granted))) {
    block("The bank leaves the card out of the consent. Check berlinGroup.testData.maskedPan.");
  }
}

export const accountChecks = [
  check({
    id: "bg.accounts.list",
    level: "must",
    source: "IG 4.11.2, 6.5.1, 14.19",
    title: "The list holds each account of the consent, with a resourceId",
    uses,
    async run({ bank, settings, report }) {
      const list = await readList(bank, "accounts");
      const accounts = listAt(list.response.json, "/accounts");
      const listed = accounts.map((account) => textAt(account, "/iban"));
      // The target's own consent may cover other accounts, and a bank may list by BBAN.
      const consented = settings.testData.consentId === undefined ? settings.testData.accounts : [];
      const unlisted = [...new Set(consented.map(({ iban }) => iban))].filter((iban) => !listed.includes(iban));
      const [absent] = unlisted.length > listed.filter((iban) => iban === undefined).length ? unlisted : [];
      if (absent === undefined && accounts.length === 0) block("The list holds no account at all.");
      if (absent)
        report({
          message: "An account of the consent is not in the list",
          pointer: "/accounts",
          expected: absent,
        });
      const index = accounts.findIndex((account) => valueAt(account, "/resourceId") === undefined);
      if (index >= 0)
        report({ message: "An account has no resourceId to read it by", pointer: `/accounts/${index}/resourceId` });
      return seen(list);
    },
  }),

  check({
    id: "bg.accounts.details",
    level: "must",
    source: "IG 6.5.2",
    title: "The details of each listed account can be read",
    uses,
    run: (context) =>
      eachAccount(context, "accounts", async (account) =>
        expectHolding(await readAccount(context.bank, account, ""), "/account", account),
      ),
  }),

  check({
    id: "bg.accounts.balances",
    level: "must",
    source: "IG 6.5.3",
    title: "The balances of each listed account can be read",
    uses,
    run: (context) =>
      eachAccount(context, "accounts", async (account) =>
        expectHolding(await readAccount(context.bank, account, "/balances"), "/balances", account),
      ),
  }),

  check({
    id: "bg.accounts.with-balance",
    level: "must",
    source: "IG 4.4, 6.5.1, 6.5.2",
    title: "withBalance is honoured or ignored, never refused; a value that is no boolean should be",
    uses,
    async run({ bank, each }) {
      const [{ path }] = await listedAccounts(bank);
      const urls = {
        list: "/accounts?withBalance=true",
        "list without": "/accounts?withBalance=false",
        details: `${path}?withBalance=true`,
      };
      await each(urls, async (url) => accepted(await readWithMainAccess(bank, url)));
      return each({ "not a boolean": "/accounts?withBalance=maybe" }, async (url, name) => {
        // A bank that ignores the parameter need not look at its value.
        return expectRefusal(await readWithMainAccess(bank, url, { defect: { name } }), {
          ...FORMAT_ERROR,
          ifAccepted: "may",
        });
      });
    },
  }),

  check({
    id: "bg.accounts.unknown-id",
    level: "must",
    source: "IG 14.11.1",
    title: "An unknown account id gives 404, or 401 as outside the consent",
    uses,
    async run({ bank, each }) {
      const [{ path }] = await listedAccounts(bank);
      const unknown = path.replace(/[^/]+$/, unknownIdLike);
      const access = await mainAccess(bank);
      return each({ details: unknown, balances: `${unknown}/balances` }, async (url) => {
        const answer = await readData(bank, access, url, { defect: { name: "unknown account id" }, provokes: 401 });
        if (!isSuccess(answer)) await requireOpenWithConsent(bank, answer);
        // IG 4.12 keeps 403 for a resource that exists.
        const ifRefusedOtherwise = answer.response.status === 403 ? "should" : "must";
        return expectRefusal(answer, {
          statuses: [401, 404],
          codes: ["RESOURCE_UNKNOWN", "CONSENT_INVALID"],
          ifRefusedOtherwise,
        });
      });
    },
  }),

  check({
    id: "bg.accounts.trusted-beneficiaries",
    level: "must",
    source: "Trusted beneficiaries extension 1.0.0",
    title: "The trusted beneficiaries of an account can be read with the right to them",
    uses,
    notApplicable: declares("accounts.trustedBeneficiaries", ({ accounts }) => accounts.trustedBeneficiaries),
    async run({ bank }) {
      const [{ details }] = await listedAccounts(bank);
      const query = new URLSearchParams({ "account-id": textAt(details, "/resourceId") ?? "" });
      return accepted(await readWithMainAccess(bank, `/trusted-beneficiaries?${query.toString()}`));
    },
  }),

  cards.check({
    id: "bg.cards.list",
    level: "must",
    source: "IG 6.6.1, 14.20",
    title: "The list of card accounts holds the card of the consent, with its number masked",
    uses,
    notApplicable: declares("testData.maskedPan", ({ testData }) => testData.maskedPan ?? testData.consentId),
    async run({ bank, settings }) {
      await requireCardInConsent(bank);
      const list = await readList(bank, "card-accounts");
      const numbers = listAt(list.response.json, "/cardAccounts").map((card) => textAt(card, "/maskedPan"));
      if (numbers.length === 0 && settings.testData.consentId === undefined)
        fail({ message: "The card of the consent is not in the list", pointer: "/cardAccounts" });
      if (numbers.length === 0) skip("The target's own consent covers no card.");
      const bare = numbers.findIndex((number = "") => /^\d{13,19}$/.test(number));
      if (bare >= 0) fail({ message: "maskedPan is not masked", pointer: `/cardAccounts/${bare}/maskedPan` });
      memberOf(list, "/cardAccounts/0/maskedPan");
      return seen(list);
    },
  }),

  cards.check({
    id: "bg.cards.read",
    level: "must",
    source: "IG 6.6.2, 6.6.3, 6.6.4",
    title: "The transactions of each card account can be read, and its details and balances where the bank offers them",
    uses,
    notApplicable: declares("testData.maskedPan", ({ testData }) => testData.maskedPan ?? testData.consentId),
    run: (context) =>
      eachAccount(context, "card-accounts", async (card) => {
        const { bank, each } = context;
        await each({ details: "", balances: "/balances" }, async (below) => {
          const answer = await readWithMainAccess(bank, card.path + below);
          // Of a card account only the transactions are mandatory (IG 4.11.3).
          if ([404, 405].includes(answer.response.status)) leaveOut(NOT_FOR_CARDS);
          return expectHolding(answer, below || "/cardAccount", card);
        });
        return each({ transactions: card }, async () => {
          const { first } = await historyOf(bank, card);
          const proof = expectSameAccount(first, card);
          return holdsReport(first) ? proof : block("The answer holds no report of the card's transactions.");
        });
      }),
  }),
];
