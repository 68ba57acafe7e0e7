import type { Exchange, Message } from "../transport/exchange.js";

const SECRET_NAME =
  /authorization$|api[-_]?key|(?<!idempotency)[-_]key$|^key$|token(?![-_]?(type|endpoint|url))|secret|cookie|passw|credential|session|(^|[-_])(auth|otp|pin)$/i;

/** Members, form fields and query parameters that are secret in any API that uses OAuth 2 or a login. */
const COMMON_FIELDS = [
  ...["access_token", "refresh_token", "id_token", "accessToken", "refreshToken", "token", "api_key", "apiKey"],
  ...["client_secret", "clientSecret", "client_assertion", "code_verifier", "password", "passphrase", "otp"],
];

/** A shorter value would be found everywhere, so it is masked only under its own name. */
const SHORTEST_SOUGHT = 4;
/** A value shorter than this is masked only where it stands as a word of its own. */
const SHORTEST_ANYWHERE = 8;

export function isSecretName(name: string): boolean {
  return SECRET_NAME.test(name) && !/^(access-control|www-)/i.test(name);
}

export const MASK = /\[redacted:([A-Z][A-Z\d_]*)\]/g;

export function maskFor(name: string): string {
  const variable = name.replace(/([a-z])([A-Z])/g, "$1_$2").replace(/[^A-Za-z\d]+/g, "_");
  return `[redacted:${variable.toUpperCase().replace(/^(?![A-Z])/, "SECRET")}]`;
}

/** Knows the secrets of a run, those from its settings and those that it sees go by, and takes them out of text. */
export class Secrets {
  /** Each spelling of a secret, with its mask. */
  readonly #masks = new Map<string, string>();
  readonly #members: RegExp;
  readonly #parameters: RegExp;
  readonly #secretHeaders = new Map<string, boolean>();
  #search: RegExp | undefined;

  /** @param fields The standard's own secret members, beyond the common ones. */
  constructor(known: readonly { name: string; value: string }[], fields: readonly string[] = []) {
    const names = [...COMMON_FIELDS, ...fields].map(escapeRegExp).join("|");
    this.#members = new RegExp(`("(${names})"\\s*:\\s*)(?:"([^"\\\\]*(?:\\\\.[^"\\\\]*)*)"|(\\d+))`, "gi");
    this.#parameters = new RegExp(`((?:^|[?&#])(${names}|code)=)([^&#"'\\s\\\\<]+)`, "gi");
    for (const { name, value } of known) this.add(name, value);
  }

  add(name: string, secret: string): void {
    const value = secret.replace(/^(Bearer|Basic) +/i, "");
    if (value.length < SHORTEST_SOUGHT || this.#masks.has(value) || value.includes("[redacted:")) return;
    for (const spelling of spellings(value)) if (!this.#masks.has(spelling)) this.#masks.set(spelling, maskFor(name));
    this.#search = undefined;
    if (/^Basic /i.test(secret))
      this.add(
        name,
        Buffer.from(value, "base64")
          .toString()
          .replace(/^[^:]*:/, ""),
      );
  }

  /** Remembers the secrets in an exchange, so that they are masked wherever the bank echoes them. */
  learn({ request, response }: Exchange): void {
    this.#learnParameters(request.url.search);
    this.#learnParameters(response.headers.location ?? "");
    this.#learnMessage(request);
    this.#learnMessage(response);
  }

  isSecretHeader(name: string): boolean {
    const known = this.#secretHeaders.get(name) ?? isSecretName(name);
    this.#secretHeaders.set(name, known);
    return known;
  }

  mask(text: string): string {
    const named = text
      .replace(
        this.#members,
        (_, start: string, name: string, value?: string) => `${start}"${this.#maskOf(name, value)}"`,
      )
      .replace(this.#parameters, (_, start: string, name: string, value: string) => start + this.#maskOf(name, value));
    return this.#maskKnown(named);
  }

  maskHeader(name: string, value: string): string {
    if (!this.isSecretHeader(name))
      return name === "location" || name === "referer" ? this.mask(value) : this.#maskKnown(value);
    const scheme = /^(Bearer|Basic|OAuth) /i.exec(value)?.[0] ?? "";
    return scheme + this.#maskOf(name, value.slice(scheme.length));
  }

  #maskKnown(text: string): string {
    return this.#masks.size === 0
      ? text
      : text.replace(this.#searchPattern(), (found) => this.#masks.get(found) ?? found);
  }

  #maskOf(name: string, value = ""): string {
    return value.startsWith("[redacted:") ? value : (this.#masks.get(value) ?? maskFor(name));
  }

  #searchPattern(): RegExp {
    if (this.#search) return this.#search;
    const longestFirst = [...this.#masks.keys()].sort((a, b) => b.length - a.length);
    const patterns = longestFirst.map((secret) =>
      secret.length < SHORTEST_ANYWHERE
        ? `(?<![A-Za-z\\d])${escapeRegExp(secret)}(?![A-Za-z\\d])`
        : escapeRegExp(secret),
    );
    // A mask is matched whole and kept, so that masking twice changes nothing.
    return (this.#search = new RegExp(["\\[redacted:\\w+\\]", ...patterns].join("|"), "g"));
  }

  #learnMessage({ headers, text = "", json }: Message): void {
    for (const name in headers) {
      if (!this.isSecretHeader(name)) continue;
      const value = headers[name] ?? "";
      if (name.endsWith("cookie"))
        for (const [, cookie = ""] of value.matchAll(/=([^;,\s]{16,})/g)) this.add(name, cookie);
      // An OAuth 1 header is new with each request and useless afterwards.
      else if (!value.startsWith("OAuth ") && !/^(true|false)$/.test(value)) this.add(name, value);
    }
    if (json === undefined) this.#learnParameters(text);
    for (const [, , name = "", quoted, digits = ""] of text.matchAll(this.#members)) this.add(name, quoted ?? digits);
  }

  #learnParameters(text: string): void {
    if (!text.includes("=")) return;
    for (const [, , name = "", value = ""] of text.matchAll(this.#parameters)) {
      this.add(name, value);
      this.add(name, new URLSearchParams(`v=${value}`).get("v") ?? "");
    }
  }
}

/** The forms in which a server may echo a value. */
function spellings(value: string): Set<string> {
  const inJson = JSON.stringify(value).slice(1, -1);
  const entities: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#39;" };
  return new Set([
    value,
    inJson,
    inJson.replaceAll("/", "\\/"),
    inJson.replace(/[^\0-\x7f]/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`),
    JSON.stringify(inJson).slice(1, -1),
    value.replace(/[&<>"']/g, (char) => entities[char] ?? char),
    new URLSearchParams({ v: value }).toString().slice(2),
    encodeURIComponent(Buffer.from(value).toString()),
    Buffer.from(value).toString("base64").replace(/=+$/, ""),
  ]);
}

function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");
}
