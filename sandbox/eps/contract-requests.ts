import { randomUUID } from "node:crypto";
import type { JsonObject } from "../definition.js";
import { type App, json, pdf, Refusal } from "./http.js";
import { assemble } from "./json.js";
import { Input } from "./validation.js";
import type { Settlement, World } from "./world.js";

const PATH = "/eps/v1/purchasecontractrequests";

export interface ContractRequest {
  uid: string | number;
  bank: string;
  broker: string;
  reference: string;
  status: string;
  isRepeat: boolean;
  /** The bank's local settlements, by their ids. */
  settlements: Map<string, Settlement>;
  /** A stale copy, for the fault that caches. */
  cached?: JsonObject;
}

export class ContractRequests {
  readonly #world: World;
  readonly #byUid = new Map<string, ContractRequest>();
  readonly #latestOfCase = new Map<string, ContractRequest>();

  constructor(world: World) {
    this.#world = world;
  }

  serve(app: App): void {
    const { has, settings, origin } = this.#world;

    app.post(`/eps${settings.requests.contract.path}`, async (context) => {
      const input = new Input(await context.req.text(), settings.requests.contract.json, has);
      const request = this.#create(context.get("bank"), input);
      const status = request.status === "PENDING" && !has("pending-as-201") ? 202 : 201;
      const response = json(has, status, this.#view(request), `${origin}${PATH}/${request.uid}`);
      if (has("contracts-not-stored")) request.settlements.clear();
      return response;
    });

    app.get(`${PATH}/:uid`, (context) => {
      const asked = this.#world.find(this.#byUid, context.req.param("uid"), context.get("bank"));
      const request = has("reads-the-newest") ? ([...this.#byUid.values()].at(-1) ?? asked) : asked;
      const view = request.cached ?? this.#view(request);
      request.cached = undefined;
      return json(has, 200, view);
    });

    app.get(`${PATH}/:uid/:settlement/:document`, (context) => {
      const { uid, settlement: id, document } = context.req.param();
      if (!["data", "pdf", "signed"].includes(document)) return context.notFound();
      const { property, price, brokerReference, signings } = this.settlement(context.get("bank"), uid, id).settlement;
      if (document === "data") {
        return json(has, 200, { uniqueIdentifier: id, brokerReference, property, purchasePrice: price });
      }
      if (document === "signed" && signings === 0) throw new Refusal(404, "The contract has not been signed");
      if (document === "signed" && !has("signed-is-rendering")) return pdf([`Signed contract, version ${signings}`]);
      const lines = ["Purchase contract data", `Property: ${property}`, `Price: ${price}`];
      return has("pdf-as-html") ? context.html(`<p>${lines.join("<p>")}`) : pdf(lines);
    });
  }

  /** One of a request's contracts. */
  settlement(bank: string, uid: string, id: string): { request: ContractRequest; settlement: Settlement } {
    const request = this.#world.find(this.#byUid, uid, bank);
    const settlement = request.settlements.get(id);
    const isCleared = request.status === "OUTDATED" && !this.#world.has("shortcut-ignores-state");
    if (!settlement || isCleared) throw new Refusal(404, "The request has no such settlement");
    return { request, settlement };
  }

  announceChange(settlement: Settlement, category: string): void {
    const { has } = this.#world;
    const isSubscribed = ({ status, isRepeat }: ContractRequest): boolean =>
      has("subscription-stays") ? !isRepeat : status !== "OUTDATED" || has("outdated-still-notified");
    const listeners = [...this.#byUid.values()]
      .filter(isSubscribed)
      .flatMap(({ bank, uid, settlements }) =>
        [...settlements]
          .filter(([, one]) => one === settlement)
          .map(([id]) => ({ bank, request: uid, settlement: id })),
      );
    for (const listener of has("newest-listener-only") ? listeners.slice(-1) : listeners) {
      const changes = has("changes-omitted") ? undefined : [category];
      this.#world.raise({
        ...listener,
        type: "PURCHASE_CONTRACT_CHANGED",
        description: "The contract changed",
        changes,
      });
    }
  }

  #create(bank: string, input: Input): ContractRequest {
    const world = this.#world;
    const { has } = world;
    const [broker, reference, buyers] = [input.broker(), input.reference(), input.buyers()];
    const kind = world.kindOf(broker);
    if (kind === "intentionOnly" && !has("support-unchecked")) {
      throw new Refusal(400, "The broker does not take purchase contract requests; send a bank intention");
    }
    const found = world.matches(broker, buyers).slice(0, has("first-match-only") ? 1 : undefined);
    if (kind === "ambita" && found.length === 0 && !has("no-match-as-state")) throw world.noMatch();

    const key = JSON.stringify([bank, has("outdates-by-reference") || broker, has("outdates-by-broker") || reference]);
    const earlier = this.#latestOfCase.get(key);
    if (earlier && has("repeat-refused")) throw new Refusal(400, "The contract has been requested already");
    if (earlier && !has("repeat-not-outdating")) earlier.status = "OUTDATED";

    const uid = has("numeric-request-ids") ? 1000 + this.#byUid.size : randomUUID();
    const request = { uid, bank, broker, reference, status: "PENDING", isRepeat: !!earlier, settlements: new Map() };
    this.#byUid.set(String(uid), request);
    this.#latestOfCase.set(key, request);
    if (kind === "ambita") this.#settle(request, found, has("event-for-201"));
    else world.sendToBroker(String(uid), () => this.#takeAnswer(request, found));
    return request;
  }

  #takeAnswer(request: ContractRequest, found: Settlement[]): void {
    const { has } = this.#world;
    if (request.status === "OUTDATED" && !has("late-answer-revives")) return;
    if (has("result-cached")) request.cached = this.#view(request);
    const isDropped =
      (found.length === 0 && has("no-event-for-no-match")) || (request.isRepeat && has("repeat-not-announced"));
    this.#settle(request, found, !isDropped);
  }

  #settle(request: ContractRequest, found: Settlement[], announces: boolean): void {
    const { has } = this.#world;
    request.status = found.length > 0 || has("rejection-as-accepted") ? "ACCEPTED" : "INVALID_BUYER";
    for (const one of found) request.settlements.set(has("shared-settlement-ids") ? one.id : randomUUID(), one);
    if (!announces) return;
    const type = has("answer-event-misnamed") ? "PURCHASE_CONTRACT_CHANGED" : "PURCHASE_CONTRACT_RESPONSE_RECEIVED";
    this.#world.raise({ bank: request.bank, type, request: request.uid, description: "The broker has answered" });
  }

  #view({ uid, status, settlements }: ContractRequest): JsonObject {
    const { has } = this.#world;
    const matches = status === "OUTDATED" && !has("outdated-not-cleared") ? [] : [...settlements];
    const listed = matches.filter(([, { isReady }]) => isReady || has("incomplete-listed"));
    const contracts = listed.map(([id, settlement]) => this.#contract(uid, id, settlement, listed[0]?.[0] ?? id));
    const notReady = matches.some(([, { isReady }]) => !isReady) && !has("flag-always-false");
    return {
      requestUid: uid,
      status: status === "PENDING" && has("unknown-states") ? "SENT_TO_BROKER" : status,
      existsSettlementsNotReady: has("flag-as-text") ? String(notReady) : notReady,
      contracts: contracts.length === 0 && has("empty-contracts-omitted") ? undefined : contracts,
    };
  }

  #contract(uid: string | number, id: string, settlement: Settlement, firstId: string): JsonObject {
    const { has, settings, origin } = this.#world;
    const at = settings.pointers.contract;
    const link = (rest: string): unknown => {
      const href = `${origin}${PATH}/${uid}/${rest}`;
      return has("link-objects") ? { href } : href;
    };
    const unsigned = has("link-objects") ? null : undefined;
    return assemble(
      [at.settlement, id],
      [at.brokerReference, settlement.brokerReference],
      [at.dataLink, link(`${has("data-link-of-first") ? firstId : id}/data`)],
      [at.pdfLink, link(`${id}/${has("pdf-link-stale") ? "rendering" : "pdf"}`)],
      ["/signedPurchaseContractLink", settlement.signings > 0 ? link(`${id}/signed`) : unsigned],
      [at.address, has("address-null") ? null : `Prøveveien ${settlement.property.split("-")[1] ?? ""}`],
    );
  }
}
