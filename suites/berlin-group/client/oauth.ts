import { createHash, randomBytes } from "node:crypto";
import { textAt } from "../../../harness/input/json.js";
import { block, fail } from "../../../harness/runner/expect.js";
import { type Exchange, isSuccess } from "../../../harness/transport/exchange.js";
import type { HttpRequest } from "../../../harness/transport/request.js";
import type { IdentityName } from "../settings.js";
import { organizationIdentifier } from "./signature.js";
import { Token } from "./token.js";
import type { Tpp } from "./tpp.js";

export interface Endpoints {
  authorisation?: URL;
  token: URL;
  /** The response that they came from, where the bank publishes metadata. */
  metadata?: Exchange;
}

/** What the TPP holds once the customer has been to the authorisation server. */
export interface Grant {
  endpoints: Endpoints;
  scope: string | undefined;
  state: string;
  verifier: string;
  landing: URL | undefined;
}

export type TokenOptions = Pick<HttpRequest, "tls" | "defect"> & { as?: IdentityName };

export function randomState(): string {
  return randomBytes(32).toString("base64url");
}

/** @param link The `scaOAuth` link, if the bank gave one. */
export async function findEndpoints(tpp: Tpp, link?: string): Promise<Endpoints> {
  const { metadataUrl, authorisationUrl, tokenUrl, scaOAuthLink } = tpp.settings.sca.oauth ?? {};
  const start = scaOAuthLink === "authorisation" ? (link ?? authorisationUrl) : authorisationUrl;
  const declared = { authorisation: start === undefined ? undefined : tpp.follow(start) };
  const address = metadataUrl ?? (scaOAuthLink === "authorisation" ? undefined : link);
  if (tokenUrl !== undefined && (declared.authorisation || address === undefined))
    return { ...declared, token: tpp.follow(tokenUrl) };
  if (address === undefined) block("OAuth needs berlinGroup.sca.oauth.metadataUrl, or authorisationUrl and tokenUrl.");

  const url = tpp.follow(address);
  const metadata = await tpp.kit.once(`metadata ${url.href}`, () =>
    tpp.kit.send({ method: "GET", url, headers: { Accept: "application/json" }, foreign: true }),
  );
  const endpoint = (pointer: string): URL | undefined => {
    const value = textAt(metadata.response.json, pointer);
    return value === undefined ? undefined : tpp.follow(value);
  };
  const token =
    tokenUrl === undefined
      ? (endpoint("/mtls_endpoint_aliases/token_endpoint") ?? endpoint("/token_endpoint"))
      : tpp.follow(tokenUrl);
  const authorisation = declared.authorisation ?? endpoint("/authorization_endpoint");
  if (token && isSuccess(metadata)) return { authorisation, token, metadata };
  const actual = `${metadata.response.status} ${metadata.response.mediaType}`;
  if (metadataUrl !== undefined) block(`berlinGroup.sca.oauth.metadataUrl leads to no server metadata (${actual}).`);
  fail({
    message: "The scaOAuth link leads to no server metadata",
    expected: "JSON with token_endpoint",
    actual,
    exchange: metadata,
  });
}

async function clientId(tpp: Tpp, as?: IdentityName): Promise<string> {
  const tls = as && tpp.settings.identities[as]?.tls;
  const fromCertificate = organizationIdentifier((await tpp.keyPair(tls ?? tpp.kit.target.tls))?.chain[0]);
  const declared = tpp.settings.sca.oauth?.clientId;
  return (
    (tls ? fromCertificate : undefined) ??
    declared ??
    fromCertificate ??
    block("OAuth needs berlinGroup.sca.oauth.clientId, or a client certificate.")
  );
}

/** Sends the customer to the authorisation server (IG 13.1). */
export async function requestCode(
  tpp: Tpp,
  endpoints: Endpoints,
  ask: {
    scope: string | undefined;
    decision: "approve" | "deny";
    variables: Record<string, string>;
    as?: IdentityName;
    changes?: Record<string, string | undefined>;
  },
): Promise<Grant> {
  const { scope, decision, variables, changes } = ask;
  const redirectUri = changes?.redirect_uri ?? tpp.settings.sca.redirectUri;
  const [state, verifier] = [randomState(), randomState()];
  const link = new URL(
    endpoints.authorisation ?? block("The server metadata names no authorization_endpoint.", "bg.oauth.metadata"),
  );
  const parameters: Record<string, string | undefined> = {
    response_type: "code",
    client_id: await clientId(tpp, ask.as),
    scope,
    state,
    redirect_uri: redirectUri,
    code_challenge: createHash("sha256").update(verifier).digest("base64url"),
    code_challenge_method: "S256",
    ...changes,
  };
  for (const [name, value] of Object.entries(parameters)) if (value !== undefined) link.searchParams.set(name, value);
  const landing = await tpp.customer({
    link: link.href,
    redirectUri,
    decision,
    variables: { ...variables, approach: "oauth" },
  });
  return { endpoints, scope, state, verifier, landing };
}

async function callTokenEndpoint(
  tpp: Tpp,
  { token: url }: Endpoints,
  form: Record<string, string | undefined>,
  { as, tls, defect }: TokenOptions = {},
): Promise<Exchange> {
  const identity = as && tpp.settings.identities[as];
  const client = { client_id: await clientId(tpp, as), client_secret: tpp.settings.sca.oauth?.clientSecret };
  const given = Object.entries({ ...client, ...form }).filter(
    (pair): pair is [string, string] => pair[1] !== undefined,
  );
  return tpp.kit.send({
    method: "POST",
    url,
    defect,
    foreign: true,
    tls: tls ?? identity?.tls,
    headers: { Accept: "application/json", "Content-Type": "application/x-www-form-urlencoded", ...identity?.headers },
    body: new URLSearchParams(given).toString(),
  });
}

/** The token request of IG 13.3. `changes` replace its parameters, and undefined leaves one out. */
export function redeemCode(
  tpp: Tpp,
  grant: Grant,
  changes: Record<string, string | undefined> = {},
  options?: TokenOptions,
): Promise<Exchange> {
  const error = grant.landing?.searchParams.get("error");
  const code =
    grant.landing?.searchParams.get("code") ??
    block(
      `The customer came back from the authorisation server with no code${error ? `, but the error ${error}` : ""}. Check customer.`,
    );
  const form = {
    grant_type: "authorization_code",
    code,
    redirect_uri: tpp.settings.sca.redirectUri,
    code_verifier: grant.verifier,
  };
  return callTokenEndpoint(tpp, grant.endpoints, { ...form, ...changes }, options);
}

export function refresh(
  tpp: Tpp,
  endpoints: Endpoints,
  token: Token,
  options?: TokenOptions,
): Promise<Exchange | undefined> {
  if (token.refreshToken === undefined) return Promise.resolve(undefined);
  return callTokenEndpoint(tpp, endpoints, { grant_type: "refresh_token", refresh_token: token.refreshToken }, options);
}

export function oauthError({ response }: Exchange): string {
  return `${response.status} ${textAt(response.json, "/error") ?? ""}`.trim();
}

export function hasToken(answer: Exchange | undefined): answer is Exchange {
  return answer !== undefined && isSuccess(answer) && Boolean(textAt(answer.response.json, "/access_token"));
}

/** The token that comes before every other call. IG 4.3 leaves this step to the bank, so no failure in it is a finding. */
export function preStepToken(tpp: Tpp, as?: IdentityName): Promise<Token> {
  return tpp.kit.once(`pre-step token ${as ?? ""}`, async () => {
    const { accessToken, grant, scope } = tpp.settings.sca.oauth ?? {};
    if (accessToken !== undefined) return new Token(accessToken);
    const endpoints = await findEndpoints(tpp);
    const signIn = async (): Promise<Exchange> => {
      if (grant === "client_credentials")
        return callTokenEndpoint(tpp, endpoints, { grant_type: grant, scope }, { as });
      const variables = customerVariables(tpp.settings.psu, { resourceKind: "login" });
      return redeemCode(
        tpp,
        await requestCode(tpp, endpoints, { scope, decision: "approve", variables, as }),
        {},
        { as },
      );
    };
    const first = await signIn();
    if (!hasToken(first))
      block(`${endpoints.token.origin} gives no access token (${oauthError(first)}): check berlinGroup.sca.oauth.`);
    return new Token(first, async (token) => {
      const refreshed = await refresh(tpp, endpoints, token, { as });
      return hasToken(refreshed) ? refreshed : signIn();
    });
  });
}

/** The `{{variables}}` that a customer's steps can use. Each is always defined. */
export function customerVariables(
  { id = "", password = "", otp = "" }: Tpp["settings"]["psu"],
  known: Record<string, string>,
): Record<string, string> {
  return { psuId: id, password, otp, resourceId: "", authorisationId: "", ...known };
}
