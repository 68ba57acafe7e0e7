// IG 6.5 and 6.6: accounts, balances, cards and trusted beneficiaries.
import { randomUUID } from "node:crypto";
import type { JsonObject } from "../../definition.js";
import { asObject, asText } from "../basics/values.js";
import type { Table } from "../changes/change.js";
import {
  add,
  all,
  drop,
  edit,
  editList,
  editText,
  fail,
  refusedFor,
  refuseIf,
  repeated,
  status,
  swap,
  when,
} from "../changes/transforms.js";

export const ACCOUNT_FAULTS: Table = {
  "amounts-as-numbers": {
    description: "Balances and transactions have their amounts as JSON numbers",
    after: editText("**.balanceAmount|transactionAmount.amount", Number),
  },
  "balance-with-comma": {
    description: "Balances have a decimal comma",
    after: swap("**.balanceAmount.amount", ".", ","),
  },
  "balance-with-three-decimals": {
    description: "Balances have more decimals than their currency",
    after: swap("**.balanceAmount.amount", /\.\d+$/, "$&0"),
  },
  "balance-type-outdated": {
    description: "A balance has the type authorised, which 1.3.6 removed",
    after: swap("**.balanceType", "interimAvailable", "authorised"),
  },
  "balances-missing": {
    description: "The balances answer has no balances",
    on: ["readBalances"],
    after: drop("balances"),
  },
  "balances-of-other-account": {
    description: "Every account's balances name the first account",
    on: ["readBalances"],
    after: edit("account", (_, { bank }) => bank.accounts[0]?.reference),
  },
  "second-account-balance-fails": {
    description: "Balances fail with 500 for every account but the first",
    on: ["readBalances"],
    after: when(({ account, bank }) => account !== bank.accounts[0], fail(500)),
  },
  "nulls-for-absent-members": {
    description: "Account members with no value are sent as null",
    on: ["listAccounts"],
    after: add("accounts.*", { bban: null, msisdn: null, details: null }),
  },
  "account-currency-missing": {
    description: "Accounts have no currency",
    after: all(
      drop("accounts.*.currency"),
      when(({ operation }) => operation === "readAccount", drop("account.currency")),
    ),
  },
  "account-identifier-missing": {
    description: "Listed accounts have no identifier",
    on: ["listAccounts"],
    after: drop("accounts.*.iban"),
  },
  "account-iban-invalid": {
    description: "Listed accounts have IBANs with wrong check digits",
    on: ["listAccounts"],
    after: swap("accounts.*.iban", /(?<=^..)\d\d/, "00"),
  },
  "account-id-missing": {
    description: "Listed accounts have no resourceId",
    on: ["listAccounts"],
    after: drop("accounts.*.resourceId"),
  },
  "account-id-unstable": {
    description: "An account's resourceId changes from the second listing on",
    on: ["listAccounts"],
    after: when(
      repeated(({ resource }) => resource),
      edit("accounts.*.resourceId", () => randomUUID()),
    ),
  },
  "account-ids-shared": {
    description: "All listed accounts have the same resourceId",
    on: ["listAccounts"],
    after: edit("accounts.*.resourceId", (_, { bank }) => bank.accounts[0]?.id),
  },
  "account-list-incomplete": {
    description: "The account list leaves out its last account",
    on: ["listAccounts"],
    after: editList("accounts", (accounts) => accounts.slice(0, Math.max(1, accounts.length - 1))),
  },
  "account-links-beyond-consent": {
    description: "Accounts link to balances and transactions that the consent does not cover",
    on: ["listAccounts"],
    after: add("accounts.*", ({ bank }, { resourceId }) => {
      const link = (name: string): JsonObject => bank.link(bank.path(`/accounts/${asText(resourceId)}/${name}`));
      return { _links: { balances: link("balances"), transactions: link("transactions") } };
    }),
  },
  "account-details-unwrapped": {
    description: "Account details come without their account wrapper",
    on: ["readAccount"],
    after: (reply) => void (reply.body = asObject(asObject(reply.body).account)),
  },
  "account-details-of-other-account": {
    description: "Every account's details show the first account's IBAN",
    on: ["readAccount"],
    after: edit("account.iban", (_, { bank }) => bank.accounts[0]?.reference.iban),
  },
  "account-reference-ambiguous": {
    description: "An account reference in an answer holds two identifiers",
    on: ["readBalances"],
    after: add("account", (_, { iban }) => ({ bban: asText(iban).slice(4) })),
  },
  "unknown-account-served": {
    description: "An unknown account id is served as the first account",
    skips: ["account-known"],
  },
  "unknown-account-as-400": {
    description: "An unknown account id gives 400",
    afterRefusal: refusedFor(["account-known"], status(400)),
  },
  "with-balance-refused": {
    description: "withBalance is refused, though it may only be ignored",
    before: refuseIf(({ query }) => query.has("withBalance"), "pattern", "withBalance"),
  },

  "card-balance-fails": {
    description: "A card account is listed, but its balances fail with 500",
    on: ["readCardBalances"],
    after: fail(500),
  },
  "card-number-missing": {
    description: "Card accounts have no maskedPan",
    on: ["listCards", "readCard"],
    after: drop("**.maskedPan"),
  },
  "card-number-unmasked": {
    description: "maskedPan holds the whole card number",
    after: swap("**.maskedPan|maskedPAN", /\*/g, "7"),
  },
  "card-scope-unchecked": {
    description: "A consent on a payment account opens the card account",
    skips: ["account-covered:card"],
  },
  "card-report-link-missing": {
    description: "A card report has no link to its account, which version 1.3.8 demands",
    setup: { settings: { version: "1.3.8" } },
    on: ["listCardTransactions"],
    after: drop("cardTransactions._links.cardAccount"),
  },
  "card-report-booked-missing": {
    description: "A card report has no booked list, which version 1.3.8 demands",
    setup: { settings: { version: "1.3.8" } },
    on: ["listCardTransactions"],
    after: drop("cardTransactions.booked"),
  },
  "beneficiary-filter-refused": {
    description: "Trusted beneficiaries cannot be asked for by account",
    on: ["listBeneficiaries"],
    before: refuseIf(({ query }) => query.has("account-id"), "pattern", "account-id"),
  },
  "beneficiary-name-missing": {
    description: "Trusted beneficiaries have no creditorName",
    on: ["listBeneficiaries"],
    after: drop("**.creditorName"),
  },
  "beneficiaries-right-unchecked": {
    description: "Trusted beneficiaries can be read without the right to them",
    skips: ["right:trustedBeneficiaries"],
  },
};
