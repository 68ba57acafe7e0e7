// IG 6: what a consent lets a TPP read, and for how long.
import type { Table } from "../changes/change.js";
import { CONFIRMED } from "../changes/setups.js";
import { body, fail, refusedFor, status, when } from "../changes/transforms.js";

export const ENFORCEMENT_FAULTS: Table = {
  "consent-usable-before-sca": {
    description: "Accounts can be read with a consent that is only received",
    skips: ["consent-authorised:consent"],
  },
  "consent-usable-after-denial": {
    description: "Accounts can be read with a rejected consent",
    skips: ["consent-not-rejected:consent"],
  },
  "consent-usable-after-deletion": {
    description: "Accounts can be read with a deleted or replaced consent",
    skips: ["consent-not-ended:consent"],
  },
  "consent-usable-when-expired": {
    description: "Accounts can be read with an expired consent",
    setup: { variations: ["bg.replaced-consent-expired"] },
    skips: ["consent-not-expired"],
  },
  "consent-refusal-as-403": {
    description: "A read that the consent does not cover gives 403 with CONSENT_INVALID",
    afterRefusal: when((_, { refusal }) => refusal?.code === "CONSENT_INVALID", status(403)),
  },
  "unknown-consent-header-as-403": {
    description: "An unknown Consent-ID gives 403, which is for ids in the path",
    afterRefusal: refusedFor(["consent-header-known"], status(403)),
  },
  "consent-header-optional": {
    description: "The account list is served without Consent-ID",
    on: ["listAccounts"],
    afterRefusal: when(
      (_, { refusal }) => refusal?.path === "Consent-ID",
      status(200),
      body(({ bank }) => ({ accounts: bank.accounts.slice(0, 1).map(({ reference }) => reference) })),
    ),
  },
  "consent-open-to-other-tpp": {
    description: "Any TPP can read and delete a consent",
    skips: ["consent-owner:consent"],
  },
  "consent-usable-by-other-tpp": {
    description: "Any TPP can read accounts with a consent",
    skips: ["consent-header-owner:consent"],
  },
  "account-scope-unchecked": {
    description: "A consent on one account opens the others",
    skips: ["account-covered:account"],
  },
  "rights-unchecked": {
    description: "Any consent on an account opens its details, balances and transactions",
    skips: ["right:accounts", "right:balances", "right:transactions"],
  },
  "balances-right-unchecked": {
    description: "Balances can be read without the right to them",
    skips: ["right:balances"],
  },
  "transactions-right-unchecked": {
    description: "Transactions can be read without the right to them",
    skips: ["right:transactions"],
  },
  "with-balance-unchecked": {
    description: "withBalance gives balances without the right to them",
    skips: ["right:listedBalances"],
  },
  "account-list-unfiltered": {
    description: "The account list holds accounts that the consent does not cover",
    skips: ["right:list"],
  },
  "accounts-right-not-implied": {
    description: "A right to balances or transactions does not open the account itself",
    policy: { rightsIncludeAccount: false },
  },
  "valid-until-exclusive": {
    description: "A consent expires at the start of its last day",
    policy: { isLapsed: (validUntil, today) => today >= validUntil },
  },
  "earlier-consent-survives": {
    description: "A new recurring consent does not end the one before it",
    policy: { replacedStatus: () => undefined },
  },
  "earlier-consent-survives-confirmation": {
    description: "A recurring consent that ends in a confirmation call does not end the one before it",
    setup: CONFIRMED,
    policy: { replacedStatus: (recurring, confirmed) => (recurring && !confirmed ? "terminatedByTpp" : undefined) },
  },
  "one-off-consent-replaces": {
    description: "A one-off consent ends the recurring one",
    policy: { replacedStatus: () => "terminatedByTpp" },
  },
  "consent-replaces-other-tpps": {
    description: "A new recurring consent ends those of other TPPs",
    policy: { replacesAcrossTpps: true },
  },
  "allowance-unchecked": { description: "Reads without the customer are not limited", skips: ["allowance"] },
  "allowance-one-too-many": {
    description: "One more read a day is allowed than was granted",
    policy: { extraReadsAllowed: 1 },
  },
  "allowance-one-too-few": {
    description: "One read a day fewer is allowed than was granted",
    policy: { extraReadsAllowed: -1 },
  },
  "allowance-counts-attended-reads": {
    description: "Reads that the customer starts use up the allowance",
    policy: { countsAttendedReads: true },
  },
  "allowance-shared-by-accounts": {
    description: "All accounts of a consent share one allowance",
    policy: { allowanceKey: (_, operation) => operation },
  },
  "allowance-refusal-as-401": {
    description: "A read beyond the allowance gives 401 CONSENT_INVALID",
    afterRefusal: refusedFor(["allowance"], fail(401, "CONSENT_INVALID")),
  },
};
