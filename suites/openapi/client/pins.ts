import { isLosslessNumber } from "lossless-json";
import { wordsOf } from "../../../generators/banking-fields.js";
import { isRecord } from "../../../generators/schema.js";
import type { Operation, Parameter } from "../../../harness/contract/types.js";
import type { Target } from "../../../harness/target/target.js";
import { headerOf } from "../../../harness/transport/request.js";
import type { OpenapiSettings } from "../settings.js";
import { type Draft, PLACES } from "./draft.js";

const CUSTOMER_SECRET = /\b(password|passcode|otp|pin|tan|sca authentication data|confirmation code)$/;

/** These are computed from the request and a key, so a made-up value is never valid. */
const SEAL_HEADER = /digest|signature|certificate/i;

/** A guess at one of these can lock a customer out. */
export function isCustomerSecret(name: string): boolean {
  return CUSTOMER_SECRET.test(wordsOf(name));
}

/** YAML reads `10.10` and `012345` as numbers, also where the contract wants text. */
function overlaid(generated: unknown, given: unknown): unknown {
  if (isLosslessNumber(given) || typeof given === "number")
    return typeof generated === "string" ? String(given) : given;
  if (!isRecord(given)) return given;
  const base = isRecord(generated) ? generated : {};
  const members = Object.entries(given).map(([name, value]) => [name, overlaid(base[name], value)] as const);
  return { ...base, ...Object.fromEntries(members) };
}

/** What the target fixes or forbids in the requests of one operation. */
export class Pins {
  readonly #target: Target<OpenapiSettings>;
  readonly #operation: Operation;
  readonly #own: OpenapiSettings["operations"][string] | undefined;

  constructor(target: Target<OpenapiSettings>, operation: Operation) {
    this.#target = target;
    this.#operation = operation;
    this.#own = target.settings.operations[operation.id];
  }

  /** Whether the operation overwrites or removes something, with no leave to do so to what the run did not create. */
  get isRestricted(): boolean {
    return ["PUT", "PATCH", "DELETE"].includes(this.#operation.method) && !this.#own;
  }

  parameter({ name, in: place, schema }: Parameter): string | undefined {
    const { settings, headers } = this.#target;
    const isId = place === "path" && !schema.enum;
    const shared = isId && this.isRestricted ? undefined : headerOf(settings.parameters, name);
    const fromHeaders = place === "header" ? headerOf(headers, name) : undefined;
    return headerOf(this.#own?.parameters ?? {}, name) ?? shared ?? fromHeaders;
  }

  /** @param path The names that lead to a body member, without array indices. */
  member(path: string[]): unknown {
    const { members } = this.#target.settings;
    const key = endings(path).find((ending) => Object.hasOwn(members, ending));
    return key === undefined ? undefined : members[key];
  }

  /** Whether the target gives a body member's value, in either way. */
  fixes(path: string[]): boolean {
    const own = path.reduce<unknown>((value, key) => (isRecord(value) ? value[key] : undefined), this.#own?.body);
    return own !== undefined || this.member(path) !== undefined;
  }

  apply(generated: Draft): Draft {
    const places = PLACES.map((place) => [place, {}] as const);
    const draft = Object.fromEntries(places) as Draft;
    for (const parameter of this.#operation.parameters) {
      const { name, in: place, required } = parameter;
      const isLeftOut = this.#omits([name]) || (place === "header" && !required && SEAL_HEADER.test(name));
      const value = this.parameter(parameter) ?? (isLeftOut ? undefined : generated[place][name]);
      if (value !== undefined) draft[place][name] = value;
    }
    const body = this.#pinned(generated.body, []);
    const whole = this.#own?.body === undefined ? body : overlaid(body, this.#own.body);
    return whole === undefined ? draft : { ...draft, body: whole };
  }

  #omits(path: string[]): boolean {
    const { settings, permit } = this.#target;
    if (!permit.wrongCredentials && isCustomerSecret(path.at(-1) ?? "")) return true;
    return settings.omit.length > 0 && endings(path).some((ending) => settings.omit.includes(ending));
  }

  #pinned(value: unknown, path: string[]): unknown {
    if (Array.isArray(value)) return value.map((item) => this.#pinned(item, path));
    if (!isRecord(value)) return value;
    const members = Object.entries(value).flatMap(([name, member]): [string, unknown][] => {
      const here = [...path, name];
      const given = this.member(here);
      if (given !== undefined) return [[name, isRecord(given) ? given : overlaid(member, given)]];
      return this.#omits(here) ? [] : [[name, this.#pinned(member, here)]];
    });
    return Object.fromEntries(members);
  }
}

/** `a.b.c`, `b.c` and `c`. */
function endings(path: string[]): string[] {
  return path.map((_, from) => path.slice(from).join("."));
}
