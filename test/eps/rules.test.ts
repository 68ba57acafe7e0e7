import { expect } from "chai";
import { identify } from "../../harness/runner/jury.js";
import { loadTarget } from "../../harness/target/load.js";
import { readMessage } from "../../harness/transport/message.js";
import { suite } from "../../suites/eps/suite.js";
import { SUITES } from "../../suites/registry.js";

const UNRECORDED = Symbol("a body that the recording left out");
const REQUESTS = "/eps/v1/purchasecontractrequests";
const INTENTIONS = "/eps/v1/bankintentions";
const EVENTS = "/eps/v1/events?contractevents=true";

const sent = (bankReference, more = {}) => ({ bankReference, broker: { organizationNumber: "310000019" }, ...more });
const request = (requestUid, status = "ACCEPTED", settlement = `of-${requestUid}`) => ({
  requestUid,
  status,
  existsSettlementsNotReady: false,
  contracts: [{ settlementUniqueIdentifier: settlement, purchaseContractPdfLink: "/eps/pdf" }],
});
const events = (...list) => ({ _embedded: { events: list.map((event, at) => ({ id: at + 1, ...event })) } });
const changed = (about) => ({ type: "PURCHASE_CONTRACT_CHANGED", settlementChanges: ["PRICE"], ...about });
const post = (path, body, status, answer, headers = {}) => ({ method: "POST", path, body, status, answer, headers });
const get = (path, answer, status = 200) => ({ method: "GET", path, status, answer });

function message(body, headers = {}) {
  const text = body === UNRECORDED ? undefined : typeof body === "object" ? JSON.stringify(body) : (body ?? "");
  return readMessage({ "content-type": "application/json", ...headers }, text);
}

/** What the rules find in recorded calls a minute apart, less the notes. */
async function judged(...calls) {
  const standard = await suite.prepare(await loadTarget(SUITES, { suite: "eps", baseUrl: "https://eps.invalid/eps" }));
  const seats = suite.rules.map((rule) => ({ rule, memory: rule.remember?.() }));
  const found = calls.flatMap(({ method, path, body, headers, status, answer }, entry) => {
    const exchange = {
      entry,
      startedAt: entry * 60_000,
      durationMs: 50,
      codes: [],
      request: { ...message(body, headers), method, url: new URL(path, "https://eps.invalid") },
      response: { ...message(answer), status },
    };
    identify(exchange, standard);
    return seats.flatMap(({ rule, memory }) =>
      (rule.judge(exchange, standard, memory) ?? []).map(({ level }) => ({ id: rule.id, levels: [level, rule.level] })),
    );
  });
  return found
    .filter(({ levels }) => !levels.includes("may"))
    .map(({ id, levels }) => `${levels.includes("should") ? "warns" : "fails"} ${id.replace("eps.", "")}`);
}

const digital = sent("A", { flowCapability: "DIGITAL" });
const intention = { uniqueIdentifier: "i", settlementUniqueIdentifier: "s" };
const repeat = (settlement?) => [
  post(REQUESTS, sent("A"), 201, request("old", "ACCEPTED", settlement)),
  post(REQUESTS, sent("A"), 201, request("new", "ACCEPTED", settlement)),
];

const RECORDINGS = {
  "bodies that were not recorded": [
    [],
    post(REQUESTS, sent("A"), 201, request("a")),
    get("/eps/pdf", UNRECORDED),
    ...[201, 202, 400].flatMap((status) =>
      [REQUESTS, INTENTIONS].map((to) => post(to, UNRECORDED, status, UNRECORDED)),
    ),
    ...[`${REQUESTS}/a`, `${INTENTIONS}/i`, `${EVENTS}&fromeventid=5`].map((path) => get(path, UNRECORDED)),
  ],
  "another API's events and tokens": [[], get("/v1/events", "[,"), post("/oauth/v2/token", {}, 200, {})],
  "a 202 with only the id": [
    Array(3).fill("warns general.response-body"),
    post(REQUESTS, {}, 202, { requestUid: "a" }),
  ],
  "a 202 with no id": [
    ["fails general.response-body"],
    post(REQUESTS, {}, 202, { ...request("a", "PENDING"), requestUid: undefined }),
  ],
  "contracts with no match": [
    ["fails requests.contracts-fit-state"],
    get(`${REQUESTS}/a`, request("a", "INVALID_BUYER")),
  ],
  "a 400 with no body": [["fails general.error-message"], post(REQUESTS, {}, 400, "")],
  "a gateway's 401 and 404": [[], get(EVENTS, {}, 401), get(`${REQUESTS}/a`, "", 404)],
  "a repeat that is known by our assumed keys alone": [
    ["warns requests.outdated-by-repeat"],
    ...repeat(),
    get(`${REQUESTS}/old`, request("old")),
  ],
  "an event from before the repeat": [
    [],
    ...repeat(),
    get(EVENTS, events(changed({ requestUid: "old" }), changed({ requestUid: "new" }))),
  ],
  "an event for the settlement of an outdated request": [
    ["fails events.outdated-silent"],
    ...repeat(),
    get(`${REQUESTS}/old`, request("old", "OUTDATED")),
    get(EVENTS, events(changed({ settlementuid: "of-new" }), changed({ settlementuid: "of-old" }))),
  ],
  "events for a settlement that the repeat shares": [
    [],
    ...repeat("same"),
    get(EVENTS, events(changed({ requestUid: "new" }), changed({ settlementuid: "same" }))),
  ],
  "the same intention after the shortcut has changed the flow": [
    [],
    post(REQUESTS, sent("A"), 201, request("a")),
    post(INTENTIONS, digital, 201, intention),
    post(`${REQUESTS}/a/s/intention/`, { flowCapability: "PAPER" }, 201, intention),
    post(INTENTIONS, digital, 201, intention),
  ],
  "the same intention after an external broker has accepted it": [
    ["warns intentions.no-duplicates"],
    post(INTENTIONS, digital, 202, intention),
    get(`${INTENTIONS}/i`, { ...intention, status: "ACCEPTED" }),
    post(INTENTIONS, digital, 202, intention),
  ],
  "settlements under a key that we did not assume": [
    [],
    get("/eps/v1/events", events({ type: "INTENTION_SENT", settlementUid: "s" })),
  ],
  "an intention event with no settlement": [
    ["fails events.members"],
    get(EVENTS, events({ type: "INTENTION_SENT", settlementuid: null })),
  ],
  "a bank's unknown flow": [
    ["fails bank.well-formed"],
    post(INTENTIONS, { flowCapability: "digital" }, 400, { message: "No such flow" }),
  ],
  "a bank's trace id as its reference": [
    ["warns bank.case-reference"],
    post(REQUESTS, sent("7f3a"), 201, request("a"), { "x-correlation-id": "7f3a" }),
  ],
  "a bank that polls without opting in": [
    ["warns bank.contract-events"],
    post(REQUESTS, sent("A"), 202, request("a", "PENDING")),
    get("/eps/v1/events", events()),
  ],
};

describe("EPS: rules on recorded traffic", () => {
  for (const [name, [expected, ...calls]] of Object.entries(RECORDINGS)) {
    it(`${name}: ${expected[0] ?? "no finding"}`, async () => expect(await judged(...calls)).to.deep.equal(expected));
  }
});
