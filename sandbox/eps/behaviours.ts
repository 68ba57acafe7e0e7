import type { Behaviour, Setup } from "../definition.js";

const FAULT_DESCRIPTIONS = {
  "token-form-only": "The token endpoint does not read JSON",
  "token-type-missing": "A token comes with no token_type",
  "refresh-token-forgotten": "Hands out refresh tokens but does not store them",
  "trusted-grant-missing": "Does not know the trusted grant",
  "secret-unchecked": "Gives a token whatever the client secret",
  "token-unverified": "Accepts any bearer token",
  "events-unguarded": "Lists events with no token",
  "access-unchecked": "Serves a client that has not been granted EPS",
  "owner-unchecked": "Lets one bank read another's requests and intentions",
  "ping-removed": "Has no ping",

  "created-as-200": "Answers 200 where 201 is due",
  "accepted-as-200": "Answers 200 where 202 is due",
  "pending-as-201": "Answers 201 to a contract request that still waits for the broker",
  "unknown-id-as-500": "Answers 500 to an unknown id",
  "reads-the-newest": "Answers every reading with the newest of its kind",
  "contracts-not-stored": "Shows the contracts only in the first answer",
  "location-missing": "Sends no Location",
  "byte-order-mark": "Starts JSON with a byte-order mark",
  "message-as-detail": "Calls an error's message detail",
  "message-is-exception": "Gives the name of an exception as the message",
  "error-status-as-text": "Writes an error's status as text",
  "invalid-as-422": "Refuses invalid input with 422",
  "json-error-uncaught": "Answers 500 to a body that is not JSON",
  "flow-unchecked": "Accepts any text as the flow",
  "buyer-optional": "Sends a message with no buyer on to an external broker",
  "check-digits-skipped": "Checks only the length of an identity number",
  "d-numbers-refused": "Takes a D-number for an impossible date",

  "flag-as-text": "Writes existsSettlementsNotReady as text",
  "flag-always-false": "Never sets existsSettlementsNotReady",
  "empty-contracts-omitted": "Leaves out contracts when it is empty",
  "incomplete-listed": "Lists an incomplete settlement as a contract",
  "first-match-only": "Stops at the first settlement that matches",
  "buyer-not-matched": "An Ambita broker's settlements match whoever the buyer is",
  "no-match-as-404": "Answers 404 when nothing matches",
  "rejection-as-accepted": "Records every answer of an external broker as ACCEPTED",
  "support-unchecked": "Sends a contract request to a broker that cannot take one",
  "repeat-refused": "Refuses a repeated contract request",
  "repeat-not-outdating": "Leaves earlier requests live after a repeat",
  "outdates-by-broker": "Outdates earlier requests to the broker whatever their reference",
  "outdates-by-reference": "Outdates earlier requests with the reference whatever their broker",
  "outdated-not-cleared": "Keeps the contracts of an outdated request",
  "late-answer-revives": "Takes a broker's late answer to an outdated request",
  "result-cached": "Shows a request as PENDING once more after the broker has answered",

  "address-null": "Leaves a contract's address null",
  "pdf-link-stale": "Links to the rendering under a path that is gone",
  "pdf-as-html": "Serves the rendering as HTML",
  "data-link-of-first": "Gives every contract the data link of the first",
  "signed-is-rendering": "Serves the rendering as the signed contract",
  "shortcut-not-routed": "Has no route for the intention shortcut",
  "shortcut-ignores-state": "Takes the shortcut on an outdated request",

  "intention-not-stored": "Confirms an intention but cannot find it by its id",
  "bank-flow-in-201": "Repeats the bank's flow in a 201, in place of the broker's",
  "broker-flow-in-202": "Always says DIGITAL in a 202",
  "error-code-missing": "Gives no errorCode for a property that is not in the land register",
  "duplicate-taken": "Takes the same intention again after acceptance",
  "duplicate-as-409": "Refuses the same intention with 409",
  "change-refused": "Refuses every further intention after acceptance",
  "duplicates-by-property": "Looks for a duplicate intention whatever its reference",
  "duplicates-whatever-state": "Refuses the same flow again, though unanswered or rejected",
  "change-as-pending": "Shows a change that went to an external broker as PENDING",

  "cap-missing": "Lists any number of events",
  "cursor-ignored": "Ignores fromeventid",
  "cursor-skips-one": "Adds one to fromeventid, and then leaves that event out too",
  "time-ignored": "Ignores fromeventcreated",
  "settlement-filter-ignored": "Ignores the filter by settlement",
  "gate-missing": "Lists events with no settlement without contractevents=true",
  "gate-mandatory": "Refuses to list events without contractevents=true",
  "answer-event-misnamed": "Announces a broker's answer as PURCHASE_CONTRACT_CHANGED",
  "no-event-for-no-match": "Raises no event when the broker finds no match for a request",
  "repeat-not-announced": "Announces the broker's answer only for the first request of a case",
  "outdated-still-notified": "Reports changes for outdated requests too",
  "subscription-stays": "Reports changes for the first request of a case, not for its repeat",
  "newest-listener-only": "Reports a change only to the newest request or intention of a settlement",
  "changes-omitted": "Leaves out settlementChanges",
  "replacement-silent": "Raises no event when a signed contract is replaced",
  "change-not-announced": "Raises no INTENTION_SENT for a change",
  "code-always-accepted": "Gives every answer to an intention the code EPS_EV0001",
  "description-missing": "Gives events no description",
  "rejected-notified": "Tells rejected intentions of a change of flow",
};

const VARIATION_DESCRIPTIONS = {
  "unknown-states": "Waits for an external broker in a state that no guide names",
  "unknown-event-types": "Raises events of types that no guide names",
  "no-match-as-state": "Answers 201 with INVALID_BUYER when an Ambita broker has no match",
  "undecided-flow": "Gives the broker's flow as UNDECIDED",
  "prompt-broker": "External brokers answer at once, and the target has no trigger for it",
  "slow-broker": "Brokers act a moment after the trigger",
  "other-keys": "Uses other keys, another path and another method wherever the guides name none",
  "short-lived-tokens": "Tokens last two seconds",
  "tokens-revoked": "Forgets all tokens once, after 40 calls",
  "link-objects": "Writes links as objects with href, and a missing one as null",
  "shared-settlement-ids": "A settlement has one id for all requests",
  "opaque-event-ids": "Event ids are not numbers",
  "cursor-included": "Lists the cursor's own event again",
  "newest-first": "Lists the newest event first",
  "event-for-201": "Raises the answer event for an Ambita broker too",
  "numeric-request-ids": "Request ids are JSON numbers",
  "new-client": "Starts with no events",
};

const PARTIES = { sak: { referanse: "{{reference}}" }, megler: "{{broker}}", kjoepere: ["{{buyer}}"] };

const SETUPS: Partial<Record<Variation, Setup>> = {
  "other-keys": {
    settings: {
      requests: {
        contract: { path: "/v1/purchasecontractrequests/new", json: PARTIES },
        intention: {
          json: {
            ...PARTIES,
            matrikkel: {
              knr: "{{municipality}}",
              gnr: "{{holding}}",
              bnr: "{{unit}}",
              fnr: "{{lease}}",
              snr: "{{section}}",
            },
            capability: { flowCapability: "{{flow}}" },
          },
        },
        shortcut: { method: "PUT", json: { capability: { flow: "{{flow}}" } } },
        events: { settlementParameter: "oppgjoer" },
      },
      pointers: {
        contract: {
          settlement: "/oppgjoer/uid",
          brokerReference: "/oppdragsnummer",
          dataLink: "/_links/data",
          pdfLink: "/_links/pdf",
          address: "/adresse",
        },
        intentionState: "/tilstand",
        eventList: "/content",
        event: {
          id: "/eventId",
          type: "/eventType",
          code: "/eventCode",
          created: "/opprettet",
          settlement: "/settlementUid",
          request: "/request/uid",
        },
      },
    },
  },
};

type Variation = keyof typeof VARIATION_DESCRIPTIONS;

/** Whether a fault or a variation is switched on. */
export type Has = (behaviour: keyof typeof FAULT_DESCRIPTIONS | Variation) => boolean;

export const FAULTS: Behaviour[] = Object.entries(FAULT_DESCRIPTIONS).map(([id, description]) => ({ id, description }));

export const VARIATIONS: Behaviour[] = Object.entries(VARIATION_DESCRIPTIONS).map(([id, description]) => ({
  id,
  description,
  setup: SETUPS[id as Variation],
}));
