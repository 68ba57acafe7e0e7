import { ownFileRules } from "../../harness/runner/own-file-rules.js";
import { defineSuite } from "../../harness/runner/suite.js";
import type { Client } from "./chapters.js";
import { accountChecks } from "./checks/accounts.js";
import { basketChecks } from "./checks/baskets.js";
import { bulkChecks } from "./checks/bulk.js";
import { cancellationChecks } from "./checks/cancellation.js";
import { consentChecks } from "./checks/consents.js";
import { enforcementChecks } from "./checks/enforcement.js";
import { fundsConsentChecks } from "./checks/funds-consents.js";
import { fundsChecks } from "./checks/funds.js";
import { futureDatedChecks } from "./checks/future-dated.js";
import { oauthChecks } from "./checks/oauth.js";
import { paymentStructureChecks } from "./checks/payment-structure.js";
import { paymentValueChecks } from "./checks/payment-values.js";
import { paymentChecks } from "./checks/payments.js";
import { periodicChecks } from "./checks/periodic.js";
import { recurringConsentChecks } from "./checks/recurring-consents.js";
import { requestChecks } from "./checks/requests.js";
import { embeddedChecks } from "./checks/sca-embedded.js";
import { multilevelChecks } from "./checks/sca-multilevel.js";
import { redirectChecks } from "./checks/sca-redirect.js";
import { scaChecks } from "./checks/sca.js";
import { securityChecks } from "./checks/security.js";
import { transactionChecks } from "./checks/transactions.js";
import { xmlPaymentChecks } from "./checks/xml-payments.js";
import { Bank } from "./client/bank.js";
import { sendOwn } from "./client/own-requests.js";
import { preflight } from "./client/preflight.js";
import { accountRules } from "./rules/accounts.js";
import { bodyRules } from "./rules/bodies.js";
import { errorRules } from "./rules/errors.js";
import { httpRules } from "./rules/http.js";
import { linkRules } from "./rules/links.js";
import { pagingRules } from "./rules/paging.js";
import { readBackRules } from "./rules/read-back.js";
import { requestRules } from "./rules/requests.js";
import { statusRules } from "./rules/statuses.js";
import { transactionRules } from "./rules/transactions.js";
import type { BerlinGroupSettings } from "./settings.js";
import { type BerlinGroup, prepare } from "./standard.js";

export const suite = defineSuite<BerlinGroupSettings, BerlinGroup, Client>({
  checks: [
    ...requestChecks,
    ...paymentChecks,
    ...paymentStructureChecks,
    ...paymentValueChecks,
    ...futureDatedChecks,
    ...periodicChecks,
    ...bulkChecks,
    ...xmlPaymentChecks,
    ...cancellationChecks,
    ...consentChecks,
    ...enforcementChecks,
    ...recurringConsentChecks,
    ...accountChecks,
    ...transactionChecks,
    ...scaChecks,
    ...multilevelChecks,
    ...embeddedChecks,
    ...redirectChecks,
    ...oauthChecks,
    ...basketChecks,
    ...fundsChecks,
    ...fundsConsentChecks,
    ...securityChecks,
  ],
  rules: [
    ...httpRules,
    ...errorRules,
    ...bodyRules,
    ...linkRules,
    ...statusRules,
    ...readBackRules,
    ...accountRules,
    ...transactionRules,
    ...pagingRules,
    ...ownFileRules<BerlinGroupSettings, BerlinGroup>("bg"),
    ...requestRules,
  ],
  prepare,
  connect: (toolkit, standard) => ({ bank: new Bank(toolkit, standard) }),
  preflight,
  sendOwn,
});
