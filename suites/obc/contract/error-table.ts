import { AT } from "./pointers.js";

/** How a defect is to be refused. */
export interface Refusal {
  /** Any one of them will do. */
  codes?: readonly string[];
  /** What `Details` names. */
  paths?: readonly string[];
  /** What a finding may rest on. The rest is from an example alone or assumed, so it only leaves a note. */
  documented?: "code" | "code and path";
  /** Codes of another row that holds for the request too. They are right, but show nothing of this row. */
  overtakenBy?: readonly string[];
}

function withPath(code: string, path: string): Refusal {
  return { codes: [code], paths: [path], documented: "code and path" };
}

function byCode(codes: string[], ...paths: string[]): Refusal {
  return { codes, paths, documented: "code" };
}

/** The error table of the SEPA consent page. A path counts as documented where both its table and its example have it. */
export const SEPA_ERRORS = {
  "amount-not-positive": withPath("INVALID_PAYMENT_AMOUNT", AT.amount),
  "execution-date-past": withPath("FORMAT_ERROR", AT.executionDate),
  "start-after-end": byCode(["STARTDATE_GREATER_THAN_ENDDATE"]),
  "schedule-date-past": byCode(["INVALID_STARTDATE_OR_ENDDATE"]),
  "schedule-date-format": { codes: ["FORMAT_ERROR"], documented: "code and path" },
  "unclear-instruction": byCode(["UNCLEAR_PAYMENT_INSTRUCTION"]),
  // An instrument that the profile lacks is one that the bank lacks too, and the page does not say which comes first.
  "instrument-not-in-profile": byCode(["NOT_FOUND", "PROVIDER_ERROR"]),
  "remittance-required": withPath("FORMAT_ERROR", AT.remittance),
  "debtor-without-account": byCode(["FORMAT_ERROR"], AT.debtorAccount),
  "live-request-without-ip": withPath("FORMAT_ERROR", AT.ipAddress),
  "too-many-decimals": byCode(["FORMAT_ERROR"], AT.amount),
  "redirect-not-registered": byCode(["INACTIVE_URL"]),
  "refunds-disabled": byCode(["REFUND_CAPABILITY_DISABLED"]),
  "payment-type-not-allowed": byCode(["NOT_ALLOWED"]),
  "end-to-end-id-reused": byCode(["PROVIDER_ERROR"]),
  "bank-field-missing": byCode(["PROVIDER_ERROR"]),
  "bank-holiday": byCode(["PROVIDER_ERROR"]),
  "instrument-not-at-bank": byCode(["PROVIDER_ERROR"]),
} satisfies Record<string, Refusal>;

export type SepaError = keyof typeof SEPA_ERRORS;
