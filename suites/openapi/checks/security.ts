import type { Contract } from "../../../harness/contract/types.js";
import { block } from "../../../harness/runner/expect.js";
import type { Proof } from "../../../harness/runner/proof.js";
import type { HttpRequest } from "../../../harness/transport/request.js";
import { type Context, eachOperation, openapiChapter } from "../chapters.js";
import type { Blueprint } from "../client/blueprint.js";
import { type Credential, credentialFor, needsCredentials, schemesOverHttp } from "../client/credentials.js";
import { expectRefusals, type Probe } from "./probe.js";

const { check } = openapiChapter("Security");

const SOURCE = "OpenAPI 3.0.3, Security Requirement Object";

/** As `user:password` it names a user who does not exist, so no account can be locked by it. */
const MADE_UP = "made-up-by-psd2-conformance";

/** Being sent to a login page is a refusal. */
const unfollowed = (request: HttpRequest): HttpRequest => ({ ...request, manualRedirect: true });

const samePlace = (a: Credential, b: Credential): boolean =>
  a.in === b.in && a.name.toLowerCase() === b.name.toLowerCase();

/** A request with these credentials alone. */
function probeWith(name: string, credentials: Credential[], alternatives: Credential[][]): Probe {
  const withdrawn = alternatives.flat().map((credential) => ({ ...credential, value: undefined }));
  return { name, credentials: [...withdrawn, ...credentials], alter: unfollowed };
}

const namesOf = (credentials: Credential[]): string => credentials.map(({ scheme }) => scheme).join(" and ");

/** One probe for each credential in use, with that one spoilt and no other alternative left to fall back on. */
function probesOf(
  alternatives: Credential[][],
  defect: string,
  spoil: (credential: Credential) => Credential,
): Probe[] {
  const [used = [], ...others] = alternatives;
  const needed = used
    .filter((credential, at) => used.findIndex((other) => samePlace(credential, other)) === at)
    .filter(
      (spoilt) =>
        !others.some((other) =>
          other.every((one) => !samePlace(one, spoilt) && used.some((kept) => samePlace(one, kept))),
        ),
    );
  // Where each can stand in for another, only the loss of all must be refused.
  if (needed.length === 0) return [probeWith(`${namesOf(used)} ${defect}`, used.map(spoil), alternatives)];
  return needed.map((spoilt) => {
    const kept = used.filter((credential) => !samePlace(credential, spoilt));
    return probeWith(`${spoilt.scheme} ${defect}`, [...kept, spoil(spoilt)], alternatives);
  });
}

function madeUp(contract: Contract, scheme: string): Credential {
  const isBasic = contract.securitySchemes[scheme]?.scheme === "basic";
  return credentialFor(contract, scheme, isBasic ? `${MADE_UP}:${MADE_UP}` : MADE_UP);
}

/** A server verifies each way in by itself, so those that the run does not use are tried too, wholly made up. */
function otherWaysIn(contract: Contract, { operation }: Blueprint, alternatives: Credential[][]): Probe[] {
  const tried = (alternatives[0] ?? []).map(({ scheme }) => madeUp(contract, scheme));
  const isTried = (one: Credential): boolean =>
    tried.some((other) => samePlace(one, other) && one.value === other.value);
  return operation.security
    .map((alternative) => schemesOverHttp(contract, alternative).map((scheme) => madeUp(contract, scheme)))
    .filter((credentials) => !credentials.every(isTried))
    .map((credentials) => probeWith(`${namesOf(credentials)} made up`, credentials, alternatives));
}

function eachSecured(
  context: Context,
  test: (blueprint: Blueprint, alternatives: Credential[][]) => Promise<Proof>,
): Promise<Proof> {
  const { securitySchemes } = context.api.standard.strict;
  const byCertificate = (alternative: object): boolean =>
    Object.keys(alternative).every((name) => securitySchemes[name]?.type === "mutualTLS");
  return eachOperation(
    context,
    ({ operation }) => needsCredentials(operation) && !operation.security.some(byCertificate),
    (blueprint) => test(blueprint, context.api.caller.alternatives(blueprint)),
  );
}

export const securityChecks = [
  check({
    id: "openapi.security.credentials-required",
    level: "must",
    source: SOURCE,
    implied: true,
    title: "A request without one of the declared credentials is refused",
    run: (context) =>
      eachSecured(context, async (blueprint, alternatives) => {
        const twin = await context.api.twin(blueprint);
        // With no credentials to give, the twin itself was a request without them.
        const probes =
          alternatives.length === 0
            ? [{ name: "no credentials", alter: unfollowed }]
            : probesOf(alternatives, "missing", (credential) => ({ ...credential, value: undefined }));
        return expectRefusals(context, blueprint, twin, probes);
      }),
  }),

  check({
    id: "openapi.security.credentials-verified",
    level: "must",
    source: SOURCE,
    implied: true,
    title: "A request with a made-up token or key is refused",
    run: (context) =>
      eachSecured(context, async (blueprint, alternatives) => {
        const { api } = context;
        const twin = await api.twin(blueprint);
        if (alternatives.length === 0)
          block("There is no valid twin without credentials; give them in openapi.credentials.");
        const { strict } = api.standard;
        const probes = probesOf(alternatives, "made up", ({ scheme }) => madeUp(strict, scheme));
        return expectRefusals(context, blueprint, twin, [...probes, ...otherWaysIn(strict, blueprint, alternatives)]);
      }),
  }),
];
