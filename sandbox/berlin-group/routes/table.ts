import type { Operation } from "../basics/operations.js";
import type { Call } from "../requests/call.js";
import { findConsent } from "../services/accounts/consents.js";
import { findBasket } from "../services/baskets.js";
import { findFundsConsent } from "../services/funds.js";
import { findCancellation, findPayment } from "../services/payments/payments.js";
import { APP_PATH } from "../services/sca/customer.js";
import { endpointsOf } from "../services/sca/oauth-endpoints.js";
import type { Bank } from "../state/bank.js";
import type { Resource } from "../state/resource.js";
import type { Service } from "../state/settings.js";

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
    ...authorisationRows("authorisations", { parent: findPayment }),
    ...authorisationRows("cancellation-authorisations", { parent: findCancellation, offered: cancellation }),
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
      ...authorisationRows("authorisations", { parent: findConsent }),
    ]),
    ...accountRoutes(bank),
    { path: bank.path("/funds-confirmations"), methods: { POST: "confirmFunds" }, service: "funds" },
    ...group(bank.fundsConsentsPath, { service: "funds" }, [
      ["", { POST: "createFundsConsent" }],
      ["/:id", { GET: "readFundsConsent", DELETE: "deleteFundsConsent" }],
      ["/:id/status", { GET: "readFundsConsentStatus" }],
      ...authorisationRows("authorisations", { parent: findFundsConsent }),
    ]),
    ...group(bank.path("/signing-baskets"), { service: "baskets", offered: bank.settings.signingBaskets }, [
      ["", { POST: "createBasket" }],
      ["/:id", { GET: "readBasket", DELETE: "deleteBasket" }],
      ["/:id/status", { GET: "readBasketStatus" }],
      ...authorisationRows("authorisations", { parent: findBasket }),
    ]),
    { path: "/login/:id/:authorisationId", methods: { GET: "redirectLogin", POST: "redirectLogin" } },
    { path: APP_PATH, methods: { POST: "appDecision" } },
    ...oauthRoutes(bank),
  ];
}
