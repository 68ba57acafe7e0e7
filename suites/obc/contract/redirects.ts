import { isLanding } from "../../../harness/customer/task.js";
import { textAt } from "../../../harness/input/json.js";
import type { Exchange } from "../../../harness/transport/exchange.js";
import { AT } from "./pointers.js";

export const SCA_REDIRECT = "/_links/scaRedirect";

/** What the customer came back with. The redirect URI may have a query of its own, which is no part of that. */
export function authorisationIn(landing: URL, redirectUri: string): string {
  const own = new URL(redirectUri).search.slice(1).split("&");
  const added = landing.search
    .slice(1)
    .split("&")
    .filter((parameter) => !own.includes(parameter));
  return landing.hash.slice(1) || added.join("&");
}

export function isDenial(authorization: string): boolean {
  return new URLSearchParams(authorization).has("error");
}

/** Its link passes the bank by, and brings an authorisation string straight to the caller. */
export function comesAuthorised({ request, response }: Exchange): boolean {
  const link = textAt(response.json, SCA_REDIRECT) ?? "";
  const redirectUri = textAt(request.json, AT.redirectUri) ?? "";
  if (!URL.canParse(link) || !URL.canParse(redirectUri) || !isLanding(new URL(link), redirectUri)) return false;
  const authorization = authorisationIn(new URL(link), redirectUri);
  return authorization !== "" && !isDenial(authorization);
}
