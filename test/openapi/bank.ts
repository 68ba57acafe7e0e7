import { body, object, operation, parameter, runAgainst, string } from "./server.js";

const AMOUNT = /^\d{1,6}(\.\d\d)?$/;
const PAYMENT = object({ amount: string({ pattern: AMOUNT.source }), creditorName: string({ maxLength: 20 }) });
const ITEM = { parameters: [parameter("path", "paymentId")] };

export const CALLS = {
  read: { "/payments/{paymentId}/status": { ...ITEM, get: operation("status") } },
  remove: { "/payments/{paymentId}": { ...ITEM, delete: operation("remove") } },
  approve: { "/payments/{paymentId}/approve": { ...ITEM, post: operation("approve") } },
  nudge: { "/payments/{paymentId}/steps": { ...ITEM, post: operation("nudge") } },
};

function isValid(sent) {
  const { amount, creditorName } = sent ?? {};
  const isText = typeof amount === "string" && typeof creditorName === "string";
  return isText && AMOUNT.test(amount) && creditorName.length <= 20;
}

function parsed({ text, headers }) {
  try {
    return headers["content-type"] === "application/json" ? JSON.parse(text) : undefined;
  } catch {
    return undefined;
  }
}

/**
 * Runs the suite on a small bank. `first` is the status in the answer to a payment, and `then` the one that is read.
 * `invalid` gives the two for a faulty payment, which is otherwise refused. Any POST below a payment settles it.
 */
export async function runOnBank(bank, settings = {}, options = {}) {
  const { first, then = first, invalid, calls = [CALLS.read], schema = PAYMENT, accepts = isValid, intercept } = bank;
  const payments = [];
  const answer = (request) => {
    const [, collection, id, step] = request.url.split("/");
    const payment = payments[id];
    const own = intercept?.(request);
    if (own) return own;
    if (request.method === "POST" && id === undefined && collection) {
      const sent = parsed(request);
      const [now, later] = accepts(sent) ? [first, then] : (invalid ?? []);
      if (!accepts(sent) && !invalid) return [400];
      return [201, { paymentId: String(payments.push({ sent, status: later }) - 1), transactionStatus: now }];
    }
    if (!payment) return [404];
    if (request.method === "DELETE" && payment.status === "ACSC") return [405];
    if (request.method !== "GET") payment.status = step ? "ACSC" : "CANC";
    return [200, { transactionStatus: payment.status }];
  };
  const paths = Object.assign({ "/payments": { post: operation("pay", { requestBody: body(schema) }) } }, ...calls);
  const done = await runAgainst({ paths }, answer, { waitFor: 0.05, cases: 5, ...settings }, options);
  return { ...done, payments, settled: payments.filter(({ status }) => status === "ACSC") };
}

export function totalOf(payments) {
  return payments.reduce((total, { sent }) => total + Math.round(sent.amount * 100), 0) / 100;
}
