import { randomUUID } from "node:crypto";
import { type Context, Hono } from "hono";
import { html } from "hono/html";
import { parse } from "lossless-json";
import type { JsonObject } from "../definition.js";
import type { Product } from "./banks.js";
import { errorBody, Refusal, refuse, statusOf } from "./errors.js";
import type { Field } from "./fields.js";
import { type Body, CONSENT_FORMS, FORMS } from "./forms.js";
import { createConsent, decide, listBanks, paymentStatus, preparedConsent, rawConsent, redeem } from "./operations.js";
import type { World } from "./world.js";

const PATHS: Record<Product, string> = {
  sepa: "/sepa-credit-transfers",
  domestic: "/domestic-credit-transfers",
  crossBorder: "/cross-border-credit-transfers",
};

export interface AppOptions {
  isPrepared: boolean;
  checkSignature?: (request: Request, body: string) => void;
}

function respond({ on }: World, body: object, status: number): Response {
  const text = (on("byte-order-mark") ? "\uFEFF" : "") + JSON.stringify(body);
  return new Response(text, {
    status,
    headers: { "Content-Type": on("text-media-type") ? "text/plain" : "application/json" },
  });
}

function paymentsApi(world: World, { isPrepared, checkSignature }: AppOptions): Hono {
  const { on } = world;
  const api = new Hono();

  async function read(context: Context): Promise<unknown> {
    const text = await context.req.text();
    checkSignature?.(context.req.raw, text);
    if (!/^application\/json\s*(;|$)/i.test(context.req.header("content-type") ?? "") && !on("media-type-ignored")) {
      refuse("FORMAT_ERROR", "The body must be application/json");
    }
    try {
      return parse(text);
    } catch {
      return refuse("FORMAT_ERROR", "The body is not valid JSON");
    }
  }

  function post(path: string, form: Field, handle: (body: Body, world: World) => JsonObject, status = 200): void {
    api.post(path, async (context) => {
      const json = await read(context);
      const faults = form(json, "", on);
      if (faults.length > 0) throw new Refusal(faults.slice(0, 20));
      const body = json as Body;
      const sent = on("request-id-regenerated") ? randomUUID() : body.requestInfo.xRequestId;
      const originalRequestInfo = { xRequestId: on("upper-case-ids") ? sent?.toUpperCase() : sent };
      const extra = on("extra-members") ? { processedAt: world.today() } : {};
      return respond(world, { originalRequestInfo, ...handle(body, world), ...extra }, status);
    });
  }

  if (isPrepared) {
    api.post(`${PATHS.sepa}/consents`, async (context) => {
      const body = (await read(context)) as { requestInfo?: { xRequestId?: unknown } | null } | null;
      return respond(world, preparedConsent(body?.requestInfo?.xRequestId, world), 200);
    });
  }
  for (const [product, path] of Object.entries(PATHS) as [Product, string][]) {
    post(
      `${path}/consents`,
      CONSENT_FORMS[product],
      (body) => createConsent(product, body, world),
      on("created-status") ? 201 : 200,
    );
    post(path, FORMS.redemption, (body) => redeem(product, body, world));
    post(`${path}/payment-status`, FORMS.status, (body) => paymentStatus(product, body, world));
  }
  post("/consents/raw", FORMS.rawConsent, rawConsent);
  if (!on("bank-list-missing")) post("/aspsps", FORMS.banks, listBanks);
  if (on("health-missing")) return api;
  api.get("/health", (context) => {
    checkSignature?.(context.req.raw, "");
    return respond(world, { status: "UP", connectors: world.banks.map(({ name }) => ({ name, status: "UP" })) }, 200);
  });
  return api;
}

/** The page at the bank on which the customer decides. */
function bankPages(world: World): Hono {
  const pages = new Hono();
  pages.on(["GET", "POST"], "/consents/:state", async (context) => {
    const consent = world.consentsByState.get(context.req.param("state"));
    if (!consent) return context.text("There is no such consent.", 404);
    if (context.req.method === "POST") {
      const { decision } = await context.req.parseBody();
      return context.redirect(decide(consent, decision === "approve", world), 303);
    }
    return context.html(
      html`<!doctype html>
        <title>${consent.bank.name}</title>
        <form method="post">
          <p>Make the payment ${consent.endToEndId}?</p>
          <button id="approve" name="decision" value="approve">Approve</button>
          <button id="deny" name="decision" value="deny">Deny</button>
        </form>`,
    );
  });
  return pages;
}

export function createApp(world: World, options: AppOptions): Hono {
  const answer = (refusal: Refusal): Response =>
    respond(world, errorBody(refusal, world.on), statusOf(refusal, world.on));
  const api = paymentsApi(world, options);
  const app = new Hono();
  app
    .route("/payments", api)
    .route("/openbanking/connect/api/payments", api)
    .route("/bank", bankPages(world))
    .notFound(() => answer(new Refusal([{ code: "UNKNOWN_OPERATION" }], 404)))
    .onError((error) => answer(error instanceof Refusal ? error : new Refusal([{ code: "INTERNAL_ERROR" }], 500)));
  return app;
}
