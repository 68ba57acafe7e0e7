import { randomUUID } from "node:crypto";
import type { JsonObject } from "../definition.js";
import { type App, json, Refusal, timestamp } from "./http.js";
import { assemble } from "./json.js";
import type { EpsEvent, World } from "./world.js";

const CAP = 500;
/** More than one answer holds, so that a client has to continue. */
const PAST_SETTLEMENTS = 170;
const HOUR_MS = 3600 * 1000;

function addHistory({ events, settings, now }: World): void {
  for (let left = PAST_SETTLEMENTS; left > 0; left -= 1) {
    const about = { bank: settings.clientId, settlement: randomUUID() };
    const at = (hour: number): Date => new Date(now().getTime() - (left * 12 - hour) * HOUR_MS);
    events.push(
      { ...about, created: at(0), type: "INTENTION_SENT", description: "The intention is sent" },
      { ...about, created: at(1), type: "INTENTION_RESPONSE_RECEIVED", description: "Accepted", code: "EPS_EV0001" },
      { ...about, created: at(2), type: "INTENTION_CHANGED", description: "The broker now intends PAPER" },
    );
  }
}

export function serveEvents(app: App, world: World): void {
  const { has, settings, events } = world;
  const { eventList, event: at } = settings.pointers;
  if (!has("new-client")) addHistory(world);

  // An event's number is its place in the list of all events, from 1.
  const idOf = (number: number): unknown => (has("opaque-event-ids") ? `ev-${number.toString(36)}` : number);

  function firstAfter(cursor: string | undefined): number {
    if (cursor === undefined || has("cursor-ignored")) return 1;
    const number = has("opaque-event-ids") ? parseInt(cursor.slice(3), 36) : Number(cursor);
    if (!Number.isInteger(number) || number < 0) throw new Refusal(400, "Invalid input: fromeventid is no event's id");
    return Math.max(1, number + (has("cursor-included") ? 0 : has("cursor-skips-one") ? 2 : 1));
  }

  function earliest(time: string | undefined): number {
    if (time === undefined || has("time-ignored")) return -Infinity;
    const parsed = Date.parse(/T[\d:.]+$/.test(time) ? `${time}Z` : time);
    if (Number.isNaN(parsed)) throw new Refusal(400, "Invalid input: fromeventcreated is not a time");
    return parsed;
  }

  function view(event: EpsEvent, number: number): JsonObject {
    return assemble(
      [at.id, idOf(number)],
      [at.type, event.type],
      [at.code, event.code],
      [at.created, timestamp(event.created)],
      [at.settlement, event.settlement ?? null],
      [at.request, event.request],
      ["/description", has("description-missing") ? undefined : event.description],
      ["/settlementChanges", event.changes],
    );
  }

  app.get("/eps/v1/events", (context) => {
    const query = context.req.query();
    const optsIn = query.contractevents === "true";
    if (!optsIn && has("gate-mandatory")) throw new Refusal(400, "Invalid input: contractevents is missing");
    const [first, since, bank] = [firstAfter(query.fromeventid), earliest(query.fromeventcreated), context.get("bank")];
    const only = has("settlement-filter-ignored") ? undefined : query[settings.requests.events.settlementParameter];
    const isWanted = (event: EpsEvent): boolean =>
      event.bank === bank &&
      event.created.getTime() >= since &&
      (event.settlement !== undefined || optsIn || has("gate-missing")) &&
      (only === undefined || event.settlement === only);

    const list: JsonObject[] = [];
    for (let number = first; number <= events.length && (list.length < CAP || has("cap-missing")); number += 1) {
      const event = events[number - 1] as EpsEvent;
      if (isWanted(event)) list.push(view(event, number));
    }
    if (has("newest-first")) list.reverse();
    // As in HAL, an empty list is left out.
    const page = assemble([eventList, list.length > 0 ? list : undefined], ["/page/size", list.length]);
    return json(has, 200, eventList === "" ? list : page);
  });
}
