import { listAt, textAt, valueAt } from "../../../harness/input/json.js";
import { violationProblems } from "../../../harness/runner/contract-rules.js";
import { show } from "../../../harness/runner/expect.js";
import type { Problem } from "../../../harness/runner/outcome.js";
import type { Exchange } from "../../../harness/transport/exchange.js";
import { epsChapter, SOURCE } from "../chapters.js";
import {
  type EpsEvent,
  EVENT,
  eventsIn,
  isBefore,
  MAX_EVENTS,
  type Moment,
  momentOf,
  numberOf,
} from "../contract/event-list.js";
import type { Pointers } from "../settings.js";
import { type KnownRequest, levelFor, RequestHistory } from "./repeats.js";

const { rule } = epsChapter("Events");

const KNOWN_TYPES = new Set<string | undefined>(Object.values(EVENT));
const INTENTION_TYPES = new Set<string | undefined>([EVENT.intentionSent, EVENT.intentionAnswered, EVENT.flowChanged]);

export function asksForContractEvents({ request }: Exchange): boolean {
  return request.url.searchParams.get("contractevents")?.toLowerCase() === "true";
}

function hasSettlementKey(events: EpsEvent[], pointers: Pointers): boolean {
  return events.some(({ json }) => valueAt(json, pointers.event.settlement) !== undefined);
}

/** The key is our assumption, so its absence counts only where another event of the answer has it. */
function lacksSettlement(events: EpsEvent[], pointers: Pointers): (event: EpsEvent) => boolean {
  const fits = hasSettlementKey(events, pointers);
  return (event) => fits && (valueAt(event.json, pointers.event.settlement) ?? "") === "";
}

function memberProblems(event: EpsEvent, hasNoSettlement: boolean, pointers: Pointers): Problem[] {
  const { type = "", json } = event;
  const lacks = (name: string, pointer = `/${name}`): Problem[] => [
    { message: `${type} has no ${name}`, pointer, actual: show(valueAt(json, pointer)) },
  ];
  const { settlement } = pointers.event;
  if (INTENTION_TYPES.has(type) && hasNoSettlement) return lacks("settlement", settlement);
  if (type === EVENT.intentionAnswered && !textAt(json, "/description")?.trim()) return lacks("description");
  if (type === EVENT.contractChanged && listAt(json, "/settlementChanges").length === 0)
    return lacks("settlementChanges");
  if (type !== EVENT.requestAnswered || event.settlement === undefined) return [];
  return [
    { message: `${type} refers to a settlement`, pointer: settlement, expected: "null", actual: event.settlement },
  ];
}

export const eventRules = [
  rule({
    id: "eps.events.at-most-500",
    level: "must",
    source: SOURCE.monitoring("fetching events"),
    title: "An answer holds at most 500 events",
    judge(exchange, { settings: { pointers } }) {
      const length = eventsIn(exchange, pointers)?.length ?? 0;
      // A shorter list says nothing about the cap.
      if (length <= MAX_EVENTS) return length === MAX_EVENTS ? [] : undefined;
      const message = "The answer holds too many events";
      return [{ message, pointer: pointers.eventList, expected: `at most ${MAX_EVENTS}`, actual: String(length) }];
    },
  }),

  rule({
    id: "eps.events.only-new",
    level: "must",
    source: SOURCE.monitoring("fromeventid"),
    title: "No event before fromeventid is listed",
    judge(exchange, { settings: { pointers } }) {
      const events = eventsIn(exchange, pointers);
      const cursor = events ? numberOf(exchange.request.url.searchParams.get("fromeventid")) : NaN;
      if (!events || Number.isNaN(cursor)) return undefined;
      const old = events.find(({ id }) => numberOf(id) < cursor);
      if (!old) return events.some(({ id }) => numberOf(id) >= cursor) ? [] : undefined;
      const pointer = old.pointer + pointers.event.id;
      return [
        { message: "An event before the cursor is listed", pointer, expected: `${cursor} or later`, actual: old.id },
      ];
    },
  }),

  rule({
    id: "eps.events.contract-events-gate",
    level: "must",
    source: SOURCE.requests("listening for events"),
    title: "Without contractevents=true, every event refers to a settlement",
    judge(exchange, { settings: { pointers } }) {
      const events = eventsIn(exchange, pointers);
      if (!events || asksForContractEvents(exchange)) return undefined;
      const hasNoSettlement = lacksSettlement(events, pointers);
      const leaked = events.find((event) => event.type === EVENT.requestAnswered || hasNoSettlement(event));
      const message = "An event with no settlement is listed for a bank that has not opted in";
      if (leaked) return [{ message, pointer: leaked.pointer, actual: leaked.type }];
      return hasSettlementKey(events, pointers) ? [] : undefined;
    },
  }),

  rule({
    id: "eps.events.members",
    level: "must",
    source: SOURCE.events("event types"),
    title: "Each documented type of event has the members that belong to it",
    judge(exchange, { settings: { pointers }, contract }) {
      const events = eventsIn(exchange, pointers) ?? [];
      const known = events.filter(({ type }) => KNOWN_TYPES.has(type));
      if (known.length === 0) return undefined;
      const [hasNoSettlement, schema] = [lacksSettlement(events, pointers), contract.schema("Event")];
      const found = known.flatMap((event) => {
        const violations = violationProblems(contract.validate(schema, event.json, "response"));
        const problems = violations.length > 0 ? violations : memberProblems(event, hasNoSettlement(event), pointers);
        return problems.map((problem) => ({ ...problem, pointer: event.pointer + (problem.pointer ?? "") }));
      });
      return found.length > 0 || hasSettlementKey(events, pointers) ? found : undefined;
    },
  }),

  rule({
    id: "eps.events.known-types",
    level: "may",
    source: SOURCE.events("event types"),
    title: "Each type of event is one that Ambita has described for banks; others may be ignored",
    judge(exchange, { settings }) {
      const types = new Set(eventsIn(exchange, settings.pointers)?.flatMap(({ type }) => type ?? []));
      if (types.size === 0) return undefined;
      const actual = [...types].filter((type) => !KNOWN_TYPES.has(type)).join(", ");
      return actual ? [{ message: "An event has a type that is not a documented one", actual }] : [];
    },
  }),

  rule({
    id: "eps.events.outdated-silent",
    level: "must",
    source: SOURCE.requests("requesting data several times"),
    title: "An outdated request raises no more events",
    remember: () => ({ history: new RequestHistory(), firstEvents: new WeakMap<KnownRequest, Moment>() }),
    // The first event of the repeat marks a point in the list by which the request before it was outdated.
    judge(exchange, { settings }, { history, firstEvents }) {
      history.observe(exchange, settings);
      const concerned = (eventsIn(exchange, settings.pointers) ?? []).flatMap((event) => {
        const subject = event.type?.startsWith("PURCHASE_CONTRACT_") && history.subjectOf(event);
        return subject ? [{ event, subject, moment: momentOf(event) }] : [];
      });
      for (const { subject, moment } of concerned) {
        const first = firstEvents.get(subject);
        if (!first || isBefore(moment, first)) firstEvents.set(subject, moment);
      }
      const problems = concerned.flatMap(
        ({ event, subject: { repeat, entry, isShownOutdated }, moment }): Problem[] => {
          const since = repeat && firstEvents.get(repeat);
          if (!repeat || !since || !isBefore(since, moment)) return [];
          const level = isShownOutdated ? "must" : levelFor(settings, "contract");
          const message = "An outdated request raises an event";
          return [{ message, level, pointer: event.pointer, actual: event.type, related: [entry, repeat.entry] }];
        },
      );
      // Silence shows only beside an event for the repeat.
      return problems.length > 0 || concerned.some(({ subject }) => subject.isRepeat) ? problems : undefined;
    },
  }),
];
