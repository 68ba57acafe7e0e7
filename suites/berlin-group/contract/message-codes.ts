type Service = "payments" | "accounts" | "funds" | "baskets";

interface MessageCode {
  statuses: readonly number[];
  /** Set for a code that belongs to one service. */
  service?: Service;
}

/** IG 14.11, by service and status. The official OpenAPI files spell two codes differently, and both spellings count. */
const TABLE: [Service | undefined, status: number, codes: string][] = [
  [undefined, 400, "FORMAT_ERROR PARAMETER_NOT_CONSISTENT PARAMETER_NOT_SUPPORTED SERVICE_INVALID TIMESTAMP_INVALID"],
  [undefined, 400, "PERIOD_INVALID SCA_METHOD_UNKNOWN SCA_INVALID CONSENT_UNKNOWN"],
  [undefined, 400, "RESOURCE_BLOCKED RESOURCE_UNKNOWN RESOURCE_EXPIRED"],
  [undefined, 401, "CERTIFICATE_INVALID CERTIFICATE_EXPIRED CERTIFICATE_BLOCKED CERTIFICATE_MISSING ROLE_INVALID"],
  [undefined, 401, "CERTIFICATE_REVOKED CERTIFICATE_REVOKE SIGNATURE_INVALID SIGNATURE_MISSING"],
  [undefined, 401, "PSU_CREDENTIALS_INVALID CORPORATE_ID_INVALID CONSENT_INVALID CONSENT_EXPIRED"],
  [undefined, 401, "TOKEN_UNKNOWN TOKEN_INVALID TOKEN_EXPIRED"],
  [undefined, 403, "SERVICE_BLOCKED CONSENT_UNKNOWN RESOURCE_UNKNOWN RESOURCE_EXPIRED"],
  [undefined, 404, "RESOURCE_UNKNOWN"],
  [undefined, 405, "SERVICE_INVALID"],
  [undefined, 409, "STATUS_INVALID"],
  ["payments", 400, "PAYMENT_FAILED EXECUTION_DATE_INVALID"],
  ["payments", 401, "REQUIRED_KID_MISSING KID_MISSING"],
  ["payments", 403, "PRODUCT_INVALID"],
  ["payments", 404, "PRODUCT_UNKNOWN"],
  ["payments", 405, "CANCELLATION_INVALID"],
  ["accounts", 400, "SESSIONS_NOT_SUPPORTED"],
  ["accounts", 406, "REQUESTED_FORMATS_INVALID"],
  ["accounts", 429, "ACCESS_EXCEEDED"],
  ["funds", 400, "CARD_INVALID NO_PIIS_ACTIVATION"],
  ["baskets", 400, "REFERENCE_MIX_INVALID"],
  ["baskets", 409, "REFERENCE_STATUS_INVALID"],
];

export const MESSAGE_CODES = new Map<string, MessageCode>();
for (const [service, status, codes] of TABLE) {
  for (const code of codes.split(" ")) {
    MESSAGE_CODES.set(code, { service, statuses: [...(MESSAGE_CODES.get(code)?.statuses ?? []), status] });
  }
}

export const STATUSES_WITH_CODES = new Set(TABLE.map(([, status]) => status));

export function serviceOfPath(template: string): Service {
  if (template.includes("payment-service")) return "payments";
  if (template.includes("funds")) return "funds";
  return template.includes("signing-baskets") ? "baskets" : "accounts";
}

/** IG 4.12. */
export const ERROR_STATUSES = [400, 401, 403, 404, 405, 406, 408, 409, 415, 429, 500, 503];
