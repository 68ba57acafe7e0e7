import { randomUUID } from "node:crypto";
import type { JsonObject } from "../../definition.js";
import type { Approach, Psu } from "./settings.js";

export type Kind = "payment" | "cancellation" | "consent" | "funds-consent" | "basket";

export interface Authorisation {
  id: string;
  approach: Approach;
  status: string;
  psu?: Psu;
  methodId?: string;
  wrongOtps: number;
  confirmationCode?: string;
}

export const TRANSACTION_WORDS = { name: "transactionStatus", open: "RCVD", partial: "PATC", rejected: "RJCT" };
export const CONSENT_WORDS = {
  name: "consentStatus",
  open: "received",
  partial: "partiallyAuthorised",
  rejected: "rejected",
};

/** Something that a TPP creates and a customer authorises. */
export abstract class Resource {
  abstract readonly kind: Kind;
  /** One line for the customer to read before approving. */
  abstract readonly summary: string;
  status: string;
  approach: Approach = "redirect";
  psuId?: string;
  redirectUri?: string;
  nokRedirectUri?: string;
  /** Whether its data needs a token from the OAuth2 flow. */
  needsToken = false;
  createdAt = 0;
  readonly authorisations: Authorisation[] = [];
  readonly signedBy: string[] = [];

  constructor(
    readonly tppId: string,
    private readonly collection: string,
    readonly words: typeof TRANSACTION_WORDS,
    /** Who must sign. More than one makes it multi-level. */
    readonly signers: readonly Psu[],
    readonly id: string = randomUUID(),
  ) {
    this.status = words.open;
  }

  get path(): string {
    return `${this.collection}/${this.id}`;
  }

  authorisationsPath(): string {
    return `${this.path}/authorisations`;
  }

  get isOpen(): boolean {
    return this.status === this.words.open || this.status === this.words.partial;
  }

  /** The status under the name that it has in a response. */
  get statusBody(): JsonObject {
    return { [this.words.name]: this.status };
  }

  reject(): void {
    this.status = this.words.rejected;
  }
}
