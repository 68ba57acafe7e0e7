import { expect } from "chai";
import { FAULTS } from "../../sandbox/eps/behaviours.js";
import { suite } from "../../suites/eps/suite.js";
import { objects, resultOf, runOnSandbox, trouble } from "../support/runs.js";

/** The requirements that object to each fault, less `eps.`. One in brackets only provokes what a rule then judges. */
const CAUGHT_BY = {
  "token-form-only": "access.client-credentials",
  "token-type-missing": "general.response-body (access.client-credentials)",
  "refresh-token-forgotten": "access.refresh-token",
  "trusted-grant-missing": "access.user-grants",
  "secret-unchecked": "access.wrong-secret",
  "token-unverified": "access.token-required",
  "events-unguarded": "access.token-required",
  "access-unchecked": "access.granted-clients-only",
  "owner-unchecked": "access.other-bank",
  "ping-removed": "access.ping",

  "created-as-200": "requests.ambita-broker intentions.ambita-broker requests.creation-status",
  "accepted-as-200": "requests.external-broker intentions.external-broker intentions.instead-of-request",
  "pending-as-201": "requests.external-broker requests.creation-status",
  "unknown-id-as-500": "requests.unknown-id intentions.unknown-id general.no-server-error",
  "reads-the-newest": "general.same-id (requests.other-reference)",
  "contracts-not-stored": "requests.read-back",
  "location-missing": "general.conventions (requests.ambita-broker)",
  "byte-order-mark": "general.json (requests.ambita-broker)",
  "message-as-detail": "general.error-message (requests.no-match)",
  "message-is-exception": "general.error-message (requests.no-match)",
  "error-status-as-text": "general.error-members (requests.no-match)",
  "invalid-as-422": "requests.invalid-input intentions.invalid-input",
  "json-error-uncaught": "requests.invalid-input intentions.invalid-input",
  "flow-unchecked": "intentions.invalid-input",
  "buyer-optional": "requests.missing-members intentions.missing-members",
  "check-digits-skipped": "requests.malformed-identifiers intentions.malformed-identifiers",
  "d-numbers-refused": "requests.identity-numbers intentions.identity-numbers",

  "flag-as-text": "general.response-body (requests.ambita-broker)",
  "flag-always-false": "requests.not-ready requests.contracts-fit-state",
  "empty-contracts-omitted": "general.response-body (requests.not-ready)",
  "incomplete-listed": "requests.not-ready",
  "first-match-only": "requests.ambita-broker",
  "buyer-not-matched": "requests.no-match intentions.no-match",
  "no-match-as-404": "requests.no-match intentions.no-match",
  "rejection-as-accepted": "requests.invalid-buyer intentions.states",
  "support-unchecked": "requests.unsupported-broker",
  "repeat-refused": "requests.repeat",
  "repeat-not-outdating": "requests.repeat requests.outdated-by-repeat",
  "outdates-by-broker": "requests.other-reference",
  "outdates-by-reference": "requests.other-broker",
  "outdated-not-cleared": "requests.outdated-cleared",
  "late-answer-revives": "events.outdated-silent requests.state-sequence (events.repeat-answered)",
  "result-cached": "requests.result-after-event (events.request-answered)",

  "address-null": "contracts.members",
  "pdf-link-stale": "contracts.links",
  "pdf-as-html": "contracts.link-content (contracts.links)",
  "data-link-of-first": "contracts.link-content (contracts.links)",
  "signed-is-rendering": "contracts.signed",
  "shortcut-not-routed": "contracts.intention-shortcut",
  "shortcut-ignores-state": "contracts.shortcut-refusals",

  "intention-not-stored": "intentions.read-back",
  "bank-flow-in-201": "intentions.broker-flow",
  "broker-flow-in-202": "intentions.flow-in-answer (intentions.external-broker)",
  "error-code-missing": "intentions.unknown-property",
  "duplicate-taken": "intentions.repeat intentions.no-duplicates",
  "duplicate-as-409": "intentions.repeat",
  "change-refused": "intentions.change",
  "duplicates-by-property": "intentions.other-reference",
  "duplicates-whatever-state": "intentions.repeat-unaccepted",
  "change-as-pending": "intentions.states",

  "cap-missing": "events.at-most-500 (events.list)",
  "cursor-ignored": "events.only-new (events.from-id)",
  "cursor-skips-one": "events.from-id",
  "time-ignored": "events.from-time",
  "settlement-filter-ignored": "events.by-settlement",
  "gate-missing": "events.contract-events-gate (events.request-answered)",
  "gate-mandatory": "events.list",
  "answer-event-misnamed": "events.request-answered",
  "no-event-for-no-match": "events.request-answered",
  "repeat-not-announced": "events.repeat-answered",
  "outdated-still-notified": "events.outdated-silent (events.repeat-takes-over)",
  "subscription-stays": "events.repeat-takes-over",
  "newest-listener-only": "events.contract-changed events.flow-changed",
  "changes-omitted": "events.members events.contract-signed",
  "replacement-silent": "events.contract-signed",
  "change-not-announced": "events.intention-sent",
  "code-always-accepted": "events.intention-answered",
  "description-missing": "events.members (events.intention-answered)",
  "rejected-notified": "events.rejected-silent",
};

/** These only take note of what is legal, so a variation shows them. */
const NOTED_BY = {
  "unknown-states": "general.known-states (requests.external-broker)",
  "unknown-event-types": "events.known-types (events.intention-sent)",
};

/** Only these need the sandbox's long history of events, which takes time to list. */
const NEEDS_HISTORY = /^(cap|cursor|time|settlement-filter)-/;

const selected = (row) => row.split(" ").map((id) => `eps.${id.replace(/[()]/g, "")}`);
const objecting = (row) => selected(row.replace(/ \(.*/, ""));

async function expectCaught(sandbox, row) {
  const run = await runOnSandbox({ suite: "eps", ...sandbox }, { only: selected(row), waitFor: 0.01, cases: 0 });
  const silent = objecting(row).filter((id) => !objects(resultOf(run, id)));
  expect(silent, trouble(run).join("\n")).to.deep.equal([]);
}

describe("EPS: faults", () => {
  for (const [fault, row] of Object.entries(CAUGHT_BY)) {
    it(`${fault} is caught by ${objecting(row).join(", ")}`, () =>
      expectCaught({ faults: [fault], variations: NEEDS_HISTORY.test(fault) ? [] : ["new-client"] }, row));
  }

  for (const [variation, row] of Object.entries(NOTED_BY)) {
    it(`${variation} leaves a note`, () => expectCaught({ variations: [variation, "new-client"] }, row));
  }

  it("has a row for every fault", () => {
    expect(Object.keys(CAUGHT_BY)).to.have.members(FAULTS.map(({ id }) => id));
  });

  it("shows every check and rule objecting", () => {
    const shown = new Set(Object.values({ ...CAUGHT_BY, ...NOTED_BY }).flatMap(objecting));
    // rules.test.ts shows those that need a file of the target's own or a faulty bank.
    const due = [...suite.checks, ...suite.rules].filter(({ id }) => !/^eps\.(own-file|bank)\./.test(id));
    expect(due.map(({ id }) => id).filter((id) => !shown.has(id))).to.deep.equal([]);
  });
});
