import { randomInt } from "node:crypto";
import Big from "big.js";
import { isObject, type JsonObject, textAt } from "../../../harness/input/json.js";
import { Recent } from "../../../harness/runner/recent.js";
import { withValue } from "./defects.js";
import { CREDITOR_NAME, modestAmount } from "./payment-bodies.js";
import type { Tpp } from "./tpp.js";

const AMOUNT = "/instructedAmount/amount";
/** Without vowels, so that no tag spells a word that a sanctions filter stops. */
const TAG_CHARACTERS = "BCDFGHJKLMNPQRSTVWXZ23456789";

interface Memory {
  turn: number;
  /** The bank takes payments of one amount to one account for duplicates, whatever the name. */
  needsOwnAmounts: boolean;
  sent: Recent<true>;
}

const memories = new WeakMap<Tpp, Memory>();

function memoryOf(tpp: Tpp): Memory {
  const memory = memories.get(tpp) ?? { turn: 0, needsOwnAmounts: false, sent: new Recent<true>() };
  memories.set(tpp, memory);
  return memory;
}

/** From now on, each payment gets an amount of its own too. */
export function useOwnAmounts(tpp: Tpp): void {
  memoryOf(tpp).needsOwnAmounts = true;
}

/**
 * Makes a payment differ from all others, so that a bank's duplicate protection has no part in the answer. Only what is
 * still the suite's own default changes: the creditor's name, or else the amount.
 */
export function distinctPayment<Body>(tpp: Tpp, body: Body): Body | JsonObject {
  if (!isObject(body)) return body;
  if (Array.isArray(body.payments))
    return { ...body, payments: body.payments.map((entry: unknown) => distinctPayment(tpp, entry)) };
  const memory = memoryOf(tpp);
  if (body.creditorName === CREDITOR_NAME) {
    const named = { ...body, creditorName: `${CREDITOR_NAME} ${freshTag()}` };
    return memory.needsOwnAmounts ? withOtherAmount(tpp, named, memory) : named;
  }
  const varied = withOtherAmount(tpp, body, memory);
  const key = JSON.stringify(varied);
  const hasReference = Object.keys(body).some((name) => name.startsWith("remittanceInformation"));
  // The amounts have come round.
  if (varied !== body && memory.sent.get(key) && !hasReference)
    return { ...varied, remittanceInformationUnstructured: freshTag() };
  memory.sent.set(key, true);
  return varied;
}

function freshTag(): string {
  return Array.from({ length: 8 }, () => TAG_CHARACTERS.charAt(randomInt(TAG_CHARACTERS.length))).join("");
}

/** Steps down from the default amount to half of it. Where each payment needs its own, it steps up to `maxAmount`. */
function withOtherAmount({ kit }: Tpp, body: JsonObject, memory: Memory): JsonObject {
  const { maxAmount } = kit.target;
  const amount = textAt(body, AMOUNT);
  if (amount !== modestAmount(maxAmount, textAt(body, "/instructedAmount/currency") ?? "")) return body;
  const decimals = amount.split(".")[1]?.length ?? 0;
  const units = Number(amount.replace(".", ""));
  const most = Math.floor(Number(maxAmount) * 10 ** decimals);
  memory.turn += 1;
  const next = memory.needsOwnAmounts
    ? 1 + ((units + memory.turn) % Math.max(1, most))
    : units - (memory.turn % Math.max(1, Math.floor(units / 2)));
  return withValue(body, AMOUNT, new Big(next).div(10 ** decimals).toFixed(decimals));
}
