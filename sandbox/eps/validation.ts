import type { JsonObject } from "../definition.js";
import type { Has } from "./behaviours.js";
import { Refusal } from "./http.js";
import { extract } from "./json.js";

const CADASTRE_PARTS = ["municipality", "holding", "unit", "lease", "section"];

/** With the check digit weighted 1, the sum over a right number is a multiple of 11. */
function remainder(digits: string, weights: string): number {
  return Array.from(weights, (weight, at) => Number(weight) * Number(digits[at])).reduce((a, b) => a + b) % 11;
}

function isIdentityNumber(value: string, has: Has): boolean {
  if (!/^\d{11}$/.test(value)) return false;
  const written = Number(value.slice(0, 2));
  const day = written > 40 && !has("d-numbers-refused") ? written - 40 : written;
  const month = Number(value.slice(2, 4)) % 40;
  if (day < 1 || day > 31 || month < 1 || month > 12) return false;
  // From 2032 the first check digit may be up to 3 higher.
  return has("check-digits-skipped") || (remainder(value, "3761894521") <= 3 && remainder(value, "54327654321") === 0);
}

/** The members of a request's body. Each reader refuses the request when its member is missing or malformed. */
export class Input {
  readonly #values: Map<string, unknown[]>;
  readonly #has: Has;

  constructor(text: string, template: JsonObject, has: Has) {
    this.#has = has;
    try {
      this.#values = extract(template, JSON.parse(text));
    } catch {
      throw has("json-error-uncaught") ? new Refusal(500, "Unexpected error") : this.#invalid("the body is not JSON");
    }
  }

  reference(): string {
    return this.#one("reference", "the bank's reference", (value) => value.trim() !== "");
  }

  broker(): string {
    const isValid = (value: string): boolean => /^\d{9}$/.test(value) && remainder(value, "327654321") === 0;
    return this.#one("broker", "the broker's organisation number", isValid);
  }

  buyers(): string[] {
    const buyers = this.#values.get("buyer") ?? [];
    if (buyers.length === 0 && !this.#has("buyer-optional")) throw this.#invalid("at least one buyer is needed");
    if (buyers.every((one): one is string => typeof one === "string" && isIdentityNumber(one, this.#has)))
      return buyers;
    throw this.#invalid("a buyer's identity number is not valid");
  }

  property(): string {
    if (this.#values.has("municipality")) {
      const parts = CADASTRE_PARTS.map((part) => this.#values.get(part)?.[0] ?? "0");
      this.#values.set("property", [parts.filter((part) => typeof part === "string").join("-")]);
    }
    return this.#one("property", "the property", (value) => /^\d{4}-\d{1,5}-\d{1,4}-\d{1,4}-\d{1,3}$/.test(value));
  }

  flow(): string {
    return this.#one("flow", "the flow", (value) => /^(DIGITAL|PAPER)$/.test(value) || this.#has("flow-unchecked"));
  }

  #one(name: string, label: string, isValid: (value: string) => boolean): string {
    const [value] = this.#values.get(name) ?? [];
    if (typeof value === "string" && isValid(value)) return value;
    throw this.#invalid(`${label} is ${value === undefined ? "missing" : "not valid"}`);
  }

  #invalid(cause: string): Refusal {
    return new Refusal(this.#has("invalid-as-422") ? 422 : 400, `Invalid input: ${cause}`);
  }
}
