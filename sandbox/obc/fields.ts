import { isIP } from "node:net";
import Big from "big.js";
import { countrySpecs, isValidBIC, validateIBAN, ValidationErrorsIBAN } from "ibantools";
import { isLosslessNumber } from "lossless-json";
import { isObject } from "../merge.js";
import type { Fault } from "./errors.js";
import type { IsOn } from "./world.js";

/** Checks one value of a request, and gives what is wrong with it. */
export type Field = (value: unknown, path: string, on: IsOn) => Fault[];

function wrong(path: string, what: string, more?: Partial<Fault>): Fault[] {
  return [{ code: "FORMAT_ERROR", description: `[Path '${path}'] ${what}`, path, ...more }];
}

function hasMembers(value: unknown): value is Record<string, unknown> {
  return isObject(value) && !isLosslessNumber(value);
}

/** @param problem Says what is wrong with the text, if anything. */
function string(problem: (text: string, on: IsOn, path: string) => string | false, more?: Partial<Fault>): Field {
  return (value, path, on) => {
    const isCoerced = on("types-coerced") && (isLosslessNumber(value) || typeof value === "boolean");
    if (typeof value !== "string" && !isCoerced) return wrong(path, "Expected a string");
    const what = problem(String(value), on, path);
    return what ? wrong(path, what, more) : [];
  };
}

export function text(limit: number, isPlausible: (text: string, on: IsOn) => boolean = () => true): Field {
  return string((value, on) => {
    const most = limit + Number(on("limit-off-by-one")) - Number(on("limit-exclusive"));
    if (Array.from(value).length > most) return `Longer than ${limit} characters`;
    if (value === "") return !on("empty-text-allowed") && "Empty";
    return !isPlausible(value, on) && "Not a possible value";
  });
}

export function pattern(form: RegExp, isPlausible: (text: string, on: IsOn) => boolean = () => true): Field {
  return string((value, on) => {
    if (!form.test(value)) return !on("patterns-unchecked") && `Does not match ${form.source}`;
    return !isPlausible(value, on) && "Not a possible value";
  });
}

/** Codes that a fault takes out of their list. */
const FORGOTTEN = {
  Urgent: "urgent-unknown",
  RETURN_REFUND_ACCOUNT: "refund-flag-unknown",
  logo: "logo-unknown",
} as const;

export function code(...codes: string[]): Field {
  return string((value, on) => {
    const isForgotten = Object.entries(FORGOTTEN).some(([forgotten, fault]) => value === forgotten && on(fault));
    return (isForgotten || (!codes.includes(value) && !on("codes-unchecked"))) && `Not one of ${codes.join(", ")}`;
  });
}

export const uuid = pattern(/^[\da-f]{8}-[\da-f]{4}-[\da-f]{4}-[\da-f]{4}-[\da-f]{12}$/i);
export const country = pattern(/^[A-Z]{2}$/, (value, on) => on("syntax-only") || value in countrySpecs);
export const bic = text(256, (value, on) => on("syntax-only") || (value === value.toUpperCase() && isValidBIC(value)));
export const ipAddress = text(
  256,
  (value, on) => on("syntax-only") || isIP(value) === 4 || (isIP(value) === 6 && !on("ipv4-only")),
);

export const iban = pattern(/^[A-Z]{2}\d{2}[A-Za-z\d]{1,30}$/, (value, on) => {
  if (on("iban-digits-only") && /\D/.test(value.slice(2))) return false;
  // National check digits are the business of the payee's bank.
  const { errorCodes } = validateIBAN(value);
  return (
    on("syntax-only") || errorCodes.every((error) => error === ValidationErrorsIBAN.WrongAccountBankBranchChecksum)
  );
});

export const date = string(
  (value, on) => {
    const [year = 0, month = 0, day = 0] = /^\d{4}-\d\d-\d\d$/.test(value) ? value.split("-").map(Number) : [];
    const calendarDays = month === 2 && on("leap-day-refused") ? 28 : new Date(Date.UTC(year, month, 0)).getUTCDate();
    const exists = month >= 1 && month <= 12 && day >= 1 && day <= (on("dates-roll-over") ? 31 : calendarDays);
    return !exists && "Not a date in the format yyyy-MM-dd";
  },
  { isPathDue: true },
);

export const flag: Field = (value, path, on) =>
  typeof value === "boolean" || (on("types-coerced") && (value === "true" || value === "false"))
    ? []
    : wrong(path, "Expected a boolean");

export const amount: Field = (value, path, on) => {
  const isCoerced = on("types-coerced") && typeof value === "string" && /^\d+(\.\d+)?$/.test(value);
  if (!isLosslessNumber(value) && !isCoerced) return wrong(path, "Expected a number");
  const exact = new Big(String(value));
  if (exact.lt(0) || (exact.eq(0) && !on("zero-amount-allowed"))) {
    const reason = on("amount-error-generic") ? "FORMAT_ERROR" : "INVALID_PAYMENT_AMOUNT";
    return wrong(path, "Must be above zero", { code: reason, isPathDue: true });
  }
  const isTooFine =
    (on("two-decimals-only") && !exact.round(2).eq(exact)) ||
    (on("cents-by-float") && !Number.isInteger(exact.toNumber() * 100));
  return isTooFine ? wrong(path, "Too many decimals") : [];
};

export function list(item: Field): Field {
  return (value, path, on) =>
    Array.isArray(value)
      ? value.flatMap((one, at) => item(one, `${path}/${at}`, on))
      : wrong(path, "Expected an array");
}

export const credentials: Field = (value, path, on) => {
  if (!hasMembers(value)) return wrong(path, "Expected an object");
  const entries = Object.entries(value);
  if (entries.length > 20 && !on("credentials-unlimited")) return wrong(path, "More than 20 entries");
  const fits = (part: unknown): boolean => typeof part === "string" && part.length <= 50;
  return entries.flat().every(fits) ? [] : wrong(path, "Keys and values are text of at most 50 characters");
};

/** A missing or unknown member is reported at its parent. */
export function object(required: Record<string, Field>, optional: Record<string, Field> = {}): Field {
  const fields = new Map(Object.entries({ ...required, ...optional }));
  const mandatory = Object.keys(required);
  return (value, path, on) => {
    if (!hasMembers(value)) return wrong(path, "Expected an object");
    const missing =
      path !== "" && on("nested-members-optional") ? [] : mandatory.filter((name) => value[name] === undefined);
    const faults = missing.length > 0 ? wrong(path, `Missing ${missing.join(", ")}`) : [];
    for (const [name, member] of Object.entries(value)) {
      const field = name === "merchant" && on("merchant-unknown") ? undefined : fields.get(name);
      if (field) faults.push(...field(member, `${path}/${name}`, on).slice(0, 20));
      else if (!on("unknown-members-ignored"))
        faults.push(...wrong(path, `Unknown member ${JSON.stringify(name.slice(0, 50))}`));
    }
    return faults;
  };
}
