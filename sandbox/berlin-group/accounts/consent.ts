import type { JsonObject } from "../../definition.js";
import type { Call } from "../http/call.js";
import { CONSENT_WORDS, Resource } from "../resources.js";
import type { Approach, Psu } from "../settings.js";
import type { Account } from "./ledger.js";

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

  // The customer cannot pick accounts in an embedded flow (IG 6.3.1.2).
  override approachesOf(call: Call): readonly Approach[] {
    const offered = super.approachesOf(call);
    return this.terms.model === "bank-offered" ? offered.filter((approach) => approach !== "embedded") : offered;
  }

  noteAction(today: string): void {
    if (today !== this.lastActionDate) this.unattendedReads.clear();
    this.lastActionDate = today;
  }

  authorise({ bank, today, authorisation }: Call): void {
    const { recurring, grantedAccess } = this.terms;
    this.status = "valid";
    this.terms.access = grantedAccess;
    this.noteAction(today);

    const key = `${bank.policy.replacesAcrossTpps ? "" : this.tppId} ${this.signers[0]?.id ?? ""}`;
    const earlier = bank.recurringConsents.get(key);
    const replaced = bank.policy.replacedStatus(recurring, authorisation?.confirmationCode !== undefined);
    const endsEarlier = earlier !== this && !bank.settings.accounts.multipleConsents;
    if (earlier?.status === "valid" && replaced && endsEarlier) earlier.status = replaced;
    if (recurring) bank.recurringConsents.set(key, this);
  }

  override refresh(call: Call): void {
    super.refresh(call);
    if (this.status === "valid" && call.bank.policy.isLapsed(this.terms.validUntil, call.today))
      this.status = "expired";
  }
}
