import type { JsonObject } from "../../definition.js";
import type { Account } from "./accounts.js";
import { CONSENT_WORDS, Resource } from "./resource.js";
import type { Psu } from "./settings.js";

export type Model = "dedicated" | "bank-offered" | "global" | "account-list";
export type Right =
  "list" | "listedBalances" | "accounts" | "balances" | "transactions" | "ownerName" | "trustedBeneficiaries";
export type Rights = Map<Account, Set<Right>>;

export interface Terms {
  model: Model;
  access: JsonObject;
  /** The access as the customer settles it, which differs for a bank-offered consent. */
  grantedAccess: JsonObject;
  rights: Rights;
  recurring: boolean;
  validUntil: string;
  frequencyPerDay: number;
}

export class Consent extends Resource {
  readonly kind = "consent";
  lastActionDate: string;
  /** Reads without the customer, on the day of the last action. */
  readonly unattendedReads = new Map<string, number>();
  readonly everRead = new Set<string>();

  constructor(
    tppId: string,
    collection: string,
    signers: readonly Psu[],
    readonly terms: Terms,
    today: string,
    id?: string,
  ) {
    super(tppId, collection, CONSENT_WORDS, signers, id);
    this.lastActionDate = today;
  }

  get summary(): string {
    return `Let ${this.tppId} read your accounts until ${this.terms.validUntil}`;
  }

  noteAction(today: string): void {
    if (today !== this.lastActionDate) this.unattendedReads.clear();
    this.lastActionDate = today;
  }
}
