import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import { expect } from "chai";
import Provider from "oidc-provider";
import { listening } from "../support/proxy.js";
import { expectClean, resultOf, runSettings } from "../support/runs.js";

const CLIENT = "PSDDE-BAFIN-100001";
const REDIRECT_URI = "https://tpp.example/callback";
const IBAN = "DE40100100103307118608";

/** An authorisation server that we did not write, whose only own part is a customer who always agrees. */
async function startProvider(onGrant) {
  const server = createServer();
  const { url, close } = await listening(server);
  const resource = `${url}/api`;
  const provider = new Provider(url, {
    clients: [
      {
        client_id: CLIENT,
        client_secret: "a-client-secret",
        token_endpoint_auth_method: "client_secret_post",
        redirect_uris: [REDIRECT_URI],
        grant_types: ["authorization_code", "refresh_token", "client_credentials"],
      },
    ],
    cookies: { keys: ["a-cookie-key"] },
    findAccount: (_, accountId) => ({ accountId, claims: () => ({ sub: accountId }) }),
    issueRefreshToken: () => true,
    expiresWithSession: () => false,
    ttl: { AccessToken: 600, ClientCredentials: 600, RefreshToken: 600, Grant: 600, Interaction: 600, Session: 600 },
    features: {
      devInteractions: { enabled: false },
      clientCredentials: { enabled: true },
      resourceIndicators: {
        defaultResource: () => resource,
        useGrantedResource: () => true,
        getResourceServerInfo: ({ oidc }) => ({
          scope: oidc.params.scope ?? (oidc.entities.AuthorizationCode ?? oidc.entities.RefreshToken).scope,
        }),
      },
    },
  });
  const handle = provider.callback();
  server.on("request", async (request, response) => {
    if (!request.url.startsWith("/interaction/")) return handle(request, response);
    const { params } = await provider.interactionDetails(request, response);
    const grant = new provider.Grant({ accountId: "customer", clientId: CLIENT });
    grant.addResourceScope(resource, params.scope);
    onGrant(params.scope);
    await provider.interactionFinished(request, response, {
      login: { accountId: "customer" },
      consent: { grantId: await grant.save() },
    });
  });
  const scopeOf = async (token) =>
    ((await provider.AccessToken.find(token)) ?? (await provider.ClientCredentials.find(token)))?.scope;
  return { url, close, scopeOf, metadata: `${url}/.well-known/openid-configuration` };
}

/** As much of a bank as the OAuth checks touch. It trusts the provider for every token. */
async function startBank(mode) {
  const consents = new Map();
  const provider = await startProvider(
    (scope) => consents.has(scope.slice(4)) && consents.set(scope.slice(4), "valid"),
  );
  const answer = async ({ method, url, headers }, body) => {
    const scope = await provider.scopeOf(headers.authorization?.slice("Bearer ".length) ?? "");
    const [, collection, id] = url.split("?")[0].split("/").slice(1);
    if (mode === "pre-step" && scope !== "psd2") return [401];
    if (collection === "accounts")
      return scope === `AIS:${headers["consent-id"]}`
        ? [200, { accounts: [{ resourceId: "1", iban: IBAN, currency: "EUR" }] }]
        : [401];
    if (method === "DELETE") return [204];
    if (method === "GET") return [200, { consentStatus: consents.get(id) }];
    if (!body.access) return [400];
    const consentId = `consent-${consents.size}`;
    consents.set(consentId, "received");
    return [201, { consentId, consentStatus: "received", _links: { scaOAuth: { href: provider.metadata } } }];
  };
  const bank = await listening(
    createServer(async (request, response) => {
      const [status, body] = await answer(request, request.method === "POST" ? await json(request) : undefined);
      response.writeHead(status, { "Content-Type": "application/json" }).end(body && JSON.stringify(body));
    }),
  );
  return { url: bank.url, provider, close: () => Promise.all([bank.close(), provider.close()]) };
}

async function runWith(oauth, only) {
  const bank = await startBank(oauth.mode);
  try {
    const metadataUrl = oauth.mode === "pre-step" ? bank.provider.metadata : undefined;
    return await runSettings({
      baseUrl: bank.url,
      origins: [bank.provider.url],
      only,
      permit: { wrongCredentials: true, replaceConsents: true },
      customer: { http: [{ url: "{{link}}" }] },
      berlinGroup: {
        services: ["accounts"],
        sca: { oauth: { clientId: CLIENT, clientSecret: "a-client-secret", metadataUrl, ...oauth } },
      },
    });
  } finally {
    await bank.close();
  }
}

describe("OAuth against oidc-provider", () => {
  // The provider warns about its in-memory storage and development keys.
  const { warn, info } = console;
  before(() => Object.assign(console, { warn: () => undefined, info: () => undefined }));
  after(() => Object.assign(console, { warn, info }));

  it("passes the integrated flow: metadata, PKCE, scopes and refresh", async () => {
    const only = ["link", "metadata", "code-flow", "token-request", "token-scope", "refresh"].map(
      (name) => `bg.oauth.${name}`,
    );
    const run = await runWith({ mode: "integrated" }, only);
    expectClean(run);
    expect(run.counts.passed).to.equal(only.length);
  });

  for (const grant of ["authorization_code", "client_credentials"]) {
    it(`passes the pre-step with the grant ${grant}`, async () => {
      const run = await runWith({ mode: "pre-step", grant, scope: "psd2" }, [
        "bg.oauth.pre-step-token",
        "bg.oauth.unknown-token",
      ]);
      expectClean(run);
      expect(resultOf(run, "bg.oauth.unknown-token").status).to.equal("passed");
    });
  }
});
