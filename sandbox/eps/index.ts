import { Hono } from "hono";
import type { SandboxDefinition } from "../definition.js";
import { FAULTS, VARIATIONS } from "./behaviours.js";
import { serveBrokerDesk } from "./broker-desk.js";
import { ContractRequests } from "./contract-requests.js";
import { serveEvents } from "./events.js";
import { type Env, errorResponse, json, Refusal } from "./http.js";
import { Intentions } from "./intentions.js";
import { DEFAULTS } from "./settings.js";
import { serveTokens } from "./tokens.js";
import { World } from "./world.js";

export const epsSandbox: SandboxDefinition = {
  section: "eps",
  defaults: DEFAULTS,
  faults: FAULTS,
  variations: VARIATIONS,
  create(context) {
    const world = new World(context);
    const { has, now, settings } = world;
    const [requests, intentions] = [new ContractRequests(world), new Intentions(world)];
    const app = new Hono<Env>();
    app.use((_, next) => {
      world.catchUp();
      return next();
    });
    serveTokens(app, world);
    requests.serve(app);
    intentions.serve(app, requests);
    serveEvents(app, world);
    if (!has("ping-removed")) app.get("/eps/v1/ping", () => json(has, 200, { status: "UP" }));
    const triggers = serveBrokerDesk(app, world, requests, intentions);
    app.notFound(({ req }) => errorResponse(has, new Refusal(404, "There is nothing at this path"), req.path, now()));
    app.onError((error, { req }) =>
      errorResponse(has, error instanceof Refusal ? error : new Refusal(500, error.message), req.path, now()),
    );

    // The target states the bodies, since here they are known and not assumed.
    const eps = { requests: settings.requests, triggers };
    return { fetch: app.fetch, target: { baseUrl: `${context.url}/eps`, eps } };
  },
};
