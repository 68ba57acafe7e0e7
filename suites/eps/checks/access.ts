import { randomUUID } from "node:crypto";
import { textAt } from "../../../harness/input/json.js";
import { isTaken } from "../../../harness/runner/answers.js";
import { block, fail, skip } from "../../../harness/runner/expect.js";
import { accepted, allowFor, type Proof, refused, seen, shown } from "../../../harness/runner/proof.js";
import type { Precondition } from "../../../harness/runner/requirement.js";
import { type Exchange, isSuccess } from "../../../harness/transport/exchange.js";
import { type Context, epsChapter, needs, SOURCE } from "../chapters.js";
import { Api, type Call, type Opened } from "../client/api.js";
import { asAssumed } from "../client/refusals.js";
import { setByShortcut } from "../client/shortcut.js";
import { requireSettlement, shared } from "../client/steps.js";
import { accessTokenOf, credentialsOf, tokenRequest } from "../client/tokens.js";
import type { Kind } from "../contract/templates.js";
import type { EpsSettings } from "../settings.js";

const { check } = epsChapter("Access");

const NO_ACCESS = { name: "no-access" };
const OTHER_BANK = { name: "other-bank" };

const hasClient: Precondition<EpsSettings> = ({ settings }) =>
  !credentialsOf(settings) && "The target has no eps.clientId and eps.clientSecret.";

function askForToken(context: Context, grant?: Record<string, string>, encoding?: "form" | "json"): Promise<Exchange> {
  const credentials = credentialsOf(context.settings) ?? block("The target has no client credentials.");
  return context.send(tokenRequest(context, credentials, grant, encoding));
}

function gaveToken(exchange: Exchange): Proof {
  const proof = accepted(exchange);
  return accessTokenOf(exchange) ? proof : block("The answer holds no access_token.", "eps.general.response-body");
}

async function validGrant(context: Context): Promise<Exchange> {
  const exchange = await askForToken(context);
  if (accessTokenOf(exchange)) return exchange;
  return block(`Our client gets no token (${exchange.response.status}).`, "eps.access.client-credentials");
}

/** A call that EPS takes from our client. */
interface Guarded {
  call: Call;
  creates?: Kind;
  /** Sends it with our token, and requires that it is taken. */
  confirm(): Promise<unknown>;
}

function eventList({ eps }: Context): Guarded {
  const call = eps.get("/v1/events");
  return { call, confirm: async () => shown(await eps.send(call), "eps.events.list") };
}

function guardedCalls(context: Context): Record<string, () => Promise<Guarded>> {
  const { eps, target } = context;
  const calls: Record<string, () => Promise<Guarded>> = { "list-events": () => Promise.resolve(eventList(context)) };
  if (needs()(target)) return calls;
  for (const kind of ["contract", "intention"] as const) {
    calls[`read-${kind}`] = async () => {
      const opened = await shared(context, kind, "ready");
      return { call: eps.reading(opened), confirm: () => eps.read(opened) };
    };
    calls[`create-${kind}`] = () => {
      const values = eps.values("ready");
      const call = eps.creation(kind, values);
      const confirm = async (): Promise<Opened> => eps.opened(kind, "ready", values, await eps.create(kind, call));
      return Promise.resolve({ call, creates: kind, confirm });
    };
  }
  calls["intention-shortcut"] = async () => {
    const request = await eps.open("contract", "ready");
    return {
      call: eps.shortcut(request, requireSettlement(context, request), "DIGITAL"),
      creates: "intention",
      confirm: () =>
        context.setup("eps.contracts.intention-shortcut", () => setByShortcut(context, request, "DIGITAL")),
    };
  };
  return calls;
}

/**
 * That the call fails is documented. The status that it fails with is our assumption, so any refusal counts once the
 * same call is taken with our token.
 */
async function expectShutOut(
  { report }: Context,
  guarded: Guarded,
  exchange: Exchange,
  message: string,
  assumed: number,
): Promise<Proof> {
  const actual = String(exchange.response.status);
  if (isSuccess(exchange)) fail({ message, expected: "a refusal", actual, exchange });
  await guarded.confirm();
  if (actual !== String(assumed))
    report({ message: `The refusal is not a ${assumed}`, level: "may", expected: String(assumed), actual, exchange });
  return seen(exchange);
}

export const accessChecks = [
  check({
    id: "eps.access.client-credentials",
    level: "must",
    source: SOURCE.tokens("client credentials"),
    title: "The token endpoint takes client credentials as a form and as JSON",
    notApplicable: hasClient,
    run: (context) =>
      context.each({ form: "form", json: "json" } as const, async (encoding) =>
        gaveToken(await askForToken(context, {}, encoding)),
      ),
  }),

  check({
    id: "eps.access.refresh-token",
    level: "must",
    source: SOURCE.tokens("refresh token"),
    title: "A refresh token gives an access token",
    notApplicable: hasClient,
    async run(context) {
      const { json } = (await validGrant(context)).response;
      const token = textAt(json, "/refresh_token") || skip("The client gets no refresh token.");
      return gaveToken(await askForToken(context, { grant_type: "refresh_token", refresh_token: token }));
    },
  }),

  check({
    id: "eps.access.user-grants",
    level: "must",
    source: SOURCE.tokens("trusted and password grants"),
    title: "The token endpoint offers the trusted grant, and the password grant if the target has a password",
    notApplicable: (target) => hasClient(target) || (!target.settings.username && "The target has no eps.username."),
    async run(context) {
      const { username = "", password } = context.settings;
      const grants = { trusted: { username }, ...(password && { password: { username, password } }) };
      return context.each<Record<string, string>>(grants, async (fields, name) => {
        const exchange = await askForToken(context, { grant_type: name, ...fields });
        if (isSuccess(exchange)) return gaveToken(exchange);
        if (textAt(exchange.response.json, "/error") !== "unsupported_grant_type") {
          block(`The ${name} grant is refused (${exchange.response.status}); check eps.username and eps.password.`);
        }
        // The guide describes a password grant, but the name that we send for it is OAuth's.
        const level = name === "password" ? "may" : "must";
        return fail({
          message: "The grant is not supported",
          level,
          expected: "a token",
          actual: "unsupported_grant_type",
        });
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
      await validGrant(context);
      const { status } = exchange.response;
      if (status > 403) block(`A wrong client secret gets ${status}, which does not show that it was checked.`);
      return seen(exchange);
    },
  }),

  check({
    id: "eps.access.token-required",
    level: "must",
    source: SOURCE.requests("access"),
    title: "No call succeeds without a valid token",
    run(context) {
      const { eps, each, send } = context;
      return each({ "no-token": undefined, "made-up-token": `Bearer ${randomUUID()}` }, (Authorization, name) =>
        each(guardedCalls(context), async (prepare) => {
          const guarded = await prepare();
          const call = { ...guarded.call, headers: { Authorization }, defect: { name }, manualRedirect: true };
          const exchange = await (guarded.creates ? eps.create(guarded.creates, call, send) : send(call));
          return expectShutOut(context, guarded, exchange, "A call succeeds without a valid token", 401);
        }),
      );
    },
  }),

  check({
    id: "eps.access.granted-clients-only",
    level: "must",
    source: SOURCE.requests("access"),
    implied: true,
    title: "A client that has not been granted EPS cannot use it",
    notApplicable: ({ settings }) => !settings.clientWithoutAccess && "The target has no eps.clientWithoutAccess.",
    async run(context) {
      const stranger = new Api(context, context.settings.clientWithoutAccess, "eps.clientWithoutAccess");
      const guarded = eventList(context);
      const call = { ...guarded.call, defect: NO_ACCESS };
      let exchange = await stranger.send(call);
      if (exchange.response.status === 401) {
        // A token that has lapsed is refused whoever holds it.
        allowFor(exchange);
        await stranger.renewToken();
        exchange = await stranger.send(call);
      }
      return expectShutOut(context, guarded, exchange, "A client without access to EPS can read events", 403);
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
      // A client that is refused everything shows nothing about who owns what.
      const events = await other.send({ ...other.get("/v1/events"), defect: OTHER_BANK });
      if (!isTaken(events))
        block(`The other bank cannot list its events (${events.response.status}); check eps.otherBank.`);
      return context.each({ contract: "contract", intention: "intention" } as const, async (kind) => {
        const opened = await shared(context, kind, "ready");
        const exchange = await other.send({ ...other.reading(opened), defect: OTHER_BANK });
        await context.eps.read(opened);
        return asAssumed(context, exchange, () => refused(exchange, [403, 404]));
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
      return accepted(exchange);
    },
  }),
];
