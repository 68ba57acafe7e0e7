import { z } from "zod";

/** What a setting means beyond its type. The loader resolves `path` settings and hides `secret` ones from output. */
export const fieldRoles = z.registry<{ role: "path" | "secret" }>();

function isWrittenNumber(value: unknown): value is { toString(): string } {
  return typeof value === "number" || (typeof value === "object" && value !== null && "isLosslessNumber" in value);
}

const asWritten = (value: unknown): unknown =>
  isWrittenNumber(value) || typeof value === "boolean" ? value.toString() : value;

/** Text, taken as it was written even where YAML reads a number: `012345`, `10.10`. */
export function text(inner: z.ZodType<string> = z.string().min(1)): z.ZodType<string> {
  return z.preprocess(asWritten, inner);
}

export function secret(): z.ZodType<string> {
  return text().register(fieldRoles, { role: "secret" });
}

/** A path, relative to the file that names it. */
export function path(): z.ZodType<string> {
  return text().register(fieldRoles, { role: "path" });
}

/** A number, also when it is quoted or comes from the environment. */
export function number(inner: z.ZodNumber): z.ZodType<number> {
  const isNumeric = (value: unknown): boolean =>
    isWrittenNumber(value) || (typeof value === "string" && /^\s*-?\d+(\.\d+)?\s*$/.test(value));
  return z.preprocess((value) => (isNumeric(value) ? Number(String(value)) : value), inner);
}

const FLAG_WORDS: Record<string, boolean> = { true: true, yes: true, on: true, false: false, no: false, off: false };

export function flag(): z.ZodType<boolean> {
  return z.preprocess(
    (value) => (typeof value === "string" ? (FLAG_WORDS[value.toLowerCase()] ?? value) : value),
    z.boolean(),
  );
}

export function amount(): z.ZodType<string> {
  return text(z.string().regex(/^\d+(\.\d+)?$/, "must be an amount with a dot and no grouping, such as 10.50"));
}

export function currency(): z.ZodType<string> {
  return text(
    z
      .string()
      .trim()
      .toUpperCase()
      .regex(/^[A-Z]{3}$/, "must be a currency code such as EUR"),
  );
}

/** An IBAN as people type it: in groups, or in lower case. Test banks issue IBANs with bad check digits, so those pass. */
export function iban(): z.ZodType<string> {
  const compact = (value: unknown): unknown =>
    typeof value === "string" ? value.replace(/^\s*IBAN:?|[\s-]/gi, "").toUpperCase() : value;
  return z.preprocess(compact, z.string().regex(/^[A-Z]{2}\d{2}[A-Z0-9]{1,30}$/, "must be an IBAN"));
}

export function httpUrl(): z.ZodType<string> {
  const isHttp = (value: string): boolean => /^https?:\/\//i.test(value) && URL.canParse(value);
  return text(z.string().trim().refine(isHttp, "must be a URL that starts with https:// or http://"));
}

export function headers(): z.ZodType<Record<string, string>> {
  const name = z.string().regex(/^[\w!#$%&'*+.^`|~-]+$/, "is not a header name");
  return z.record(
    name,
    text(
      z
        .string()
        .trim()
        .regex(/^[\t\x20-\x7e]*$/, "a header value holds printable ASCII on one line"),
    ),
  );
}

/** A certificate with its key, as PEM or PKCS#12. */
export const keyPair = z.strictObject({
  cert: path().optional().describe("Certificate as PEM; a chain may follow it"),
  key: path().optional().describe("Private key as PEM"),
  pkcs12: path().optional().describe("Certificate and key in one .p12 or .pfx file, in place of cert and key"),
  passphrase: secret().optional().describe("Opens the key or the PKCS#12 file"),
});

export type KeyPairSettings = z.output<typeof keyPair>;
