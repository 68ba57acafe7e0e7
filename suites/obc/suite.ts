import { ownFileRules } from "../../harness/runner/own-file-rules.js";
import { defineSuite } from "../../harness/runner/suite.js";
import { type Client, connect, type ObcCheck, type ObcRule } from "./chapters.js";
import { assumedChecks } from "./checks/assumed.js";
import { authenticationChecks } from "./checks/authentication.js";
import { bankChecks } from "./checks/banks.js";
import { fieldChecks } from "./checks/consent-fields.js";
import { validConsentChecks } from "./checks/consent-valid.js";
import { paymentChecks } from "./checks/payments.js";
import { profileChecks } from "./checks/profiles.js";
import { sepaErrorChecks } from "./checks/sepa-errors.js";
import { sepaValueChecks } from "./checks/sepa-values.js";
import { unapprovedCheck } from "./checks/unapproved.js";
import { sendOwn } from "./client/own-requests.js";
import { isInconclusive } from "./contract/errors.js";
import type { Product } from "./contract/profiles.js";
import { recordedRules } from "./rules/recorded.js";
import { responseRules } from "./rules/responses.js";
import { sequenceRules } from "./rules/sequences.js";
import type { Settings } from "./settings.js";
import { type Obc, prepare } from "./standard.js";

function consentChecks(product: Product): ObcCheck[] {
  return [...validConsentChecks(product), ...fieldChecks(product), ...profileChecks[product]];
}

/** A fault of the service or refused credentials break no file either. */
function whenConclusive(rule: ObcRule): ObcRule {
  return {
    ...rule,
    judge: (exchange, ...rest) => (isInconclusive(exchange) ? undefined : rule.judge(exchange, ...rest)),
  };
}

export const suite = defineSuite<Settings, Obc, Client>({
  checks: [
    ...bankChecks,
    ...authenticationChecks,
    ...sepaErrorChecks,
    ...consentChecks("sepa"),
    ...sepaValueChecks,
    ...assumedChecks,
    ...consentChecks("domestic"),
    ...consentChecks("crossBorder"),
    unapprovedCheck,
    ...paymentChecks,
  ],
  rules: [
    ...responseRules,
    ...sequenceRules,
    ...recordedRules,
    ...ownFileRules<Settings, Obc>("obc").map(whenConclusive),
  ],
  prepare,
  connect,
  preflight: ({ api }) => api.preflight(),
  sendOwn,
});
