import { LIMITS } from "../../../harness/input/limits.js";
import { block } from "../../../harness/runner/expect.js";
import { allowFor } from "../../../harness/runner/proof.js";
import type { Toolkit } from "../../../harness/runner/toolkit.js";
import { type Exchange, isSuccess } from "../../../harness/transport/exchange.js";
import { type EpsEvent, eventsIn, isBefore, momentOf } from "../contract/event-list.js";
import type { EpsSettings } from "../settings.js";
import type { Api, Opened } from "./api.js";

export interface Page {
  exchange: Exchange;
  events: EpsEvent[];
}

export type Sighted = EpsEvent & { exchange: Exchange };

/** The events that have come since a check began to look. */
export interface Watch {
  /** The last event before that. */
  cursor: string | undefined;
  seen(): Sighted[];
  /** Polls until `find` gives something, or gives undefined at the deadline. */
  until<T>(find: (events: Sighted[]) => T | undefined): Promise<T | undefined>;
}

/** An event names its request where it can; otherwise the settlement has to do. */
export function isAbout(event: EpsEvent, { kind, id, settlements }: Opened): boolean {
  if (kind === "contract" && event.request !== undefined) return event.request === id;
  return event.settlement !== undefined && settlements.includes(event.settlement);
}

/** Whether a body holds a list of records anywhere. HAL leaves an empty list out, so finding none is no misfit. */
function holdsRecords(value: unknown): boolean {
  if (typeof value !== "object" || value === null) return false;
  if (Array.isArray(value)) return typeof value[0] === "object";
  return Object.entries(value).some(([key, member]) => !/^(_?links|sort)$/.test(key) && holdsRecords(member));
}

/** Follows the event list with one cursor for all checks, as a bank's batch job does. */
export class Feed {
  readonly #toolkit: Toolkit<EpsSettings>;
  readonly #api: Api;
  readonly #ids = new Set<string | undefined>();
  readonly #news: Sighted[] = [];
  #cursor: string | undefined;
  #longestPage = 1;
  #running: Promise<unknown> = Promise.resolve();
  #waiting: Promise<void> | undefined;

  constructor(toolkit: Toolkit<EpsSettings>, api: Api) {
    this.#toolkit = toolkit;
    this.#api = api;
    this.#cursor = toolkit.settings.requests.events.startAfter;
  }

  list(query: Record<string, string | undefined>): Promise<Exchange> {
    const given = Object.entries(query).filter((entry): entry is [string, string] => entry[1] !== undefined);
    return this.#api.send(this.#api.get("/v1/events", Object.fromEntries(given)));
  }

  /** Reads an answer of the list, and blocks where the pointers do not fit it. */
  page(exchange: Exchange): Page {
    const { pointers } = this.#toolkit.settings;
    const { status, json } = exchange.response;
    if (!isSuccess(exchange)) {
      const hasCursor = exchange.request.url.searchParams.has("fromeventid");
      if (hasCursor) block(`The event list answers ${status} to an id as cursor; check eps.pointers.event.id.`);
      block(`The event list answers ${status}.`, "eps.events.list");
    }
    if (json === undefined && status !== 204) block("The event list is not JSON.", "eps.general.response-body");
    const events = eventsIn(exchange, pointers) ?? [];
    if (events.length === 0 && holdsRecords(json)) {
      block(`The event list has no events at "${pointers.eventList}"; set eps.pointers.eventList.`);
    }
    for (const member of ["id", "type"] as const) {
      if (events.every((event) => event[member] !== undefined)) continue;
      block(`An event has nothing at ${pointers.event[member]}; set eps.pointers.event.${member}.`);
    }
    return { exchange, events };
  }

  /** The first answer of the run: what had happened before it. */
  history(): Promise<Page> {
    const fromeventid = this.#toolkit.settings.requests.events.startAfter;
    return this.#toolkit.once("event history", async () =>
      this.page(await this.list({ contractevents: "true", fromeventid })),
    );
  }

  /** Call it before the step that raises the event. */
  async watch(): Promise<Watch> {
    await this.#toolkit.once("end of the event history", async () => {
      this.#take(await this.history());
      await this.#readOn(false);
    });
    const start = this.#news.length;
    const seen = (): Sighted[] => this.#news.slice(start);
    return {
      cursor: this.#cursor,
      seen,
      until: (find) => this.#toolkit.poll(() => this.#refresh().then(() => find(seen()))),
    };
  }

  /** Callers share the next read, never one under way, which may have begun before their event was raised. */
  #refresh(): Promise<void> {
    if (this.#waiting) return this.#waiting;
    const next = this.#running.then(() => {
      this.#waiting = undefined;
      return this.#readOn(true);
    });
    this.#running = next.catch(() => undefined);
    return (this.#waiting = next);
  }

  async #readOn(keep: boolean): Promise<void> {
    for (let pages = 0; pages < LIMITS.pages; pages += 1) {
      const { exchange, events } = this.page(await this.list({ contractevents: "true", fromeventid: this.#cursor }));
      // A poll may well find nothing. What a check proves rests on the events that do come.
      allowFor(exchange);
      const fresh = this.#take({ exchange, events });
      if (keep) for (const event of fresh) this.#news.push({ ...event, exchange });
      if (fresh.length === 0 || events.length < this.#longestPage) return;
    }
    block(`The event list goes on past ${LIMITS.pages} answers; put a recent id in eps.requests.events.startAfter.`);
  }

  #take({ events }: Page): EpsEvent[] {
    const fresh = events.filter(({ id }) => !this.#ids.has(id));
    for (const { id } of fresh) this.#ids.add(id);
    this.#longestPage = Math.max(this.#longestPage, events.length);
    if (fresh.length > 0) {
      this.#cursor = fresh.reduce((last, event) => (isBefore(momentOf(event), momentOf(last)) ? last : event)).id;
    }
    return fresh;
  }
}
