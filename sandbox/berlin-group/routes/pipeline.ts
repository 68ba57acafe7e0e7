import { randomUUID } from "node:crypto";
import { Refusal } from "../basics/guards.js";
import type { Reply } from "../basics/reply.js";
import type { Call } from "../requests/call.js";
import { checkHeaders, UUID } from "../requests/headers.js";
import { ensurePreStepToken, ensureTokenFits } from "../services/sca/tokens.js";
import { ensureRole, identify } from "../services/security/identity.js";
import { verifySignature } from "../services/security/signatures.js";
import { HANDLERS } from "./handlers.js";
import { appliesTo, type Hooks } from "./hooks.js";
import type { Route } from "./table.js";

export const BODY_LIMIT = 1024 * 1024;

function isOffered({ bank }: Call, { service, offered = true }: Route): boolean {
  return offered && (!service || service === "baskets" || bank.settings.services.includes(service));
}

async function handle(call: Call, route: Route | undefined, changes: readonly Hooks[]): Promise<Reply> {
  if (!route) throw new Refusal("endpoint");
  if (route.service) await identify(call);
  if (!call.operation || !isOffered(call, route)) throw new Refusal("method");
  call.ensure("body-size", call.raw.length <= BODY_LIMIT);
  if (route.service) {
    checkHeaders(call);
    await verifySignature(call);
    ensureRole(call, route.service);
    ensurePreStepToken(call);
  }
  for (const change of changes) {
    if (change.before && (change.on ? appliesTo(change, call) : route.service)) change.before(call);
  }
  if (route.parent) ensureTokenFits(call, route.parent(call));
  return HANDLERS[call.operation](call);
}

/** Where the standard has no code that fits, the bank sends one of its own if it declares one. */
function codeOf({ bank }: Call, { guard, status, code }: Refusal): string | undefined {
  if (guard !== "token-present" && guard !== "token-not-early") return code;
  return Object.entries(bank.settings.extraCodes).find(([, statuses]) => statuses.includes(status))?.[0] ?? code;
}

function refuse(call: Call, route: Route | undefined, refusal: Refusal): Reply {
  const { status, path, message: text, links } = refusal;
  const code = codeOf(call, refusal);
  const reply: Reply = { status, headers: {}, refusal };
  if (status === 405 && route) {
    const others = Object.keys(route.methods).filter((method) => method !== call.incoming.method);
    reply.headers.Allow = isOffered(call, route) ? others.join(", ") : "";
  }
  if (refusal.guard.startsWith("token-") && status === 401) reply.headers["WWW-Authenticate"] = "Bearer";
  if (code === undefined) return reply;
  const isOAuth = code === code.toLowerCase();
  reply.body = isOAuth
    ? { error: code, error_description: path ? `${text} (${path})` : text }
    : { tppMessages: [{ category: "ERROR", code, path, text }], _links: links };
  return reply;
}

function addCommonHeaders(call: Call, { headers }: Reply): void {
  const requestId = call.header("X-Request-ID") ?? "";
  headers["X-Request-ID"] = UUID.test(requestId) ? requestId : randomUUID();
  if (call.operation !== "initiatePayment") return;
  for (const name of call.bank.settings.responseHeaders) headers[name] ??= randomUUID();
}

/** The conforming answer, then whatever the faults and variations make of it. */
export async function answer(call: Call, route: Route | undefined, changes: readonly Hooks[]): Promise<Reply> {
  let reply: Reply;
  try {
    reply = await handle(call, route, changes);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    reply = refuse(call, route, error);
  }
  const isApi = !route || route.service !== undefined;
  if (isApi) addCommonHeaders(call, reply);

  for (const change of changes) {
    const transform = reply.refusal ? change.afterRefusal : change.after;
    if (!transform || !(change.on ? appliesTo(change, call) : isApi)) continue;
    // The body may share objects with what the bank has stored.
    reply = { ...reply, headers: { ...reply.headers }, body: structuredClone(reply.body) };
    transform(reply, call);
  }
  return reply;
}
