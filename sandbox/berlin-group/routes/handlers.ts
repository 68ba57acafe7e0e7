import type { Operation } from "../basics/operations.js";
import type { Reply } from "../basics/reply.js";
import type { Call } from "../requests/call.js";
import * as accounts from "../services/accounts/accounts.js";
import * as consents from "../services/accounts/consents.js";
import * as transactions from "../services/accounts/transactions.js";
import * as baskets from "../services/baskets.js";
import * as funds from "../services/funds.js";
import * as payments from "../services/payments/payments.js";
import * as authorisations from "../services/sca/authorisations.js";
import * as customer from "../services/sca/customer.js";
import * as oauth from "../services/sca/oauth.js";
import type { Resource } from "../state/resource.js";

/** The resource that an authorisation endpoint belongs to. */
function parentOf(call: Call): Resource {
  const { resource } = call;
  if (!resource) throw new Error("An authorisation route needs a parent.");
  return resource;
}

export const HANDLERS: Record<Operation, (call: Call) => Reply | Promise<Reply>> = {
  initiatePayment: payments.initiate,
  readPayment: payments.read,
  readPaymentStatus: payments.readStatus,
  cancelPayment: payments.cancel,
  createConsent: consents.create,
  readConsent: consents.read,
  readConsentStatus: consents.readStatus,
  deleteConsent: consents.remove,
  listAccounts: accounts.list,
  readAccount: accounts.read,
  readBalances: accounts.readBalances,
  listTransactions: transactions.list,
  readTransaction: transactions.read,
  listCards: accounts.listCards,
  readCard: accounts.readCard,
  readCardBalances: accounts.readCardBalances,
  listCardTransactions: transactions.listForCard,
  listBeneficiaries: accounts.listBeneficiaries,
  confirmFunds: funds.confirm,
  createFundsConsent: funds.createConsent,
  readFundsConsent: funds.readConsent,
  readFundsConsentStatus: funds.readConsentStatus,
  deleteFundsConsent: funds.removeConsent,
  createBasket: baskets.create,
  readBasket: baskets.read,
  readBasketStatus: baskets.readStatus,
  deleteBasket: baskets.remove,
  startAuthorisation: (call) => authorisations.start(call, parentOf(call)),
  listAuthorisations: (call) => authorisations.list(parentOf(call)),
  readScaStatus: (call) => authorisations.readStatus(call, parentOf(call)),
  updateAuthorisation: (call) => authorisations.update(call, parentOf(call)),
  redirectLogin: customer.redirectLogin,
  appDecision: customer.appDecision,
  oauthMetadata: oauth.metadata,
  oauthLogin: oauth.login,
  oauthToken: oauth.token,
};
