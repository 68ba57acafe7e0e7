import { fillText } from "../../../harness/input/template.js";
import { block, fail, leaveOut, skip } from "../../../harness/runner/expect.js";
import { accepted, type Proof, seen } from "../../../harness/runner/proof.js";
import { type Exchange, isSuccess } from "../../../harness/transport/exchange.js";
import { type Context, epsChapter, SOURCE } from "../chapters.js";
import type { Page } from "../client/feed.js";
import { type EpsEvent, eventsIn, isBefore, momentOf, numberOf } from "../contract/event-list.js";

const { check } = epsChapter("Events");

/** Covers a time that is read in another zone, or cut to its date. */
const TIME_SLACK_MS = 2 * 24 * 3600 * 1000;

function precedes(a: EpsEvent, b: EpsEvent): boolean {
  return isBefore(momentOf(a), momentOf(b));
}

function isNewestFirst(events: EpsEvent[]): boolean {
  const [first, last] = [events[0], events.at(-1)];
  return first !== undefined && last !== undefined && precedes(last, first);
}

async function oldestFirst({ feed }: Context): Promise<EpsEvent[]> {
  const { events } = await feed.history();
  if (events.length < 3) skip("The client has fewer than three events so far.");
  return isNewestFirst(events) ? events.toReversed() : events;
}

/** The first of `due` that an answer lacks. Nothing can be told where the cap may have cut it off. */
function lostFrom({ events }: Page, due: EpsEvent[], history: EpsEvent[]): EpsEvent | undefined {
  const ids = new Set(events.map(({ id }) => id));
  const lost = due.find(({ id }) => !ids.has(id));
  if (lost && events.length >= history.length && isNewestFirst(events)) {
    skip("The list puts the newest events first, and may have cut off those that are due.");
  }
  return lost;
}

/** A recent event with others on both sides, so that a cursor at it has something to leave out and something to list. */
function pivotOf({ settings }: Context, history: EpsEvent[]): EpsEvent {
  const [first, last] = [history[0], history.at(-1)] as [EpsEvent, EpsEvent];
  const candidates = history.slice(1, Math.max(2, history.length - 3));
  const pivot = candidates.findLast((event) => precedes(first, event) && precedes(event, last));
  if (pivot) return pivot;
  if (history.some((event) => precedes(first, event))) skip("The client's events so far are too close in time.");
  return block(
    `Neither ids nor ${settings.pointers.event.created} put events in order; set eps.pointers.event.created.`,
  );
}

async function expectListed({ feed, settings }: Context, optsIn: boolean): Promise<Proof> {
  const list = (isOptedIn: boolean): Promise<Exchange> => feed.list({ contractevents: isOptedIn ? "true" : undefined });
  const exchange = await list(optsIn);
  const proof = accepted(exchange);
  if (feed.page(exchange).events.length > 0) return proof;
  // An empty list is right for a new client, but not where the other form lists an event that belongs in both.
  const others = eventsIn(await list(!optsIn), settings.pointers) ?? [];
  if (!others.some(({ type }) => type?.startsWith("INTENTION_"))) leaveOut("The client has no events so far.");
  const again = feed.page(await list(optsIn));
  if (again.events.length > 0) return seen(again.exchange);
  return block(`The list is empty ${optsIn ? "with" : "without"} contractevents=true, although the client has events.`);
}

export const queryChecks = [
  check({
    id: "eps.events.list",
    level: "must",
    source: SOURCE.monitoring("fetching events"),
    title: "Events can be listed with and without contractevents=true",
    run: (context) =>
      context.each({ plain: false, "contract-events": true }, (optsIn) => expectListed(context, optsIn)),
  }),

  check({
    id: "eps.events.from-id",
    level: "must",
    source: SOURCE.monitoring("fromeventid"),
    implied: true,
    title: "The list goes on from an event's id, with no event lost",
    async run(context) {
      const { feed } = context;
      const history = await oldestFirst(context);
      const pivot = pivotOf(context, history);
      const page = feed.page(await feed.list({ contractevents: "true", fromeventid: pivot.id }));
      const due = history.filter((event) => precedes(pivot, event));
      const lost = lostFrom(page, due, history);
      if (lost) fail({ message: "An event after the cursor is left out", expected: `event ${lost.id ?? ""}` });
      const old = page.events.find((event) => precedes(event, pivot));
      if (!old) return seen(page.exchange);
      const message = "An event before the cursor is listed";
      // Ids that are numbers are left to the rule.
      if (!Number.isNaN(numberOf(pivot.id))) block(`${message}.`, "eps.events.only-new");
      return fail({ message, actual: `event ${old.id ?? ""}` });
    },
  }),

  check({
    id: "eps.events.from-time",
    level: "must",
    source: SOURCE.monitoring("fromeventcreated"),
    title: "fromeventcreated limits the list to newer events",
    async run(context) {
      const { feed, settings } = context;
      const history = await oldestFirst(context);
      const pivot = history[Math.floor(history.length * 0.9)] as EpsEvent;
      const [{ created = "" }, { time }] = [pivot, momentOf(pivot)];
      if (Number.isNaN(time)) {
        block(`An event has no time at ${settings.pointers.event.created}; set eps.pointers.event.created.`);
      }
      const isOld = (event: EpsEvent): boolean => momentOf(event).time < time - TIME_SLACK_MS;
      if (!history.some(isOld)) skip("The client's first events span less than two days.");
      const { time: format } = settings.requests.events;
      const parts = { created, date: created.slice(0, 10), time: created.slice(11, 19) };
      const exchange = await feed.list({
        contractevents: "true",
        fromeventcreated: fillText(format ?? created, parts),
      });
      const advice = "set eps.requests.events.time to the format that EPS reads";
      if (!isSuccess(exchange)) block(`fromeventcreated is answered with ${exchange.response.status}; ${advice}.`);
      const page = feed.page(exchange);
      const due = history.filter((event) => momentOf(event).time > time + TIME_SLACK_MS);
      const wrong = page.events.find(isOld) ?? lostFrom(page, due, history);
      if (!wrong && page.events.length > 0) return seen(exchange);
      if (!wrong && !history.some((event) => momentOf(event).time > time))
        skip("No event is newer than the time sent.");
      if (!wrong) block(`fromeventcreated gives an empty list, although there are newer events; ${advice}.`);
      if (format === undefined) block(`fromeventcreated does not work with an event's own time; ${advice}.`);
      const message = isOld(wrong) ? "An event before the given time is listed" : "A newer event is left out";
      return fail({ message, expected: `the events from ${created}`, actual: `event of ${wrong.created ?? ""}` });
    },
  }),

  check({
    id: "eps.events.by-settlement",
    level: "must",
    source: SOURCE.monitoring("filtering by settlement"),
    title: "Events can be filtered by settlement",
    notApplicable: ({ settings }) =>
      !settings.requests.events.settlementParameter && "The target has no eps.requests.events.settlementParameter.",
    async run(context) {
      const { feed, settings } = context;
      const history = await oldestFirst(context);
      const { settlementParameter = "", startAfter } = settings.requests.events;
      const { settlement } =
        history.find((event) => event.settlement !== undefined) ??
        block(`No event has a settlement at ${settings.pointers.event.settlement}; set eps.pointers.event.settlement.`);
      const query = { contractevents: "true", fromeventid: startAfter, [settlementParameter]: settlement };
      const exchange = await feed.list(query);
      const { status } = exchange.response;
      if (!isSuccess(exchange)) block(`The filter gets ${status}; check eps.requests.events.settlementParameter.`);
      const page = feed.page(exchange);
      const actual = page.events.find((event) => (event.settlement ?? settlement) !== settlement)?.settlement;
      if (actual) fail({ message: "An event of another settlement is listed", expected: settlement, actual });
      const due = history.filter((event) => event.settlement === settlement);
      const lost = lostFrom(page, due, history);
      if (lost) fail({ message: "An event of the settlement is left out", expected: `event ${lost.id ?? ""}` });
      const hasOthers = history.some((event) => (event.settlement ?? settlement) !== settlement);
      return hasOthers ? seen(exchange) : skip("All the client's events so far are about one settlement.");
    },
  }),
];
