import type { JsonObject } from "../../../definition.js";
import { negotiate } from "../../basics/accept.js";
import { document, noContent, ok, type Reply } from "../../basics/reply.js";
import type { Call } from "../../requests/call.js";
import { readJson } from "../../requests/shapes.js";
import { Cancellation, Payment, type PaymentService } from "../../state/payment.js";
import { signersOf } from "../accounts/references.js";
import { find } from "../look-up.js";
import { created, notePreferences, startLinks } from "../sca/start.js";
import { ensureTokenFits } from "../sca/tokens.js";
import { paymentShape } from "./structures.js";

const PRODUCT_LISTS = { payments: "single", "bulk-payments": "bulk", "periodic-payments": "periodic" } as const;

function addressed(call: Call): { service: PaymentService; product: string; offered: string[] } {
  const service = call.params.paymentService as PaymentService;
  const product = call.params.product ?? "";
  const offered = call.bank.settings.payments[PRODUCT_LISTS[service]];
  call.ensure("product", offered.includes(product));
  return { service, product, offered };
}

async function create(call: Call): Promise<Reply> {
  const { service, product, offered } = addressed(call);
  const isXml = product.startsWith("pain.001-");
  const structure = offered.includes(product) ? product : "sepa-credit-transfers";
  const content: JsonObject = isXml
    ? (await import("./pain.js")).readPain(call, service, structure)
    : readJson(call, paymentShape(call.bank, service, structure));

  const signers = signersOf(call, [content.debtorAccount], "debtorAccount");
  const collection = call.bank.path(`/${service}/${encodeURIComponent(product)}`);
  const payment = new Payment(call.tpp.id, collection, service, product, content, signers);
  if (isXml) payment.original = { type: call.header("Content-Type") ?? "application/xml", body: call.raw.toString() };
  return created(call, payment, "paymentId");
}

export async function initiate(call: Call): Promise<Reply> {
  const { settings, firstReplies } = call.bank;
  if (!settings.payments.idempotentRequestId) return create(call);
  const key = `${call.tpp.id} ${call.header("X-Request-ID") ?? ""}`;
  const reply = firstReplies.get(key) ?? (await create(call));
  firstReplies.set(key, reply);
  return reply;
}

export function findPayment(call: Call): Payment {
  const { service, product } = addressed(call);
  const payment = find(call, Payment, call.params.id, "resource");
  call.ensure("service-matches", payment.service === service);
  call.ensure("product-matches", payment.product === product);
  ensureTokenFits(call, payment);
  return payment;
}

export function findCancellation(call: Call): Cancellation {
  const payment = findPayment(call);
  const cancellation = payment.cancellation ?? new Cancellation(payment);
  // Nobody has asked to cancel, so there is nothing to authorise.
  if (!payment.cancellation) cancellation.reject();
  call.resource = cancellation;
  return cancellation;
}

export function read(call: Call): Reply {
  const { original, content, statusBody } = findPayment(call);
  return original ? document(original.type, original.body) : ok({ ...content, ...statusBody });
}

export function readStatus(call: Call): Reply {
  const payment = findPayment(call);
  const type = payment.original && negotiate(call.header("Accept"), ["application/json", "application/xml"]);
  return type === "application/xml" ? document(type, payment.statusReport(call.now)) : ok(payment.statusBody);
}

export function cancel(call: Call): Reply {
  const payment = findPayment(call);
  if (payment.status === "ACCP" && payment.isScheduled(call.today)) {
    const cancellation = payment.cancellation?.isOpen ? payment.cancellation : new Cancellation(payment);
    payment.cancellation = cancellation;
    notePreferences(call, cancellation);
    return { status: 202, headers: {}, body: { ...payment.statusBody, _links: startLinks(call, cancellation) } };
  }
  call.ensure("cancellable", payment.isOpen);
  payment.status = "CANC";
  return noContent();
}
