import { setTimeout as sleep } from "node:timers/promises";
import { stringify } from "lossless-json";
import type { KeyPairSettings } from "../target/fields.js";
import type { Target } from "../target/target.js";
import { Blocked, BudgetSpent, HungUp } from "./blocked.js";
import { Connection, type Outgoing } from "./connection.js";
import { type Exchange, isSuccess } from "./exchange.js";
import { TransportFault } from "./faults.js";
import { loadKeyPair } from "./key-pair.js";
import { Limiter } from "./limiter.js";
import { readMessage } from "./message.js";
import { mayBeCutShort, type Outage, outageOf } from "./outage.js";
import { type HttpRequest, lowerCased, mergeHeaders } from "./request.js";
import { Retries } from "./retry.js";

const MAX_REDIRECTS = 5;
/** What is in flight at a halt may have created something, and only its answer tells what to remove. */
const LAST_ANSWERS_MS = 2000;
/** This many requests in a row without a usable answer mean that the bank is gone. */
const FAILURES_BEFORE_HALT = 10;

/** Is told of every attempt, usable or not, and numbers it. */
export type Observer = (exchange: Exchange, about: { request: HttpRequest; error?: string }) => void;

export interface Turn {
  /** Lower ranks go first. */
  rank: number;
  /** Removes what the run created, so it is sent even after an interruption. */
  cleansUp?: boolean;
  observe: Observer;
}

interface Identity {
  connection: Connection;
  headers: Record<string, string>;
}

/** Sends requests to one target: paced, retried where that is safe, and only to the origins that it names. */
export class Transport {
  readonly #target: Target;
  readonly #limiter: Limiter;
  readonly #origin: string;
  readonly #origins: Set<string>;
  readonly #identities = new Map<KeyPairSettings | "none", Promise<Identity>>();
  readonly #connections: Connection[] = [];
  #budget: number;
  #failuresInARow = 0;
  #halted: { reason: string; bankIsGone: boolean } | undefined;

  constructor(target: Target) {
    this.#target = target;
    this.#limiter = new Limiter(target.concurrency, target.rate);
    this.#origin = new URL(target.baseUrl).origin;
    this.#origins = new Set([this.#origin, ...target.origins.map((url) => new URL(url).origin)]);
    this.#budget = target.maxRequests ?? Infinity;
  }

  /** Why no more requests are sent, once that is so. */
  get haltedBy(): string | undefined {
    return this.#halted?.reason;
  }

  allows(url: URL): boolean {
    // A blob: address has the origin of the address inside it.
    return url.protocol !== "blob:" && this.#origins.has(url.origin);
  }

  /** Sets one request of the budget aside for cleaning up, or gives it back. */
  reserve(requests: 1 | -1): void {
    this.#budget -= requests;
  }

  halt(reason: string, bankIsGone = false): void {
    if (!this.#halted) for (const connection of this.#connections) connection.hurry(LAST_ANSWERS_MS);
    this.#halted = { reason: this.#halted?.reason ?? reason, bankIsGone: bankIsGone || !!this.#halted?.bankIsGone };
    this.#limiter.resume();
  }

  /** Ends the requests in flight too. */
  async close(): Promise<void> {
    await Promise.allSettled(this.#identities.values());
    for (const connection of this.#connections) await connection.close();
  }

  /** The bank's answer. Throws `Blocked` when there is none that a requirement can be judged by. */
  async send(request: HttpRequest, turn: Turn): Promise<Exchange> {
    const { url: given } = request;
    let url = typeof given === "string" ? new URL(given.startsWith("/") ? this.#target.baseUrl + given : given) : given;
    for (let redirects = 0; ; redirects += 1) {
      if (!this.allows(url)) {
        throw new Blocked(
          `The bank points to ${originOf(url)}, which the target does not name. To follow it, add it to origins.`,
        );
      }
      const exchange = await this.#sendUntilUsable(request, url, turn);
      const { status, headers } = exchange.response;
      if (status < 301 || status > 308 || status === 304 || !headers.location || request.manualRedirect)
        return exchange;
      if (redirects === MAX_REDIRECTS)
        throw new Blocked(`${url.origin} redirects more than ${MAX_REDIRECTS} times in a row.`);
      // After 301 to 303 the bank may have acted on the request already.
      if ((status < 307 && !isRepeatable(request)) || !URL.canParse(headers.location, url.href)) {
        throw new Blocked(`${url.origin} answers a ${request.method} with a redirect (${status}); check baseUrl.`);
      }
      url = new URL(headers.location, url);
    }
  }

  async #sendUntilUsable(request: HttpRequest, url: URL, turn: Turn): Promise<Exchange> {
    let renewed = false;
    const retries = new Retries(this.#target.waitFor * 2000);
    for (;;) {
      const { exchange, fault } = await this.#attempt(request, url, turn);
      let screening;
      try {
        screening = fault ? undefined : await request.screen?.(exchange);
      } catch (error) {
        turn.observe(exchange, { request, error: "The credentials could not be renewed." });
        throw error;
      }
      if (screening === "resend" && !renewed) {
        renewed = true;
        turn.observe(exchange, { request, error: "Sent again with renewed credentials." });
        continue;
      }
      if (screening === "resend") screening = { blocked: `${url.origin} refuses credentials that were just renewed.` };
      const outage = fault
        ? asOutage(fault)
        : screening === "answer"
          ? undefined
          : screened(screening, exchange, request);
      turn.observe(exchange, { request, error: outage?.reason });
      if (!outage) {
        this.#failuresInARow = 0;
        return exchange;
      }
      await this.#waitOrGiveUp(request, outage, retries, turn).catch((error: unknown) => {
        const { status } = exchange.response;
        const isRefusedInTls = outage.hungUp === true && request.defect !== undefined && request.tls !== undefined;
        if (error instanceof Blocked)
          error.wasTurnedAway = outage.unprocessed || isRefusedInTls || (status > 400 && status < 408);
        throw error;
      });
    }
  }

  async #waitOrGiveUp(request: HttpRequest, outage: Outage, retries: Retries, turn: Turn): Promise<void> {
    const halt = this.#haltFor(turn);
    if (halt) throw halt;
    const wait = retries.waitAfter(outage);
    const concernsAll = outage.throttled === true || outage.waitMs !== undefined;
    if (wait !== undefined && concernsAll) this.#limiter.pause(wait);
    if (wait === undefined || !(outage.unprocessed || isRepeatable(request))) {
      // A check that drops its certificate on purpose expects the line to be cut.
      const isProvoked = outage.mayBeProvoked === true || (request.defect && request.tls);
      if (!isProvoked && (this.#failuresInARow += 1) >= FAILURES_BEFORE_HALT) this.halt(outage.reason, true);
      throw new (outage.hungUp ? HungUp : Blocked)(outage.reason);
    }
    if (!concernsAll) await sleep(wait);
  }

  async #attempt(request: HttpRequest, url: URL, turn: Turn): Promise<{ exchange: Exchange; fault?: TransportFault }> {
    const identity = await this.#identity(request.tls ?? this.#target.tls);
    // Before the queue too, as the clean-up may be waiting out a pause.
    const halt = this.#haltFor(turn);
    if (halt) throw halt;
    await this.#limiter.acquire(turn.rank);
    const refusal = this.#refusal(turn);
    if (refusal) {
      this.#limiter.cancel();
      throw refusal;
    }
    try {
      this.#budget -= 1;
      const outgoing = this.#outgoing(request, url, identity);
      const startedAt = Date.now();
      const answer = await identity.connection.send(outgoing).catch(asFault);
      const failed = answer instanceof TransportFault;
      const { method, headers, body = "" } = outgoing;
      const received = failed ? { status: 0, headers: {}, body: "" } : answer;
      // In Node 20, an object that starts with a spread gets a shape of its own, which slows every rule that reads it.
      const exchange: Exchange = {
        entry: -1,
        startedAt,
        durationMs: Date.now() - startedAt,
        request: Object.assign(readMessage(lowerCased(headers), body), { method, url, defect: request.defect }),
        response: Object.assign(readMessage(received.headers, received.body), { status: received.status }),
        match: undefined,
        codes: [],
      };
      return { exchange, fault: failed ? answer : undefined };
    } finally {
      this.#limiter.release();
    }
  }

  #haltFor({ cleansUp }: Turn): Blocked | undefined {
    return this.#halted && (this.#halted.bankIsGone || !cleansUp) ? new Blocked(this.#halted.reason) : undefined;
  }

  #refusal(turn: Turn): Blocked | undefined {
    const halt = this.#haltFor(turn);
    if (halt) return halt;
    if (this.#budget > 0) return undefined;
    return new BudgetSpent(`The budget of ${this.#target.maxRequests ?? 0} requests is spent.`);
  }

  #outgoing(request: HttpRequest, url: URL, identity: Identity): Outgoing {
    const hasJson = request.json !== undefined;
    const headers = mergeHeaders(
      { "User-Agent": "psd2-conformance", "Content-Type": hasJson ? "application/json" : undefined },
      url.origin === this.#origin ? identity.headers : undefined,
      request.headers,
    );
    const outgoing = { method: request.method, url, headers, body: hasJson ? stringify(request.json) : request.body };
    request.sign?.(outgoing);
    return outgoing;
  }

  #identity(tls: KeyPairSettings | "none"): Promise<Identity> {
    const open = async (): Promise<Identity> => {
      const client = tls === "none" ? undefined : await loadKeyPair(tls);
      const { forwardHeader } = this.#target.tls;
      const certificate = client?.chain[0]?.toString().replaceAll("\n", "");
      const forwarded = forwardHeader && certificate ? { [forwardHeader]: certificate } : {};
      const connection = new Connection(this.#target, client);
      this.#connections.push(connection);
      return { connection, headers: { ...this.#target.headers, ...forwarded } };
    };
    const identity = this.#identities.get(tls) ?? open();
    this.#identities.set(tls, identity);
    return identity;
  }
}

function isRepeatable({ repeatable, method }: HttpRequest): boolean {
  return repeatable ?? (method === "GET" || method === "HEAD" || method === "OPTIONS");
}

function originOf(url: URL): string {
  return url.origin === "null" || url.protocol === "blob:" ? `a ${url.protocol} address` : url.origin;
}

function asFault(error: unknown): TransportFault {
  if (error instanceof TransportFault) return error;
  throw error;
}

function asOutage({ message, stage }: TransportFault): Outage {
  const isFinal = stage === "final" || stage === "handshake";
  const hungUp = stage === "sent" || stage === "handshake";
  return { reason: message, unprocessed: stage === "connecting", hungUp, waitMs: isFinal ? Infinity : undefined };
}

function screened(
  screening: { blocked: string } | undefined,
  exchange: Exchange,
  { foreign }: HttpRequest,
): Outage | undefined {
  if (screening) return { reason: screening.blocked, unprocessed: false, waitMs: Infinity };
  if (mayBeCutShort(exchange)) return { reason: "The connection closed in the middle of a body.", unprocessed: false };
  // A login page is a web page by right.
  return foreign && exchange.response.mediaType === "text/html" && isSuccess(exchange) ? undefined : outageOf(exchange);
}
