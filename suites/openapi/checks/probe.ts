import { callOf } from "../../../harness/runner/answers.js";
import { block } from "../../../harness/runner/expect.js";
import type { Problem } from "../../../harness/runner/outcome.js";
import { inParallel } from "../../../harness/runner/parallel.js";
import { type Proof, seen, withoutTwin } from "../../../harness/runner/proof.js";
import { Blocked } from "../../../harness/transport/blocked.js";
import { type Exchange, isSuccess, outcomeOf } from "../../../harness/transport/exchange.js";
import type { Context } from "../chapters.js";
import type { Blueprint } from "../client/blueprint.js";
import { type CallOptions, isAccepted, isRedirect } from "../client/caller.js";
import type { Draft } from "../client/draft.js";

/** A valid request with one thing wrong. */
export interface Probe extends Omit<CallOptions, "defect"> {
  name: string;
  /** In the body. */
  pointer?: string | undefined;
}

function problemOf({ name, pointer }: Probe, exchange: Exchange): Problem | undefined {
  const { status } = exchange.response;
  const shared = { expected: "4xx", exchange };
  // A handler that fails for one defect tends to fail for all, so those are one finding for each operation.
  if (status >= 500)
    return {
      ...shared,
      message: "A request that must be refused causes a server error",
      actual: `${status} for ${name}`,
    };
  if (!isAccepted(exchange)) return undefined;
  return {
    ...shared,
    message: "A request that must be refused is accepted",
    kind: name,
    pointer,
    actual: String(status),
  };
}

/** The proof in answers to valid requests. A redirect is an operation's own answer here, so it needs no twin. */
export function acceptance(first: Exchange, ...others: Exchange[]): Proof {
  for (const exchange of [first, ...others]) if (isRedirect(exchange)) withoutTwin(exchange);
  return seen(first, ...others);
}

/**
 * Sends each probe and reports those that are not refused. The refusals count only if the valid twin is accepted after
 * them. A write changes what the next request meets, so its probes go one by one to a new resource.
 */
export async function expectRefusals(
  context: Context,
  blueprint: Blueprint,
  twin: Draft,
  probes: Iterable<Probe>,
): Promise<Proof> {
  const { api, report, target } = context;
  const { id } = blueprint.operation;
  const isReader = api.isReader(blueprint);
  const { exchange: opening } = await api.reached(blueprint);
  let bound: Draft | undefined;
  const valid = async (): Promise<Draft> => (bound ??= (await api.bound(blueprint)).bind(twin));
  const refusals: Exchange[] = [];
  const unanswered: Blocked[] = [];
  let last: Exchange | undefined;
  await inParallel(probes, isReader ? target.concurrency : 1, async (probe) => {
    const { name, pointer, ...options } = probe;
    const draft = await valid();
    try {
      const exchange = await api.caller.send(blueprint, draft, { ...options, defect: { name, pointer } });
      if (isRedirect(exchange) && exchange.response.status === opening.response.status)
        block(`${id} redirects valid and invalid requests alike.`);
      const problem = problemOf(probe, exchange);
      if (problem) report(problem);
      else refusals.push(exchange);
      if (isSuccess(exchange) && !isReader) bound = undefined;
      last = exchange;
    } catch (error) {
      // One request that cuts the line must not hide what the next would show.
      if (!(error instanceof Blocked)) throw error;
      unanswered.push(error);
    }
  });
  if (unanswered[0]) throw unanswered[0];
  if (!last) block(`No invalid request of this kind could be made for ${id}.`);

  // A last probe that is accepted shows as well as the twin that nothing else was wrong.
  const needsClosing = refusals.length > 0 && !isAccepted(last);
  const closing = needsClosing ? await api.caller.send(blueprint, await valid()) : opening;
  if (!isAccepted(closing))
    block(`${id} refuses the valid twin too (${outcomeOf(closing)}), so its refusals prove nothing.`);
  const proof = acceptance(closing);
  // The runner cannot see the twin in a redirect, or in another path where the defect lies in the path.
  const isPaired = (refusal: Exchange): boolean => isSuccess(closing) && callOf(refusal) === callOf(closing);
  const [first, ...others] = refusals.map((refusal) => (isPaired(refusal) ? refusal : withoutTwin(refusal)));
  return first ? seen(first, ...others) : proof;
}
