import { randomUUID } from "node:crypto";
import { type Context, Hono } from "hono";
import { HTTPException } from "hono/http-exception";
import type { ContentfulStatusCode } from "hono/utils/http-status";
import type { z } from "zod";
import type { Has } from "./faults.js";
import { limitSchema, payeeSchema, requestIdSchema, transferSchema } from "./validation.js";

export interface Credentials {
  token: string;
  apiKey: string;
}

function refuse(status: ContentfulStatusCode, message: string): never {
  throw new HTTPException(status, { message });
}

function checked<T>(schema: z.ZodType<T>, value: unknown, what: string): T {
  const { success, data, error } = schema.safeParse(value);
  return success ? data : refuse(400, `${error.issues[0]?.path.join(".") || what} is not valid`);
}

async function readJson({ req }: Context, has: Has): Promise<unknown> {
  const text = await req.text();
  const isJson = /^application\/json\b/i.test(req.header("content-type") ?? "");
  if (!isJson && !has("content-type-ignored")) refuse(415, "The body must be application/json");
  try {
    const whole = has("json-repaired") && !text.endsWith("}") ? `${text}}` : text;
    return JSON.parse(whole, (_, value: unknown) => (has("null-as-absent") ? (value ?? undefined) : value));
  } catch (error) {
    if (has("json-error-uncaught")) throw error;
    return refuse(400, "The body is not JSON");
  }
}

function guard(app: Hono, { token, apiKey }: Credentials, has: Has): void {
  app.use(async ({ req }, next) => {
    const given = /^Bearer (.+)$/i.exec(req.header("authorization") ?? "")?.[1];
    const isKnown = has("token-unverified") ? given !== undefined : given === token;
    if (!isKnown && !(req.method === "DELETE" && has("delete-unguarded"))) refuse(401, "The token is not valid");
    const needsKey = req.path === "/transfers" && !has("api-key-unchecked");
    if (needsKey && req.header("x-api-key") !== apiKey) refuse(401, "The API key is not valid");
    await next();
  });
}

function serveAccounts(app: Hono, has: Has): void {
  const balance = { amount: has("balance-as-number") ? 250.5 : "250.50", currency: "EUR" };
  const accounts = [
    { accountId: "giro", iban: "DE89370400440532013000", balance },
    { accountId: "savings", iban: "DE02120300000000202051", balance },
  ];
  const limit = limitSchema(has);
  app.get("/accounts", (c) => {
    const page = accounts.slice(0, checked(limit, c.req.query("limit"), "limit"));
    const text = (has("byte-order-mark") ? "\uFEFF" : "") + JSON.stringify(page);
    return c.body(text, 200, { "Content-Type": has("accounts-as-text") ? "text/plain" : "application/json" });
  });
  app.get("/accounts/:id", (c) => {
    const account = accounts.find(({ accountId }) => has("any-account-id") || accountId === c.req.param("id"));
    return c.json(account ?? refuse(404, "There is no such account"));
  });
}

function servePayees(app: Hono, payees: Map<string, object>, has: Has): void {
  const schema = payeeSchema(has);
  const stored = (id: string): object => payees.get(id) ?? refuse(404, "There is no such payee");
  const read = async (c: Context, payeeId: string): Promise<object> => ({
    ...checked(schema, await readJson(c, has), "The payee"),
    payeeId,
  });
  app.post("/payees", async (c) => {
    const id = randomUUID();
    const payee = await read(c, id);
    if (!has("payee-not-stored")) payees.set(id, payee);
    if (!has("location-missing")) c.header("Location", `/payees/${id}`);
    return c.json(payee, has("created-as-200") ? 200 : 201);
  });
  app.get("/payees/:id", (c) => c.json(stored(c.req.param("id"))));
  app.put("/payees/:id", async (c) => {
    const id = c.req.param("id");
    stored(id);
    payees.set(id, await read(c, id));
    return c.json(stored(id));
  });
  app.delete("/payees/:id", (c) => {
    stored(c.req.param("id"));
    if (!has("delete-keeps-payee")) payees.delete(c.req.param("id"));
    return c.body(null, 204);
  });
}

function serveTransfers(app: Hono, payees: Map<string, object>, has: Has): void {
  const [requestId, transfer] = [requestIdSchema(has), transferSchema(has)];
  app.post("/transfers", async (c) => {
    checked(requestId, c.req.header("x-request-id"), "X-Request-ID");
    const { payeeId } = checked(transfer, await readJson(c, has), "The transfer");
    if (!payees.has(payeeId)) refuse(422, "There is no such payee");
    return c.json({ transferId: randomUUID(), status: "awaitingApproval" }, 201);
  });
}

/** Serves specs/openapi/transfers.yaml. It validates by hand, so that it shares no misreading with the suite. */
export function createApp(credentials: Credentials, has: Has): Hono {
  const app = new Hono();
  const payees = new Map<string, object>();
  app.get("/health", (c) => c.body(null, 204));
  guard(app, credentials, has);
  serveAccounts(app, has);
  servePayees(app, payees, has);
  serveTransfers(app, payees, has);
  app.onError((error, c) => {
    const status = error instanceof HTTPException ? error.status : 500;
    return c.body(JSON.stringify({ title: error.message }), status, { "Content-Type": "application/problem+json" });
  });
  return app;
}
