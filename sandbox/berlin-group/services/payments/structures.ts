// The payment structures of IG 11 and 5.3.4.
import type { JsonObject } from "../../../definition.js";
import { isObject } from "../../../merge.js";
import { asList, asObject, asText } from "../../basics/values.js";
import {
  accountReference,
  address,
  amount,
  bic,
  currency,
  DATE,
  date,
  dateTime,
  remittance,
} from "../../requests/data-types.js";
import {
  anything,
  boolean,
  list,
  matching,
  object,
  oneOf,
  type Place,
  type Shape,
  text,
} from "../../requests/shapes.js";
import type { Bank } from "../../state/bank.js";
import type { PaymentService } from "../../state/payment.js";
import { FREQUENCIES, type Product } from "../../state/settings.js";

const CROSS_BORDER = "cross-border-credit-transfers";
const EURO_PRODUCTS = ["sepa-credit-transfers", "instant-sepa-credit-transfers", "target-2-payments"];
const MONTHS = Array.from({ length: 12 }, (_, index) => String(index + 1));
const MANDATORY = ["instructedAmount", "creditorAccount", "creditorName"];
const ONCE_PER_BULK = ["debtorAccount", "requestedExecutionDate", "requestedExecutionTime"];

// The bank opens up the members that the core products leave unused, as IG 11.1 lets it.
const TRANSFER: Record<string, Shape> = {
  endToEndIdentification: text(35),
  instructionIdentification: text(35),
  debtorName: text(70),
  debtorId: text(35),
  ultimateDebtor: text(70),
  currencyOfTransfer: currency,
  creditorAccount: accountReference,
  creditorAgent: bic,
  creditorAgentName: text(140),
  creditorName: text(70),
  creditorId: text(35),
  creditorAddress: address,
  creditorNameAndAddress: text(140),
  ultimateCreditor: text(70),
  purposeCode: matching(/^[A-Z0-9]{4}$/),
  chargeBearer: oneOf(["DEBT", "CRED", "SHAR", "SLEV"]),
  remittanceInformationUnstructured: text(140),
  remittanceInformationUnstructuredArray: list(text(140)),
  remittanceInformationStructured: remittance,
  remittanceInformationStructuredArray: list(remittance),
};

function instructedAmount(onlyCurrency: string | undefined): Shape {
  return (value, at) => {
    amount(value, at);
    const given = asObject(value);
    at.member("amount").ensure("positive", !/^(-[\d.]+|[0.]+)$/.test(asText(given.amount)));
    const isOther = /^[A-Z]{3}$/.test(asText(given.currency)) && given.currency !== (onlyCurrency ?? given.currency);
    at.member("currency").ensure("product-currency", !isOther);
  };
}

/** A date or a time from today on, where the bank offers scheduling by it. */
function scheduled(shape: Shape, offered: boolean): Shape {
  return (value, at) => {
    shape(value, at);
    at.ensure("offered", offered);
    const day = asText(value).slice(0, 10);
    at.ensure("not-past", !DATE.test(day) || day >= at.call.today);
  };
}

function scheduleMembers({ settings: { payments } }: Bank): Record<string, Shape> {
  return {
    startDate: scheduled(date, true),
    endDate: date,
    frequency: oneOf(FREQUENCIES, (value, at) => at.ensure("offered", payments.frequencies.includes(value))),
    executionRule: oneOf(["following", "preceding"], (value, at) =>
      at.ensure("offered", payments.executionRules.includes(value)),
    ),
    dayOfExecution: matching(/^(0?[1-9]|[12]\d|3[01])$/),
    monthsOfExecution: list(oneOf(MONTHS), { filled: true }),
  };
}

function checkSchedule({ startDate, endDate, frequency, monthsOfExecution }: JsonObject, at: Place): void {
  const [start, end] = [asText(startDate), asText(endDate)];
  at.member("endDate").ensure("date-order", !DATE.test(start) || !DATE.test(end) || start <= end);
  const months = asList(monthsOfExecution);
  const isDistinct = new Set(months).size === months.length && months.length < MONTHS.length;
  const isDue = frequency === "MonthlyVariable";
  at.member("monthsOfExecution").ensure("months", isDistinct && isDue === (monthsOfExecution !== undefined));
}

/** The JSON part of a standing order in XML (IG 5.3.4.2). */
export function scheduleShape(bank: Bank): Shape {
  return object(scheduleMembers(bank), ["startDate", "frequency"], checkSchedule);
}

/** A product's own members. One that is a structure is the product's to define. */
function ownMembers({ fields = {} }: Product): Record<string, Shape> {
  const entries = Object.entries(fields).filter(([name]) => name !== "instructedAmount");
  return Object.fromEntries(
    entries.map(([name, value]) => [name, isObject(value) ? anything : (TRANSFER[name] ?? anything)]),
  );
}

function buildShape(bank: Bank, service: PaymentService, productName: string): Shape {
  const { payments } = bank.settings;
  const product = payments.products[productName] ?? {};
  const core = product.like ?? productName.replace("pain.001-", "");
  const onlyCurrency =
    core === CROSS_BORDER ? undefined : (product.currency ?? (EURO_PRODUCTS.includes(core) ? "EUR" : undefined));

  const own = productName.startsWith("pain.001-") ? {} : ownMembers(product);
  const transfer = { ...TRANSFER, ...own, instructedAmount: instructedAmount(onlyCurrency) };
  const mandatory = [...MANDATORY, ...Object.keys(own).filter((name) => !ONCE_PER_BULK.includes(name))];
  const debtor = bank.policy.debtorAccountOptional ? [] : ["debtorAccount"];

  if (service === "periodic-payments") {
    const members = { ...transfer, debtorAccount: accountReference, ...scheduleMembers(bank) };
    return object(members, [...mandatory, ...debtor, "startDate", "frequency"], checkSchedule);
  }
  if (service === "payments") {
    const isDated = "requestedExecutionDate" in own;
    const members = {
      ...transfer,
      debtorAccount: accountReference,
      requestedExecutionDate: scheduled(date, payments.futureDated || isDated),
      requestedExecutionTime: scheduled(dateTime, false),
    };
    return object(members, [...mandatory, ...debtor, ...(isDated ? ["requestedExecutionDate"] : [])]);
  }
  const misplaced: Shape = (_, at) => void at.ensure("bulk-entry", false);
  const entry = object(
    { ...transfer, ...Object.fromEntries(ONCE_PER_BULK.map((name) => [name, misplaced])) },
    mandatory,
  );
  const members = {
    batchBookingPreferred: boolean,
    debtorAccount: accountReference,
    paymentInformationId: text(35),
    requestedExecutionDate: scheduled(date, payments.bulkExecution.includes("date")),
    requestedExecutionTime: scheduled(dateTime, payments.bulkExecution.includes("time")),
    payments: list(entry, { filled: true, checked: bank.policy.entriesChecked }),
  };
  return object(members, ["debtorAccount", "payments"], (bulk, at) =>
    at
      .member("requestedExecutionTime")
      .ensure("date-or-time", !bulk.requestedExecutionDate || !bulk.requestedExecutionTime),
  );
}

const built = new WeakMap<Bank, Map<string, Shape>>();

export function paymentShape(bank: Bank, service: PaymentService, product: string): Shape {
  const shapes = built.get(bank) ?? new Map<string, Shape>();
  const key = `${service}/${product}`;
  const shape = shapes.get(key) ?? buildShape(bank, service, product);
  built.set(bank, shapes.set(key, shape));
  return shape;
}
