import { randomUUID } from "node:crypto";
import type { JsonObject } from "../../../definition.js";
import type { Call } from "../../requests/call.js";
import type { Bank } from "../../state/bank.js";
import type { Authorisation, Resource } from "../../state/resource.js";
import type { Psu } from "../../state/settings.js";
import { takeEffect } from "../lifecycle.js";
import { endpointsOf } from "./oauth-endpoints.js";

const METHODS = [
  { authenticationType: "SMS_OTP", authenticationMethodId: "sms", name: "Text message to +49 *** 4711" },
  { authenticationType: "CHIP_OTP", authenticationMethodId: "card-reader", name: "Card reader" },
  { authenticationType: "PUSH_OTP", authenticationMethodId: "app", name: "Confirm in the banking app" },
];

export const DECOUPLED_METHOD = "app";

export function methodsOf(bank: Bank): typeof METHODS {
  if (bank.policy.oneScaMethod) return METHODS.slice(0, 1);
  const hasApp = bank.settings.sca.approaches.includes("decoupled");
  return METHODS.filter((method) => hasApp || method.authenticationMethodId !== DECOUPLED_METHOD);
}

export const isFinal = ({ status }: Authorisation): boolean => ["finalised", "failed", "exempted"].includes(status);

export function usesOAuth({ bank }: Call): boolean {
  return bank.settings.sca.oauth?.mode === "integrated";
}

export function newAuthorisation({ approach }: Resource): Authorisation {
  return { id: randomUUID(), approach, status: "received", wrongOtps: 0 };
}

/** Takes the customer as known by their id; a decoupled authorisation needs no more than that to start. */
export function identifyPsu(call: Call, resource: Resource, authorisation: Authorisation, psuId: string): void {
  const psu = resource.signers.find(({ id }) => id === psuId);
  call.ensure("psu-known", psu !== undefined);
  authorisation.psu = psu ?? resource.signers[0];
  authorisation.status = authorisation.approach === "decoupled" ? "started" : "psuIdentified";
}

/** Ends an authorisation well. The resource takes effect with the last signature that it needs. */
export function finalise(call: Call, resource: Resource, authorisation: Authorisation, psu: Psu | undefined): void {
  const { policy } = call.bank;
  authorisation.status = policy.exempts(resource) ? "exempted" : "finalised";
  call.authorisation = authorisation;
  const signer = psu?.id ?? "";
  if (policy.countsSignerTwice || !resource.signedBy.includes(signer)) resource.signedBy.push(signer);
  if (resource.signedBy.length >= policy.signaturesNeeded(resource.signers.length)) takeEffect(call, resource);
  else resource.status = resource.words.partial;
}

function redirectLinks(call: Call, resource: Resource, { id }: Authorisation): JsonObject {
  const { context, settings } = call.bank;
  if (!usesOAuth(call)) return { scaRedirect: { href: `${context.url}/login/${resource.id}/${id}` } };
  const endpoints = endpointsOf(settings);
  const path = settings.sca.oauth?.scaOAuthLink === "authorisation" ? endpoints.authorisation : endpoints.metadata;
  return { scaOAuth: { href: context.url + path } };
}

/** What the TPP or the customer must do next, as members of a response (IG 7.1 to 7.3). */
export function nextStep(
  call: Call,
  resource: Resource,
  authorisation: Authorisation,
): JsonObject & { _links: JsonObject } {
  const here = call.bank.link(`${resource.authorisationsPath()}/${authorisation.id}`);
  const step = (links: JsonObject, members?: JsonObject): JsonObject & { _links: JsonObject } => ({
    ...members,
    _links: { ...links, scaStatus: here },
  });

  if (isFinal(authorisation)) return step({ status: call.bank.link(`${resource.path}/status`) });
  if (authorisation.approach === "redirect") {
    const confirmation = call.bank.policy.confirmationCall ? { confirmation: here } : {};
    return step({ ...redirectLinks(call, resource, authorisation), ...confirmation });
  }
  switch (authorisation.status) {
    case "received":
      return step({ updatePsuIdentification: here });
    case "psuIdentified":
      return step({ updatePsuAuthentication: here });
    case "psuAuthenticated":
      return step({ selectAuthenticationMethod: here }, { scaMethods: methodsOf(call.bank) });
    case "scaMethodSelected": {
      const chosenScaMethod = METHODS.find((method) => method.authenticationMethodId === authorisation.methodId);
      const otp = authorisation.psu?.otp ?? "";
      const otpFormat = /^\d+$/.test(otp) ? "integer" : "characters";
      const challengeData = { data: ["Enter the one-time password"], otpMaxLength: otp.length, otpFormat };
      return step({ authoriseTransaction: here }, { chosenScaMethod, challengeData });
    }
    default:
      return step({}, { psuMessage: "Please confirm in your banking app." });
  }
}
