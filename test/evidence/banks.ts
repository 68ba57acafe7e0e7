// Parts for Berlin Group banks that differ from the sandbox, as `misbehave` functions of the proxy.
import { withJson } from "../support/proxy.js";

export const isPayment = ({ method, url }) => method === "POST" && /^\/v1\/[\w-]*payments\/[^/]+$/.test(url);

export function sentJson({ body }) {
  try {
    return JSON.parse(body);
  } catch {
    return undefined;
  }
}

/** The payments that the bank took, by what the proxy saw. */
export function paymentsMade({ calls }) {
  return calls
    .filter((call) => isPayment(call) && call.status === 201)
    .map((call) => ({ url: call.url, json: sentJson(call) }));
}

export function answer(sent, status, json) {
  const headers = { "content-type": "application/json", "x-request-id": sent["x-request-id"] ?? "" };
  return { status, headers, body: JSON.stringify(json) };
}

export function refusal(sent, status, code, text) {
  return answer(sent, status, { tppMessages: [{ category: "ERROR", code, text }] });
}

/** Changes each answer that has a payment's status. `change` gets the payment's request, and how often it was read. */
export function showing(change) {
  const payments = new Map();
  return (call) =>
    withJson(call, (json) => {
      if (isPayment(call) && json.paymentId)
        payments.set(json.paymentId, { url: call.url, json: sentJson(call), reads: -1 });
      const payment = payments.get(json.paymentId ?? call.url.split("/")[4]);
      if (!payment || !json.transactionStatus) return json;
      payment.reads += 1;
      return change(payment, json);
    });
}
