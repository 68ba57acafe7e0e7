import { textAt, valueAt } from "../../../harness/input/json.js";
import { type Exchange, isSuccess } from "../../../harness/transport/exchange.js";
import type { Pointers } from "../settings.js";
import { idAt } from "./resources.js";

export const MAX_EVENTS = 500;

export const EVENT = {
  intentionSent: "INTENTION_SENT",
  intentionAnswered: "INTENTION_RESPONSE_RECEIVED",
  flowChanged: "INTENTION_CHANGED",
  requestAnswered: "PURCHASE_CONTRACT_RESPONSE_RECEIVED",
  contractChanged: "PURCHASE_CONTRACT_CHANGED",
};

/** An event, read through the target's pointers. What they do not find is undefined. */
export interface EpsEvent {
  id: string | undefined;
  type: string | undefined;
  created: string | undefined;
  settlement: string | undefined;
  request: string | undefined;
  json: unknown;
  /** Its place in the answer. */
  pointer: string;
}

/** When an event was raised, as far as its id and its time tell. NaN where one does not. */
export interface Moment {
  number: number;
  time: number;
}

const lists = new WeakMap<Exchange, EpsEvent[]>();

/** The events in a successful answer of the event list, or undefined where the pointer finds no list. */
export function eventsIn(exchange: Exchange, { eventList, event }: Pointers): EpsEvent[] | undefined {
  if (exchange.match?.operation.id !== "listEvents" || !isSuccess(exchange)) return undefined;
  const list = valueAt(exchange.response.json, eventList);
  if (!Array.isArray(list)) return undefined;
  const events =
    lists.get(exchange) ??
    list.map((json: unknown, at) => ({
      id: idAt(json, event.id),
      type: textAt(json, event.type),
      created: idAt(json, event.created),
      settlement: idAt(json, event.settlement),
      request: idAt(json, event.request),
      json,
      pointer: `${eventList}/${at}`,
    }));
  lists.set(exchange, events);
  return events;
}

export function numberOf(text: string | null | undefined): number {
  return /^\d{1,15}$/.test(text ?? "") ? Number(text) : NaN;
}

export function momentOf({ id, created = "" }: EpsEvent): Moment {
  return { number: numberOf(id), time: numberOf(created) || Date.parse(created) };
}

/** Neither the sort order nor the form of ids is public, so id and time must not disagree. */
export function isBefore(a: Moment, b: Moment): boolean {
  return (a.number < b.number || a.time < b.time) && !(a.number > b.number) && !(a.time > b.time);
}
