import type { IncomingMessage, ServerResponse } from "node:http";
import type { HttpBindings } from "@hono/node-server";
import { RESPONSE_ALREADY_SENT } from "@hono/node-server/utils/response";
import { Hono } from "hono";
import type { Reply } from "../basics/reply.js";
import { Call } from "../requests/call.js";
import type { Bank } from "../state/bank.js";
import type { Hooks } from "./hooks.js";
import { answer, BODY_LIMIT } from "./pipeline.js";
import { type Route, routesOf } from "./table.js";

/** The body, cut off just past the limit. */
function readBody(incoming: IncomingMessage): Promise<Buffer> {
  return new Promise((resolve) => {
    const chunks: Buffer[] = [];
    let size = 0;
    incoming.on("data", (chunk: Buffer) => {
      if (size <= BODY_LIMIT) chunks.push(chunk);
      size += chunk.length;
    });
    const finish = (): void => resolve(Buffer.concat(chunks));
    incoming.once("end", finish).once("error", finish);
  });
}

// Writing to Node's response spares a web stream for each answer, which would cost more than the bank's own work.
function send(outgoing: ServerResponse, { status, headers, body }: Reply): void {
  const isJson = typeof body === "object";
  const text = isJson ? JSON.stringify(body) : (body ?? "");
  outgoing.writeHead(status, {
    ...(isJson && { "Content-Type": "application/json" }),
    ...(status !== 204 && { "Content-Length": Buffer.byteLength(text) }),
    ...headers,
  });
  outgoing.end(text);
}

export function createApp(bank: Bank, changes: readonly Hooks[]): Hono<{ Bindings: HttpBindings }> {
  async function serve(env: HttpBindings, route?: Route, params?: Record<string, string>): Promise<Response> {
    const { incoming, outgoing } = env;
    const call = new Call(bank, route?.methods[incoming.method ?? ""], incoming, { ...params, ...route?.params });
    if (call.header("Content-Length") ?? call.header("Transfer-Encoding")) call.raw = await readBody(incoming);
    send(outgoing, await answer(call, route, changes));
    return RESPONSE_ALREADY_SENT;
  }

  const app = new Hono<{ Bindings: HttpBindings }>({ strict: false });
  for (const route of routesOf(bank)) app.all(route.path, (c) => serve(c.env, route, c.req.param()));
  app.notFound((c) => serve(c.env));
  return app;
}
