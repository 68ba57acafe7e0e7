import type { Bank, Product } from "./banks.js";
import type { Switch } from "./behaviours.js";

export type IsOn = (behaviour: Switch) => boolean;

export interface Consent {
  product: Product;
  bank: Bank;
  /** The key of the bank's page, which comes back as `state`. */
  state: string;
  consentRequestId: string;
  redirectUri: string;
  endToEndId: string;
  /** Set when the customer approves. */
  code?: string;
  payment?: Payment;
}

export interface Payment {
  consent: Consent;
  consentId: string;
  paymentId: string;
  readings: number;
}

const KEPT = 50_000;

/** Forgets its oldest entries, so that a sandbox can run for long. */
export class Store<Value> extends Map<string, Value> {
  #oldest = this.keys();

  override set(key: string, value: Value): this {
    super.set(key, value);
    if (this.size > KEPT) this.delete(this.#oldest.next().value ?? "");
    return this;
  }
}

/** One sandbox's settings and state. */
export interface World {
  url: string;
  on: IsOn;
  /** In UTC. */
  today: () => string;
  banks: Bank[];
  redirectUri: string;
  refunds: boolean;
  consentsByState: Store<Consent>;
  consentsByRequestId: Store<Consent>;
  /** By bank and id. */
  endToEndIds: Store<true>;
  /** By consent id. */
  payments: Store<Payment>;
  paymentsById: Store<Payment>;
}
