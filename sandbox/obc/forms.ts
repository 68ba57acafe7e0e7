import type { LosslessNumber } from "lossless-json";
import type { Product } from "./banks.js";
import {
  amount,
  bic,
  code,
  country,
  credentials,
  date,
  type Field,
  flag,
  iban,
  ipAddress,
  list,
  object,
  pattern,
  text,
  uuid,
} from "./fields.js";

/** What the handlers read of a request. Faults let flawed requests through, so little is certain. */
export interface Body {
  requestInfo: Partial<Record<"xRequestId" | "aspspId" | "tppRedirectURI" | "authorization" | "consentId", string>> & {
    isLivePsuRequest?: boolean;
    psuIPAddress?: string;
    flags?: string[];
  };
  payments: Record<string, unknown> &
    Partial<Record<"endToEndIdentification" | "localInstrument" | "requestedExecutionDate", string>> &
    Partial<Record<"debtorAccount" | "debtorAgent", { identification?: string }>> & {
      instructedAmount?: { amount?: LosslessNumber };
      schedule?: { startDate?: string; endDate?: string };
    };
  paymentId?: string;
  id?: string;
  name?: string;
  country?: string;
  returnAdditionalData?: string[];
}

const line = text(256);
const merchant = object({ id: line, name: line });
const caller = { xRequestId: uuid, aspspId: uuid };
const priority = code("Normal", "Urgent");
const creditorName = (limit: number): Field =>
  text(limit, (name, on) => !on("name-letters-only") || !name.includes(" "));

const place = { street: text(70), buildingNumber: line, city: line, postalCode: line };
const anyAddress = object({}, { ...place, countrySubDivision: line, country });
const schedule = object(
  { startDate: date, frequency: code("DAIL", "WEEK", "MNTH", "QUTR", "SEMI", "YEAR") },
  { endDate: date },
);
const money = (currency: Field): Field => object({ currency, amount });
const foreignAccount = object({ identification: line, schemeName: code("IBAN", "SortCodeAccountNumber") });

const always = { endToEndIdentification: text(18) };
const everywhere = { remittanceInformationReference: line, requestedExecutionDate: date };
const olderInfo = object({ ...caller, tppRedirectURI: line }, { merchant, flags: list(code("Return.Raw.Consent")) });

export const CONSENT_FORMS: Record<Product, Field> = {
  sepa: object({
    requestInfo: object(
      { ...caller, tppRedirectURI: line },
      {
        merchant,
        credentials,
        isLivePsuRequest: flag,
        psuIPAddress: ipAddress,
        psuAgent: line,
        flags: list(code("Return.Raw.Consent", "RETURN_REFUND_ACCOUNT")),
      },
    ),
    payments: object(
      {
        ...always,
        localInstrument: code("SEPA", "SEPA_INSTANT"),
        instructionPriority: priority,
        instructedAmount: money(code("EUR")),
        creditorAccount: object({ iban }),
        creditorName: creditorName(70),
        creditorAddress: object({ country }, { ...place, countrySubDivision: line }),
      },
      {
        ...everywhere,
        schedule,
        categoryPurpose: code("CASH", "CORT", "DVPM", "INTC", "TREA"),
        debtorAccount: object({ iban }),
        debtorAgent: object({ bicfi: bic }),
        debtorName: line,
        debtorAddress: anyAddress,
        creditorAgent: object({}, { bicfi: bic, creditorAgentName: line }),
        remittanceInformationUnstructured: text(140),
        remittanceInformationStructured: line,
      },
    ),
  }),
  domestic: object({
    requestInfo: olderInfo,
    payments: object(
      {
        ...always,
        localInstrument: code("UK.FasterPayments", "PL.Elixir"),
        instructedAmount: money(code("GBP", "PLN")),
        creditorAccount: object({ identification: line }, { schemeName: code("UK.AccountNumber", "PL.AccountNumber") }),
        creditorName: creditorName(70),
      },
      {
        ...everywhere,
        schedule,
        instructionIdentification: line,
        instructionPriority: priority,
        debtorAccount: object({ identification: line }),
        debtorAgent: object({ identification: line }),
        creditorAgent: object({ clearingSystemIdentification: code("UK.SortCode"), memberIdentification: line }),
        creditorAddress: object({ ...place, country }, { countrySubDivision: line }),
        remittanceInformationUnstructured: text(140),
      },
    ),
  }),
  crossBorder: object({
    requestInfo: olderInfo,
    payments: object(
      {
        ...always,
        localInstrument: code("Swift"),
        instructionPriority: priority,
        instructedAmount: money(pattern(/^[A-Z]{3}$/)),
        debtorAccount: foreignAccount,
        creditorAccount: foreignAccount,
        creditorAgent: object({ identification: line, schemeName: code("BIC") }),
        creditorName: creditorName(256),
      },
      {
        ...everywhere,
        instructionIdentification: line,
        debtorName: line,
        debtorAddress: anyAddress,
        creditorAddress: anyAddress,
        remittanceInformationUnstructured: line,
        transferCharges: code("SEN", "SHA", "BEN"),
      },
    ),
  }),
};

const aboutConsent = object({ ...caller, consentId: line }, { merchant });

export const FORMS = {
  banks: object(
    { requestInfo: object({ xRequestId: uuid }) },
    { id: uuid, name: line, country: pattern(/^[A-Z]{2}$/), returnAdditionalData: list(code("capabilities", "logo")) },
  ),
  redemption: object({ requestInfo: object({ ...caller, authorization: text(5000) }, { merchant }) }),
  status: object({ requestInfo: aboutConsent, paymentId: line }),
  rawConsent: object({ requestInfo: aboutConsent }),
};
