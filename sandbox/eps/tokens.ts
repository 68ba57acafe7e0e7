import { randomUUID } from "node:crypto";
import type { JsonObject } from "../definition.js";
import { isObject } from "../merge.js";
import { type App, json, Refusal } from "./http.js";
import type { World } from "./world.js";

const CALLS_BEFORE_REVOCATION = 40;

/** The token endpoint, and the guard in front of EPS. */
export function serveTokens(app: App, { has, settings, now }: World): void {
  const clients = [settings, settings.otherBank, settings.clientWithoutAccess];
  const tokens = new Map<string, { clientId: string; expires: number }>();
  const refreshTokens = new Map<unknown, string>();
  const lifetime = has("short-lived-tokens") ? 2 : 3600;
  let calls = 0;

  function refusalOf(grant: JsonObject, clientId: string): string | undefined {
    const isUser = grant.username === settings.username;
    const isGranted = new Map<unknown, boolean>([
      ["client_credentials", true],
      ["refresh_token", refreshTokens.get(grant.refresh_token) === clientId],
      ["password", isUser && grant.password === settings.password],
    ]);
    if (!has("trusted-grant-missing")) isGranted.set("trusted", isUser);
    if (!isGranted.has(grant.grant_type)) return "unsupported_grant_type";
    return isGranted.get(grant.grant_type) ? undefined : "invalid_grant";
  }

  app.post("/authentication/v2/token", async ({ req }) => {
    const isJson = req.header("Content-Type")?.includes("json") && !has("token-form-only");
    const grant: unknown = await (isJson ? req.json() : req.parseBody()).catch(() => undefined);
    if (!isObject(grant)) return json(has, 400, { error: "invalid_request" });
    const client = clients.find(({ clientId }) => clientId === grant.client_id);
    if (!client || (client.clientSecret !== grant.client_secret && !has("secret-unchecked"))) {
      return json(has, 401, { error: "invalid_client" });
    }
    const error = refusalOf(grant, client.clientId);
    if (error) return json(has, 400, { error });

    const [access, refresh] = [randomUUID(), randomUUID()];
    tokens.set(access, { clientId: client.clientId, expires: now().getTime() + lifetime * 1000 });
    if (!has("refresh-token-forgotten")) refreshTokens.set(refresh, client.clientId);
    return json(has, 200, {
      access_token: access,
      token_type: has("token-type-missing") ? undefined : "Bearer",
      expires_in: lifetime,
      refresh_token: refresh,
      scope: client === settings.clientWithoutAccess ? [] : ["eps"],
    });
  });

  app.use("/eps/*", (context, next) => {
    if ((calls += 1) === CALLS_BEFORE_REVOCATION && has("tokens-revoked")) tokens.clear();
    const bearer = /^Bearer (.+)/i.exec(context.req.header("Authorization") ?? "")?.[1];
    const token = tokens.get(bearer ?? "");
    const isWavedThrough =
      (bearer !== undefined && has("token-unverified")) ||
      (context.req.path.endsWith("/events") && has("events-unguarded"));
    if (!isWavedThrough && !(token && now().getTime() < token.expires))
      throw new Refusal(401, "A valid token is needed");
    if (token?.clientId === settings.clientWithoutAccess.clientId && !has("access-unchecked")) {
      throw new Refusal(403, "The client has no access to EPS");
    }
    context.set("bank", token?.clientId ?? settings.clientId);
    return next();
  });
}
