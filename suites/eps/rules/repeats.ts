import type { Level } from "../../../harness/runner/outcome.js";
import { Recent } from "../../../harness/runner/recent.js";
import type { Exchange } from "../../../harness/transport/exchange.js";
import { endOf, idAt, settlementsOf, shownIn } from "../contract/resources.js";
import { type Kind, placeOf, templateOf, type Values } from "../contract/templates.js";
import type { EpsSettings } from "../settings.js";

export function sentValue(
  exchange: Exchange,
  settings: EpsSettings,
  kind: Kind,
  name: keyof Values,
): string | undefined {
  const pointer = placeOf(templateOf(settings, kind), name);
  return pointer === undefined ? undefined : idAt(exchange.request.json, pointer);
}

/** The broker and the bank's reference, which together name a case. Undefined where the template does not find both. */
export function caseOf(exchange: Exchange, settings: EpsSettings, kind: Kind): string | undefined {
  const parts = (["broker", "reference"] as const).map((name) => sentValue(exchange, settings, kind, name));
  return parts.includes(undefined) ? undefined : JSON.stringify([exchange.request.url.origin, ...parts]);
}

/** A rule cannot try whether EPS reads the reference from our assumed key, so on that key alone it only warns. */
export function levelFor({ requests }: EpsSettings, kind: Kind): Level {
  return requests[kind].json ? "must" : "should";
}

export interface KnownRequest {
  entry: number;
  startedAt: number;
  endedAt: number;
  /** The next request with the same broker and reference. */
  repeat?: KnownRequest;
  isRepeat?: boolean;
  isShownOutdated?: boolean;
  hasSettlements?: boolean;
}

/** Which contract requests have been repeated, for rules that look back. */
export class RequestHistory {
  readonly #byId = new Recent<KnownRequest>();
  readonly #latest = new Recent<KnownRequest | undefined>();
  /** Null for a settlement that several requests list. */
  readonly #bySettlement = new Recent<KnownRequest | null>();

  /** Learns from an exchange, and gives the request that it shows. */
  observe(exchange: Exchange, settings: EpsSettings): KnownRequest | undefined {
    const shown = shownIn(exchange, settings.pointers, "contract");
    if (shown?.id === undefined) return undefined;
    if (shown.isCreation && !this.#byId.get(shown.id)) this.#add(shown.id, exchange, settings);
    const request = this.#byId.get(shown.id);
    if (request && shown.state === "OUTDATED") request.isShownOutdated = true;
    for (const settlement of settlementsOf("contract", exchange, settings.pointers)) {
      const owner = this.#bySettlement.get(settlement);
      this.#bySettlement.set(settlement, request && (owner === undefined || owner === request) ? request : null);
      if (request) request.hasSettlements = true;
    }
    return request;
  }

  /** The request that an event is about. A settlement tells only if the repeat is known to have others. */
  subjectOf({ request, settlement = "" }: { request?: string; settlement?: string }): KnownRequest | undefined {
    if (request !== undefined) return this.#byId.get(request);
    const owner = this.#bySettlement.get(settlement);
    return owner?.repeat && !owner.repeat.hasSettlements ? undefined : (owner ?? undefined);
  }

  #add(id: string, exchange: Exchange, settings: EpsSettings): void {
    const request: KnownRequest = { entry: exchange.entry, startedAt: exchange.startedAt, endedAt: endOf(exchange) };
    this.#byId.set(id, request);
    const key = caseOf(exchange, settings, "contract");
    if (key === undefined) return;
    const earlier = this.#latest.get(key);
    // Of two that overlap, either may have reached EPS first.
    const isInOrder = earlier === undefined || earlier.endedAt <= request.startedAt;
    if (earlier && isInOrder) [earlier.repeat, request.isRepeat] = [request, true];
    this.#latest.set(key, isInOrder ? request : undefined);
  }
}
