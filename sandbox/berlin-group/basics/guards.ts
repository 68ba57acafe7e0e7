import type { JsonObject } from "../../definition.js";

type Answer = readonly [status: number, code: string | undefined, text: string];

const format = (text: string): Answer => [400, "FORMAT_ERROR", text];
const unsupported = (text: string): Answer => [400, "PARAMETER_NOT_SUPPORTED", text];
const conflict = (text: string): Answer => [409, "STATUS_INVALID", text];
const beyondConsent = (text: string): Answer => [401, "CONSENT_INVALID", text];
const badSignature = (text: string): Answer => [401, "SIGNATURE_INVALID", text];
const badGrant = (text: string): Answer => [400, "invalid_grant", text];

/** Every reason for which the bank refuses a request, with its answer (IG 14.11). A fault can skip one by name. */
export const GUARDS = {
  // IG 4: HTTP
  endpoint: [404, "RESOURCE_UNKNOWN", "There is no such endpoint."],
  method: [405, "SERVICE_INVALID", "This method is not offered here."],
  "media-type": [415, undefined, ""],
  accept: [406, "REQUESTED_FORMATS_INVALID", "None of the formats in Accept is offered."],
  "body-size": format("The body is too large."),
  syntax: format("The body is not well formed."),
  encoding: format("The body is not UTF-8."),
  "resource-known": [403, "RESOURCE_UNKNOWN", "This TPP has no such resource."],
  "resource-owner": [403, "RESOURCE_UNKNOWN", "This TPP has no such resource."],
  "resource-current": [403, "RESOURCE_EXPIRED", "This resource can no longer be addressed."],

  // IG 14: data types
  mandatory: format("This is mandatory."),
  type: format("This has the wrong type."),
  empty: format("This must not be empty."),
  length: format("This is too long."),
  pattern: format("This has the wrong form."),
  enum: format("This is not one of the defined values."),
  range: format("This is out of range."),
  "unknown-member": format("This member is not defined."),
  "iban-country": format("This country has no IBANs."),
  "iban-length": format("The IBAN has the wrong length for its country."),
  "iban-checksum": format("The IBAN's check digits are wrong."),
  "one-identifier": format("An account reference holds exactly one identifier."),
  "currency-known": format("This is not an ISO 4217 currency."),
  "country-known": format("This is not an ISO 3166 country."),
  decimals: format("The amount has more decimals than its currency."),
  figures: format("The amount has more than 14 significant figures."),
  positive: format("The amount must be above zero."),
  calendar: format("This day is not in the calendar."),
  "account-held": [400, "RESOURCE_UNKNOWN", "The customer has no such account."],
  offered: unsupported("This is not offered."),

  // IG 5 and 11: payments
  product: [404, "PRODUCT_UNKNOWN", "This payment product is not offered."],
  "product-matches": [403, "RESOURCE_UNKNOWN", "This product has no such payment."],
  "service-matches": [403, "RESOURCE_UNKNOWN", "This payment service has no such payment."],
  "product-currency": format("This product does not carry this currency."),
  "not-past": [400, "EXECUTION_DATE_INVALID", "This date has passed."],
  "date-order": [400, "PERIOD_INVALID", "The period ends before it starts."],
  months: format("monthsOfExecution holds up to 11 different months, and goes with MonthlyVariable alone."),
  "date-or-time": format("A bulk payment has an execution date or an execution time, not both."),
  "bulk-entry": format("This belongs to the bulk payment, not to an entry."),
  "pain-document": format("The body is not a pain.001 document."),
  "pain-totals": format("The count or the control sum does not match the transactions."),
  "pain-single": format("This endpoint takes exactly one transaction."),
  cancellable: [405, "CANCELLATION_INVALID", "This payment can no longer be cancelled."],

  // IG 6: consents and accounts
  "consent-known": [403, "CONSENT_UNKNOWN", "This TPP has no such consent."],
  "consent-owner": [403, "CONSENT_UNKNOWN", "This TPP has no such consent."],
  "consent-header-known": [400, "CONSENT_UNKNOWN", "This TPP has no such consent."],
  "consent-header-owner": [400, "CONSENT_UNKNOWN", "This TPP has no such consent."],
  "access-given": format("The consent asks for no access."),
  "access-unmixed": format("The consent mixes consent models, or empty lists with filled ones."),
  "access-additional": format("Additional information needs a main right to the same account."),
  "consent-model": [400, "SERVICE_INVALID", "This consent model is not offered."],
  "valid-until": format("This date has passed."),
  "one-off-frequency": format("A one-off consent has a frequency of 1."),
  sessions: [400, "SESSIONS_NOT_SUPPORTED", "Sessions are not offered."],
  "consent-authorised": beyondConsent("The consent has not been authorised."),
  "consent-complete": beyondConsent("The consent lacks a signature."),
  "consent-not-rejected": beyondConsent("The consent was rejected."),
  "consent-not-ended": beyondConsent("The consent has been ended."),
  "consent-not-expired": [401, "CONSENT_EXPIRED", "The consent has expired."],
  "account-known": [404, "RESOURCE_UNKNOWN", "There is no such account."],
  "account-covered": beyondConsent("The consent does not cover this account."),
  right: beyondConsent("The consent does not grant this right."),
  allowance: [429, "ACCESS_EXCEEDED", "Today's reads without the customer are used up."],
  history: [400, "PERIOD_INVALID", "Older transactions need a new authorisation."],
  "transaction-known": [403, "RESOURCE_UNKNOWN", "This account has no such transaction."],

  // IG 7 and 8: authorisation and signing baskets
  "authorisation-known": [403, "RESOURCE_UNKNOWN", "This resource has no such authorisation."],
  "resource-open": conflict("This resource takes no further authorisation."),
  "sca-not-failed": [400, "SCA_INVALID", "This authorisation has failed."],
  "sca-not-done": conflict("This authorisation is finished."),
  "sca-order": conflict("This is not the next step of the authorisation."),
  "psu-known": [401, "PSU_CREDENTIALS_INVALID", "The customer's credentials are wrong."],
  password: [401, "PSU_CREDENTIALS_INVALID", "The customer's credentials are wrong."],
  otp: [401, "PSU_CREDENTIALS_INVALID", "The one-time password is wrong."],
  "sca-method": [400, "SCA_METHOD_UNKNOWN", "The customer has no such method."],
  "confirmation-code": format("The confirmation code is wrong."),
  "member-known": [400, "RESOURCE_UNKNOWN", "This TPP has no such resource."],
  "member-owner": [400, "RESOURCE_UNKNOWN", "This TPP has no such resource."],
  "member-open": [409, "REFERENCE_STATUS_INVALID", "A member takes no further authorisation."],
  "basket-unsigned": conflict("A basket cannot be deleted once it has been signed."),

  // IG 3 and 12: certificates and signatures
  "certificate-present": [401, "CERTIFICATE_MISSING", "A certificate is required."],
  "certificate-trusted": [401, "CERTIFICATE_INVALID", "This is not a PSD2 certificate from a trusted issuer."],
  "certificate-current": [401, "CERTIFICATE_EXPIRED", "The certificate has expired."],
  "certificates-agree": [401, "CERTIFICATE_INVALID", "The QSEAL and the QWAC belong to different TPPs."],
  role: [401, "ROLE_INVALID", "The TPP lacks the role for this service."],
  "signature-present": [401, "SIGNATURE_MISSING", "Requests must be signed."],
  "signature-key-id": badSignature("keyId does not name the certificate."),
  "signature-algorithm": badSignature("The algorithm must fit the key and use SHA-256 or SHA-512."),
  "signature-headers": badSignature("The signature leaves out a header that it must cover."),
  "signature-further-headers": format("The signature covers a header that it must not."),
  "signature-verifies": badSignature("The signature does not verify."),
  "digest-matches": badSignature("Digest is not the SHA-256 or SHA-512 hash of the body."),

  // IG 13: OAuth2. The codes in lower case are those of RFC 6749.
  "token-present": [401, "TOKEN_UNKNOWN", "An access token is required."],
  "token-known": [401, "TOKEN_UNKNOWN", "This TPP has no such token."],
  "token-owner": [401, "TOKEN_UNKNOWN", "This TPP has no such token."],
  "token-current": [401, "TOKEN_EXPIRED", "The token has expired."],
  "token-scope": [401, "TOKEN_INVALID", "The token does not cover this resource."],
  "token-not-early": [403, undefined, "No token is valid before the authorisation."],
  "oauth-parameter": [400, "invalid_request", "A parameter is missing or wrong."],
  "response-type": [400, "unsupported_response_type", "The response type must be code."],
  scope: [400, "invalid_scope", "The scope names nothing that this client can have authorised."],
  client: [401, "invalid_client", "The client is unknown or not authenticated."],
  "redirect-registered": [400, "invalid_request", "The redirect URI is not this client's."],
  "grant-type": [400, "unsupported_grant_type", "This grant type is not offered."],
  "grant-known": badGrant("This client has no such code or refresh token."),
  "code-unused": badGrant("The code has been used."),
  "code-redirect": badGrant("The redirect URI differs from the one in the authorisation request."),
  pkce: badGrant("The code verifier does not match the challenge."),
} as const satisfies Record<string, Answer>;

export type Guard = keyof typeof GUARDS;

/** A guard everywhere, or at one member or header only. */
export type Skip = Guard | `${Guard}:${string}`;

export class Refusal extends Error {
  readonly status: number;
  readonly code: string | undefined;

  constructor(
    readonly guard: Guard,
    readonly path?: string,
    readonly links?: JsonObject,
  ) {
    const [status, code, text] = GUARDS[guard];
    super(text);
    this.status = status;
    this.code = code;
  }
}
