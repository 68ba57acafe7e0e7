import { textAt } from "../../../harness/input/json.js";
import type { Sight } from "../../../harness/money/payment.js";
import type { Exchange } from "../../../harness/transport/exchange.js";
import { linksAt } from "./links.js";

/** The money is on its way, or has arrived (IG 14.13). */
export const SETTLING = ["ACSP", "ACWP", "ACSC", "ACCC"];
/** With the statuses of a name check, which came with later editions. */
const WAITING = /^(RCVD|PDNG|PATC|RCVC|RV[A-Z]{2}|RECEIVED|PENDING)$/;
/** IG 4.14.1 makes these the last that a bank with batch booking shows, but some use them for the checks before SCA. */
export const ACCEPTED = ["ACTC", "ACWC", "ACCP", "ACFC"];
const STEP_LINK = /^(sca(Redirect|OAuth)|startAuthorisation|update|selectAuthenticationMethod|authoriseTransaction)/;

/** Whether the answer to a creation leaves something for the customer to do. */
function awaitsCustomer({ response: { json, headers } }: Exchange): boolean {
  if (["finalised", "exempted"].includes(textAt(json, "/scaStatus") ?? "")) return false;
  return (
    headers["aspsp-sca-approach"] === "DECOUPLED" || Object.keys(linksAt(json)).some((name) => STEP_LINK.test(name))
  );
}

/** What a status says of the payment that `created` made. Nothing, if it is no status that is known. */
export function fateOf(
  written: string,
  created: Exchange,
  isAuthorised: boolean,
): Pick<Sight, "fate" | "isAmbiguous"> | undefined {
  // A wrong spelling, or the long name of an early edition, is a rule's finding. The money moves all the same.
  const status = written.toUpperCase();
  if (/^(RJCT|CANC|REJECTED|CANCELLED)$/.test(status)) return { fate: "ended" };
  if (SETTLING.includes(status) || status === "PART" || status.startsWith("ACCEPTEDSETTLEMENT"))
    return { fate: "settled" };
  if (!ACCEPTED.includes(status)) return WAITING.test(status) ? { fate: "waiting" } : undefined;
  if (isAuthorised) return { fate: "due" };
  if (!awaitsCustomer(created)) return { fate: "due", isAmbiguous: status === "ACTC" };
  // An accepted status that is there from the start, beside a step for the customer, cannot be the result of that step.
  const isBeforeSca = status === "ACTC" || written === textAt(created.response.json, "/transactionStatus");
  return isBeforeSca ? { fate: "waiting" } : { fate: "due", isAmbiguous: true };
}
