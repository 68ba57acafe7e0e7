import { ownFileRules } from "../../harness/runner/own-file-rules.js";
import { defineSuite } from "../../harness/runner/suite.js";
import type { EpsClient } from "./chapters.js";
import { accessChecks } from "./checks/access.js";
import { brokerEventChecks } from "./checks/broker-events.js";
import { contractChecks } from "./checks/contracts.js";
import { queryChecks } from "./checks/event-queries.js";
import { intentionChecks } from "./checks/intentions.js";
import { requestChecks } from "./checks/requests.js";
import { Api } from "./client/api.js";
import { Feed } from "./client/feed.js";
import { sendOwn } from "./client/own-requests.js";
import { preflight } from "./client/preflight.js";
import { bankRules } from "./rules/bank.js";
import { contractRules } from "./rules/contracts.js";
import { eventRules } from "./rules/events.js";
import { generalRules } from "./rules/general.js";
import { intentionRules } from "./rules/intentions.js";
import { requestRules } from "./rules/requests.js";
import type { EpsSettings } from "./settings.js";
import { type Eps, prepare } from "./standard.js";

export const suite = defineSuite<EpsSettings, Eps, EpsClient>({
  checks: [
    ...accessChecks,
    ...requestChecks,
    ...contractChecks,
    ...intentionChecks,
    ...queryChecks,
    ...brokerEventChecks,
  ],
  rules: [
    ...generalRules,
    ...requestRules,
    ...contractRules,
    ...intentionRules,
    ...eventRules,
    ...bankRules,
    ...ownFileRules<EpsSettings, Eps>("eps"),
  ],
  prepare,
  connect(toolkit) {
    const eps = new Api(toolkit);
    return { eps, feed: new Feed(toolkit, eps) };
  },
  preflight,
  sendOwn,
});
