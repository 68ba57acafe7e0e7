import * as accounts from "../accounts/accounts.js";
import * as consents from "../accounts/consents.js";
import * as transactions from "../accounts/transactions.js";
import type { Bank } from "../bank.js";
import * as baskets from "../baskets.js";
import * as funds from "../funds.js";
import * as payments from "../payments/payments.js";
import type { Resource } from "../resources.js";
import * as authorisations from "../sca/authorisations.js";
import * as customer from "../sca/customer.js";
import * as oauth from "../sca/oauth.js";
import { endpointsOf } from "../sca/oauth-endpoints.js";
import type { Service } from "../settings.js";
import type { Call, Reply } from "./call.js";

/** The resource that an authorisation endpoint belongs to. */
function parentOf(call: Call): Resource {
  const { resource } = call;
  if (!resource) throw new Error("An authorisation route needs a parent.");
  return resource;
}

export const HANDLERS = {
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
  startAuthorisation: (call: Call): Reply => authorisations.start(call, parentOf(call)),
  listAuthorisations: (call: Call): Reply => authorisations.list(parentOf(call)),
  readScaStatus: (call: Call): Reply => authorisations.readStatus(call, parentOf(call)),
  updateAuthorisation: (call: Call): Reply => authorisations.update(call, parentOf(call)),
  redirectLogin: customer.redirectLogin,
  appDecision: customer.appDecision,
  oauthMetadata: oauth.metadata,
  oauthLogin: oauth.login,
  oauthToken: oauth.token,
};

export type Operation = keyof typeof HANDLERS;

export interface Route {
  path: string;
  methods: Record<string, Operation | undefined>;
  /** Routes with no service are the bank's own pages and its OAuth2 server, which IG 4 does not govern. */
  service?: Service | "baskets";
  offered?: boolean;
  params?: Record<string, string>;
  /** Looks up the resource that the endpoint hangs from. */
  parent?: (call: Call) => Resource;
}

type Row = [path: string, methods: Route["methods"], rest?: Partial<Route>];

function group(base: string, shared: Partial<Route>, rows: Row[]): Route[] {
  return rows.map(([path, methods, rest]) => ({ path: base + path, methods, ...shared, ...rest }));
}

function authorisationRows(name: string, rest: Partial<Route>): Row[] {
  return [
    [`/:id/${name}`, { POST: "startAuthorisation", GET: "listAuthorisations" }, rest],
    [`/:id/${name}/:authorisationId`, { GET: "readScaStatus", PUT: "updateAuthorisation" }, rest],
  ];
}

function paymentRoutes(bank: Bank, paymentService: string): Route[] {
  const { cancellation } = bank.settings.payments;
  return group(bank.path(`/${paymentService}/:product`), { service: "payments", params: { paymentService } }, [
    ["", { POST: "initiatePayment" }],
    ["/:id", { GET: "readPayment", ...(cancellation && { DELETE: "cancelPayment" }) }],
    ["/:id/status", { GET: "readPaymentStatus" }],
    ...authorisationRows("authorisations", { parent: payments.findPayment }),
    ...authorisationRows("cancellation-authorisations", { parent: payments.findCancellation, offered: cancellation }),
  ]);
}

function accountRoutes(bank: Bank): Route[] {
  const { transactionDetails, cardAccounts, trustedBeneficiaries } = bank.settings.accounts;
  return group(bank.path(""), { service: "accounts" }, [
    ["/accounts", { GET: "listAccounts" }],
    ["/accounts/:accountId", { GET: "readAccount" }],
    ["/accounts/:accountId/balances", { GET: "readBalances" }],
    ["/accounts/:accountId/transactions", { GET: "listTransactions" }],
    ["/accounts/:accountId/transactions/:transactionId", { GET: "readTransaction" }, { offered: transactionDetails }],
    ["/card-accounts", { GET: "listCards" }, { offered: cardAccounts }],
    ["/card-accounts/:accountId", { GET: "readCard" }, { offered: cardAccounts }],
    ["/card-accounts/:accountId/balances", { GET: "readCardBalances" }, { offered: cardAccounts }],
    ["/card-accounts/:accountId/transactions", { GET: "listCardTransactions" }, { offered: cardAccounts }],
    ["/trusted-beneficiaries", { GET: "listBeneficiaries" }, { offered: trustedBeneficiaries }],
  ]);
}

function oauthRoutes(bank: Bank): Route[] {
  if (!bank.settings.sca.oauth) return [];
  const paths = endpointsOf(bank.settings);
  return [
    { path: paths.metadata, methods: { GET: "oauthMetadata" } },
    { path: paths.authorisation, methods: { GET: "oauthLogin", POST: "oauthLogin" } },
    { path: paths.token, methods: { POST: "oauthToken" } },
  ];
}

export function routesOf(bank: Bank): Route[] {
  return [
    ...["payments", "bulk-payments", "periodic-payments"].flatMap((service) => paymentRoutes(bank, service)),
    ...group(bank.path("/consents"), { service: "accounts" }, [
      ["", { POST: "createConsent" }],
      ["/:id", { GET: "readConsent", DELETE: "deleteConsent" }],
      ["/:id/status", { GET: "readConsentStatus" }],
      ...authorisationRows("authorisations", { parent: consents.findConsent }),
    ]),
    ...accountRoutes(bank),
    { path: bank.path("/funds-confirmations"), methods: { POST: "confirmFunds" }, service: "funds" },
    ...group(bank.fundsConsentsPath, { service: "funds" }, [
      ["", { POST: "createFundsConsent" }],
      ["/:id", { GET: "readFundsConsent", DELETE: "deleteFundsConsent" }],
      ["/:id/status", { GET: "readFundsConsentStatus" }],
      ...authorisationRows("authorisations", { parent: funds.findFundsConsent }),
    ]),
    ...group(bank.path("/signing-baskets"), { service: "baskets", offered: bank.settings.signingBaskets }, [
      ["", { POST: "createBasket" }],
      ["/:id", { GET: "readBasket", DELETE: "deleteBasket" }],
      ["/:id/status", { GET: "readBasketStatus" }],
      ...authorisationRows("authorisations", { parent: baskets.findBasket }),
    ]),
    { path: "/login/:id/:authorisationId", methods: { GET: "redirectLogin", POST: "redirectLogin" } },
    { path: customer.APP_PATH, methods: { POST: "appDecision" } },
    ...oauthRoutes(bank),
  ];
}
