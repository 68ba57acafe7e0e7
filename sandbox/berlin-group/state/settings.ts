import type { JsonObject } from "../../definition.js";
import { InputError } from "../../input-error.js";
import { isObject } from "../../merge.js";

export const APPROACHES = ["redirect", "embedded", "decoupled"] as const;
export const FREQUENCIES = [
  "Daily",
  "Weekly",
  "EveryTwoWeeks",
  "Monthly",
  "EveryTwoMonths",
  "Quarterly",
  "SemiAnnual",
  "Annual",
  "MonthlyVariable",
];

export type Approach = (typeof APPROACHES)[number];
export type Service = "payments" | "accounts" | "funds";

export interface Psu {
  id: string;
  idType?: string;
  password: string;
  otp: string;
}

export interface Product {
  like?: string;
  currency?: string;
  fields?: JsonObject;
}

export interface OAuthSettings {
  mode: "pre-step" | "integrated";
  clientId?: string;
  clientSecret?: string;
  metadataUrl?: string;
  authorisationUrl?: string;
  tokenUrl?: string;
  scaOAuthLink?: "metadata" | "authorisation";
  grant?: "authorization_code" | "client_credentials";
  accessToken?: string;
  earlyTokenStatus?: number;
}

/** The `berlinGroup` section of a target file, as far as the bank acts on it. */
export interface Settings {
  version: string;
  pathPrefix: string;
  services: Service[];
  payments: {
    single: string[];
    bulk: string[];
    periodic: string[];
    products: Record<string, Product>;
    futureDated: boolean;
    bulkExecution: string[];
    frequencies: string[];
    executionRules: string[];
    cancellation: boolean;
    idempotentRequestId: boolean;
  };
  accounts: {
    consentModels: string[];
    bookingStatuses: string[];
    transactionDetails: boolean;
    cardAccounts: boolean;
    trustedBeneficiaries: boolean;
    multipleConsents: boolean;
  };
  funds: { consent: "none" | "extended" | "given"; consentId?: string };
  signingBaskets: boolean;
  sca: { approaches: Approach[]; redirectUri: string; oauth?: OAuthSettings };
  signatures: { required: boolean; seal?: JsonObject; alsoSign: string[] };
  responseHeaders: string[];
  extraCodes: Record<string, number[]>;
  psu: Psu;
  testData: {
    accounts: { iban: string; currency?: string; balance?: string }[];
    creditorIban: string;
    maskedPan: string;
    consentId?: string;
    multilevel: { iban: string; signers: Psu[] };
  };
}

const SEPA = "sepa-credit-transfers";
const CUSTOM = "domestic-credit-transfers";

export const DEFAULTS = {
  version: "1.3.11",
  pathPrefix: "/v1",
  services: ["payments", "accounts", "funds"],
  payments: {
    single: [SEPA, `instant-${SEPA}`, "target-2-payments", "cross-border-credit-transfers", CUSTOM, `pain.001-${SEPA}`],
    bulk: [SEPA, `pain.001-${SEPA}`],
    periodic: [SEPA, `pain.001-${SEPA}`],
    products: { [CUSTOM]: { like: SEPA } },
    futureDated: true,
    bulkExecution: ["date", "time"],
    frequencies: FREQUENCIES,
    executionRules: ["following", "preceding"],
    cancellation: true,
    idempotentRequestId: false,
  },
  accounts: {
    consentModels: ["dedicated", "bank-offered", "global", "account-list"],
    bookingStatuses: ["booked", "pending", "both", "information"],
    transactionDetails: true,
    cardAccounts: true,
    trustedBeneficiaries: true,
    multipleConsents: false,
  },
  funds: { consent: "none" },
  signingBaskets: true,
  sca: { approaches: [...APPROACHES], redirectUri: "https://tpp.example/callback" },
  signatures: { required: false, alsoSign: [] },
  responseHeaders: [],
  extraCodes: {},
  psu: { id: "customer-1", password: "sandbox-pass-1", otp: "739154" },
  testData: {
    accounts: [
      { iban: "DE40100100103307118608", currency: "EUR", balance: "1500.55" },
      { iban: "DE02100100109307118603", currency: "EUR", balance: "8200.10" },
      { iban: "DE67100100101306118605", currency: "USD", balance: "310.00" },
    ],
    creditorIban: "DE89370400440532013000",
    maskedPan: "525412******3241",
    multilevel: {
      iban: "DE02120300000000202051",
      signers: [
        { id: "signer-1", password: "sandbox-pass-2", otp: "582617" },
        { id: "signer-2", password: "sandbox-pass-3", otp: "946283" },
      ],
    },
  },
} satisfies Settings;

function kindOf(value: unknown): string {
  if (Array.isArray(value)) return "a list";
  if (typeof value === "boolean") return "true or false";
  if (value === null) return "empty";
  return isObject(value) ? "a section" : "text";
}

function checkKinds(given: JsonObject, model: JsonObject, path: string): void {
  for (const [key, expected] of Object.entries(model)) {
    const value = given[key];
    const [kind, due] = [kindOf(value), kindOf(expected)];
    if (kind !== due) throw new InputError(`The setting ${path}.${key} is ${kind}; it must be ${due}.`);
    if (isObject(value) && isObject(expected)) checkKinds(value, expected, `${path}.${key}`);
    if (typeof value === "number") given[key] = String(value);
  }
}

function checkChoice(path: string, value: unknown, choices: readonly unknown[]): void {
  if (choices.includes(value)) return;
  throw new InputError(`The setting berlinGroup.${path} is ${String(value)}; choose from: ${choices.join(", ")}.`);
}

export function readSettings(merged: JsonObject): Settings {
  checkKinds(merged, DEFAULTS, "berlinGroup");
  const settings = merged as unknown as Settings;
  const { approaches, oauth } = settings.sca;
  for (const approach of [approaches[0], ...approaches]) checkChoice("sca.approaches", approach, APPROACHES);
  if (oauth) checkChoice("sca.oauth.mode", oauth.mode, ["pre-step", "integrated"]);
  checkChoice("funds.consent", settings.funds.consent, ["none", "extended", "given"]);
  if (settings.version === "1.3.4") {
    // These came with the next edition.
    settings.payments.frequencies = settings.payments.frequencies.filter((code) => code !== "MonthlyVariable");
    settings.accounts.bookingStatuses = settings.accounts.bookingStatuses.filter((code) => code !== "information");
  }
  return settings;
}
