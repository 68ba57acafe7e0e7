import { isValidIBAN } from "ibantools";
import { z } from "zod";
import type { Has } from "./faults.js";

function name(has: Has): z.ZodType<string> {
  const max = 70 - Number(has("name-limit-one-short")) + Number(has("name-limit-one-over"));
  const text = z
    .string()
    .min(2)
    .max(max)
    .refine((value) => !has("name-letters-only") || /^[\w ]+$/.test(value));
  if (has("name-optional")) return text.default("Unnamed");
  return has("numbers-as-text")
    ? z.preprocess((value) => (typeof value === "number" ? value.toFixed(2) : value), text)
    : text;
}

export function payeeSchema(has: Has): z.ZodType<object> {
  const members = {
    name: name(has),
    iban: z
      .string()
      .regex(/^[A-Z]{2}\d{2}[A-Z\d]{1,30}$/)
      .refine((value) => has("iban-checksum-skipped") || isValidIBAN(value)),
    trusted: (has("trusted-any-type") ? z.coerce.boolean() : z.boolean()).optional(),
  };
  return has("unknown-members-ignored") ? z.object(members) : z.strictObject(members);
}

function executionDate(has: Has): z.ZodType {
  if (has("execution-date-refused")) return z.never();
  return has("date-rolls-over") ? z.string().refine((value) => !Number.isNaN(Date.parse(value))) : z.iso.date();
}

export function transferSchema(has: Has): z.ZodType<{ payeeId: string }> {
  return z.object({
    payeeId: z.string(),
    money: z.object({
      amount: has("amount-unchecked") ? z.string() : z.string().regex(/^\d{1,14}(\.\d{1,2}0?)?$/),
      currency: z.enum(["CHF", has("currency-spelt-otherwise") ? "EURO" : "EUR"]),
    }),
    executionDate: executionDate(has).optional(),
    speed: (has("speed-unchecked") ? z.string() : z.enum(["standard", "instant"])).optional(),
    notes: z
      .array(z.string().max(140))
      .max(has("notes-uncounted") ? Infinity : 3)
      .optional(),
  });
}

export function limitSchema(has: Has): z.ZodType<number> {
  const limit = z.coerce.number().int();
  return (has("limit-unchecked") ? limit : limit.min(1).max(50)).default(50);
}

export function requestIdSchema(has: Has): z.ZodType {
  return has("request-id-unchecked") ? z.unknown() : z.guid();
}
