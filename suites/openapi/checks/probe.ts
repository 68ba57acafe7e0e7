import { block } from "../../../harness/runner/expect.js";
import { inParallel } from "../../../harness/runner/parallel.js";
import type { Problem } from "../../../harness/runner/requirement.js";
import { Blocked } from "../../../harness/transport/blocked.js";
import { type Exchange, isSuccess } from "../../../harness/transport/exchange.js";
import type { Context } from "../chapters.js";
import type { Blueprint } from "../client/blueprint.js";
import { type CallOptions, isAccepted } from "../client/caller.js";
import type { Draft } from "../client/draft.js";

/** A valid request with one thing wrong. */
export interface Probe extends Omit<CallOptions, "defect"> {
  name: string;
  /** In the body. */
  pointer?: string | undefined;
  apply?: (valid: Draft) => Draft;
}

function problemOf({ name, pointer }: Probe, exchange: Exchange): Problem | undefined {
  const { status } = exchange.response;
  const seen = { expected: "4xx", exchange };
  // A handler that fails for one defect tends to fail for all, so those are one finding for each operation.
  if (status >= 500)
    return {
      ...seen,
      message: "A request that must be refused causes a server error",
      actual: `${status} for ${name}`,
    };
  if (!isSuccess(exchange)) return undefined;
  return {
    ...seen,
    message: "A request that must be refused is accepted",
    kind: name,
    pointer,
    actual: String(status),
  };
}

/**
 * Sends each probe and reports those that are not refused. A write changes what the next request meets, so its probes
 * go one by one to a new resource, and their refusals count only if the valid twin is then accepted there.
 */
export async function expectRefusals(
  context: Context,
  blueprint: Blueprint,
  twin: Draft,
  probes: Iterable<Probe>,
): Promise<void> {
  const { api, report, target } = context;
  const isReader = api.isReader(blueprint);
  const twinStatus = (await api.baseline(blueprint)).accepted?.exchange.response.status;
  let valid: Draft | undefined;
  let refused = 0;
  const unanswered: Blocked[] = [];
  await inParallel(probes, isReader ? target.concurrency : 1, async (probe) => {
    const { name, pointer, apply = (draft: Draft) => draft, ...options } = probe;
    valid ??= (await api.bound(blueprint)).bind(twin);
    try {
      const exchange = await api.caller.send(blueprint, apply(valid), { ...options, defect: { name, pointer } });
      const problem = problemOf(probe, exchange);
      if (!problem && exchange.response.status === twinStatus)
        block(`${blueprint.operation.id} redirects valid and invalid requests alike.`);
      if (problem) report(problem);
      else refused += 1;
      if (isSuccess(exchange) && !isReader) valid = undefined;
    } catch (error) {
      // One request that cuts the line must not hide what the next would show.
      if (!(error instanceof Blocked)) throw error;
      unanswered.push(error);
    }
  });
  if (unanswered[0]) throw unanswered[0];
  // With no resource left, the last probe was accepted, which shows as well as the twin that nothing else was wrong.
  if (isReader || refused === 0 || !valid) return;
  const closing = await api.caller.send(blueprint, valid);
  if (isAccepted(closing)) return;
  block(
    `${blueprint.operation.id} refuses the valid twin too (${closing.response.status}), so its refusals prove nothing.`,
  );
}
