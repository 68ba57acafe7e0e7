import { defineSuite } from "../../harness/runner/suite.js";
import type { Client } from "./chapters.js";
import { refusalChecks } from "./checks/refusals.js";
import { resourceChecks } from "./checks/resources.js";
import { securityChecks } from "./checks/security.js";
import { validRequestChecks } from "./checks/valid-requests.js";
import { estimate } from "./client/estimate.js";
import { Explorer } from "./client/explorer.js";
import { sendOwn } from "./client/own-requests.js";
import { isCustomerSecret } from "./client/pins.js";
import { preflight } from "./client/preflight.js";
import { rules } from "./rules/responses.js";
import type { OpenapiSettings } from "./settings.js";
import { type OpenapiStandard, prepare } from "./standard.js";

export const suite = defineSuite<OpenapiSettings, OpenapiStandard, Client>({
  checks: [...validRequestChecks, ...refusalChecks, ...securityChecks, ...resourceChecks],
  rules,
  prepare,
  connect(toolkit, standard) {
    const { members, parameters } = toolkit.settings;
    for (const [name, value] of Object.entries({ ...members, ...parameters })) {
      if (isCustomerSecret(name)) toolkit.hide(name, String(value));
    }
    return { api: new Explorer(toolkit, standard) };
  },
  preflight,
  sendOwn,
  estimate: (target, standard) => Promise.resolve(estimate(target, standard)),
});
