import { randomUUID } from "node:crypto";
import type { JsonObject } from "../definition.js";
import type { ContractRequests } from "./contract-requests.js";
import { type App, json, Refusal } from "./http.js";
import { assemble } from "./json.js";
import { Input } from "./validation.js";
import type { Settlement, World } from "./world.js";

const PATH = "/eps/v1/bankintentions";

interface Wish {
  bank: string;
  broker: string;
  reference: string;
  property: string;
  flow: string;
  /** The broker's settlement, where one matches. */
  match: Settlement | undefined;
  /** The bank's local settlement, where a contract request has made one. */
  settlementId?: string;
}

interface Intention extends Wish {
  uid: string;
  settlementId: string;
  state: string;
}

export class Intentions {
  readonly #world: World;
  readonly #byUid = new Map<string, Intention>();
  readonly #latestOfCase = new Map<string, Intention>();

  constructor(world: World) {
    this.#world = world;
  }

  serve(app: App, requests: ContractRequests): void {
    const world = this.#world;
    const { has, settings } = world;

    app.post(PATH, async (context) => {
      const input = new Input(await context.req.text(), settings.requests.intention.json, has);
      const wish = {
        broker: input.broker(),
        reference: input.reference(),
        property: input.property(),
        flow: input.flow(),
      };
      const found = world.matches(wish.broker, input.buyers());
      if (wish.property === settings.unknownProperty) {
        throw new Refusal(400, "The property is not in the land register", "5000");
      }
      const match = has("buyer-not-matched") ? found[0] : found.find(({ property }) => property === wish.property);
      return this.#take({ ...wish, bank: context.get("bank"), match });
    });

    app.get(`${PATH}/:uid`, (context) => {
      const asked = world.find(this.#byUid, context.req.param("uid"), context.get("bank"));
      const intention = has("reads-the-newest") ? ([...this.#byUid.values()].at(-1) ?? asked) : asked;
      return json(has, 200, this.#view(intention));
    });

    const { method, json: template } = settings.requests.shortcut;
    app.on(method, "/eps/v1/purchasecontractrequests/:uid/:settlementId/intention/", async (context) => {
      if (has("shortcut-not-routed")) return context.notFound();
      const { uid, settlementId } = context.req.param();
      const { request, settlement: match } = requests.settlement(context.get("bank"), uid, settlementId);
      const { bank, broker, reference } = request;
      const flow = new Input(await context.req.text(), template, has).flow();
      return this.#take({ bank, broker, reference, property: match.property, flow, match, settlementId });
    });
  }

  announceFlow(settlement: Settlement): void {
    const { has } = this.#world;
    const listeners = [...this.#latestOfCase.values()].filter(
      ({ state, broker, property }) =>
        broker === settlement.broker &&
        property === settlement.property &&
        (state === "REJECTED" ? has("rejected-notified") : state !== "PENDING"),
    );
    for (const intention of has("newest-listener-only") ? listeners.slice(-1) : listeners) {
      this.#raise(intention, "INTENTION_CHANGED", `The broker now intends ${settlement.flow}`);
    }
  }

  #take(wish: Wish): Response {
    const world = this.#world;
    const { has } = world;
    const kind = world.kindOf(wish.broker);
    if (kind === "ambita" && !wish.match) throw world.noMatch();
    const key = JSON.stringify([
      wish.bank,
      wish.broker,
      wish.property,
      has("duplicates-by-property") || wish.reference,
    ]);
    const last = this.#latestOfCase.get(key);
    const isChange = last?.state === "ACCEPTED" || last?.state === "SENT";
    const isSameFlow = last?.flow === wish.flow || (isChange && has("change-refused"));
    if (isSameFlow && (isChange || has("duplicates-whatever-state")) && !has("duplicate-taken")) {
      throw new Refusal(
        has("duplicate-as-409") ? 409 : 400,
        `Invalid input: the intention ${wish.flow} is already sent`,
      );
    }

    const settlementId = wish.settlementId ?? (isChange ? last.settlementId : randomUUID());
    const state = kind === "ambita" ? "ACCEPTED" : isChange ? "SENT" : "PENDING";
    const intention = { ...wish, uid: randomUUID(), settlementId, state };
    if (!has("intention-not-stored")) this.#byUid.set(intention.uid, intention);
    this.#latestOfCase.set(key, intention);
    if (!(isChange && has("change-not-announced"))) this.#raise(intention, "INTENTION_SENT", "The intention is sent");
    if (state === "PENDING") world.sendToBroker(intention.uid, () => this.#takeAnswer(intention));
    const status = kind === "ambita" ? 201 : 202;
    return json(has, status, this.#view(intention), `${world.origin}${PATH}/${intention.uid}`);
  }

  #takeAnswer(intention: Intention): void {
    const { has } = this.#world;
    const isAccepted = intention.match !== undefined || has("rejection-as-accepted");
    intention.state = isAccepted ? "ACCEPTED" : "REJECTED";
    const description = isAccepted
      ? "The broker accepted the intention"
      : "The broker found no such buyer and property";
    const code = isAccepted || has("code-always-accepted") ? "EPS_EV0001" : "EPS_EV0002";
    this.#raise(intention, "INTENTION_RESPONSE_RECEIVED", description, code);
  }

  #raise({ bank, settlementId }: Intention, type: string, description: string, code?: string): void {
    this.#world.raise({ bank, settlement: settlementId, type, description, code });
  }

  #view(intention: Intention): JsonObject {
    const { has, settings } = this.#world;
    const { uid, settlementId, state } = intention;
    const waiting = state === "PENDING" && has("unknown-states") ? "SENT_TO_BROKER" : state;
    return assemble(
      ["/uniqueIdentifier", uid],
      ["/settlementUniqueIdentifier", settlementId],
      [settings.pointers.intentionState, state === "SENT" && has("change-as-pending") ? "PENDING" : waiting],
      ["/flowCapability", this.#shownFlow(intention)],
    );
  }

  /** The broker's choice once it is known, and the bank's until then. */
  #shownFlow({ state, match, flow }: Intention): string {
    const { has } = this.#world;
    if (state !== "ACCEPTED" || !match) return has("broker-flow-in-202") ? "DIGITAL" : flow;
    if (has("undecided-flow")) return "UNDECIDED";
    return has("bank-flow-in-201") ? flow : match.flow;
  }
}
