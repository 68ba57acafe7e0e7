import { block } from "../../harness/runner/expect.js";
import { inParallel } from "../../harness/runner/parallel.js";
import type { Problem } from "../../harness/runner/requirement.js";
import { Blocked } from "../../harness/transport/blocked.js";
import { type Exchange, isSuccess } from "../../harness/transport/exchange.js";
import type { Blueprint } from "./blueprint.js";
import { type CallOptions, isAccepted } from "./caller.js";
import type { Context } from "./chapter.js";
import type { Draft } from "./draft.js";

/** A valid request with one thing wrong. */
export interface Probe extends Omit<CallOptions, "defect"> {
  name: string;
  /** In the body. */
  pointer?: string | undefined;
  apply?: (valid: Draft) => Draft;
}

function problemOf({ name, pointer }: Probe, exchange: Exchange): Problem | undefined {
  const { status } = exchange.response;
  if (!isSuccess(exchange) && status < 500) return undefined;
  const message = `A request that must be refused ${status < 500 ? "is accepted" : "causes a server error"}`;
  return { message, kind: name, pointer, expected: "4xx", actual: String(status), exchange };
}

/**
 * Sends each probe and reports those that are not refused. A write changes what the next request meets, so its probes
 * go one by one to a new resource, and their refusals count only if the valid twin is then accepted there.
 */
export async function expectRefusals(
  context: Context,
  blueprint: Blueprint,
  twin: Draft,
  probes: Probe[],
): Promise<void> {
  if (probes.length === 0) return;
  const { api, report, target } = context;
  const isReader = api.isReader(blueprint);
  let valid: Draft | undefined;
  let refused = 0;
  const unanswered: Blocked[] = [];
  await inParallel(probes, isReader ? target.concurrency : 1, async (probe) => {
    const { name, pointer, apply = (draft) => draft, ...options } = probe;
    valid ??= (await api.bound(blueprint)).bind(twin);
    try {
      const exchange = await api.caller.send(blueprint, apply(valid), { ...options, defect: { name, pointer } });
      const problem = problemOf(probe, exchange);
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
