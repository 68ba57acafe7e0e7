import { block, fail, skip } from "../../../harness/runner/expect.js";
import type { Level } from "../../../harness/runner/outcome.js";
import { seen, shown } from "../../../harness/runner/proof.js";
import type { Outgoing } from "../../../harness/transport/connection.js";
import { type Exchange, isSuccess, outcomeOf } from "../../../harness/transport/exchange.js";
import { type Context, obcChapter } from "../chapters.js";
import { type CallOptions, INTERNAL_FAULT, requestInfo } from "../client/api.js";
import { authorizationHeader, type Occasion, occasionAt, type Signer } from "../client/oauth1.js";
import { SOURCES } from "../standard.js";

const { check } = obcChapter("Authentication", ({ settings }) => !settings.oauth1 && "obc.oauth1 is not set.");

const PLATFORM = "Mastercard Developers, using OAuth 1.0a to access Mastercard APIs";
const DAY_IN_SECONDS = 86_400;

/** The header to send in place of the right one. `used` is the nonce and time of a request that was accepted. */
type Spoil = (request: Outgoing, signer: Signer, fresh: Occasion, used: Occasion) => string | undefined;

const DEFECTS: [name: string, level: Level, title: string, spoil: Spoil][] = [
  ["unsigned", "must", "A request without a signature is refused", () => undefined],
  [
    "wrong-signature",
    "must",
    "A request whose signature was made for another address is refused",
    (request, signer, fresh) =>
      authorizationHeader({ ...request, url: new URL("elsewhere", request.url) }, signer, fresh),
  ],
  [
    "changed-body",
    "must",
    "A request whose body was changed after signing is refused",
    (request, signer, fresh) => authorizationHeader({ ...request, body: JSON.stringify(requestInfo()) }, signer, fresh),
  ],
  [
    "stale-timestamp",
    "may",
    "A request that was signed a day ago is refused",
    (request, signer, { nonce, timestamp }) =>
      authorizationHeader(request, signer, { nonce, timestamp: timestamp - DAY_IN_SECONDS }),
  ],
  [
    "reused-nonce",
    "may",
    "A nonce that was used before is refused",
    (request, signer, _, used) => authorizationHeader(request, signer, used),
  ],
];

function listSignedWith(
  { api }: Context,
  header: (request: Outgoing) => string | undefined,
  options?: CallOptions,
): Promise<Exchange> {
  const sign = (request: Outgoing): void => {
    const value = header(request);
    if (value !== undefined) request.headers.Authorization = value;
  };
  return api.call("listBanks", requestInfo(), { ...options, sign });
}

/** Statuses and reason codes for these are not published, so any refusal will do. */
export const authenticationChecks = DEFECTS.map(([name, level, title, spoil]) =>
  check({
    id: `obc.authentication.${name}`,
    level,
    source: level === "must" ? PLATFORM : SOURCES.assumed,
    implied: level === "must" || undefined,
    title,
    async run(context) {
      const { api, now, once, outcomes } = context;
      const signer = api.signer ?? skip("obc.oauth1 is not set.");
      const twin = async (): Promise<Occasion> => {
        let used = occasionAt(now());
        const answer = await listSignedWith(context, (request) =>
          authorizationHeader(request, signer, (used = occasionAt(now()))),
        );
        await outcomes.twinAccepted(answer, "obc.banks.list");
        return used;
      };
      const used = await once("signed request", twin);
      const options = { defect: { name }, mayBeUnauthorised: true };
      const answer = await listSignedWith(
        context,
        (request) => spoil(request, signer, occasionAt(now()), used),
        options,
      );
      if (isSuccess(answer)) {
        const message = "A request that is not properly signed is accepted";
        fail({ message, expected: "a refusal", actual: outcomeOf(answer) });
      }
      if (answer.response.status >= 500) (level === "may" ? skip : block)(INTERNAL_FAULT);
      // No refusal here names its cause, so a request that is signed properly must still get through.
      shown(await api.call("listBanks", requestInfo()));
      return seen(answer);
    },
  }),
);
