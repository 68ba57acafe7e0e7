import { randomUUID } from "node:crypto";
import type { JsonObject } from "../definition.js";
import type { ContractRequests } from "./contract-requests.js";
import { type App, Refusal } from "./http.js";
import type { Intentions } from "./intentions.js";
import type { Settlement, World } from "./world.js";

/** Serves a back door through which a test plays the broker, and gives the triggers that a target needs for it. */
export function serveBrokerDesk(
  app: App,
  world: World,
  requests: ContractRequests,
  intentions: Intentions,
): JsonObject {
  const { has } = world;
  const actions = new Map<string, (settlement: Settlement, value: string) => void>(
    Object.entries({
      price(settlement: Settlement, price: string) {
        settlement.price = Number(price);
        requests.announceChange(settlement, "PURCHASE_PRICE");
      },
      sign(settlement: Settlement) {
        settlement.signings += 1;
        if (settlement.signings > 1 && has("replacement-silent")) return;
        requests.announceChange(settlement, "SIGNED_PURCHASE_CONTRACT");
      },
      flow(settlement: Settlement, flow: string) {
        if (settlement.flow === flow) return;
        settlement.flow = flow;
        intentions.announceFlow(settlement);
      },
    }),
  );

  app.post("/broker/answers/:id", (context) => {
    world.prompt(context.req.param("id"));
    return context.body(null, 202);
  });

  app.post("/broker/settlements/:property/:action/:value?", (context) => {
    const { property, action, value = "" } = context.req.param();
    const settlement = world.settlements.find((one) => one.property === property);
    const act = actions.get(action);
    if (!settlement || !act) throw new Refusal(404, "There is no such settlement or action");
    world.prompt(randomUUID(), () => act(settlement, value));
    return context.body(null, 202);
  });

  const post = (path: string): JsonObject[] => [{ method: "POST", url: `/broker/${path}` }];
  return {
    answer: has("prompt-broker") ? undefined : post("answers/{{id}}"),
    changeContract: post("settlements/{{property}}/price/{{unique}}"),
    signContract: post("settlements/{{property}}/sign"),
    changeFlow: post("settlements/{{property}}/flow/{{flow}}"),
  };
}
