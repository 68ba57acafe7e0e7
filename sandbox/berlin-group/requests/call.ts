import { isUtf8 } from "node:buffer";
import type { IncomingMessage } from "node:http";
import { localDate } from "../basics/calendar.js";
import { type Guard, Refusal } from "../basics/guards.js";
import type { Operation } from "../basics/operations.js";
import { parseJson } from "../basics/values.js";
import type { Account } from "../state/accounts.js";
import type { Bank } from "../state/bank.js";
import type { Authorisation, Resource } from "../state/resource.js";
import { DEFAULT_TPP, type Tpp } from "../state/tpp.js";

/** One request, and what has been found out about it. */
export class Call {
  readonly now: Date;
  readonly today: string;
  readonly path: string;
  readonly query: URLSearchParams;
  tpp: Tpp = DEFAULT_TPP;
  raw: Buffer = Buffer.alloc(0);
  resource?: Resource;
  authorisation?: Authorisation;
  account?: Account;
  /** A fault let a bad value through, so a later look-up of that value must not refuse it instead. */
  slippedThrough = false;
  private parsed?: { value: unknown };

  constructor(
    readonly bank: Bank,
    readonly operation: Operation | undefined,
    readonly incoming: IncomingMessage,
    readonly params: Record<string, string | undefined>,
  ) {
    const url = incoming.url ?? "";
    const mark = url.includes("?") ? url.indexOf("?") : url.length;
    this.path = url.slice(0, mark);
    this.query = new URLSearchParams(url.slice(mark));
    this.now = bank.context.now();
    this.today = localDate(this.now);
  }

  header(name: string): string | undefined {
    return this.incoming.headers[name.toLowerCase()]?.toString();
  }

  /** The body as JSON, or nothing if it is not JSON. */
  get json(): unknown {
    return (this.parsed ??= { value: parseJson(this.raw.toString()) }).value;
  }

  /** Refuses the request unless the condition holds, or a fault skips the guard: everywhere, or for this name. */
  ensure(guard: Guard, holds: boolean, path = "", name = path): void {
    if (holds) return;
    if (!this.skips(guard, name)) throw new Refusal(guard, path || undefined);
    this.slippedThrough = true;
  }

  skips(guard: Guard, name = ""): boolean {
    return this.bank.skipped.has(guard) || this.bank.skipped.has(`${guard}:${name}`);
  }

  /** Demands a body in UTF-8 of one of these media types. */
  ensureBody(...types: string[]): void {
    const given = this.header("Content-Type")?.split(";", 1)[0]?.trim().toLowerCase();
    this.ensure("media-type", types.includes(given ?? ""));
    this.ensure("encoding", isUtf8(this.raw));
  }

  jsonBody(): unknown {
    this.ensureBody("application/json");
    if (this.json === undefined) throw new Refusal("syntax");
    return this.json;
  }
}
