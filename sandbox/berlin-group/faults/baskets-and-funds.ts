// IG 8 and 10: signing baskets and confirmation of funds.
import Big from "big.js";
import { asObject } from "../basics/values.js";
import type { Table } from "../changes/change.js";
import { FUNDS_CONSENT } from "../changes/setups.js";
import {
  all,
  drop,
  edit,
  editList,
  fail,
  refuseIf,
  rename,
  sent,
  status,
  store,
  swap,
  when,
} from "../changes/transforms.js";
import { Basket } from "../state/basket.js";

export const BASKET_AND_FUNDS_FAULTS: Table = {
  "baskets-not-implemented": {
    description: "Signing baskets, which are not offered, give 501",
    setup: { settings: { signingBaskets: false } },
    afterRefusal: when(({ operation }) => operation?.includes("Basket"), fail(501)),
  },
  "basket-id-missing": { description: "A new basket has no basketId", on: ["createBasket"], after: drop("basketId") },
  "empty-basket-accepted": {
    description: "A basket may have no members",
    skips: ["mandatory:paymentIds", "empty:paymentIds", "empty:consentIds"],
  },
  "basket-unknown-member-accepted": {
    description: "A basket may name resources that do not exist",
    skips: ["member-known"],
  },
  "basket-foreign-member-accepted": {
    description: "A basket may hold another TPP's resources",
    skips: ["member-owner"],
  },
  "basket-authorised-member-accepted": {
    description: "A basket may hold a resource that is authorised already",
    skips: ["member-open"],
  },
  "basket-open-to-other-tpp": { description: "Any TPP can read and delete a basket", skips: ["resource-owner:basket"] },
  "basket-members-misnamed": {
    description: "A basket reads back with paymentIds and consentIds",
    on: ["readBasket"],
    after: all(rename("payments", "paymentIds"), rename("consents", "consentIds")),
  },
  "basket-member-dropped": {
    description: "A basket reads back without its last payment",
    on: ["readBasket"],
    after: editList("payments", (ids) => ids.slice(0, Math.max(1, ids.length - 1))),
  },
  "basket-status-invalid": {
    description: "A basket has the status PDNG, which is for payments",
    on: ["readBasket", "readBasketStatus"],
    after: swap("transactionStatus", "RCVD", "PDNG"),
  },
  "basket-members-not-authorised": {
    description: "Authorising a basket leaves its members unauthorised",
    policy: { authorisesBasketMembers: false },
  },
  "signed-basket-deleted": {
    description: "A basket can be deleted after it is authorised",
    skips: ["basket-unsigned"],
  },
  "basket-delete-cancels-members": {
    description: "Deleting a basket cancels its payments",
    on: ["deleteBasket"],
    after: store((basket) => {
      for (const member of basket instanceof Basket ? basket.members : [])
        if (member.kind === "payment") member.status = "CANC";
    }),
  },

  "funds-as-string": {
    description: "fundsAvailable is a string",
    on: ["confirmFunds"],
    after: edit("fundsAvailable", String),
  },
  "funds-as-201": { description: "A funds check gives 201", on: ["confirmFunds"], after: status(201) },
  "funds-always-available": { description: "Every amount is covered", policy: { covers: () => true } },
  "funds-never-available": { description: "No amount is covered", policy: { covers: () => false } },
  "funds-exact-balance-refused": {
    description: "An amount equal to the balance is not covered",
    policy: { covers: (balance, amount) => Big(balance).gt(amount) },
  },
  "funds-off-by-a-cent": {
    description: "An amount one cent above the balance is covered",
    policy: { covers: (balance, amount) => Big(balance).plus("0.01").gte(amount) },
  },
  "funds-shortfall-as-error": {
    description: "Too little money gives 400, not false",
    on: ["confirmFunds"],
    after: when((_, reply) => asObject(reply.body).fundsAvailable === false, fail(400, "FORMAT_ERROR")),
  },
  "funds-members-optional": {
    description: "A funds check may lack its account or amount",
    skips: ["mandatory:account", "mandatory:instructedAmount"],
  },
  "funds-card-number-demanded": {
    description: "A funds check without cardNumber is refused",
    on: ["confirmFunds"],
    before: refuseIf((call) => !sent(call, "cardNumber"), "mandatory", "cardNumber"),
  },
  "funds-unknown-account-answered": {
    description: "A funds check on an unknown account is answered for the first one",
    skips: ["account-held:account"],
  },
  "funds-consent-id-demanded": {
    description: "A funds check needs a Consent-ID, which the bank has not declared",
    on: ["confirmFunds"],
    before: refuseIf((call) => !call.header("Consent-ID"), "mandatory", "Consent-ID"),
  },
  "funds-consent-optional": {
    description: "A funds check is answered without the Consent-ID that the bank demands",
    setup: FUNDS_CONSENT,
    skips: ["mandatory:funds-consent"],
  },
  "funds-consent-replaces": {
    description: "A new funds consent ends the one before it",
    setup: FUNDS_CONSENT,
    policy: { fundsConsentsReplace: true },
  },
  "funds-consent-usable-before-sca": {
    description: "A funds consent can be used before it is authorised",
    setup: FUNDS_CONSENT,
    skips: ["consent-authorised:funds-consent"],
  },
  "funds-consent-usable-after-deletion": {
    description: "A funds consent can be used after it is deleted",
    setup: FUNDS_CONSENT,
    skips: ["consent-not-ended:funds-consent"],
  },
  "funds-consent-scope-unchecked": {
    description: "A funds consent on one account opens the others",
    setup: FUNDS_CONSENT,
    skips: ["account-covered:funds-consent"],
  },
  "funds-consent-card-details-refused": {
    description: "A funds consent with cardInformation is refused",
    setup: FUNDS_CONSENT,
    on: ["createFundsConsent"],
    before: refuseIf((call) => sent(call, "cardInformation"), "unknown-member", "cardInformation"),
  },
  "funds-consent-account-dropped": {
    description: "A funds consent reads back without its account",
    setup: FUNDS_CONSENT,
    on: ["readFundsConsent"],
    after: drop("account"),
  },
};
