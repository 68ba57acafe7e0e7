import type { Operation } from "../basics/operations.js";
import type { Reply } from "../basics/reply.js";
import type { Call } from "../requests/call.js";

export type Transform = (reply: Reply, call: Call) => void;

/** Where a fault or a variation can step into the handling of a request. */
export interface Hooks {
  /** The operations that the hooks below apply to; by default the whole API. */
  on?: readonly Operation[];
  /** Sees a request before its handler does, and may alter or refuse it. */
  before?: (call: Call) => void;
  /** Alters a successful answer. */
  after?: Transform;
  afterRefusal?: Transform;
}

export function appliesTo({ on = [] }: Hooks, { operation }: Call): boolean {
  return operation !== undefined && on.includes(operation);
}
