import type { Exchange, Message } from "../transport/exchange.js";
import type { Span } from "./escapes.js";
import { contentOf, isJsonText, type Scalar, scalarsOf } from "./json-scalars.js";
import { isCommonplace, SecretSearch, SHORTEST_SOUGHT, type Sighting } from "./secret-search.js";

const SECRET_NAME =
  /authorization$|api[-_]?key|(?<!idempotency)[-_]key$|^key$|token(?![-_]?(type|endpoint|url|expir))|secret|cookie|passw|passcode|credential|session|(^|[-_])(auth|otp|pin|tan|pwd)$/i;

/** Members, form fields and query parameters that are secret in any API that uses OAuth 2 or a login. */
const COMMON_FIELDS = [
  "access_token",
  "refresh_token",
  "id_token",
  "accessToken",
  "refreshToken",
  "token",
  "api_key",
  "apiKey",
  "client_secret",
  "clientSecret",
  "client_assertion",
  "code_verifier",
  "password",
  "passphrase",
  "otp",
];

/** `code=` carries an authorisation code, but also a currency or a message code. */
const ORDINARY_CODE = /^([A-Z_]+|.{1,5})$/;
const SHORTEST_COOKIE = 12;

export function isSecretName(name: string): boolean {
  return SECRET_NAME.test(name) && !/^(access-control|www-)/i.test(name);
}

export const MASK = /\[redacted:([A-Z][A-Z\d_]*)\]/g;
const WHOLE_MASK = new RegExp(`^${MASK.source}$`);

export function maskFor(name: string): string {
  const variable = name.replace(/([a-z])([A-Z])/g, "$1_$2").replace(/[^A-Za-z\d]+/g, "_");
  return `[redacted:${variable.toUpperCase().replace(/^(?![A-Z])/, "SECRET")}]`;
}

interface MemberValue extends Span {
  name: string;
  value: string;
  isNested: boolean;
}

/** Knows the secrets of a run, those from its settings and those that it sees go by, and takes them out of text. */
export class Secrets {
  readonly #search = new SecretSearch();
  readonly #members: RegExp;
  readonly #parameters: RegExp;
  readonly #secretHeaders = new Map<string, boolean>();
  /** The masks whose names come from the user or from us, and never from the bank. */
  readonly #ownMasks: Set<string>;

  /** @param fields The standard's own secret members, beyond the common ones. All that such a member holds is secret. */
  constructor(known: readonly { name: string; value: string }[], fields: readonly string[] = []) {
    const names = [...COMMON_FIELDS, ...fields].map(escapeRegExp).join("|");
    this.#members = new RegExp(`"(${names})"\\s*:\\s*(?=["[{\\d-])`, "gi");
    this.#parameters = new RegExp(`((?:^|[?&#]|&amp;|\\\\u0026)(${names}|code)=)([^&#"'\\s\\\\<]+)`, "gi");
    this.#ownMasks = new Set([...COMMON_FIELDS, ...fields, "code"].map(maskFor));
    for (const { name, value } of known) this.add(name, value);
  }

  /** A secret from the settings. These are few, so each is sought in more forms than those that go by. */
  add(name: string, secret: string): void {
    const mask = maskFor(name);
    this.#ownMasks.add(mask);
    const value = this.#learn(name, secret);
    if (value === undefined || value.length < 8 || isCommonplace(value)) return;
    const bytes = Buffer.from(value);
    const forms = [value.toLowerCase(), value.toUpperCase(), bytes.toString("hex"), bytes.toString("latin1")];
    for (const form of [...forms, ...withinBase64(bytes)]) this.#search.add(form, mask);
  }

  /** Whether a curl line may read this mask from the shell. A bank could otherwise ask for any variable. */
  isOwnMask(mask: string): boolean {
    return this.#ownMasks.has(mask);
  }

  /** Remembers the secrets in an exchange, so that they are masked wherever the bank echoes them. */
  learn({ request, response }: Exchange): void {
    this.#learnParameters(request.url.search);
    this.#learnParameters(response.headers.location ?? "");
    this.#learnMessage(request, true);
    this.#learnMessage(response, false);
  }

  /** @param isBody If the text is JSON, it stays JSON. */
  mask(text: string, isBody = false): string {
    // Known values go first, as one that is masked in part could no longer be found.
    const rest = this.#maskKnown(text, isBody);
    const members = this.#memberValues(rest).map(({ name, value, start, end }) => ({
      start,
      end,
      mask: `"${this.#maskOf(name, value)}"`,
    }));
    const masked = replaced(rest, members);
    if (!masked.includes("=")) return masked;
    return masked.replace(this.#parameters, (whole, start: string, name: string, value: string) =>
      isSecretParameter(name, value) ? start + this.#maskOf(name, value) : whole,
    );
  }

  /** For names and for our own words, which identify a finding: a password such as `amount` must not change them. */
  maskLabel(text: string): string {
    const sightings = this.#sightings(text);
    if (sightings.length === 0) return text;
    return replaced(
      text,
      sightings.filter(({ isCommonplace }) => !isCommonplace),
    );
  }

  maskHeader(name: string, value: string): string {
    if (!this.#isSecretHeader(name)) return value.includes("=") ? this.mask(value) : this.#maskKnown(value, false);
    const scheme = /^(Bearer|Basic|OAuth)( |$)/i.exec(value)?.[0] ?? "";
    return value === scheme ? value : scheme + this.#maskOf(name, value.slice(scheme.length));
  }

  #isSecretHeader(name: string): boolean {
    let known = this.#secretHeaders.get(name);
    if (known === undefined) this.#secretHeaders.set(name, (known = isSecretName(name)));
    return known;
  }

  #maskKnown(text: string, mayBeJson: boolean): string {
    const sightings = this.#sightings(text);
    if (sightings.length === 0) return text;
    return replaced(text, mayBeJson && isJsonText(text) ? fittedToJson(text, sightings) : sightings);
  }

  /** A secret that is part of a mask, such as `redacted`, is left there, so that masking twice changes nothing. */
  #sightings(text: string): Sighting[] {
    const found = this.#search.find(text);
    if (found.length === 0) return found;
    return found.filter(({ start, end }) => {
      const from = Math.max(0, start - 100);
      const opening = from + text.slice(from, start + 1).lastIndexOf("[");
      const around = /^\[redacted:\w+\]/.exec(text.slice(opening, opening + 200))?.[0] ?? "";
      return end > opening + around.length || !this.isOwnMask(around);
    });
  }

  #memberValues(text: string): MemberValue[] {
    const values: MemberValue[] = [];
    let end = 0;
    if (!text.includes('"') || text.search(this.#members) === -1) return values;
    for (const { 0: lead, 1: name = "", index } of text.matchAll(this.#members)) {
      if (index < end) continue;
      for (const scalar of scalarsOf(text, index + lead.length)) {
        const value = scalar.kind === "name" ? "" : contentOf(text, scalar);
        ({ end } = scalar);
        if (value !== "")
          values.push({ start: scalar.start, end, name, value, isNested: scalar.start > index + lead.length });
      }
    }
    return values;
  }

  #maskOf(name: string, value: string): string {
    return WHOLE_MASK.test(value) ? value : (this.#search.maskOf(value) ?? this.#maskNamed(name));
  }

  /** A bank chooses the names of its headers, and could put a secret in one. */
  #maskNamed(name: string): string {
    return maskFor(this.maskLabel(name) === name ? name : "secret");
  }

  /** Gives the value that is now sought. */
  #learn(name: string, secret: string): string | undefined {
    const value = secret.trim().replace(/^(Bearer|Basic) +/i, "");
    if (value.length < SHORTEST_SOUGHT || WHOLE_MASK.test(value)) return undefined;
    if (this.#search.maskOf(value) !== undefined) return value;
    const mask = this.#maskNamed(name);
    const inBase64 = Buffer.from(value).toString("base64").replace(/=+$/, "");
    for (const form of [value, value.replaceAll(" ", "+"), inBase64]) this.#search.add(form, mask);
    if (/^Basic /i.test(secret))
      this.#learn(
        name,
        Buffer.from(value, "base64")
          .toString()
          .replace(/^[^:]*:/, ""),
      );
    return value;
  }

  #learnMessage({ headers, text = "", json }: Message, isRequest: boolean): void {
    for (const name in headers) {
      if (!this.#isSecretHeader(name)) continue;
      const value = headers[name] ?? "";
      if (isRequest) this.#ownMasks.add(maskFor(name));
      if (name.endsWith("cookie")) for (const cookie of cookiesIn(value, isRequest)) this.#learn(name, cookie);
      // An OAuth 1 header is new with each request and useless afterwards.
      else if (!value.startsWith("OAuth ") && !/^(true|false|Bearer|Basic)$/i.test(value)) this.#learn(name, value);
    }
    if (json === undefined) this.#learnParameters(text);
    for (const { name, value, isNested } of this.#memberValues(text)) {
      // A secret object also holds such things as its type.
      if (!isNested || !isCommonplace(value)) this.#learn(name, value);
    }
  }

  #learnParameters(text: string): void {
    if (!text.includes("=")) return;
    for (const [, , name = "", value = ""] of text.matchAll(this.#parameters)) {
      if (!isSecretParameter(name, value)) continue;
      this.#learn(name, value);
      this.#learn(name, new URLSearchParams(`v=${value}`).get("v") ?? "");
    }
  }
}

function isSecretParameter(name: string, value: string): boolean {
  return name.toLowerCase() !== "code" || !ORDINARY_CODE.test(value);
}

/** In `Set-Cookie`, what follows a semicolon is an attribute, such as the bank's domain. */
function cookiesIn(header: string, isRequest: boolean): string[] {
  const cookies = header.matchAll(
    isRequest ? /(?:^|[;,] ?)[^=;,\s]+="?([^;,\s"]+)/g : /(?:^|, )[^=;,\s]+="?([^;,\s"]+)/g,
  );
  return [...cookies].map(([, value = ""]) => value).filter(({ length }) => length >= SHORTEST_COOKIE);
}

/** What is sure to show of these bytes in the base64 of a longer text, wherever they start in it. */
function withinBase64(bytes: Buffer): string[] {
  return [0, 1, 2].flatMap((skipped) => {
    const groups = bytes.subarray(skipped, bytes.length - ((bytes.length - skipped) % 3));
    return [groups.toString("base64"), groups.toString("base64url")];
  });
}

/** Keeps each mask inside a string, or puts it in quotes in place of a number. */
function fittedToJson(text: string, sightings: readonly Sighting[]): Sighting[] {
  const scalars = scalarsOf(text);
  let scalar: Scalar | undefined = scalars.next().value;
  return sightings.flatMap((sighting) => {
    const fitted: Sighting[] = [];
    for (; scalar && scalar.start < sighting.end; scalar = scalars.next().value) {
      const { start, end, kind } = scalar;
      if (kind === "number") {
        if (start === sighting.start && end === sighting.end) fitted.push({ ...sighting, mask: `"${sighting.mask}"` });
      } else if (kind === "string" || !sighting.isCommonplace) {
        const inside = { start: Math.max(start + 1, sighting.start), end: Math.min(end - 1, sighting.end) };
        if (inside.start < inside.end) fitted.push({ ...sighting, ...inside });
      }
      if (end > sighting.end) break;
    }
    return fitted;
  });
}

function replaced(text: string, parts: readonly (Span & { mask: string })[]): string {
  let [result, copied] = ["", 0];
  for (const { start, end, mask } of parts) [result, copied] = [result + text.slice(copied, start) + mask, end];
  return result + text.slice(copied);
}

function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");
}
