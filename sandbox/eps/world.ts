import { randomUUID } from "node:crypto";
import type { SandboxContext } from "../definition.js";
import type { Has } from "./behaviours.js";
import { Refusal } from "./http.js";
import { completeSettings, type Settings } from "./settings.js";

/** With no trigger, an external broker answers after this long. */
const BROKER_PATIENCE_MS = 5000;
const SLOW_BROKER_MS = 100;

type BrokerKind = "ambita" | "external" | "intentionOnly";

/** A sale, as the broker's system holds it. */
export interface Settlement {
  id: string;
  broker: string;
  buyer: string;
  property: string;
  brokerReference: string;
  isReady: boolean;
  flow: string;
  price: number;
  /** How often the signed contract has been uploaded. */
  signings: number;
}

export interface EpsEvent {
  bank: string;
  type: string;
  created: Date;
  description: string;
  settlement?: string;
  request?: string | number;
  code?: string;
  changes?: string[];
}

/** What all parts of the sandbox share: the brokers, their settlements and the events. */
export class World {
  readonly has: Has;
  readonly settings: Settings;
  readonly now: () => Date;
  /** What stands before a link's path. */
  readonly origin: string;
  readonly settlements: Settlement[] = [];
  readonly events: EpsEvent[] = [];
  readonly #brokers = new Map<string, BrokerKind>();
  /** What brokers have yet to do, by the id of what they answer. */
  readonly #agenda = new Map<string, { due: number; act: () => void }>();

  constructor({ active, settings, now, url, absoluteLinks }: SandboxContext) {
    this.has = (behaviour) => active.has(behaviour);
    this.settings = completeSettings(settings);
    this.now = now;
    this.origin = absoluteLinks ? url : "";
    for (const [name, { broker, buyer, property, contracts, brokerFlow }] of Object.entries(this.settings.testCases)) {
      this.#brokers.set(broker, name === "external" || name === "intentionOnly" ? name : "ambita");
      for (let at = 0; at < (contracts || 1); at += 1) {
        this.settlements.push({
          id: randomUUID(),
          broker,
          buyer,
          flow: brokerFlow ?? "DIGITAL",
          price: 4_500_000,
          // A buyer's further purchases are other sections of the same property.
          property: property.replace(/\d+$/, (section) => String(Number(section) + at)),
          brokerReference: `SALE-${this.settlements.length + 1}`,
          isReady: name !== "notReady",
          signings: name === "signed" ? 1 : 0,
        });
      }
    }
  }

  kindOf(broker: string): BrokerKind {
    const kind = this.#brokers.get(broker);
    if (!kind) throw new Refusal(400, "No broker with this organisation number takes part");
    return kind;
  }

  matches(broker: string, buyers: string[]): Settlement[] {
    const ignoresBuyer = this.has("buyer-not-matched") && this.kindOf(broker) === "ambita";
    return this.settlements.filter((one) => one.broker === broker && (ignoresBuyer || buyers.includes(one.buyer)));
  }

  noMatch(): Refusal {
    return new Refusal(this.has("no-match-as-404") ? 404 : 400, "The broker has no settlement that matches");
  }

  /** A bank's own request or intention. */
  find<T extends { bank: string }>(all: Map<string, T>, id: string, bank: string): T {
    const found = all.get(id);
    if (found && (found.bank === bank || this.has("owner-unchecked"))) return found;
    throw new Refusal(this.has("unknown-id-as-500") ? 500 : 404, "Nothing has this identifier");
  }

  raise(event: Omit<EpsEvent, "created">): void {
    this.events.push({ ...event, created: this.now() });
    if (!this.has("unknown-event-types") || event.settlement === undefined) return;
    const { bank, settlement } = event;
    this.events.push({ bank, settlement, type: "SETTLEMENT_VIEWED", description: "Viewed", created: this.now() });
  }

  sendToBroker(id: string, answer: () => void): void {
    const wait = this.has("prompt-broker") ? 0 : BROKER_PATIENCE_MS;
    this.#agenda.set(id, { due: performance.now() + wait, act: answer });
  }

  /** Has the broker do something now: answer the message with this id, or else `act`. */
  prompt(id: string, act = this.#agenda.get(id)?.act): void {
    if (act) this.#agenda.set(id, { due: performance.now() + (this.has("slow-broker") ? SLOW_BROKER_MS : 0), act });
  }

  /** Runs before each call, so that no timer outlives the server. */
  catchUp(): void {
    const now = performance.now();
    for (const [id, { due, act }] of this.#agenda) {
      if (due > now) continue;
      this.#agenda.delete(id);
      act();
    }
  }
}
