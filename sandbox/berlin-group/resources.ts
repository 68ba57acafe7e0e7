import { randomUUID } from "node:crypto";
import type { JsonObject } from "../definition.js";
import type { Call } from "./http/call.js";
import { Refusal } from "./guards.js";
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

const SCA_TIME_LIMIT_MS = 30 * 60_000;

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

  approachesOf({ bank }: Call): readonly Approach[] {
    return bank.settings.sca.approaches;
  }

  /** Takes effect, now that everyone has signed. */
  abstract authorise(call: Call): void;

  reject(): void {
    this.status = this.words.rejected;
  }

  /** Applies what the passing of time has done to it. */
  refresh(call: Call): void {
    if (this.status === this.words.open && call.now.getTime() - this.createdAt > SCA_TIME_LIMIT_MS) this.reject();
  }
}

export type Class<Instance> = abstract new (...args: never[]) => Instance;

const LOOK_UPS = {
  resource: ["resource-known", "resource-owner"],
  consent: ["consent-known", "consent-owner"],
  "consent-header": ["consent-header-known", "consent-header-owner"],
  member: ["member-known", "member-owner"],
} as const;

/** The calling TPP's own resource (IG 4.11). How it was named decides the refusal. */
export function find<Found extends Resource>(
  call: Call,
  type: Class<Found>,
  id: string | undefined,
  namedAs: keyof typeof LOOK_UPS,
): Found {
  const [known, owner] = LOOK_UPS[namedAs];
  const resource = call.bank.resources.get(id ?? "");
  if (!(resource instanceof type)) throw new Refusal(known);
  call.ensure(owner, resource.tppId === call.tpp.id, "", resource.kind);
  resource.refresh(call);
  call.resource = resource;
  return resource;
}
