// The customer's side of the bank: its login page and its app.
import { randomUUID } from "node:crypto";
import type { Reply } from "../../basics/reply.js";
import type { Call } from "../../requests/call.js";
import { Payment } from "../../state/payment.js";
import type { Authorisation, Resource } from "../../state/resource.js";
import type { Approach, Psu } from "../../state/settings.js";
import { refresh } from "../lifecycle.js";
import { loginPage, notice } from "./pages.js";
import { finalise, isFinal } from "./steps.js";

export const APP_PATH = "/app/decisions";

export const formOf = (call: Call): URLSearchParams => new URLSearchParams(call.raw.toString());

export function redirectTo(uri: string, parameters: Record<string, string | null | undefined>): Reply {
  const url = new URL(uri);
  for (const [name, value] of Object.entries(parameters))
    if (typeof value === "string") url.searchParams.set(name, value);
  return { status: 302, headers: { Location: url.href } };
}

/** The customer who approved, `denied`, or the page to show until one of those happens. */
export function askCustomer(
  call: Call,
  summary: string,
  signers: readonly Psu[],
): { psu: Psu } | "denied" | { page: Reply } {
  if (call.incoming.method !== "POST") return { page: loginPage(summary, signers) };
  const form = formOf(call);
  if (form.get("decision") === "deny") return "denied";
  const psu = signers.find(
    ({ id, password, otp }) => id === form.get("psuId") && password === form.get("password") && otp === form.get("otp"),
  );
  return psu ? { psu } : { page: loginPage(summary, signers, "The ID, password or one-time password is wrong.") };
}

export function recordDecision(
  call: Call,
  resource: Resource,
  authorisation: Authorisation,
  psu: Psu | undefined,
): void {
  const { policy } = call.bank;
  call.resource = resource;
  call.authorisation = authorisation;
  if (!psu && policy.honoursDenial) {
    authorisation.status = "failed";
    resource.reject();
  } else if (psu && policy.confirmationCall && authorisation.approach === "redirect") {
    Object.assign(authorisation, { status: "unconfirmed", psu, confirmationCode: randomUUID() });
  } else {
    finalise(call, resource, authorisation, psu);
  }
}

export interface Waiting {
  resource: Resource;
  authorisation: Authorisation;
}

/** The authorisation that waits for the customer: the one named, or else the resource's latest. */
export function awaiting(
  call: Call,
  approach: Approach,
  resourceId: string,
  authorisationId?: string,
): Waiting | undefined {
  const found = call.bank.resources.get(resourceId);
  if (found) refresh(call, found);
  const resource = found instanceof Payment ? (found.cancellation ?? found) : found;
  const authorisation = resource?.authorisations.findLast(
    (each) =>
      each.approach === approach &&
      !isFinal(each) &&
      each.status !== "unconfirmed" &&
      (!authorisationId || each.id === authorisationId),
  );
  return resource?.isOpen && authorisation ? { resource, authorisation } : undefined;
}

const nothingAwaited = (): Reply => notice(404, "Nothing here is waiting for your approval.");
const thanks = (approved: boolean): Reply => notice(200, approved ? "Approved. Thank you." : "You have denied this.");

export function redirectLogin(call: Call): Reply {
  const awaited = awaiting(call, "redirect", call.params.id ?? "", call.params.authorisationId);
  if (!awaited) return nothingAwaited();
  const { resource, authorisation } = awaited;
  const answer = askCustomer(call, resource.summary, resource.signers);
  if (answer !== "denied" && "page" in answer) return answer.page;

  const approved = answer !== "denied";
  recordDecision(call, resource, authorisation, approved ? answer.psu : undefined);
  const uri = approved ? resource.redirectUri : (resource.nokRedirectUri ?? resource.redirectUri);
  if (uri === undefined || !URL.canParse(uri)) return thanks(approved);
  return redirectTo(uri, { state: call.query.get("state"), confirmationCode: authorisation.confirmationCode });
}

/** Stands in for the banking app of the decoupled approach. */
export function appDecision(call: Call): Reply {
  const form = formOf(call);
  const awaited = awaiting(call, "decoupled", form.get("resourceId") ?? "", form.get("authorisationId") ?? "");
  if (awaited?.authorisation.status !== "started") return nothingAwaited();
  const answer = askCustomer(call, awaited.resource.summary, awaited.resource.signers);
  if (answer !== "denied" && "page" in answer) return answer.page;
  recordDecision(call, awaited.resource, awaited.authorisation, answer === "denied" ? undefined : answer.psu);
  return thanks(answer !== "denied");
}
