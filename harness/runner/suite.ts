import type { z } from "zod";
import type { OperationMatch } from "../contract/types.js";
import type { Drafter } from "../target/drafter.js";
import type { Target } from "../target/target.js";
import type { Exchange } from "../transport/exchange.js";
import type { HttpRequest } from "../transport/request.js";
import type { Check, Rule } from "./requirement.js";
import type { PaymentTotals } from "./results.js";
import type { Toolkit } from "./toolkit.js";

/** A standard's entry in the registry. Every command imports all of these, so each stays cheap to import. */
export interface SuiteDefinition {
  /** The value of `--suite`. */
  name: string;
  /** The standard's name, for people. */
  title: string;
  /** The key of its own section in a target file, and that section's schema, which must accept `{}`. */
  section: string;
  settings: z.ZodType;
  /** The default for the target's `timeZone`. */
  timeZone: string;
  /** Members and parameters whose values are secret, beyond passwords and OAuth 2 tokens. */
  secretFields: readonly string[];
  /** Members, headers and parameters that hold an account holder's data. */
  personalFields: readonly string[];
  /** The part of its section that says what the target offers, so that a sandbox can be set up alike. */
  offered?(settings: never): Record<string, unknown>;
  /** For `init`. */
  drafter?(): Promise<Drafter>;
  load(): Promise<AnySuite>;
}

/** What the harness needs to know of a standard, as it applies to one target. Suites add what their rules need. */
export interface Standard {
  /** The edition that the target is held to. */
  version?: string;
  /** Flaws of a file that the user supplied. */
  warnings?: string[];
  match(method: string, pathname: string): OperationMatch | undefined;
  /** The error codes in a response of 400 and above. */
  errorCodes?(exchange: Exchange): string[];
  /** True for a response that looks like throttling or an outage, but is an answer that the standard defines. */
  isAnswer?(exchange: Exchange): boolean;
  /** True for a success that holds nothing, such as `{}`, and is a whole answer all the same. */
  allowsEmpty?(exchange: Exchange): boolean;
}

/** A request of a user's own check. `url` is a path as the standard writes it, such as `/v1/consents`. */
export type OwnRequest = HttpRequest & { url: string };

export interface Suite<Settings, Known extends Standard, Client extends object> {
  /** In the order of the catalogue. */
  checks: readonly Check<Settings, Client>[];
  rules: readonly Rule<Settings, Known>[];
  /** Loads the contracts. Sends nothing and needs no credentials, since `audit` calls it too. */
  prepare(target: Target<Settings>): Promise<Known>;
  /** Makes what checks send requests with. Its members are added to their context. */
  connect(toolkit: Toolkit<Settings>, standard: Known): Client | Promise<Client>;
  /**
   * Tries address and credentials with a harmless request, and throws `Blocked` with one sentence on the first thing
   * that is wrong. No rule judges what it sends.
   */
  preflight(context: Toolkit<Settings> & Client): Promise<void>;
  /** Sends a request of a user's own check, with the target's credentials on it. */
  sendOwn(context: Toolkit<Settings> & Client, request: OwnRequest): Promise<Exchange>;
  /** For `--dry-run`, where the sandbox cannot stand in for the target. */
  estimate?(
    target: Target<Settings>,
    standard: Known,
  ): Promise<{
    requests: number;
    created: Record<string, number>;
    payments?: Pick<PaymentTotals, "made" | "executed" | "amounts">;
  }>;
}

export type AnySuite = Suite<unknown, Standard, object>;

/** Forgets a suite's own types: the runner only ever hands a suite the settings, standard and client that it made. */
export function defineSuite<Settings, Known extends Standard, Client extends object>(
  suite: Suite<Settings, Known, Client>,
): AnySuite {
  return suite as unknown as AnySuite;
}
