import { noContent, ok, type Reply } from "../../basics/reply.js";
import type { Call } from "../../requests/call.js";
import { Consent } from "../../state/consent.js";
import { find } from "../look-up.js";
import { approachesOf, created } from "../sca/start.js";
import { ensureTokenFits } from "../sca/tokens.js";
import { readTerms } from "./terms.js";

export function create(call: Call): Reply {
  const { bank } = call;
  const terms = readTerms(call);
  const signers = [...terms.rights.keys()].find((account) => account.signers.length > 1)?.signers ?? [
    bank.settings.psu,
  ];
  const consent = new Consent(call.tpp.id, bank.path("/consents"), signers, terms, call.today);
  call.ensure("consent-model", approachesOf(call, consent).length > 0, "access");
  const reply = created(call, consent, "consentId");
  if (bank.settings.accounts.multipleConsents) reply.headers["ASPSP-Multiple-Consent-Support"] = "true";
  return reply;
}

export function findConsent(call: Call): Consent {
  const consent = find(call, Consent, call.params.id, "consent");
  ensureTokenFits(call, consent);
  return consent;
}

export function read(call: Call): Reply {
  const { terms, lastActionDate, status, statusBody } = findConsent(call);
  const { access, recurring, validUntil, frequencyPerDay } = terms;
  const _links = status === "valid" ? { account: call.bank.link(call.bank.path("/accounts")) } : undefined;
  return ok({
    access,
    recurringIndicator: recurring,
    validUntil,
    frequencyPerDay,
    lastActionDate,
    ...statusBody,
    _links,
  });
}

export function readStatus(call: Call): Reply {
  return ok(findConsent(call).statusBody);
}

export function remove(call: Call): Reply {
  const consent = findConsent(call);
  if (consent.isOpen || consent.status === "valid") consent.status = "terminatedByTpp";
  consent.noteAction(call.today);
  return noContent();
}
