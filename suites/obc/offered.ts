import { isLosslessNumber } from "lossless-json";
import { isObject, type JsonObject } from "../../harness/input/json.js";
import { AT } from "./contract/pointers.js";
import { PRODUCTS } from "./contract/profiles.js";
import type { BankSettings, Settings } from "./settings.js";

/** Amounts and payees decide what a run pays. Ids and dates of a prepared request would not suit a stand-in. */
function paymentsOf({ request, payments }: NonNullable<BankSettings["sepa"]>): JsonObject {
  const given = isObject(request?.payments) ? request.payments : {};
  return { ...given, ...payments, requestedExecutionDate: undefined };
}

function offeredBy(bank: BankSettings): JsonObject {
  const requires = bank.requires.filter((pointer) => !pointer.startsWith(AT.credentials));
  const alike: JsonObject = { ...bank, requires, credentials: undefined };
  for (const product of PRODUCTS) alike[product] = bank[product] && { payments: paymentsOf(bank[product]) };
  return alike;
}

/** The settings of a sandbox on which `--dry-run` rehearses. They hold no secret. */
export function offered({ banks, refunds, oauth1 }: Settings): JsonObject {
  // A sandbox copies its settings, which a number that is kept digit for digit survives only as text.
  const asText = (_: string, value: unknown): unknown => (isLosslessNumber(value) ? value.toString() : value);
  return JSON.parse(
    JSON.stringify({ banks: banks.map(offeredBy), refunds, oauth1: oauth1 && {} }, asText),
  ) as JsonObject;
}
