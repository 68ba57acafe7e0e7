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
  sent: Recent<true>;
}

const memories = new WeakMap<Tpp, Memory>();

/**
 * Makes a payment differ from all others, so that a bank's duplicate protection has no part in the answer. Only what is
 * still the suite's own default changes: the creditor's name or else the amount, and failing both a reference is added.
 */
export function distinctPayment<Body>(tpp: Tpp, body: Body): Body | JsonObject {
  if (!isObject(body)) return body;
  if (Array.isArray(body.payments))
    return { ...body, payments: body.payments.map((entry: unknown) => distinctPayment(tpp, entry)) };
  if (body.creditorName === CREDITOR_NAME) return { ...body, creditorName: `${CREDITOR_NAME} ${freshTag()}` };
  if (!("instructedAmount" in body)) return body;

  const memory = memories.get(tpp) ?? { turn: 0, sent: new Recent<true>() };
  memories.set(tpp, memory);
  const varied = withOtherAmount(body, tpp.kit.target.maxAmount, (memory.turn += 1));
  const key = JSON.stringify(varied);
  const spare = ["remittanceInformationUnstructured", "endToEndIdentification"].find((name) => !(name in varied));
  if (memory.sent.get(key) && spare) return { ...varied, [spare]: freshTag() };
  memory.sent.set(key, true);
  return varied;
}

function freshTag(): string {
  return Array.from({ length: 8 }, () => TAG_CHARACTERS.charAt(randomInt(TAG_CHARACTERS.length))).join("");
}

/** Steps down from the default amount to half of it, and then starts again. */
function withOtherAmount(body: JsonObject, max: string, turn: number): JsonObject {
  const amount = textAt(body, AMOUNT);
  if (amount !== modestAmount(max, textAt(body, "/instructedAmount/currency") ?? "")) return body;
  const decimals = amount.split(".")[1]?.length ?? 0;
  const units = Number(amount.replace(".", ""));
  const steps = turn % Math.max(1, Math.floor(units / 2));
  return withValue(body, AMOUNT, new Big(units - steps).div(10 ** decimals).toFixed(decimals));
}
