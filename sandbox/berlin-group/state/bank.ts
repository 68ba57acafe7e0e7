import type { X509Certificate } from "node:crypto";
import type { SandboxContext } from "../../definition.js";
import type { Skip } from "../basics/guards.js";
import type { Reply } from "../basics/reply.js";
import { type Account, openAccounts } from "./accounts.js";
import { POLICY, type Policy } from "./policy.js";
import { Recent } from "./recent.js";
import type { Resource } from "./resource.js";
import type { Settings } from "./settings.js";
import type { Code, Token } from "./tokens.js";

/** Where a bank decides otherwise than the plain one. */
export interface Adjustment {
  /** Validation that the bank leaves out. */
  skips?: readonly Skip[];
  policy?: Partial<Policy>;
}

/** One running bank: what it was set to, and all that it remembers. */
export class Bank {
  readonly policy: Policy;
  readonly skipped: ReadonlySet<Skip>;
  readonly accounts: readonly Account[];
  readonly resources = new Recent<Resource>();
  /** The recurring consent in force, by TPP and customer. */
  readonly recurringConsents = new Recent<Resource>();
  readonly firstReplies = new Recent<Reply>();
  readonly codes = new Recent<Code>();
  readonly accessTokens = new Recent<Token>();
  readonly refreshTokens = new Recent<Token>();
  /** The only issuer whose certificates are trusted, where the bank is the one to check. */
  issuers: { qwac?: X509Certificate; qseal?: X509Certificate } = {};

  constructor(
    readonly context: SandboxContext,
    readonly settings: Settings,
    adjustments: readonly Adjustment[],
  ) {
    this.policy = adjustments.reduce<Policy>(
      (policy, { policy: own }) => ({ ...policy, ...own, extraLength: { ...policy.extraLength, ...own?.extraLength } }),
      POLICY,
    );
    this.skipped = new Set(adjustments.flatMap(({ skips }) => skips ?? []));
    this.accounts = openAccounts(settings);
  }

  /** The path of an endpoint such as `/consents`. */
  path(endpoint: string): string {
    return this.settings.pathPrefix + endpoint;
  }

  get fundsConsentsPath(): string {
    return `${this.settings.pathPrefix.replace(/\/v1[\d.]*$/, "")}/v2/consents/confirmation-of-funds`;
  }

  link(path: string): { href: string } {
    return { href: this.context.absoluteLinks ? this.context.url + path : path };
  }
}
