import type { Contract } from "../../../harness/contract/types.js";
import { createCustomer } from "../../../harness/customer/customer.js";
import type { Customer } from "../../../harness/customer/task.js";
import { block } from "../../../harness/runner/expect.js";
import type { Toolkit } from "../../../harness/runner/toolkit.js";
import type { KeyPairSettings } from "../../../harness/target/fields.js";
import { type KeyPair, loadKeyPair } from "../../../harness/transport/key-pair.js";
import { resolveLink } from "../contract/links.js";
import type { BerlinGroupSettings } from "../settings.js";
import type { BerlinGroup } from "../standard.js";

/** What a TPP has before its first call: the bank's addresses, its own keys and a customer. */
export class Tpp {
  readonly settings: BerlinGroupSettings;
  readonly contract: Contract;
  readonly customer: Customer;
  /** The provider's address, without the version prefix. */
  readonly root: string;
  /** The same with it. */
  readonly api: string;
  readonly #keyPairs = new Map<KeyPairSettings | undefined, Promise<KeyPair | undefined>>();

  constructor(
    readonly kit: Toolkit<BerlinGroupSettings>,
    standard: BerlinGroup,
  ) {
    const { baseUrl } = kit.target;
    const declared = kit.settings.pathPrefix.replace(/^\/*(?=.)/, "/").replace(/\/+$/, "");
    // People copy the base URL from a developer portal with or without its version.
    const prefix = declared === "/v1" ? (/\/v1(\.\d+)*$/.exec(baseUrl)?.[0] ?? declared) : declared;
    this.root = prefix && baseUrl.endsWith(prefix) ? baseUrl.slice(0, -prefix.length) : baseUrl;
    this.api = this.root + prefix;
    this.settings = kit.settings;
    this.contract = standard.contract;
    this.customer = createCustomer(kit);
  }

  /** Whether every call carries a token for which the customer has logged in. A client-credentials token names nobody. */
  get hasCustomerToken(): boolean {
    const { oauth } = this.settings.sca;
    return oauth?.mode === "pre-step" && oauth.grant !== "client_credentials";
  }

  /** Where a link of the bank leads. */
  follow(href: string): URL {
    return resolveLink(href, this.root) ?? block("A link that the flow needs is no URL.", "bg.links.target");
  }

  keyPair(settings: KeyPairSettings | undefined): Promise<KeyPair | undefined> {
    const pair = this.#keyPairs.get(settings) ?? loadKeyPair(settings);
    this.#keyPairs.set(settings, pair);
    return pair;
  }
}
