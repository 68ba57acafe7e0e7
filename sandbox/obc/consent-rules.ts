import Big from "big.js";
import { isObject } from "../merge.js";
import type { Bank, Product } from "./banks.js";
import { refuse } from "./errors.js";
import type { Body } from "./forms.js";
import type { World } from "./world.js";

const AMOUNT = "/payments/instructedAmount/amount";
const EXECUTION_DATE = "/payments/requestedExecutionDate";
const LONGEST_TEXT_AT_STRICT_BANK = 140;

interface Order extends Body {
  product: Product;
  bank: Bank;
}

function hasDecimalsBeyond({ payments }: Order, decimals: number): boolean {
  const amount = new Big(String(payments.instructedAmount?.amount ?? 1));
  return !amount.round(decimals).eq(amount);
}

function checkCaller({ requestInfo }: Order, { on, redirectUri, refunds }: World): void {
  const given = String(requestInfo.tppRedirectURI);
  const isKnown = on("redirect-matched-by-origin")
    ? given.startsWith(new URL(redirectUri).origin)
    : given === redirectUri;
  if (!isKnown) refuse("INACTIVE_URL");
  if (requestInfo.flags?.includes("RETURN_REFUND_ACCOUNT") && !refunds && !on("refund-flag-ignored")) {
    refuse("REFUND_CAPABILITY_DISABLED");
  }
}

function checkDates({ payments: { requestedExecutionDate, schedule } }: Order, { on, today }: World): void {
  const hasPassed = (date?: string): boolean =>
    date !== undefined && (on("today-refused") ? date <= today() : date < today());
  if (schedule && requestedExecutionDate !== undefined && !on("schedule-wins")) {
    refuse("UNCLEAR_PAYMENT_INSTRUCTION", "Send an execution date or a schedule, not both");
  }
  if (hasPassed(requestedExecutionDate) && !on("past-execution-date-allowed")) {
    refuse("FORMAT_ERROR", "The execution date has passed", EXECUTION_DATE, true);
  }
  const { startDate, endDate } = schedule ?? {};
  if ((hasPassed(startDate) && !on("past-start-allowed")) || hasPassed(endDate)) {
    refuse("INVALID_STARTDATE_OR_ENDDATE", "A date of the schedule has passed");
  }
  if (startDate === undefined || endDate === undefined || on("schedule-order-unchecked")) return;
  if (startDate > endDate || (startDate === endDate && on("equal-dates-refused"))) {
    refuse("STARTDATE_GREATER_THAN_ENDDATE", "The schedule ends before it starts");
  }
}

function checkConditions({ product, requestInfo, payments }: Order, { on }: World): void {
  if (requestInfo.isLivePsuRequest === true && requestInfo.psuIPAddress === undefined && !on("live-flag-ignored")) {
    refuse("FORMAT_ERROR", "A live request needs psuIPAddress", "/requestInfo/psuIPAddress", true);
  }
  const details = on("debtor-check-name-only") ? ["debtorName"] : ["debtorAgent", "debtorName", "debtorAddress"];
  if (product === "sepa" && !payments.debtorAccount && details.some((name) => name in payments)) {
    refuse("FORMAT_ERROR", "Details of the debtor need debtorAccount", "/payments/debtorAccount");
  }
}

function checkProfile(order: Order, { on }: World): void {
  const { product, bank, payments } = order;
  const hasInstant = bank.profile === "NextGenPSD2" || bank.profile === "STET";
  const isInstant = payments.localInstrument === "SEPA_INSTANT";
  if (isInstant && on("instant-unmapped")) refuse("FORMAT_ERROR", "Unknown instrument", "/payments/localInstrument");
  if (on("profile-ignored")) return;
  const lacksProduct = { sepa: bank.profile === "CMA9", domestic: bank.profile === "STET", crossBorder: false }[
    product
  ];
  const lacksInstant = !hasInstant || (bank.instant === false && on("instant-not-found"));
  if (lacksProduct || (isInstant && lacksInstant && !on("instant-downgraded"))) {
    refuse("NOT_FOUND", "The bank's API profile has no such payment");
  }
  const needsRemittance = on("remittance-always-required") || (product === "sepa" && bank.profile === "PolishAPI");
  if (needsRemittance && payments.remittanceInformationUnstructured === undefined) {
    refuse("FORMAT_ERROR", "The bank needs remittance text", "/payments/remittanceInformationUnstructured", true);
  }
  if (product === "sepa" && hasInstant && hasDecimalsBeyond(order, 4) && !on("amount-rounded")) {
    refuse("FORMAT_ERROR", "More than four decimals", AMOUNT);
  }
  if (bank.profile === "CMA9" && payments.instructionIdentification === undefined) {
    refuse("FORMAT_ERROR", "The bank needs instructionIdentification", "/payments/instructionIdentification");
  }
  if (payments.localInstrument !== "UK.FasterPayments" || !payments.debtorAccount || !payments.debtorAgent) return;
  for (const [name, digits] of [
    ["debtorAccount", /^\d{8}$/],
    ["debtorAgent", /^\d{6}$/],
  ] as const) {
    if (digits.test(payments[name]?.identification ?? "")) continue;
    refuse("FORMAT_ERROR", "Not a British account number or sort code", `/payments/${name}/identification`);
  }
}

function checkOffer({ bank, payments }: Order, { on }: World): void {
  if (on("bank-limits-ignored")) return;
  if (payments.requestedExecutionDate !== undefined && bank.futureDated === false) {
    refuse("NOT_ALLOWED", "The bank has no future-dated payments", EXECUTION_DATE);
  }
  if (payments.schedule && bank.standingOrders === false)
    refuse("NOT_ALLOWED", "The bank has no standing orders", "/payments/schedule");
}

/** What the bank itself objects to, once Mastercard has passed the request on. */
function objectionOfBank(order: Order, { on, endToEndIds }: World): string | undefined {
  const { product, bank, payments } = order;
  const isMissing = (pointer: string): boolean =>
    pointer
      .split("/")
      .slice(1)
      .reduce<unknown>((value, key) => (isObject(value) ? value[key] : undefined), order) === undefined;
  const isLong = (value: unknown): boolean => typeof value === "string" && value.length > LONGEST_TEXT_AT_STRICT_BANK;
  const objections = {
    "The bank has no instant payments":
      payments.localInstrument === "SEPA_INSTANT" && bank.instant === false && !on("instant-downgraded"),
    "A member that the bank needs is missing": product === "sepa" && bank.requires?.some(isMissing),
    "The execution date is a bank holiday": bank.holidays?.some((day) =>
      String(payments.requestedExecutionDate).endsWith(day),
    ),
    "The end-to-end id was used before":
      bank.uniqueEndToEndId && endToEndIds.has(`${bank.id} ${payments.endToEndIdentification ?? ""}`),
    "The bank cannot process this":
      on("strict-banks") && (hasDecimalsBeyond(order, 2) || Object.values(payments).some(isLong)),
  };
  return Object.entries(objections).find(([, applies]) => applies)?.[0];
}

/** Refuses a well-formed consent that breaks a rule of Mastercard's or of the bank's. */
export function checkConsent(order: Order, world: World): void {
  for (const check of [checkCaller, checkDates, checkConditions, checkProfile, checkOffer]) check(order, world);
  const objection = objectionOfBank(order, world);
  if (objection && !world.on("bank-errors-swallowed")) refuse("PROVIDER_ERROR", objection);
}
