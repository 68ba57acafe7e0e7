import { Resource, TRANSACTION_WORDS } from "./resource.js";
import type { Psu } from "./settings.js";

export class Basket extends Resource {
  readonly kind = "basket";

  constructor(
    tppId: string,
    collection: string,
    signers: readonly Psu[],
    readonly members: readonly Resource[],
  ) {
    super(tppId, collection, TRANSACTION_WORDS, signers);
  }

  get summary(): string {
    return this.members.map((member) => member.summary).join("; ");
  }
}
