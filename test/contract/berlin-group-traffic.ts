import { requestSchema, responseSchema } from "../../suites/berlin-group/contract/load.js";

const account = { iban: "DE89370400440532013000" };
const amount = { currency: "EUR", amount: "1.50" };
const payment = { debtorAccount: account, creditorAccount: account, creditorName: "Shop", instructedAmount: amount };
const periodic = { ...payment, startDate: "2030-01-01", frequency: "Monthly" };
const UPDATE = "PUT /v1/consents/1/authorisations/2";

const sent = (service, request, pointer?) => ({ call: `POST /v1/${service}/sepa-credit-transfers`, request, pointer });
const paying = (instructedAmount, pointer) =>
  sent("payments", { ...payment, instructedAmount: { ...amount, ...instructedAmount } }, pointer);
const changedAt = (lastChangeDateTime, pointer?) => ({
  call: "GET /v1/accounts/1/balances",
  response: { balances: [{ balanceAmount: amount, balanceType: "expected", lastChangeDateTime }] },
  pointer,
});
const details = (transactionsDetails) => ({
  call: "GET /v1/accounts/1/transactions/2",
  response: { transactionsDetails },
});

/** Traffic that the guidelines allow, although the official file, taken literally, does not. */
export const LEGAL = {
  "a periodic payment on day 01": sent("periodic-payments", { ...periodic, dayOfExecution: "01" }),
  "a bare final SCA status": {
    call: UPDATE,
    request: { scaAuthenticationData: "1" },
    response: { scaStatus: "finalised" },
  },
  "a bare SCA status for an unrecorded request": { call: UPDATE, response: { scaStatus: "finalised" } },
  "a password": { call: UPDATE, request: { psuData: { password: "x" } } },
  "a local time": changedAt("2030-01-31T12:00:00.123"),
  "a bank's own consent status": { call: "GET /v1/consents/1/status", response: { consentStatus: "suspended" } },
  "a bank's own SCA method": {
    call: UPDATE,
    request: { psuData: { password: "x" } },
    response: {
      scaStatus: "started",
      scaMethods: [{ authenticationType: "PUSH_DEC", authenticationMethodId: "1", name: "App" }],
    },
  },
  "transaction details on one level": details({ transactionAmount: amount }),
  "transaction details on two levels": details({ transactionDetails: { transactionAmount: amount } }),
  "a code of the funds service": {
    call: "POST /v1/funds-confirmations",
    status: 400,
    response: { tppMessages: [{ category: "ERROR", code: "CARD_INVALID" }] },
  },
  "a problem with a relative type": {
    call: "GET /v1/accounts",
    status: 401,
    mediaType: "application/problem+json",
    response: { type: "/problems/revoked", code: "CERTIFICATE_REVOKED" },
  },
};

/** Traffic that the guidelines forbid. What is marked `oursOnly` the official file has no rule against. */
export const INVALID = {
  "a decimal comma": paying({ amount: "12,50" }, "/instructedAmount/amount"),
  "five decimals": paying({ amount: "1.23456" }, "/instructedAmount/amount"),
  "a currency of four letters": paying({ currency: "EURO" }, "/instructedAmount/currency"),
  "an unknown frequency": sent("periodic-payments", { ...periodic, frequency: "Never" }, "/frequency"),
  "an impossible day": changedAt("2030-02-30T12:00:00", "/balances/0/lastChangeDateTime"),
  "a faulty challenge for an unrecorded request": {
    call: UPDATE,
    response: { scaStatus: "started", challengeData: { otpMaxLength: "6" } },
    pointer: "/challengeData/otpMaxLength",
  },
  "an unfinished confirmation": {
    call: UPDATE,
    request: { confirmationCode: "1" },
    response: { scaStatus: "started", _links: {} },
    pointer: "/scaStatus",
  },
  "an accepted payment without its debtor": {
    call: "GET /v1/payments/sepa-credit-transfers/1",
    response: { ...payment, debtorAccount: undefined, transactionStatus: "ACTC" },
    pointer: "/debtorAccount",
  },
  "an empty account reference": {
    ...sent("payments", { ...payment, debtorAccount: {} }, "/debtorAccount"),
    oursOnly: true,
  },
  "a faulty extension": { ...sent("payments", { ...payment, chargeBearer: "ME" }, "/chargeBearer"), oursOnly: true },
  "a link without href": {
    call: UPDATE,
    response: { scaStatus: "started", _links: { self: {} } },
    pointer: "/_links/self/href",
    oursOnly: true,
  },
};

/** Judges the response if there is one, and else the request. */
export function violationsOf(contract, { call, request, response, status = 200, mediaType }) {
  const match = contract.match(...call.split(" "));
  return response
    ? contract.validate(responseSchema(contract, match, status, request, mediaType), response)
    : contract.validate(requestSchema(contract, match, request), request);
}
