import type { JsonObject } from "../../definition.js";
import { CONSENT_WORDS, Resource } from "./resource.js";
import type { Psu } from "./settings.js";

export class FundsConsent extends Resource {
  readonly kind = "funds-consent";

  /** With no account in its content, it covers them all. */
  constructor(
    tppId: string,
    collection: string,
    signers: readonly Psu[],
    readonly content: JsonObject,
    id?: string,
  ) {
    super(tppId, collection, CONSENT_WORDS, signers, id);
  }

  get summary(): string {
    return `Let ${this.tppId} ask whether your account covers an amount`;
  }
}
