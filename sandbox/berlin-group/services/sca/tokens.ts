// What the API demands of access tokens (IG 4.3 and 13.6).
import { Refusal } from "../../basics/guards.js";
import type { Call } from "../../requests/call.js";
import type { Resource } from "../../state/resource.js";
import type { Token } from "../../state/tokens.js";

function presentedToken(call: Call): Token | undefined {
  const value = /^Bearer +(\S+)$/i.exec(call.header("Authorization") ?? "")?.[1];
  call.ensure("token-present", value !== undefined);
  if (value === undefined) return undefined;
  const token = call.bank.accessTokens.get(value);
  call.ensure("token-known", token !== undefined);
  if (!token) return undefined;
  call.ensure("token-owner", (token.tppId ?? call.tpp.id) === call.tpp.id);
  call.ensure("token-current", token.expiresAt > call.now.getTime());
  return token;
}

export function ensurePreStepToken(call: Call): void {
  if (call.bank.settings.sca.oauth?.mode === "pre-step") presentedToken(call);
}

export function ensureNoEarlyToken(call: Call): void {
  const { oauth } = call.bank.settings.sca;
  if (oauth?.mode !== "integrated" || !oauth.earlyTokenStatus || call.skips("token-not-early")) return;
  if (call.header("Authorization") !== undefined) throw new Refusal("token-not-early");
}

/** Demands the token that came of this resource's own authorisation. */
export function ensureTokenFor(call: Call, resource: Resource): void {
  const token = presentedToken(call);
  call.ensure("token-scope", !token || token.resourceId === resource.id);
}

/** A resource can be looked at without its token, but not with another one. */
export function ensureTokenFits(call: Call, resource: Resource): void {
  if (resource.needsToken && call.header("Authorization") !== undefined) ensureTokenFor(call, resource);
}
