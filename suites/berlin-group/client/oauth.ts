import { createHash, randomBytes } from "node:crypto";
import { textAt } from "../../../harness/input/json.js";
import { block, fail } from "../../../harness/runner/expect.js";
import { type Exchange, isSuccess } from "../../../harness/transport/exchange.js";
import type { HttpRequest } from "../../../harness/transport/request.js";
import type { IdentityName } from "../settings.js";
import type { Bank } from "./bank.js";
import { organizationIdentifier } from "./signature.js";
import { Token } from "./token.js";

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
export async function findEndpoints(bank: Bank, link?: string): Promise<Endpoints> {
  const { metadataUrl, authorisationUrl, tokenUrl, scaOAuthLink } = bank.settings.sca.oauth ?? {};
  const start = scaOAuthLink === "authorisation" ? (link ?? authorisationUrl) : authorisationUrl;
  const declared = { authorisation: start === undefined ? undefined : bank.follow(start) };
  const address = metadataUrl ?? (scaOAuthLink === "authorisation" ? undefined : link);
  if (tokenUrl !== undefined && (declared.authorisation || address === undefined))
    return { ...declared, token: bank.follow(tokenUrl) };
  if (address === undefined) block("OAuth needs berlinGroup.sca.oauth.metadataUrl, or authorisationUrl and tokenUrl.");

  const url = bank.follow(address);
  const metadata = await bank.kit.once(`metadata ${url.href}`, () =>
    bank.kit.send({ method: "GET", url, headers: { Accept: "application/json" }, foreign: true }),
  );
  const endpoint = (pointer: string): URL | undefined => {
    const value = textAt(metadata.response.json, pointer);
    return value === undefined ? undefined : bank.follow(value);
  };
  const token =
    tokenUrl === undefined
      ? (endpoint("/mtls_endpoint_aliases/token_endpoint") ?? endpoint("/token_endpoint"))
      : bank.follow(tokenUrl);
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

async function clientId(bank: Bank, as?: IdentityName): Promise<string> {
  const tls = as && bank.settings.identities[as]?.tls;
  const fromCertificate = organizationIdentifier((await bank.keyPair(tls ?? bank.kit.target.tls))?.chain[0]);
  const declared = bank.settings.sca.oauth?.clientId;
  return (
    (tls ? fromCertificate : undefined) ??
    declared ??
    fromCertificate ??
    block("OAuth needs berlinGroup.sca.oauth.clientId, or a client certificate.")
  );
}

/** Sends the customer to the authorisation server (IG 13.1). */
export async function requestCode(
  bank: Bank,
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
  const redirectUri = changes?.redirect_uri ?? bank.settings.sca.redirectUri;
  const [state, verifier] = [randomState(), randomState()];
  const link = new URL(
    endpoints.authorisation ?? block("The server metadata names no authorization_endpoint.", "bg.oauth.metadata"),
  );
  const parameters: Record<string, string | undefined> = {
    response_type: "code",
    client_id: await clientId(bank, ask.as),
    scope,
    state,
    redirect_uri: redirectUri,
    code_challenge: createHash("sha256").update(verifier).digest("base64url"),
    code_challenge_method: "S256",
    ...changes,
  };
  for (const [name, value] of Object.entries(parameters)) if (value !== undefined) link.searchParams.set(name, value);
  const landing = await bank.customer({
    link: link.href,
    redirectUri,
    decision,
    variables: { ...variables, approach: "oauth" },
  });
  return { endpoints, scope, state, verifier, landing };
}

async function callTokenEndpoint(
  bank: Bank,
  { token: url }: Endpoints,
  form: Record<string, string | undefined>,
  { as, tls, defect }: TokenOptions = {},
): Promise<Exchange> {
  const identity = as && bank.settings.identities[as];
  const client = { client_id: await clientId(bank, as), client_secret: bank.settings.sca.oauth?.clientSecret };
  const given = Object.entries({ ...client, ...form }).filter(
    (pair): pair is [string, string] => pair[1] !== undefined,
  );
  return bank.kit.send({
    ...{ method: "POST", url, defect, foreign: true, tls: tls ?? identity?.tls },
    headers: { Accept: "application/json", "Content-Type": "application/x-www-form-urlencoded", ...identity?.headers },
    body: new URLSearchParams(given).toString(),
  });
}

/** The token request of IG 13.3. `changes` replace its parameters, and undefined leaves one out. */
export function redeemCode(
  bank: Bank,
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
    redirect_uri: bank.settings.sca.redirectUri,
    code_verifier: grant.verifier,
  };
  return callTokenEndpoint(bank, grant.endpoints, { ...form, ...changes }, options);
}

export function refresh(
  bank: Bank,
  endpoints: Endpoints,
  token: Token,
  options?: TokenOptions,
): Promise<Exchange | undefined> {
  if (token.refreshToken === undefined) return Promise.resolve(undefined);
  return callTokenEndpoint(
    bank,
    endpoints,
    { grant_type: "refresh_token", refresh_token: token.refreshToken },
    options,
  );
}

export function oauthError({ response }: Exchange): string {
  return `${response.status} ${textAt(response.json, "/error") ?? ""}`.trim();
}

export function hasToken(answer: Exchange | undefined): answer is Exchange {
  return answer !== undefined && isSuccess(answer) && Boolean(textAt(answer.response.json, "/access_token"));
}

/** The token that comes before every other call. IG 4.3 leaves this step to the bank, so no failure in it is a finding. */
export function preStepToken(bank: Bank, as?: IdentityName): Promise<Token> {
  return bank.kit.once(`pre-step token ${as ?? ""}`, async () => {
    const { accessToken, grant, scope } = bank.settings.sca.oauth ?? {};
    if (accessToken !== undefined) return new Token(accessToken);
    const endpoints = await findEndpoints(bank);
    const signIn = async (): Promise<Exchange> => {
      if (grant === "client_credentials")
        return callTokenEndpoint(bank, endpoints, { grant_type: grant, scope }, { as });
      const variables = customerVariables(bank.settings.psu, { resourceKind: "login" });
      return redeemCode(
        bank,
        await requestCode(bank, endpoints, { scope, decision: "approve", variables, as }),
        {},
        { as },
      );
    };
    const first = await signIn();
    if (!hasToken(first))
      block(`${endpoints.token.origin} gives no access token (${oauthError(first)}): check berlinGroup.sca.oauth.`);
    return new Token(first, async (token) => {
      const refreshed = await refresh(bank, endpoints, token, { as });
      return hasToken(refreshed) ? refreshed : signIn();
    });
  });
}

/** The `{{variables}}` that a customer's steps can use. Each is always defined. */
export function customerVariables(
  { id = "", password = "", otp = "" }: Bank["settings"]["psu"],
  known: Record<string, string>,
): Record<string, string> {
  return { psuId: id, password, otp, resourceId: "", authorisationId: "", ...known };
}
