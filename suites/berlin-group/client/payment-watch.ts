import Big from "big.js";
import { isObject, listAt, textAt, valueAt } from "../../../harness/input/json.js";
import type { Order, Payment, Sum } from "../../../harness/money/payment.js";
import { block, show } from "../../../harness/runner/expect.js";
import { allowFor } from "../../../harness/runner/proof.js";
import { type Exchange, isSuccess } from "../../../harness/transport/exchange.js";
import { linksAt, segment } from "../contract/links.js";
import { ACCEPTED, fateOf } from "../contract/payment-fate.js";
import type { Bank, Call } from "./bank.js";
import { mainAccount } from "./payment-bodies.js";
import { ANY_STATUS_FORMAT, callResource, noteStatus, remove, type Resource, statusIn } from "./resources.js";

export interface Made {
  exchange: Exchange;
  resource?: Resource;
}

/** What a check means to do with a payment. */
export interface Intent {
  isToBeAuthorised?: boolean;
  /** The first look is at the whole payment, so that the rules can compare it with what was sent. */
  readsBack?: boolean;
  /** Reads a faulty payment before it is removed. */
  inspect?: (payment: Resource) => Promise<void>;
  /** The payment that this request sends again on purpose. */
  repeats?: Resource;
}

interface Sending extends Intent {
  /** The payment, also where the call carries it in another form. */
  json?: unknown;
  /** A user's own check decides what becomes of it. */
  isUsersOwn?: boolean;
}

/** Sends a payment under the run's watch, looks at what the bank does with it, and removes a faulty one at once. */
export async function watchPayment(
  bank: Bank,
  call: Call,
  make: (call: Call) => Promise<Made>,
  intent: Sending,
): Promise<Made> {
  const made = await bank.kit.pay(orderOf(bank, call, intent), async (payment, depart) => {
    const tamper: Call["tamper"] = (request) => {
      depart();
      call.tamper?.(request);
    };
    const { exchange, resource } = await make(Object.assign({}, call, { tamper }));
    payment.isInDoubt = exchange.response.status >= 500 && !call.defect;
    if (!isSuccess(exchange) || (resource && resource.id === intent.repeats?.id)) return { exchange, resource };
    await follow(bank, payment, { exchange, resource }, intent);
    if (resource && call.defect && !intent.isUsersOwn) await discard(bank, resource, call, intent);
    return { exchange, resource };
  });
  // IG 4.14.1 lets the format checks follow the 201, so a rejection may show only in the status.
  const status = made.resource?.status;
  if (status === "RJCT" || (status === "CANC" && !call.defect)) made.exchange.rejectedAs = status;
  return made;
}

async function follow(
  bank: Bank,
  payment: Payment,
  { exchange: created, resource }: Made,
  { readsBack }: Intent,
): Promise<void> {
  const isDecoupled = created.response.headers["aspsp-sca-approach"] === "DECOUPLED";
  // With a decoupled start the bank asks the customer at once.
  payment.isAuthorised =
    isDecoupled && payment.order.isToBeAuthorised === true && resource?.preferences.explicit !== true;
  payment.follower = {
    created,
    look: async () => resource && look(bank, resource, readsBack),
    isExempt: () => isExempt(bank, created, resource),
  };
  if (resource) resource.watched = payment;
  const status = statusIn(created, "payment");
  const fate = status === undefined ? undefined : fateOf(status, created, payment.isAuthorised);
  // That it waits is what every bank says at first, so only a later read counts as having seen it.
  if (status !== undefined && fate && fate.fate !== "waiting")
    await payment.note({ ...fate, status, exchange: created });
}

async function look(bank: Bank, payment: Resource, readsBack = false): Promise<void> {
  const { defect } = payment.created.request;
  const isLookingAgain = payment.status !== undefined;
  for (const below of readsBack && !isLookingAgain ? ["", "/status"] : ["/status", ""]) {
    const answer = await callResource(bank, payment, "GET", below, {
      headers: below ? ANY_STATUS_FORMAT : {},
      provokes: 401,
      defect: below ? undefined : defect,
    });
    const status = isSuccess(answer) ? statusIn(answer, "payment") : undefined;
    // Whether such a status came before or after SCA shows only in the SCA status, which is worth asking now and then.
    const isUnclear = isLookingAgain && payment.watched?.fate === "waiting" && ACCEPTED.includes(status ?? "");
    if (status !== undefined && isUnclear && /^(finalised|exempted)$/.test((await scaStatusOf(bank, payment)) ?? ""))
      await payment.watched?.note({ fate: "due", status, exchange: answer });
    if (status !== undefined) return;
    // A bank that wants the payment's own token first is still waiting for its authorisation.
    const wantsToken =
      bank.settings.sca.oauth?.mode === "integrated" && !payment.token && answer.response.status === 401;
    if (!wantsToken || !payment.watched) continue;
    payment.watched.isPresumed = true;
    return noteStatus(payment, payment.created);
  }
}

async function discard(bank: Bank, payment: Resource, { defect }: Call, { inspect }: Intent): Promise<void> {
  const isOpen = (): boolean => payment.watched?.fate !== "ended" && payment.watched?.fate !== "settled";
  if (isOpen()) await bank.kit.aside(() => look(bank, payment));
  try {
    if (payment.watched?.fate !== "ended") await inspect?.(payment);
  } finally {
    // It is worth a try also where the target declares no cancellation.
    const options = { provokes: 401, defect: bank.settings.payments.cancellation ? undefined : defect } as const;
    if (isOpen()) await bank.kit.aside(() => remove(bank, payment, options));
  }
}

/** A bank may exempt the payment of a customer whom it knows (IG 5.1.8), but never a standing order (IG 5.3.4.1). */
export async function isExempt(bank: Bank, created: Exchange, payment: Resource | undefined): Promise<boolean> {
  if (created.match?.parameters["payment-service"] === "periodic-payments") return false;
  const hasReadyToken = bank.settings.sca.oauth?.accessToken !== undefined;
  if (bank.hasCustomerToken && !hasReadyToken) return true;
  const { "psu-id": id, "psu-corporate-id": corporateId } = created.request.headers;
  if (id === undefined && corporateId === undefined && !bank.hasCustomerToken) return false;
  const scaStatus = textAt(created.response.json, "/scaStatus");
  const latest = scaStatus === "exempted" || !payment ? scaStatus : ((await scaStatusOf(bank, payment)) ?? scaStatus);
  // The customer whom the bank has called in its app may have approved it there.
  const mayBeApproved = latest === "finalised" && created.response.headers["aspsp-sca-approach"] === "DECOUPLED";
  if (latest === "exempted" || mayBeApproved) return true;
  if (bank.hasCustomerToken)
    block(
      "Whether berlinGroup.sca.oauth.accessToken names a customer is not known. If it does not, set grant to client_credentials.",
    );
  return false;
}

/** The status of a resource's first authorisation, found by its link or in the list. */
async function scaStatusOf(bank: Bank, payment: Resource): Promise<string | undefined> {
  const get = async (below: string | URL): Promise<unknown> =>
    allowFor(await callResource(bank, payment, "GET", below, { provokes: 401 })).response.json;
  const link = linksAt(payment.created.response.json).scaStatus;
  if (link !== undefined) return textAt(await get(bank.follow(link)), "/scaStatus");
  const id = textAt(await get("/authorisations"), "/authorisationIds/0");
  return id === undefined ? undefined : textAt(await get(`/authorisations/${segment(id)}`), "/scaStatus");
}

function orderOf(bank: Bank, { url, body, defect }: Call, { json, isToBeAuthorised }: Sending): Order {
  const { maxAmount } = bank.kit.target;
  const sums = amountsIn(json ?? parsed(String(body ?? ""))).map((one) =>
    sumOf(one, mainAccount(bank.settings).currency),
  );
  return {
    route: String(url).replace(/\?.*/, "").split("/").slice(-2).join("/"),
    sums,
    isToBeAuthorised,
    isOversized: defect?.name === "too-many-digits" && sums.some(({ amount }) => new Big(amount).gt(maxAmount)),
  };
}

/** A body of text as JSON, or the amounts of a pain.001 in the form of a bulk. */
function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    const amounts = [...text.matchAll(/InstdAmt\s+Ccy=["'](\w*)["']\s*>([^<]*)/g)];
    return { payments: amounts.map(([, currency, amount]) => ({ instructedAmount: { currency, amount } })) };
  }
}

function amountsIn(json: unknown): unknown[] {
  return [json, ...listAt(json, "/payments")].flatMap((one) => valueAt(one, "/instructedAmount") ?? []);
}

/** The first number in an amount, however it is written, as a lenient bank would read it. */
function sumOf(instructed: unknown, usualCurrency: string): Sum {
  const written = show(isObject(instructed) ? instructed.amount : instructed);
  const currency = textAt(instructed, "/currency") ?? "";
  return {
    amount: /\d+([.,]\d+)?/.exec(written)?.[0].replace(",", ".") ?? "0",
    currency: /^[A-Z]{3}$/.test(currency) ? currency : usualCurrency,
  };
}
