import { NO_CUSTOMER } from "../../../harness/customer/customer.js";
import { textAt } from "../../../harness/input/json.js";
import { block, fail, skip } from "../../../harness/runner/expect.js";
import { allowFor, type Proof, seen } from "../../../harness/runner/proof.js";
import { type Exchange, isSuccess } from "../../../harness/transport/exchange.js";
import type { Bank } from "./bank.js";
import { FINAL_SCA, Flow, type FlowOptions } from "./flow.js";
import { type Approach, callResource, read, type Resource, statusIn, statusOf } from "./resources.js";

/** Statuses that say that the customer's authorisation has been applied (IG 4.14). */
export const AUTHORISED = ["valid", "ACTC", "ACWC", "ACWP", "ACCP", "ACFC", "ACSP", "ACSC", "ACCC", "PART"];
const WAITING = ["received", "RCVD"];

export const NOT_PERMITTED = "The target does not set permit.authorisePayments.";

/** Ends the case before anything is created if nobody can approve it. */
export function requireCustomer(
  { settings, kit }: Bank,
  approach: Approach | undefined = settings.sca.approaches[0],
): void {
  if (approach !== "embedded" && !kit.target.customer) block(NO_CUSTOMER);
  if (approach === "embedded" && (settings.psu.password === undefined || settings.psu.otp === undefined)) {
    block("Embedded SCA needs the test customer's credentials. Set berlinGroup.psu: id, password and otp.");
  }
}

/** The one way into an authorisation, so that nothing is authorised without the target's permission. */
export function startFlow(bank: Bank, resource: Resource, options?: FlowOptions): Flow {
  const { permit } = bank.kit.target;
  const isRecurring =
    resource.kind === "consent" &&
    (resource.created.request.json as { recurringIndicator?: unknown }).recurringIndicator !== false;
  if ((resource.kind === "payment" || resource.kind === "basket") && !permit.authorisePayments) skip(NOT_PERMITTED);
  if (isRecurring && !permit.replaceConsents) skip("The target does not set permit.replaceConsents.");
  return new Flow(bank, resource, options);
}

/** The SCA status as the bank reports it now, or undefined when it cannot be read. */
export async function readScaStatus(flow: Flow): Promise<string | undefined> {
  const { url } = flow;
  const exchange = url && (await callResource(flow.bank, flow.resource, "GET", url, { provokes: 401 }));
  return exchange && isSuccess(allowFor(exchange)) ? textAt(exchange.response.json, "/scaStatus") : undefined;
}

/** Waits for the authorisation to end. Undefined when the bank shows no SCA status, which other checks report. */
async function awaitScaEnd(flow: Flow): Promise<string | undefined> {
  if (FINAL_SCA.includes(flow.scaStatus ?? "")) return flow.scaStatus;
  let latest: string | undefined;
  const ended = await flow.bank.kit.poll(async () => {
    latest = await readScaStatus(flow);
    return latest === undefined || FINAL_SCA.includes(latest) ? true : undefined;
  });
  if (ended) return latest;
  if (!flow.visit)
    fail({
      message: "The authorisation is not finished, and the bank gives no link to go on with",
      actual: latest,
      exchange: flow.last,
    });
  block(`The authorisation was still "${latest ?? ""}" when waitFor ran out. Check that customer really approves it.`);
}

/** Takes a flow to a successful end, without looking at what that does to the resource. */
export async function approve(flow: Flow): Promise<void> {
  await flow.run();
  const scaStatus = await awaitScaEnd(flow);
  flow.resource.isAuthorised = true;
  if (scaStatus === "failed")
    block("The authorisation failed although the customer was to approve it. Check berlinGroup.psu and customer.");
  flow.scaStatus = scaStatus;
}

/** Polls until the resource has left the statuses given, and gives the status that it has by then. */
export async function awaitStatusBeyond(
  bank: Bank,
  resource: Resource,
  statuses: readonly string[] = WAITING,
): Promise<string> {
  let status = "";
  await bank.kit.poll(async () => (statuses.includes((status = await statusOf(bank, resource))) ? undefined : status));
  return status;
}

/** Authorises a resource and checks that its status follows. */
export async function authorise(
  bank: Bank,
  resource: Resource,
  options?: FlowOptions,
): Promise<{ flow: Flow; status: string }> {
  const flow = startFlow(bank, resource, options);
  await approve(flow);
  const status = await awaitStatusBeyond(bank, resource);
  if (WAITING.includes(status)) {
    if (flow.scaStatus === undefined && flow.visit)
      block("The customer's approval had no effect that the bank shows. Check customer.");
    if (flow.scaStatus === undefined)
      fail({ message: "The bank gives no link to authorise with", pointer: "/_links", exchange: flow.last });
    // IG 4.14.1 lets a payment's status lag behind; a consent has no such back end.
    const level = resource.kind === "payment" ? "should" : "must";
    fail({
      message: `The ${resource.kind} is still waiting after its SCA is finished`,
      expected: "an authorised status",
      actual: status,
      level,
    });
  }
  if (status === "RJCT" || status === "rejected")
    block(`The bank rejects the ${resource.kind} after its SCA. Check the test accounts and their funds.`);
  return { flow, status };
}

/** The answer about a payment's status once it is cancelled, or when `waitFor` has run out. */
async function pollCancelled(
  bank: Bank,
  payment: Resource,
): Promise<{ status: string | undefined; exchange: Exchange }> {
  const ask = async (): ReturnType<typeof pollCancelled> => {
    const exchange = await read(bank, payment, "/status");
    // IG 4.7 lets a cancelled payment stop being addressable.
    const isGone = [403, 404].includes(exchange.response.status);
    return { status: isGone ? "CANC" : (statusIn(exchange, "payment") ?? String(exchange.response.status)), exchange };
  };
  const cancelled = await bank.kit.poll(async () => {
    const answer = await ask();
    return answer.status === "CANC" ? answer : undefined;
  });
  if (!cancelled) return ask();
  payment.forget();
  await payment.watched?.cancelled();
  return cancelled;
}

/** The payment's status must have been read before, or its being gone would prove nothing. */
export async function expectCancelled(bank: Bank, payment: Resource): Promise<Proof> {
  const { status, exchange } = await pollCancelled(bank, payment);
  if (status === "CANC") return seen(exchange);
  fail({
    message: "A cancelled payment does not have the status CANC",
    pointer: "/transactionStatus",
    expected: "CANC",
    actual: status,
  });
}

export async function cancelWithSca(
  bank: Bank,
  payment: Resource,
  cancellation: Exchange,
): Promise<string | undefined> {
  await approve(startFlow(bank, payment, { cancellation }));
  return (await pollCancelled(bank, payment)).status;
}
