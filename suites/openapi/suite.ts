import { defineSuite } from "../../harness/runner/suite.js";
import type { Client } from "./chapter.js";
import { estimate } from "./estimate.js";
import { Explorer } from "./explorer.js";
import { isCustomerSecret } from "./pins.js";
import { preflight } from "./preflight.js";
import { refusalChecks } from "./refusals.js";
import { resourceChecks } from "./resources.js";
import { rules } from "./rules.js";
import { securityChecks } from "./security.js";
import type { OpenapiSettings } from "./settings.js";
import { type OpenapiStandard, prepare } from "./standard.js";
import { validRequestChecks } from "./valid-requests.js";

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
  estimate: (target, standard) => Promise.resolve(estimate(target, standard)),
});
