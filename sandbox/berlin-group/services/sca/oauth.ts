// The authorisation server of IG 13, which also serves the pre-step of IG 4.3.
import { createHash, randomBytes } from "node:crypto";
import { Refusal } from "../../basics/guards.js";
import { ok, type Reply } from "../../basics/reply.js";
import type { Call } from "../../requests/call.js";
import type { Kind } from "../../state/resource.js";
import type { Token } from "../../state/tokens.js";
import { DEFAULT_TPP } from "../../state/tpp.js";
import { identify } from "../security/identity.js";
import { askCustomer, awaiting, formOf, recordDecision, redirectTo, type Waiting } from "./customer.js";
import { endpointsOf } from "./oauth-endpoints.js";
import { usesOAuth } from "./steps.js";

const CODE_SECONDS = 600;
const TOKEN_SECONDS = 3600;
const PKCE_METHODS = ["S256", "plain"];
const CLIENT_ID = /^PSD[A-Z]{2}-[A-Z]{2,8}-.+$/;
// IG 13.1 names no scope for a basket, so any prefix will do for one.
const SCOPE_PREFIXES: Partial<Record<Kind, string>> = {
  payment: "PIS",
  cancellation: "PIS",
  consent: "AIS",
  "funds-consent": "PIIS",
};

const secret = (): string => randomBytes(24).toString("base64url");

function grantTypesOf({ bank }: Call): string[] {
  const direct = bank.settings.sca.oauth?.grant === "client_credentials" ? ["client_credentials"] : [];
  return ["authorization_code", "refresh_token", ...direct];
}

export function metadata(call: Call): Reply {
  const { context, settings } = call.bank;
  const endpoints = endpointsOf(settings);
  const withoutSecret = context.tls ? ["tls_client_auth"] : ["none"];
  const bySecret = settings.sca.oauth?.clientSecret && ["client_secret_basic", "client_secret_post"];
  return ok({
    issuer: context.url,
    authorization_endpoint: context.url + endpoints.authorisation,
    token_endpoint: context.url + endpoints.token,
    response_types_supported: ["code"],
    grant_types_supported: grantTypesOf(call),
    code_challenge_methods_supported: PKCE_METHODS,
    token_endpoint_auth_methods_supported: bySecret || withoutSecret,
    tls_client_certificate_bound_access_tokens: context.tls,
  });
}

/** Whether a client id is this TPP's. Without TLS nothing proves who is calling, so the declared id always is. */
function isClientOf({ bank }: Call, tppId: string, clientId: string): boolean {
  const declared = bank.settings.sca.oauth?.clientId ?? DEFAULT_TPP.id;
  return clientId === tppId || (clientId === declared && (tppId === DEFAULT_TPP.id || !bank.context.tls));
}

function scopedAuthorisation(call: Call): Waiting | undefined {
  const [, prefix = "", id = ""] = /(?:^| )([a-z]+):(\S+)/i.exec(call.query.get("scope") ?? "") ?? [];
  const waiting = awaiting(call, "redirect", id);
  const due = waiting && SCOPE_PREFIXES[waiting.resource.kind];
  return (due ?? prefix.toUpperCase()) === prefix.toUpperCase() ? waiting : undefined;
}

function checkRequest(call: Call, waiting: Waiting | undefined): void {
  const { query } = call;
  call.ensure("response-type", query.get("response_type") === "code");
  const method = query.get("code_challenge_method") ?? "plain";
  call.ensure("oauth-parameter", PKCE_METHODS.includes(method), "code_challenge_method");
  if (!usesOAuth(call)) return;
  for (const name of ["state", "code_challenge"]) call.ensure("oauth-parameter", Boolean(query.get(name)), name);
  call.ensure("scope", waiting !== undefined && isClientOf(call, waiting.resource.tppId, query.get("client_id") ?? ""));
}

export function login(call: Call): Reply {
  const { query, bank } = call;
  const [clientId, redirectUri, state] = [
    query.get("client_id") ?? "",
    query.get("redirect_uri") ?? "",
    query.get("state"),
  ];
  const waiting = usesOAuth(call) ? scopedAuthorisation(call) : undefined;
  // Until the client and its address are known to be good, an error must not redirect (RFC 6749, 4.1.2.1).
  const isClient = CLIENT_ID.test(clientId) || clientId === bank.settings.sca.oauth?.clientId;
  call.ensure("oauth-parameter", isClient, "client_id");
  call.ensure("oauth-parameter", URL.canParse(redirectUri), "redirect_uri");
  call.ensure(
    "redirect-registered",
    [bank.settings.sca.redirectUri, waiting?.resource.redirectUri].includes(redirectUri),
  );
  try {
    checkRequest(call, waiting);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return redirectTo(redirectUri, { error: error.code, error_description: error.message, state });
  }

  const resource = waiting?.resource;
  const answer = askCustomer(
    call,
    resource?.summary ?? `Sign in for ${clientId}`,
    resource?.signers ?? [bank.settings.psu],
  );
  if (answer !== "denied" && "page" in answer) return answer.page;
  if (waiting) {
    waiting.resource.needsToken = true;
    recordDecision(call, waiting.resource, waiting.authorisation, answer === "denied" ? undefined : answer.psu);
  }
  if (answer === "denied") return redirectTo(redirectUri, { error: "access_denied", state });

  const code = secret();
  bank.codes.set(code, {
    clientId,
    redirectUri,
    scope: query.get("scope") ?? "psd2",
    resourceId: resource?.id,
    challenge: query.get("code_challenge"),
    challengeMethod: query.get("code_challenge_method") ?? "plain",
    expiresAt: call.now.getTime() + CODE_SECONDS * 1000,
    used: false,
  });
  return redirectTo(redirectUri, { code, state });
}

async function authenticateClient(call: Call, form: URLSearchParams): Promise<string> {
  try {
    await identify(call);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    call.ensure("client", false);
  }
  const basic = /^Basic +(\S+)$/i.exec(call.header("Authorization") ?? "")?.[1] ?? "";
  const pair = new URLSearchParams(Buffer.from(basic, "base64").toString().replace(":", "="));
  const [clientId, clientSecret] = [...pair][0] ?? [form.get("client_id") ?? "", form.get("client_secret")];
  const due = call.bank.settings.sca.oauth?.clientSecret;
  call.ensure("client", isClientOf(call, call.tpp.id, clientId) && (due === undefined || due === clientSecret));
  return clientId;
}

function redeemCode(call: Call, form: URLSearchParams, clientId: string): Token {
  const code = call.bank.codes.get(form.get("code") ?? "");
  if (!code || code.expiresAt < call.now.getTime()) throw new Refusal("grant-known");
  if (code.clientId !== clientId && !call.skips("client")) throw new Refusal("grant-known");
  call.ensure("code-unused", !code.used);
  call.ensure("code-redirect", form.get("redirect_uri") === code.redirectUri);
  const verifier = form.get("code_verifier") ?? "";
  const proof = code.challengeMethod === "S256" ? createHash("sha256").update(verifier).digest("base64url") : verifier;
  call.ensure("pkce", code.challenge === null || proof === code.challenge);
  code.used = true;
  return code;
}

function redeemRefreshToken(call: Call, form: URLSearchParams): Token {
  const grant = call.bank.refreshTokens.get(form.get("refresh_token") ?? "");
  if (grant?.tppId !== call.tpp.id) throw new Refusal("grant-known");
  return grant;
}

export async function token(call: Call): Promise<Reply> {
  const form = formOf(call);
  const clientId = await authenticateClient(call, form);
  const type = form.get("grant_type") ?? "";
  call.ensure("oauth-parameter", type !== "", "grant_type");
  call.ensure("grant-type", grantTypesOf(call).includes(type));

  let grant: Pick<Token, "scope" | "resourceId"> = { scope: form.get("scope") ?? "psd2" };
  if (type === "refresh_token") grant = redeemRefreshToken(call, form);
  else if (type !== "client_credentials") grant = redeemCode(call, form, clientId);

  const { scope, resourceId } = grant;
  const issued = { tppId: call.tpp.id, scope, resourceId, expiresAt: call.now.getTime() + TOKEN_SECONDS * 1000 };
  const [accessToken, refreshToken] = [secret(), type === "client_credentials" ? undefined : secret()];
  call.bank.accessTokens.set(accessToken, issued);
  if (refreshToken) call.bank.refreshTokens.set(refreshToken, issued);
  return {
    status: 200,
    headers: { "Cache-Control": "no-store", Pragma: "no-cache" },
    body: {
      access_token: accessToken,
      token_type: "Bearer",
      expires_in: TOKEN_SECONDS,
      refresh_token: refreshToken,
      scope,
    },
  };
}
