import { addDays, nextTargetDay } from "../../../generators/date.js";
import type { JsonObject } from "../../../harness/input/json.js";
import type { Level } from "../../../harness/runner/outcome.js";
import { RAW_CONSENT_FLAG } from "../contract/flags.js";
import { AT, DEBTOR_DETAILS, type Edits } from "../contract/pointers.js";
import type { Product } from "../contract/profiles.js";
import type { BankSettings } from "../settings.js";

/** Optional members that are tried together, on top of the valid request. */
export interface Extra {
  /** Added where the valid request has no value of its own. */
  adds: Edits;
  drops?: string[];
  /** Lower where the data is made up, or its place assumed. */
  level?: Level;
  /** Whether the target says that the bank takes it. */
  declared?: boolean;
}

// Well-known example numbers. No payment to them is ever authorised.
const CREDITOR = { iban: "DE89370400440532013000", bic: "COBADEFFXXX" };
const DEBTOR = { iban: "DE02120300000000202051", bic: "BYLADEM1001" };
const POLISH_ACCOUNT = "61109010140000071219812874";

/** Texts by which a bank may tell payments apart. Each request adds something of its own to them. */
export const SAMPLE_REFERENCES = { [AT.remittance]: "Conformance test", [AT.instructionId]: "Instruction" };

const COMMON = {
  instructionPriority: "Normal",
  creditorName: "Example Shop",
  remittanceInformationUnstructured: SAMPLE_REFERENCES[AT.remittance],
};

const ADDRESS = { street: "Main Street", buildingNumber: "1", city: "Town", postalCode: "10115", country: "DE" };

/** The `payments` of a valid request, less amount and end-to-end id. For SEPA it suits the old definition too. */
export function samplePayment(product: Product, { profile }: BankSettings): JsonObject {
  if (product === "sepa") {
    return {
      ...COMMON,
      localInstrument: "SEPA",
      instructedAmount: { currency: "EUR" },
      debtorAccount: { iban: DEBTOR.iban },
      debtorName: "Example Customer",
      creditorAccount: { iban: CREDITOR.iban },
      creditorAgent: { bicfi: CREDITOR.bic },
      creditorAddress: { country: "DE" },
    };
  }
  const older = { ...COMMON, instructionIdentification: SAMPLE_REFERENCES[AT.instructionId] };
  if (product === "crossBorder") {
    return {
      ...older,
      localInstrument: "Swift",
      instructedAmount: { currency: "EUR" },
      debtorAccount: { schemeName: "IBAN", identification: DEBTOR.iban },
      creditorAccount: { schemeName: "IBAN", identification: CREDITOR.iban },
      creditorAgent: { schemeName: "BIC", identification: CREDITOR.bic },
    };
  }
  if (profile === "PolishAPI") {
    const creditorAccount = { schemeName: "PL.AccountNumber", identification: POLISH_ACCOUNT };
    return { ...older, localInstrument: "PL.Elixir", instructedAmount: { currency: "PLN" }, creditorAccount };
  }
  return {
    ...older,
    localInstrument: "UK.FasterPayments",
    instructedAmount: { currency: "GBP" },
    creditorAccount: { schemeName: "UK.AccountNumber", identification: "31926819" },
    creditorAgent: { clearingSystemIdentification: "UK.SortCode", memberIdentification: "601613" },
  };
}

export function isHoliday({ holidays }: BankSettings, date: string): boolean {
  return holidays.some((holiday) => date.endsWith(holiday));
}

export function workingDayAfter(bank: BankSettings, date: string): string {
  let next = nextTargetDay(date);
  for (let left = bank.holidays.length; left > 0 && isHoliday(bank, next); left -= 1) next = nextTargetDay(next);
  return next;
}

function address(pointer: string): Edits {
  const members = Object.entries({ ...ADDRESS, countrySubDivision: "Region" });
  return Object.fromEntries(members.map(([name, value]) => [`${pointer}/${name}`, value]));
}

/** One detail of a SEPA debtor, with the account that it needs and without the other details. */
function debtorDetail(adds: Edits): Extra {
  const isAdded = (detail: string): boolean => Object.keys(adds).some((pointer) => pointer.startsWith(detail));
  const drops = DEBTOR_DETAILS.filter((detail) => !isAdded(detail));
  return { adds: { [`${AT.debtorAccount}/iban`]: DEBTOR.iban, ...adds }, drops };
}

/** Between them and the valid request, every member of the contract is sent. */
export function extrasOf(product: Product, bank: BankSettings, today: string): Record<string, Extra> {
  const soon = workingDayAfter(bank, addDays(today, 6));
  const common: Record<string, Extra> = {
    merchant: { adds: { "/requestInfo/merchant": { id: "M1", name: "Example Shop" } } },
    "raw-consent": { adds: { [AT.flags]: [RAW_CONSENT_FLAG] } },
    "creditor-address": { adds: address("/payments/creditorAddress") },
    remittance: { adds: { [AT.remittance]: SAMPLE_REFERENCES[AT.remittance] } },
    reference: { adds: { "/payments/remittanceInformationReference": "Order 1" }, level: "should" },
    "execution-date": { adds: { [AT.executionDate]: soon }, drops: [AT.schedule], declared: bank.futureDated },
  };
  const schedule = {
    adds: { [AT.schedule]: { startDate: soon, endDate: workingDayAfter(bank, addDays(soon, 370)), frequency: "MNTH" } },
    drops: [AT.executionDate],
    declared: bank.standingOrders,
  };
  if (product === "crossBorder") {
    const debtor = { adds: { "/payments/debtorName": "Example Customer", ...address("/payments/debtorAddress") } };
    return { ...common, debtor, charges: { adds: { "/payments/transferCharges": "SHA" } } };
  }
  if (product === "domestic") {
    const british = {
      [AT.debtorAccount]: { identification: "55779911" },
      "/payments/debtorAgent": { identification: "200000" },
    };
    const adds = bank.profile === "PolishAPI" ? { [AT.debtorAccount]: { identification: POLISH_ACCOUNT } } : british;
    return { ...common, schedule, debtor: { adds, level: "may" } };
  }
  return {
    ...common,
    schedule,
    live: { adds: { [AT.isLive]: true, [AT.ipAddress]: "192.0.2.1", "/requestInfo/psuAgent": "Mozilla/5.0" } },
    "not-live": { adds: { [AT.isLive]: false }, drops: [AT.isLive, AT.ipAddress] },
    purpose: { adds: { "/payments/categoryPurpose": "CASH" } },
    "debtor-name": debtorDetail({ "/payments/debtorName": "Example Customer" }),
    "debtor-agent": debtorDetail({ "/payments/debtorAgent/bicfi": DEBTOR.bic }),
    "debtor-address": debtorDetail(address("/payments/debtorAddress")),
    "creditor-agent": { adds: { [AT.creditorBic]: CREDITOR.bic } },
    "creditor-agent-name": { adds: { "/payments/creditorAgent/creditorAgentName": "Example Bank" }, level: "may" },
    structured: { adds: { "/payments/remittanceInformationStructured": "RF18539007547034" } },
  };
}
