import { expect } from "chai";
import { runThroughProxy, withJson } from "../support/proxy.js";
import { resultOf } from "../support/runs.js";

const [TOKEN, EVENTS, SHORTCUT] = [/^POST .*\/token$/, /^GET .*\/events/, /\/intention\/$/];
const [NEW_REQUEST, NEW_INTENTION] = [/^POST .*\/purchasecontractrequests$/, /^POST .*\/bankintentions$/];
const [READ_REQUEST, READ_INTENTION] = [/^GET .*\/purchasecontractrequests\/[^/]+$/, /^GET .*\/bankintentions\//];

const answer = (status, json = { message: "No" }) => ({
  status,
  headers: { "content-type": "application/json" },
  body: JSON.stringify(json),
});
const EMPTY = { status: 200 };
const on = (route, misbehave) => (call) => (route.test(`${call.method} ${call.url}`) ? misbehave(call) : undefined);
const changing = (route, change) => on(route, (call) => withJson(call, change));
const withMembers = (route, members) => changing(route, (json) => ({ ...json, ...members }));

/** Each refusal of the sandbox comes as `other`. */
const refusingWith = (other) => async (call) => {
  const real = await call.forward();
  return real.status >= 400 ? other : real;
};

/** Lets one call through, and then refuses all as repeats. */
function onlyOnce(route) {
  let calls = 0;
  return on(route, () => ((calls += 1) > 1 ? answer(400, { message: "Already sent" }) : undefined));
}

/** An EPS that ignores our reference, and so takes every intention with the last one's flow for a repeat. */
function ignoringReference(lastFlow) {
  return on(NEW_INTENTION, (call) => {
    const sent = JSON.parse(call.body);
    if (sent.flowCapability === lastFlow) return answer(400, { message: "Already sent" });
    lastFlow = sent.flowCapability;
    return resent(call, { ...sent, bankReference: `R${call.number}` });
  });
}

function resent(call, json) {
  call.body = JSON.stringify(json);
  call.headers["content-length"] = String(Buffer.byteLength(call.body));
  return call.forward();
}

/** The result of `id`, run alone or beside `also`. */
async function outcome(id, misbehave, { faults = [], variations = [], also = [], eps, waitFor = 0.05 } = {}) {
  const only = [id, ...also].map((one) => `eps.${one}`);
  const settings = { only, cases: 0, waitFor, ...(eps && { eps }) };
  return resultOf(await runThroughProxy({ suite: "eps", faults, variations }, misbehave, settings), `eps.${id}`);
}

/** Each row is a status, a requirement less `eps.`, what the server does, and options for `outcome`. */
function table(title, rows) {
  describe(`EPS evidence: ${title}`, () => {
    for (const [name, [status, id, misbehave, options]] of Object.entries(rows)) {
      it(`${id} is ${status} when ${name}`, async () => {
        const result = await outcome(id, misbehave, options);
        expect(result.status, result.reason ?? result.findings[0]?.message).to.equal(status);
      });
    }
  });
}

describe("EPS evidence: a refusal that the defect did not cause", () => {
  const CREATIONS = {
    "requests.no-match": NEW_REQUEST,
    "requests.invalid-input": NEW_REQUEST,
    "requests.unsupported-broker": NEW_REQUEST,
    "requests.missing-members": NEW_REQUEST,
    "intentions.malformed-identifiers": NEW_INTENTION,
    "intentions.identity-numbers": NEW_INTENTION,
    "intentions.no-match": NEW_INTENTION,
    "intentions.unknown-property": NEW_INTENTION,
    "intentions.repeat": NEW_INTENTION,
    "intentions.change": NEW_INTENTION,
    "access.token-required": NEW_INTENTION,
    "contracts.shortcut-refusals": SHORTCUT,
  };
  for (const [id, route] of Object.entries(CREATIONS)) {
    it(`blocks ${id} when all but the first are refused`, async () => {
      const result = await outcome(id, onlyOnce(route));
      expect(result).to.deep.include({ status: "blocked", findings: [] });
    });
  }

  const NOTED = [
    "access.token-required",
    "access.granted-clients-only",
    "access.other-bank",
    "access.wrong-secret",
    "requests.unknown-id",
    "requests.unsupported-broker",
    "requests.malformed-identifiers",
    "intentions.missing-members",
    "contracts.shortcut-refusals",
  ];
  for (const id of NOTED) {
    it(`blocks ${id} when each refusal is a 500`, async () => {
      expect((await outcome(id, refusingWith(answer(500)))).status).to.equal("blocked");
    });
  }

  it("passes with a note where a working server refuses in another way than assumed", async () => {
    const result = await outcome("requests.unknown-id", refusingWith(answer(410)));
    expect(result.status).to.equal("passed");
    expect(result.notes).to.have.length(1);
  });

  it("notes an intention with no reference that is taken, although one like it was sent before", async () => {
    const sameAsBefore = ignoringReference("DIGITAL");
    const misbehave = (call) => (call.body.includes("bankReference") ? undefined : sameAsBefore(call));
    const { notes } = await outcome("intentions.missing-members", misbehave);
    expect(notes.map((note) => note.case)).to.deep.equal(["no-reference: accepted"]);
  });
});

const REGISTERED = /0301-10-1-0-0|4601-40-1-0-0/;
const landRegister = on(NEW_INTENTION, ({ body }) =>
  REGISTERED.test(body) ? undefined : answer(400, { message: "No such property", errorCode: "5000" }),
);

/** Refuses the first call for the plain event list as if its token had lapsed. */
function lapsingOnce() {
  let calls = 0;
  return on(/\/events$/, () => ((calls += 1) === 1 ? answer(401) : undefined));
}

table("other causes of a refusal", {
  "only the land register refuses": ["failed", "intentions.no-match", landRegister, { faults: ["buyer-not-matched"] }],
  "the land register and the matching refuse": ["passed", "intentions.no-match", landRegister],
  "EPS does not read our reference": ["blocked", "intentions.other-reference", ignoringReference()],
  "other checks change the flow of a server that overlooks references": [
    "failed",
    "intentions.other-reference",
    undefined,
    {
      faults: ["duplicates-by-property"],
      also: ["intentions.change", "intentions.repeat", "intentions.ambita-broker"],
    },
  ],
  "the other bank has no access at all": [
    "blocked",
    "access.other-bank",
    undefined,
    { eps: { otherBank: { clientId: "map-viewer", clientSecret: "map-viewer-secret" } } },
  ],
  "only a lapsed token keeps a stranger out": [
    "failed",
    "access.granted-clients-only",
    lapsingOnce(),
    { faults: ["access-unchecked"] },
  ],
  "nothing can be read": ["blocked", "intentions.unknown-id", undefined, { faults: ["intention-not-stored"] }],
  "the broker is unknown": ["blocked", "requests.unsupported-broker", on(NEW_INTENTION, () => answer(400))],
  "the shortcut needs no token": [
    "failed",
    "access.token-required",
    on(SHORTCUT, ({ headers }) => (headers.authorization ? undefined : answer(201, { uniqueIdentifier: "i" }))),
  ],
});

const withoutToken = on(TOKEN, ({ body }) => (body.includes("grant_type=client_cred") ? undefined : answer(200)));
const sameId = withMembers(NEW_INTENTION, { uniqueIdentifier: "the-same" });
const quietly = async (call) => ((await call.forward()).status < 300 ? { status: 204 } : answer(404));

table("an acceptance that is none", {
  "JSON credentials get no token": ["blocked", "access.client-credentials", withoutToken],
  "a refresh gets no token": ["blocked", "access.refresh-token", withoutToken],
  "a user gets no token": ["blocked", "access.user-grants", withoutToken],
  "a 201 says REJECTED": ["blocked", "intentions.ambita-broker", withMembers(NEW_INTENTION, { status: "REJECTED" })],
  "a 201 says PENDING": ["blocked", "requests.not-ready", withMembers(NEW_REQUEST, { status: "PENDING" })],
  "a change gets an empty answer": [
    "blocked",
    "intentions.change",
    on(NEW_INTENTION, ({ body }) => (body.includes("PAPER") ? EMPTY : undefined)),
  ],
  "a new reference gets the old intention": ["failed", "intentions.other-reference", sameId],
  "the shortcut does nothing": ["blocked", "contracts.intention-shortcut", on(SHORTCUT, () => EMPTY)],
  "the shortcut works and says nothing": ["passed", "contracts.intention-shortcut", on(SHORTCUT, quietly)],
  "the shortcut takes anything and does nothing": ["blocked", "contracts.shortcut-refusals", on(SHORTCUT, () => EMPTY)],
});

/** Shows each request as OUTDATED from its second reading on. */
function outdatingLate() {
  const read = new Set();
  return on(READ_REQUEST, (call) =>
    withJson(call, (json) => (read.has(call.url) ? { ...json, status: "OUTDATED" } : void read.add(call.url))),
  );
}

const stateless = (route) => withMembers(route, { status: undefined });
const newState = changing(NEW_INTENTION, (json) => (json.status === "SENT" ? { ...json, status: "NEW" } : json));

table("a reading of nothing, or of something else", {
  "a request has no state": ["blocked", "requests.read-back", stateless(READ_REQUEST)],
  "an intention has no state": ["blocked", "intentions.read-back", stateless(READ_INTENTION)],
  "a request has another id": ["blocked", "requests.read-back", withMembers(READ_REQUEST, { requestUid: "x" })],
  "another request is read": ["blocked", "requests.other-broker", undefined, { faults: ["reads-the-newest"] }],
  "the earlier request has no state": ["blocked", "requests.other-reference", stateless(READ_REQUEST)],
  "it is outdated a moment later": ["failed", "requests.other-reference", outdatingLate()],
  "no match has no state": [
    "blocked",
    "requests.no-match",
    stateless(NEW_REQUEST),
    { variations: ["no-match-as-state"] },
  ],
  "a change is in an unknown state": ["blocked", "intentions.states", newState],
  "the broker's flow is undecided": [
    "not-applicable",
    "intentions.broker-flow",
    undefined,
    { variations: ["undecided-flow"] },
  ],
  "the data link gives {}": ["blocked", "contracts.links", on(/\/data$/, () => answer(200, {}))],
  "the signed contract is empty": ["blocked", "contracts.signed", on(/\/signed$/, () => EMPTY)],
  "the signed contract cannot be fetched": ["blocked", "events.contract-signed", on(/\/signed$/, () => answer(404))],
});

const NO_EVENTS = answer(200, { _embedded: { events: [] } });
const listing = (change) =>
  changing(EVENTS, (json) => json._embedded && { ...json, _embedded: { events: change(json._embedded.events) } });
const twice = (event) => (event.type === "INTENTION_SENT" ? [event, { ...event, id: event.id - 0.5 }] : [event]);
const emptyAs204 = on(EVENTS, async (call) => {
  const real = await call.forward();
  return JSON.parse(real.body)._embedded ? real : { status: 204 };
});

table("events that were not seen", {
  "every list is empty": ["not-applicable", "events.list", on(EVENTS, () => NO_EVENTS)],
  "only the plain list is empty": ["blocked", "events.list", on(/\/events$/, () => NO_EVENTS)],
  "the cursor is ignored": ["blocked", "events.from-id", undefined, { faults: ["cursor-ignored"] }],
  "there is one settlement only": [
    "not-applicable",
    "events.by-settlement",
    listing((events) => events.map((event) => ({ ...event, settlementuid: "one" }))),
    { faults: ["settlement-filter-ignored"] },
  ],
  "the request never gets its answer": [
    "blocked",
    "events.request-answered",
    withMembers(READ_REQUEST, { status: "PENDING" }),
  ],
  "the broker answers at once": [
    "not-applicable",
    "events.repeat-answered",
    undefined,
    { variations: ["prompt-broker"] },
  ],
  "only the first intention raises events, but two": [
    "failed",
    "events.intention-sent",
    listing((events) => events.flatMap(twice)),
    { faults: ["change-not-announced"], variations: ["new-client"] },
  ],
  "a rejection is announced for an accepted intention": [
    "failed",
    "events.intention-answered",
    withMembers(READ_INTENTION, { status: "ACCEPTED" }),
  ],
  "an empty poll is a 204": [
    "passed",
    "events.intention-sent",
    emptyAs204,
    { variations: ["slow-broker"], waitFor: 5 },
  ],
});

table("rules that had nothing to judge", {
  "only events are listed": ["not-applicable", "general.response-body", undefined, { also: ["events.list"] }],
  "the list after a cursor is empty": [
    "not-applicable",
    "events.only-new",
    on(/fromeventid/, () => NO_EVENTS),
    { also: ["events.from-id"] },
  ],
  "the plain list is empty": [
    "not-applicable",
    "events.contract-events-gate",
    on(/\/events$/, () => NO_EVENTS),
    { also: ["events.list"] },
  ],
  "no event has a settlement key": [
    "not-applicable",
    "events.members",
    listing((events) => events.map((event) => ({ ...event, settlementuid: undefined }))),
    { also: ["events.list"] },
  ],
  "each request has contracts": [
    "not-applicable",
    "requests.contracts-fit-state",
    undefined,
    { also: ["requests.ambita-broker"] },
  ],
  "a 201 is empty": [
    "not-applicable",
    "requests.creation-status",
    on(NEW_REQUEST, () => answer(201, {})),
    { also: ["requests.ambita-broker"] },
  ],
  "a repeat gets 500": [
    "not-applicable",
    "intentions.no-duplicates",
    refusingWith(answer(500)),
    { also: ["intentions.repeat"] },
  ],
});
