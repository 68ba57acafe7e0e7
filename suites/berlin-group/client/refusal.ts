import { pointerKeys, textAt } from "../../../harness/input/json.js";
import { block, fail, leaveOut, problemOf } from "../../../harness/runner/expect.js";
import type { Level } from "../../../harness/runner/outcome.js";
import { accepted, type Proof, refused, seen, withoutTwin } from "../../../harness/runner/proof.js";
import { HungUp } from "../../../harness/transport/blocked.js";
import { type Defect, type Exchange, isSuccess, outcomeOf } from "../../../harness/transport/exchange.js";
import { ERROR_STATUSES, MESSAGE_CODES } from "../contract/message-codes.js";

/** The answers that the guidelines allow to a request that is at fault. */
export interface Refusal {
  statuses: readonly number[];
  /** Any code will do when this is empty. */
  codes?: readonly string[];
  /** Where the guidelines put the duty on the TPP alone, accepting the request weighs less. */
  ifAccepted?: Level;
  /** Where they name no status for this fault, another refusal weighs less. */
  ifRefusedOtherwise?: Level;
}

export const FORMAT_ERROR: Refusal = { statuses: [400], codes: ["FORMAT_ERROR"] };
/** IG 14.11.1 gives 403; IG 4.12 prefers 404 for an id that may be sensitive. */
export const UNKNOWN_RESOURCE: Refusal = { statuses: [403, 404], codes: ["RESOURCE_UNKNOWN", "CONSENT_UNKNOWN"] };
export const ANY_REFUSAL: Refusal = { statuses: [400, 401, 403, 404, 405, 406, 409, 415] };

export function expectRefusal(exchange: Exchange, { statuses, codes, ifAccepted, ifRefusedOtherwise }: Refusal): Proof {
  const { status, json } = exchange.response;
  const isRejectedInside =
    isSuccess(exchange) &&
    (exchange.rejectedAs !== undefined ||
      textAt(json, "/transactionStatus") === "RJCT" ||
      textAt(json, "/consentStatus") === "rejected");
  // A status or code that the guidelines lack is one finding of a rule, not one of each check that meets it.
  if (status >= 400 && status < 500 && !ERROR_STATUSES.includes(status))
    block(`The bank refuses with ${status}, a status that the guidelines lack.`, "bg.http.status-code");
  const hasKnownCode = exchange.codes.some((code) => MESSAGE_CODES.has(code));
  try {
    return refused(exchange, statuses, hasKnownCode || !statuses.includes(status) ? codes : []);
  } catch (error) {
    const problem = problemOf(error);
    if (!problem) throw error;
    if (isRejectedInside) {
      const message = "A faulty request creates a rejected resource in place of an error";
      fail({ ...problem, message, level: ifAccepted === "may" ? "may" : "should" });
    }
    const level = isSuccess(exchange) ? ifAccepted : status < 500 ? ifRefusedOtherwise : undefined;
    const message =
      level && level !== "must"
        ? problem.message.replace("request that must be refused", "faulty request")
        : problem.message;
    fail({ ...problem, message, level });
  }
}

/** For a case that the title does not rest on, and whose valid twin the run cannot send. It can fail, but not pass. */
export function expectRefusalBesides(exchange: Exchange, refusal: Refusal): never {
  expectRefusal(withoutTwin(exchange), refusal);
  leaveOut("The valid form of this call cannot be sent, so its refusal proves nothing.");
}

/** For a request that the bank may take or refuse. */
export function expectNoServerError(exchange: Exchange): Proof {
  if (exchange.response.status < 500) return seen(exchange);
  const { pointer } = exchange.request.defect ?? {};
  fail({
    message: "The request causes a server error",
    pointer,
    expected: "2xx or 4xx",
    actual: outcomeOf(exchange),
    exchange,
  });
}

/** For a valid request that the bank may have reasons of its own to refuse. A server error keeps its weight. */
export function expectAccepted(exchange: Exchange, ifRefused?: Level): Proof {
  try {
    return accepted(exchange);
  } catch (error) {
    const problem = problemOf(error);
    if (!problem) throw error;
    // A rejected resource does not say why, and the reason may be the bank's own, such as a limit.
    const level = exchange.rejectedAs !== undefined && ifRefused !== "may" ? "should" : ifRefused;
    fail({ ...problem, level: exchange.response.status < 500 ? level : undefined });
  }
}

/** Whether a refusal points at the defect: by a code about the caller or the address, or by the member or header. */
export function namesDefect({ response, codes }: Exchange, { name, pointer = "" }: Defect): boolean {
  if ([404, 405, 415].includes(response.status)) return true;
  if (codes.some((code) => /^(SIGNATURE|CERTIFICATE|ROLE|TOKEN|PRODUCT)_/.test(code))) return true;
  const member = pointerKeys(pointer).findLast((key) => !/^\d+$/.test(key)) ?? /^\w+(-\w+)+(?= )/.exec(name)?.[0];
  return member !== undefined && (response.text ?? "").toLowerCase().includes(member.toLowerCase());
}

/** What the bank says in an error, for a hint to the user. */
export function explanationIn(exchange: Exchange): string {
  const { json } = exchange.response;
  const text = textAt(json, "/tppMessages/0/text") ?? textAt(json, "/detail") ?? textAt(json, "/title");
  return text && text.length <= 500 ? `${outcomeOf(exchange)}, "${text}"` : outcomeOf(exchange);
}

/** A bank may refuse a certificate in the TLS handshake, where there is no response to look at. */
export async function orTlsRefusal<T>(sending: Promise<T>): Promise<T | undefined> {
  try {
    return await sending;
  } catch (error) {
    if (error instanceof HungUp) return undefined;
    throw error;
  }
}
