import { fillText } from "../../../harness/input/template.js";
import { block, expect, fail, skip } from "../../../harness/runner/expect.js";
import { isSuccess } from "../../../harness/transport/exchange.js";
import { type Context, epsChapter, SOURCE } from "../chapters.js";
import type { Page } from "../client/feed.js";
import { type EpsEvent, isBefore, momentOf, numberOf } from "../contract/event-list.js";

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

/** The first of `due` that an answer lacks, unless the cap may have cut it off. */
function lostFrom({ events }: Page, due: EpsEvent[], history: EpsEvent[]): EpsEvent | undefined {
  if (events.length >= history.length && isNewestFirst(events)) return undefined;
  const ids = new Set(events.map(({ id }) => id));
  return due.find(({ id }) => !ids.has(id));
}

export const queryChecks = [
  check({
    id: "eps.events.list",
    level: "must",
    source: SOURCE.monitoring("fetching events"),
    title: "Events can be listed with and without contractevents=true",
    run: ({ feed, each }) =>
      each({ plain: undefined, "contract-events": "true" }, async (contractevents) => {
        const exchange = await feed.list({ contractevents });
        expect(exchange).to.be.accepted();
        feed.page(exchange);
      }),
  }),

  check({
    id: "eps.events.from-id",
    level: "must",
    source: SOURCE.monitoring("fromeventid"),
    title: "The list goes on from an event's id, with no event lost",
    async run(context) {
      const { feed, settings } = context;
      const history = await oldestFirst(context);
      const pivot = history[Math.max(1, history.length - 4)] as EpsEvent;
      if (!history.some((event) => precedes(event, pivot) || precedes(pivot, event))) {
        block(
          `Neither ids nor ${settings.pointers.event.created} put events in order; set eps.pointers.event.created.`,
        );
      }
      const page = feed.page(await feed.list({ contractevents: "true", fromeventid: pivot.id }));
      const due = history.filter((event) => precedes(pivot, event));
      const lost = lostFrom(page, due, history);
      if (lost) fail({ message: "An event after the cursor is left out", expected: `event ${lost.id ?? ""}` });
      // Ids that are numbers are left to the rule eps.events.only-new.
      const old = Number.isNaN(numberOf(pivot.id)) && page.events.find((event) => precedes(event, pivot));
      if (old) fail({ message: "An event before the cursor is listed", actual: `event ${old.id ?? ""}` });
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
      if (!wrong) return;
      if (format === undefined) block(`fromeventcreated does not work with an event's own time; ${advice}.`);
      const message = isOld(wrong) ? "An event before the given time is listed" : "A newer event is left out";
      fail({ message, expected: `the events from ${created}`, actual: `event of ${wrong.created ?? ""}` });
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
    },
  }),
];
