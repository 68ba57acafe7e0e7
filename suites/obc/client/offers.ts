import { randomInt, randomUUID } from "node:crypto";
import Big from "big.js";
import { LosslessNumber } from "lossless-json";
import type { Schema } from "../../../harness/contract/types.js";
import { InputError } from "../../../harness/input/errors.js";
import { type JsonObject, textAt, valueAt } from "../../../harness/input/json.js";
import type { Toolkit } from "../../../harness/runner/toolkit.js";
import { AT, edited, type Edits, hasMembers, isWithin, removing } from "../contract/pointers.js";
import { type Product, PRODUCTS } from "../contract/profiles.js";
import type { BankSettings, Settings } from "../settings.js";
import { type Obc, requestSchema } from "../standard.js";
import { type Extra, extrasOf, SAMPLE_REFERENCES, samplePayment } from "./samples.js";
import { asContracted, refuseFlawed } from "./supplied.js";

const ID_CHARACTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";

/** An end-to-end id that no earlier run has used. */
export function freshId(length = 16): string {
  return Array.from({ length }, () => ID_CHARACTERS.charAt(randomInt(ID_CHARACTERS.length))).join("");
}

export function productsOf(bank: BankSettings): Product[] {
  const named = PRODUCTS.filter((product) => bank[product]);
  return named.length > 0 ? named : [bank.profile === "CMA9" ? "domestic" : "sepa"];
}

function filled(request: JsonObject, adds: Edits): JsonObject {
  const absent = Object.entries(adds).filter(([pointer]) => valueAt(request, pointer) === undefined);
  return edited(request, Object.fromEntries(absent));
}

/** One product at one bank, with the valid request that every other is derived from. */
export class Offer {
  readonly schema: Schema;
  readonly extras: Record<string, Extra>;
  /** The target names the payee, so money that moves goes where the user wants it. */
  readonly hasPayee: boolean;
  /** Where the target file says, or could say, more about it. */
  readonly place: string;
  readonly #template: JsonObject;
  readonly #keepsIds: boolean;

  constructor(
    toolkit: Toolkit<Settings>,
    standard: Obc,
    readonly bank: BankSettings,
    readonly product: Product,
  ) {
    const { settings, target, today } = toolkit;
    const { request, payments = {} } = bank[product] ?? {};
    const index = settings.banks.findIndex(({ id }) => id === bank.id);
    this.place = `obc.banks[${index === -1 ? "" : index}].${product}`;
    this.schema = requestSchema(standard.contract, `${product}Consent`);
    this.extras = extrasOf(product, bank, today);
    this.hasPayee = request !== undefined || "creditorAccount" in payments;
    this.#keepsIds = standard.isPrepared(new URL(target.baseUrl));

    const replaced = Object.entries(payments).map(([name, value]) => [`/payments/${name}`, value] as const);
    const given = edited(
      request ?? { requestInfo: {}, payments: samplePayment(product, bank) },
      Object.fromEntries(replaced),
    );
    const complete = filled(given, {
      [AT.bank]: bank.id,
      [AT.redirectUri]: settings.redirectUri,
      [AT.credentials]: product === "sepa" ? bank.credentials : undefined,
      [AT.amount]: new LosslessNumber(new Big(target.maxAmount).lt(1) ? target.maxAmount : "1.00"),
    });
    this.#template = asContracted(this.schema, this.#withRequired(complete, target.source.file));

    const credentials = valueAt(this.#template, AT.credentials);
    for (const secret of hasMembers(credentials) ? Object.values(credentials) : [])
      toolkit.hide("credentials", String(secret));
    if (request === undefined && replaced.length === 0) return;
    const amount = valueAt(this.#template, AT.amount);
    refuseFlawed(toolkit, standard, {
      product,
      profile: bank.profile,
      place: this.place,
      request: this.request(),
      amount,
    });
  }

  get redirectUri(): string {
    return textAt(this.#template, AT.redirectUri) ?? "";
  }

  has(pointer: string): boolean {
    return valueAt(this.#template, pointer) !== undefined;
  }

  /**
   * The valid request as a payment of its own, so that duplicate protection refuses none. A server of prepared answers
   * finds its answer by the ids, so there they stay.
   */
  request(extra?: string): JsonObject {
    const { adds = {}, drops = [] } = (extra === undefined ? undefined : this.extras[extra]) ?? {};
    const request = filled(edited(this.#template, removing(drops)), adds);
    const ids = { [AT.requestId]: randomUUID(), [AT.endToEndId]: freshId() };
    if (this.#keepsIds) return filled(request, ids);
    const ours = Object.entries(SAMPLE_REFERENCES).filter(([pointer, text]) => valueAt(request, pointer) === text);
    const references = Object.fromEntries(ours.map(([pointer, text]) => [pointer, `${text} ${freshId(8)}`]));
    return edited(request, { ...ids, ...references });
  }

  #withRequired(request: JsonObject, file = "target"): JsonObject {
    const required = this.product === "sepa" ? this.bank.requires : [];
    return required.reduce((sofar, pointer) => {
      if (valueAt(sofar, pointer) !== undefined) return sofar;
      const covers = (added: string): boolean => isWithin(added, pointer) || isWithin(pointer, added);
      const extra = Object.values(this.extras).find(({ adds }) => Object.keys(adds).some(covers));
      if (extra) return filled(sofar, extra.adds);
      throw new InputError(
        `${file}: requires names ${pointer}, which the valid request lacks; add it under ${this.place}`,
      );
    }, request);
  }
}
