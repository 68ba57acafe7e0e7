import { randomUUID } from "node:crypto";
import { textAt } from "../../../harness/input/json.js";
import { block, expect, fail, skip } from "../../../harness/runner/expect.js";
import type { Precondition } from "../../../harness/runner/requirement.js";
import { type Exchange, isSuccess } from "../../../harness/transport/exchange.js";
import { type Context, epsChapter, needs, SOURCE } from "../chapters.js";
import { Api, type Call } from "../client/api.js";
import { shared } from "../client/steps.js";
import { accessTokenOf, credentialsOf, tokenRequest } from "../client/tokens.js";
import type { Kind } from "../contract/templates.js";
import type { EpsSettings } from "../settings.js";

const { check } = epsChapter("Access");

const NO_ACCESS = { name: "no-access" };

const hasClient: Precondition<EpsSettings> = ({ settings }) =>
  !credentialsOf(settings) && "The target has no eps.clientId and eps.clientSecret.";

function askForToken(context: Context, grant?: Record<string, string>, encoding?: "form" | "json"): Promise<Exchange> {
  const credentials = credentialsOf(context.settings) ?? skip("The target has no client credentials.");
  return context.send(tokenRequest(context, credentials, grant, encoding));
}

/** That the call fails is documented. The status that it fails with is our assumption. */
function expectShutOut({ report }: Context, exchange: Exchange, message: string, assumed: number): void {
  const actual = String(exchange.response.status);
  if (isSuccess(exchange)) fail({ message, expected: "a refusal", actual });
  if (actual !== String(assumed))
    report({ message: `The refusal is not a ${assumed}`, level: "may", expected: String(assumed), actual });
}

export const accessChecks = [
  check({
    id: "eps.access.client-credentials",
    level: "must",
    source: SOURCE.tokens("client credentials"),
    title: "The token endpoint takes client credentials as a form and as JSON",
    notApplicable: hasClient,
    run: (context) =>
      context.each({ form: "form", json: "json" } as const, async (encoding) => {
        expect(await askForToken(context, {}, encoding)).to.be.accepted();
      }),
  }),

  check({
    id: "eps.access.refresh-token",
    level: "must",
    source: SOURCE.tokens("refresh token"),
    title: "A refresh token gives a new access token",
    notApplicable: hasClient,
    async run(context) {
      const { json } = (await askForToken(context)).response;
      const token = textAt(json, "/refresh_token") || skip("The client gets no refresh token.");
      expect(await askForToken(context, { grant_type: "refresh_token", refresh_token: token })).to.be.accepted();
    },
  }),

  check({
    id: "eps.access.user-grants",
    level: "must",
    source: SOURCE.tokens("trusted and password grants"),
    title: "The token endpoint offers the grants that act for a user",
    notApplicable: (target) => hasClient(target) || (!target.settings.username && "The target has no eps.username."),
    async run(context) {
      const { username = "", password } = context.settings;
      const grants = { trusted: { username }, ...(password && { password: { username, password } }) };
      await context.each<Record<string, string>>(grants, async (fields, name) => {
        const exchange = await askForToken(context, { grant_type: name, ...fields });
        if (isSuccess(exchange)) return;
        if (textAt(exchange.response.json, "/error") !== "unsupported_grant_type") {
          block(`The ${name} grant is refused (${exchange.response.status}); check eps.username and eps.password.`);
        }
        // The guide describes a password grant, but the name that we send for it is OAuth's.
        const level = name === "password" ? "may" : "must";
        fail({ message: "The grant is not supported", level, expected: "a token", actual: "unsupported_grant_type" });
      });
    },
  }),

  check({
    id: "eps.access.wrong-secret",
    level: "must",
    source: "RFC 6749, 4.4.2",
    title: "A wrong client secret gives no token",
    notApplicable: (target) =>
      hasClient(target) || (!target.permit.wrongCredentials && "The target does not set permit.wrongCredentials."),
    async run(context) {
      const exchange = await askForToken(context, { client_secret: randomUUID() });
      if (accessTokenOf(exchange)) fail({ message: "A wrong client secret gives a token", expected: "a refusal" });
    },
  }),

  check({
    id: "eps.access.token-required",
    level: "must",
    source: SOURCE.requests("access"),
    title: "No call succeeds without a valid token",
    async run(context) {
      const { eps, each, send, target } = context;
      const calls: Record<string, () => Promise<[Call, Kind?]>> = {
        "list-events": () => Promise.resolve([eps.get("/v1/events")]),
      };
      for (const kind of needs()(target) ? [] : (["contract", "intention"] as const)) {
        calls[`read-${kind}`] = async () => [eps.reading(await shared(context, kind, "ready"))];
        calls[`create-${kind}`] = async () => {
          await shared(context, kind, "ready");
          return [eps.creation(kind, eps.values("ready")), kind];
        };
      }
      await each({ "no-token": undefined, "made-up-token": `Bearer ${randomUUID()}` }, (Authorization, name) =>
        each(calls, async (make) => {
          const [valid, creates] = await make();
          const call = { ...valid, headers: { Authorization }, defect: { name }, manualRedirect: true };
          const exchange = await (creates ? eps.create(creates, call, send) : send(call));
          expectShutOut(context, exchange, "A call succeeds without a valid token", 401);
        }),
      );
    },
  }),

  check({
    id: "eps.access.granted-clients-only",
    level: "must",
    source: SOURCE.requests("access"),
    title: "A client that has not been granted EPS cannot use it",
    notApplicable: ({ settings }) => !settings.clientWithoutAccess && "The target has no eps.clientWithoutAccess.",
    async run(context) {
      const stranger = new Api(context, context.settings.clientWithoutAccess, "eps.clientWithoutAccess");
      const exchange = await stranger.send({ ...stranger.get("/v1/events"), defect: NO_ACCESS });
      expectShutOut(context, exchange, "A client without access to EPS can read events", 403);
    },
  }),

  check({
    id: "eps.access.other-bank",
    level: "may",
    source: SOURCE.assumed,
    title: "One bank cannot read another's requests and intentions",
    notApplicable: (target) => needs()(target) || (!target.settings.otherBank && "The target has no eps.otherBank."),
    async run(context) {
      const other = new Api(context, context.settings.otherBank, "eps.otherBank");
      await context.each({ contract: "contract", intention: "intention" } as const, async (kind) => {
        const call = other.reading(await shared(context, kind, "ready"));
        expect(await other.send({ ...call, defect: { name: "other-bank" } })).to.be.refused([403, 404]);
      });
    },
  }),

  check({
    id: "eps.access.ping",
    level: "should",
    source: SOURCE.old("EPS, guide for brokers: ping"),
    title: "The service answers a ping",
    async run({ eps }) {
      const exchange = await eps.send({ ...eps.get("/v1/ping"), defect: { name: "for-brokers" } });
      if (exchange.response.status === 403) skip("Ping is described for brokers, and this client may not call it.");
      expect(exchange).to.be.accepted();
    },
  }),
];
