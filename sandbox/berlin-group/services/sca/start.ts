import type { JsonObject } from "../../../definition.js";
import type { Reply } from "../../basics/reply.js";
import type { Call } from "../../requests/call.js";
import { Consent } from "../../state/consent.js";
import type { Resource } from "../../state/resource.js";
import type { Approach } from "../../state/settings.js";
import { identifyPsu, newAuthorisation, nextStep } from "./steps.js";
import { ensureNoEarlyToken } from "./tokens.js";

export function approachesOf({ bank }: Call, resource: Resource): readonly Approach[] {
  const offered = bank.settings.sca.approaches;
  // The customer cannot pick accounts in an embedded flow (IG 6.3.1.2).
  const picksAccounts = resource instanceof Consent && resource.terms.model === "bank-offered";
  return picksAccounts ? offered.filter((approach) => approach !== "embedded") : offered;
}

function preferredApproach(call: Call, offered: readonly Approach[]): Approach | undefined {
  const redirect = call.header("TPP-Redirect-Preferred");
  const wishes: Approach[] = [];
  if (redirect === "true") wishes.push("redirect");
  if (call.header("TPP-Decoupled-Preferred") === "true") wishes.push("decoupled");
  if (redirect === "false") wishes.push("embedded", "decoupled");
  return wishes.find((approach) => offered.includes(approach));
}

/** Remembers what the request's headers say about the authorisation to come. */
export function notePreferences(call: Call, resource: Resource): void {
  resource.approach = preferredApproach(call, approachesOf(call, resource)) ?? resource.approach;
  resource.psuId = call.header("PSU-ID") ?? resource.psuId;
  resource.redirectUri ??= call.header("TPP-Redirect-URI");
  resource.nokRedirectUri ??= call.header("TPP-Nok-Redirect-URI");
}

export const approachHeader = (approach: Approach): Reply["headers"] => ({
  "ASPSP-SCA-Approach": approach.toUpperCase(),
});

function ownLinks({ bank }: Call, { path }: Resource): JsonObject {
  return { self: bank.link(path), status: bank.link(`${path}/status`) };
}

/** The links that ask for an explicit start. */
export function startLinks(call: Call, resource: Resource): JsonObject {
  const isKnown = resource.psuId !== undefined && resource.signers.length === 1;
  const names = {
    redirect: "startAuthorisation",
    embedded: "startAuthorisationWithPsuAuthentication",
    decoupled: isKnown ? "startAuthorisation" : "startAuthorisationWithPsuIdentification",
  };
  return { [names[resource.approach]]: call.bank.link(resource.authorisationsPath()), ...ownLinks(call, resource) };
}

function startsImplicitly(call: Call, { approach, psuId, signers }: Resource): boolean {
  const { policy } = call.bank;
  const isWanted = policy.alwaysExplicitStart || call.header("TPP-Explicit-Authorisation-Preferred") === "true";
  if (isWanted || signers.length > 1) return false;
  return approach === "redirect" || (psuId !== undefined && (approach === "decoupled" || policy.embeddedImplicitStart));
}

function firstStep(call: Call, resource: Resource): JsonObject {
  if (!startsImplicitly(call, resource)) return { _links: startLinks(call, resource) };
  const authorisation = newAuthorisation(resource);
  if (resource.approach !== "redirect") identifyPsu(call, resource, authorisation, resource.psuId ?? "");
  resource.authorisations.push(authorisation);
  const step = nextStep(call, resource, authorisation);
  return { ...step, _links: { ...step._links, ...ownLinks(call, resource) } };
}

/** Stores a new resource and answers 201, having started its authorisation where nothing more is needed (IG 4.6). */
export function created(call: Call, resource: Resource, idName: string): Reply {
  ensureNoEarlyToken(call);
  resource.createdAt = call.now.getTime();
  resource.approach = approachesOf(call, resource)[0] ?? "redirect";
  notePreferences(call, resource);
  const body = { ...resource.statusBody, [idName]: resource.id, ...firstStep(call, resource) };
  call.bank.resources.set(resource.id, resource, 1 + (call.raw.length >> 10));
  call.resource = resource;
  const headers = { Location: call.bank.link(resource.path).href, ...approachHeader(resource.approach) };
  return { status: 201, headers, body };
}
