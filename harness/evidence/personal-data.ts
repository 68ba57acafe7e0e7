import { isObject, pointerKeys } from "../input/json.js";

/** Compact, or printed in groups. In lower case it needs a run of digits, to be told from a hexadecimal id. */
const IBAN =
  /(?<![A-Za-z\d])(?:[A-Z]{2}\d{2}(?:[A-Z\d]{11,30}|(?: [A-Z\d]{4}){2,7}(?: [A-Z\d]{1,4})?)|[a-z]{2}\d{2}[a-z]{0,4}\d{9}[a-z\d]{2,15})(?![A-Za-z\d])/g;

/** Keeps length and punctuation, so that a finding about a value's format can still be read. */
function blur(text: string): string {
  return text.replace(/[\p{L}\p{N}]/gu, "*");
}

/** Masks what identifies an account holder or tells of their money. */
export class PersonalData {
  readonly #fields: Set<string>;

  /** @param fields Members, headers and query parameters whose whole content is personal. */
  constructor(fields: readonly string[]) {
    this.#fields = new Set(fields.map((name) => name.toLowerCase()));
  }

  /** For text of no known structure, in which only IBANs can be recognised. */
  maskText(text: string): string {
    return text.replace(IBAN, (iban) => iban.slice(0, 2) + blur(iban.slice(2)));
  }

  /** For our own words. Where they quote a sentence of the bank, it may name anybody. */
  maskProse(text: string): string {
    return this.maskText(text.replace(/".*"/s, (quote) => (quote.includes(" ") ? blur(quote) : quote)));
  }

  maskNamed(name: string, value: string): string {
    return this.#fields.has(name.toLowerCase()) ? blur(value) : this.maskText(value);
  }

  maskUrl(url: string): string {
    const named = (_: string, start: string, name: string, value: string): string =>
      start + this.maskNamed(name, value);
    return this.maskText(url.replace(/([?&]([^=&?]+)=)([^&]*)/g, named));
  }

  /** For a value quoted from a body, found at `pointer`. */
  maskQuoted(text: string, pointer = ""): string {
    const isPersonal = pointerKeys(pointer).some((key) => this.#fields.has(key.toLowerCase()));
    return isPersonal || /[{<]/.test(text) ? blur(text) : this.maskProse(text);
  }

  maskBody(json: unknown): string {
    return JSON.stringify(this.#maskValue(json, false));
  }

  #maskValue(value: unknown, isPersonal: boolean): unknown {
    if (typeof value === "string") return isPersonal ? blur(value) : this.maskUrl(value);
    if (typeof value === "number") return isPersonal ? 0 : value;
    if (Array.isArray(value)) return value.map((item) => this.#maskValue(item, isPersonal));
    if (!isObject(value)) return value;
    const masked = Object.entries(value).map(([key, item]) => [
      this.maskText(key),
      this.#maskValue(item, isPersonal || this.#fields.has(key.toLowerCase())),
    ]);
    return Object.fromEntries(masked);
  }
}
