import { CallRefused } from "../../../harness/customer/http-calls.js";
import { textAt, valueAt } from "../../../harness/input/json.js";
import { block, fail, skip } from "../../../harness/runner/expect.js";
import { accepted, type Proof, seen, seenOutsideHttp } from "../../../harness/runner/proof.js";
import { type Exchange, isSuccess } from "../../../harness/transport/exchange.js";
import { allOf, type Context, declares, inChapter, offers, permits } from "../chapters.js";
import { expectDenied } from "../client/access.js";
import type { Bank, CallOptions } from "../client/bank.js";
import { consentToAuthorise, newAccess, readData, RECURRING_CONSENT } from "../client/consents.js";
import { submit } from "../client/creation.js";
import { Flow } from "../client/flow.js";
import { findEndpoints, type Grant, hasToken, oauthError, randomState, redeemCode, refresh } from "../client/oauth.js";
import { expectRefusal, orTlsRefusal, type Refusal } from "../client/refusal.js";
import { authorise } from "../client/sca.js";
import { Token } from "../client/token.js";
import { linksAt } from "../contract/links.js";
import { flowAt } from "./sca-subjects.js";
import { eachSubject, firstSubject } from "./subjects.js";

const preStep = inChapter(
  "OAuth",
  declares("sca.oauth.mode: pre-step", ({ sca }) => sca.oauth?.mode === "pre-step"),
);
const { check } = inChapter(
  "OAuth",
  declares("sca.oauth.mode: integrated", ({ sca }) => sca.oauth?.mode === "integrated"),
);

/** Which code a bank uses is judged by the rule on message codes. */
const NO_ENTRY: Refusal = { statuses: [401] };

async function newGrant(bank: Bank): Promise<{ flow: Flow; grant: Grant }> {
  const flow = await flowAt(bank, "redirect", "oauth");
  return { flow, grant: await bank.kit.setup("bg.oauth.metadata", () => flow.visitOAuth()) };
}

/** One good code flow, for the checks that look at its parts, and as the twin of the faulty ones. */
function goodGrant(bank: Bank): Promise<{ flow: Flow; grant: Grant; answer: Exchange }> {
  return bank.kit.once("good grant", async () => {
    const { flow, grant } = await newGrant(bank);
    const answer = await redeemCode(bank, grant);
    if (!hasToken(answer))
      block(`The token endpoint gives no token for a valid code (${oauthError(answer)}).`, "bg.sca.authorise");
    flow.resource.token = new Token(answer);
    return { flow, grant, answer };
  });
}

function expectNoToken(answer: Exchange): Proof {
  return expectRefusal(answer, { statuses: [400, 401], ifRefusedOtherwise: "should" });
}

async function expectRedemptionRefused(
  bank: Bank,
  name: string,
  changes: Record<string, string | undefined>,
): Promise<Proof> {
  await goodGrant(bank);
  const { grant } = await newGrant(bank);
  return expectNoToken(await redeemCode(bank, grant, changes, { defect: { name } }));
}

function expectCreationRefused(context: Context, options: CallOptions, refusal: Refusal): Promise<Proof> {
  return eachSubject(context, async ({ send }) => expectRefusal(await send({ ...options, provokes: 401 }), refusal));
}

export const oauthChecks = [
  preStep.check({
    id: "bg.oauth.pre-step-token",
    level: "must",
    source: "IG 4.3, 4.12, 14.11.1",
    implied: true,
    title: "With an OAuth pre-step, a call without a token gives 401",
    run: (context) => expectCreationRefused(context, { token: "none", defect: { name: "no token" } }, NO_ENTRY),
  }),

  preStep.check({
    id: "bg.oauth.unknown-token",
    level: "must",
    source: "IG 4.3, 14.11.1",
    title: "With an OAuth pre-step, a token that the bank did not issue gives 401",
    notApplicable: permits("wrongCredentials"),
    run: (context) =>
      expectCreationRefused(context, { token: new Token(randomState()), defect: { name: "unknown token" } }, NO_ENTRY),
  }),

  check({
    id: "bg.oauth.early-token",
    level: "must",
    source: "The bank's documentation, as the target declares it",
    title: "A token sent before SCA is refused with the status that the bank documents",
    notApplicable: allOf(
      declares("sca.oauth.earlyTokenStatus", ({ sca }) => sca.oauth?.earlyTokenStatus),
      ({ environment }) => environment === "production" && "No made-up token is sent to production.",
    ),
    run: (context) =>
      expectCreationRefused(
        context,
        { token: new Token(randomState()), defect: { name: "token before SCA" } },
        { statuses: [context.settings.sca.oauth?.earlyTokenStatus ?? 403] },
      ),
  }),

  check({
    id: "bg.oauth.link",
    level: "should",
    source: "IG 5.3.1, 6.3.1.1, 14.6",
    title: "With integrated OAuth, a new resource or its authorisation has a scaOAuth link",
    async run({ bank }) {
      const { creation } = await firstSubject(bank);
      const { exchange, resource } = await submit(bank, { ...creation, approach: "redirect", explicit: false });
      const start = linksAt(exchange.response.json).startAuthorisation;
      const answer = resource && start !== undefined ? await new Flow(bank, resource).send("start") : exchange;
      const links = Object.keys(linksAt(answer.response.json));
      if (!isSuccess(answer)) block("The authorisation could not be started.", "bg.sca.authorise");
      if (!links.includes("scaOAuth"))
        fail({ message: "There is no scaOAuth link", pointer: "/_links/scaOAuth", actual: links.join(", ") });
      return seen(answer);
    },
  }),

  check({
    id: "bg.oauth.metadata",
    level: "must",
    source: "IG 13, 14.6; RFC 8414",
    title: "The bank publishes the metadata of its authorisation server",
    notApplicable: ({ settings: { sca } }) =>
      sca.oauth?.scaOAuthLink === "authorisation" &&
      !sca.oauth.metadataUrl &&
      "The target declares that scaOAuth leads to the authorisation endpoint.",
    async run({ bank, report }) {
      const flow = await flowAt(bank, "redirect", "oauth");
      const { metadata = skip("The target declares both endpoints.") } = await findEndpoints(
        bank,
        linksAt(flow.last.response.json).scaOAuth,
      );
      for (const name of ["issuer", "authorization_endpoint", "token_endpoint", "response_types_supported"]) {
        if (valueAt(metadata.response.json, `/${name}`) === undefined)
          report({ message: `${name} is missing`, pointer: `/${name}`, exchange: metadata });
      }
      return seen(metadata);
    },
  }),

  check({
    id: "bg.oauth.code-flow",
    level: "must",
    source: "IG 13.2, 13.4",
    title: "The code comes back with the same state, and buys a Bearer token that states its scope",
    async run({ bank, report }) {
      const { grant, answer } = await goodGrant(bank);
      const state = grant.landing?.searchParams.get("state");
      if (state !== grant.state)
        report({ message: "The customer comes back without the TPP's state", kind: "state", actual: state ?? "none" });
      const [type, scope] = ["/token_type", "/scope"].map((pointer) => textAt(answer.response.json, pointer));
      // RFC 6749 makes the type case-insensitive.
      if (type?.toLowerCase() !== "bearer")
        report({
          message: "token_type is not Bearer",
          pointer: "/token_type",
          expected: "Bearer",
          actual: type,
          exchange: answer,
        });
      if (scope === undefined)
        report({ message: "scope is missing", pointer: "/scope", expected: grant.scope, exchange: answer });
      return seen(answer);
    },
  }),

  check({
    id: "bg.oauth.authorisation-request",
    level: "should",
    source: "IG 13.1; RFC 6749, 3.1.2",
    title: "No code is issued without a PKCE challenge, or to a redirect_uri that is not the TPP's",
    // A browser would wait on the error page, and a person would be puzzled by it.
    notApplicable: allOf(
      permits("wrongCredentials"),
      ({ customer }) => !customer?.http && "This needs a customer played by HTTP calls.",
    ),
    async run({ bank, each }) {
      await goodGrant(bank);
      const changes = {
        "no challenge": { code_challenge: undefined, code_challenge_method: undefined },
        "foreign redirect_uri": { redirect_uri: "https://other-party.example/callback" },
      };
      return each<Record<string, string | undefined>>(changes, async (change) => {
        const flow = await flowAt(bank, "redirect", "oauth");
        const grant = await flow.visitOAuth(change).catch((error: unknown) => {
          // A server error on the bank's pages is no refusal.
          if (!(error instanceof CallRefused) || error.status >= 500) throw error;
        });
        if (grant?.landing?.searchParams.has("code")) fail({ message: "A faulty authorisation request gets a code" });
        return seenOutsideHttp();
      });
    },
  }),

  check({
    id: "bg.oauth.token-request",
    level: "must",
    source: "IG 13.3; RFC 6749, RFC 7636",
    title: "A code buys no token with a wrong or missing PKCE verifier, with another redirect_uri, or twice",
    notApplicable: permits("wrongCredentials"),
    async run({ bank, each, settings }) {
      const changes = {
        "wrong verifier": { code_verifier: randomState() },
        "no verifier": { code_verifier: undefined },
        "other redirect_uri": { redirect_uri: `${settings.sca.redirectUri}/other` },
      };
      await each<Record<string, string | undefined>>(changes, (change, name) =>
        expectRedemptionRefused(bank, name, change),
      );
      return each({ "code used twice": bank }, async (_, name) => {
        // Its own grant, since a server may revoke the first token when it sees the code again.
        const { grant } = await newGrant(bank);
        if (!hasToken(await redeemCode(bank, grant)))
          block("The token endpoint gives no token for a valid code.", "bg.sca.authorise");
        return expectNoToken(await redeemCode(bank, grant, {}, { defect: { name } }));
      });
    },
  }),

  check({
    id: "bg.oauth.mutual-tls",
    level: "must",
    source: "IG 13.3",
    implied: true,
    title: "The token endpoint gives no token to a caller without the TPP's certificate",
    notApplicable: allOf(
      permits("wrongCredentials"),
      ({ tls }) => !tls.cert && !tls.pkcs12 && "The target has no client certificate.",
    ),
    async run({ bank }) {
      await goodGrant(bank);
      const { grant } = await newGrant(bank);
      const answer = await orTlsRefusal(
        redeemCode(bank, grant, { client_secret: undefined }, { tls: "none", defect: { name: "no certificate" } }),
      );
      return answer ? expectRefusal(answer, { statuses: [400, 401, 403] }) : seenOutsideHttp();
    },
  }),

  check({
    id: "bg.oauth.token-scope",
    level: "must",
    source: "IG 13.4, 13.6, 14.11.1",
    title: "Account data needs the token of its own consent",
    notApplicable: allOf(offers("accounts"), permits("wrongCredentials")),
    async run({ bank, each }) {
      const [own, other] = await Promise.all([
        newAccess(bank, {}, { approach: "redirect" }),
        newAccess(bank, {}, { approach: "redirect" }),
      ]);
      const tokens = {
        "no token": undefined,
        "unknown token": new Token(randomState()),
        "another consent's token": new Token(other.token?.value ?? ""),
      };
      const twin = (): Promise<Proof> =>
        bank.kit.setup("bg.accounts.list", () =>
          bank.kit.once(`list with ${other.id}`, async () => accepted(await readData(bank, other, "/accounts"))),
        );
      const refusal = { statuses: [401], ifRefusedOtherwise: "should" } as const;
      return each(tokens, (token, name) =>
        expectDenied(bank, { id: own.id, token }, "/accounts", name, { refusal, twin }),
      );
    },
  }),

  check({
    id: "bg.oauth.refresh",
    level: "must",
    source: "IG 13.4, 13.5",
    title: "A refresh token, where the bank issues one, buys a new access token that works",
    notApplicable: allOf(offers("accounts"), permits("replaceConsents")),
    disturbs: RECURRING_CONSENT,
    async run({ bank, setup }) {
      const consent = await consentToAuthorise(bank, { recurringIndicator: true }, { approach: "redirect" });
      const { flow } = await setup("bg.sca.authorise", () => authorise(bank, consent));
      const { token } = consent;
      const answer = token && flow.visit?.grant && (await refresh(bank, flow.visit.grant.endpoints, token));
      if (!token || !answer) skip("The bank issues no refresh token.");
      if (!token.take(answer))
        fail({
          message: "A refresh token buys no access token",
          expected: "200 with access_token",
          actual: oauthError(answer),
        });
      return accepted(await readData(bank, consent, "/accounts", { provokes: 401 }));
    },
  }),
];
