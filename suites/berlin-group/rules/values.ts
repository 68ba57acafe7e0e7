import { minorUnits } from "../../../generators/currency.js";
import { hasValidCheckDigits, ibanLength } from "../../../generators/iban.js";
import { isObject, type JsonObject, pointerTo } from "../../../harness/input/json.js";
import type { Problem } from "../../../harness/runner/outcome.js";
import type { Message } from "../../../harness/transport/exchange.js";

const IDENTIFIERS = ["iban", "bban", "pan", "maskedPan", "msisdn"];
const REFERENCES = new Set(["debtorAccount", "creditorAccount"]);
const IBAN_SHAPE = /^[A-Z]{2}\d{2}[A-Za-z\d]{1,30}$/;
const AMOUNT_SHAPE = /^-?(\d{1,14})(?:\.(\d{1,3}))?$/;

/** What a schema cannot see. Each list is undefined when the body holds no such value. */
interface ValueProblems {
  ibans?: Problem[];
  amounts?: Problem[];
  references?: Problem[];
}

let latest: { message: Message; found: ValueProblems } | undefined;

/** Several rules ask about the same body in turn, and share one walk through it. */
export function valueProblems(message: Message): ValueProblems {
  if (latest?.message === message) return latest.found;
  const found: ValueProblems = {};
  const path: (string | number)[] = [];
  // Elsewhere `account` holds the details of an account, which may have several identifiers.
  const isReport = isObject(message.json) && ("balances" in message.json || "transactions" in message.json);
  const add = (list: keyof ValueProblems, problem: Problem | undefined): void => {
    found[list] ??= [];
    if (problem)
      found[list].push({ ...problem, pointer: path.reduce<string>(pointerTo, "") + (problem.pointer ?? "") });
  };
  const visit = (value: unknown, key?: string | number): void => {
    if (typeof value !== "object" || value === null) return;
    if (key !== undefined) path.push(key);
    if (isObject(value)) {
      if (typeof value.iban === "string") add("ibans", ibanProblem(value.iban));
      if (typeof value.amount === "string" && typeof value.currency === "string")
        add("amounts", amountProblem(value.amount, value.currency));
      if (REFERENCES.has(key as string) || (key === "account" && isReport)) add("references", referenceProblem(value));
      for (const name in value) visit(value[name], name);
    } else (value as unknown[]).forEach(visit);
    if (key !== undefined) path.pop();
  };
  visit(message.json);
  latest = { message, found };
  return found;
}

/** A value of the wrong shape is the schema's finding, here and below. */
function ibanProblem(iban: string): Problem | undefined {
  if (!IBAN_SHAPE.test(iban)) return undefined;
  const length = ibanLength(iban.slice(0, 2));
  const about = { pointer: "/iban", actual: iban };
  if (!hasValidCheckDigits(iban.toUpperCase()))
    return { ...about, message: "iban fails its check digits", kind: "check-digits" };
  if (length === undefined || length === iban.length) return undefined;
  return {
    ...about,
    message: "iban has the wrong length for its country",
    kind: "length",
    expected: `${length} characters`,
  };
}

function amountProblem(amount: string, currency: string): Problem | undefined {
  const [, whole, fraction = ""] = AMOUNT_SHAPE.exec(amount) ?? [];
  if (whole === undefined || !/^[A-Z]{3}$/.test(currency)) return undefined;
  const decimals = minorUnits(currency);
  // Withdrawn currencies live on in old statements, and new ones appear.
  if (decimals === undefined)
    return {
      message: "currency is not a current ISO 4217 code",
      pointer: "/currency",
      kind: "currency",
      actual: currency,
      level: "should",
    };
  const about = { pointer: "/amount", actual: amount };
  if (fraction.length > decimals) {
    return {
      ...about,
      message: "amount has more decimals than its currency",
      kind: "decimals",
      expected: `at most ${decimals} for ${currency}`,
    };
  }
  const isTooLong = amount.length > 14 && (whole + fraction.replace(/0+$/, "")).replace(/^0+/, "").length > 14;
  return isTooLong ? { ...about, message: "amount has more than 14 significant figures", kind: "digits" } : undefined;
}

function referenceProblem(reference: JsonObject): Problem | undefined {
  const given = IDENTIFIERS.filter((name) => typeof reference[name] === "string");
  return given.length > 1
    ? { message: "An account reference holds more than one identifier", expected: "one", actual: given.join(", ") }
    : undefined;
}
