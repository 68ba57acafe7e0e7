import type { JsonObject, Setup } from "../../definition.js";
import type { Skip } from "../guards.js";
import type { Call, Reply } from "../http/call.js";
import type { Operation } from "../http/routes.js";
import type { Policy } from "../policy.js";
import type { Settings } from "../settings.js";

export type Transform = (reply: Reply, call: Call) => void;

/** How a fault or a variation departs from the plain bank. */
export interface Change {
  description: string;
  setup?: Setup;
  /** What the target file must declare for it, beyond the bank's own settings. A null takes a setting out. */
  target?: (settings: Settings) => JsonObject;
  /** Validation that the bank leaves out. */
  skips?: readonly Skip[];
  policy?: Partial<Policy>;
  /** The operations that the hooks below apply to; by default the whole API. */
  on?: readonly Operation[];
  /** Sees a request before its handler does, and may alter or refuse it. */
  before?: (call: Call) => void;
  /** Alters a successful answer. */
  after?: Transform;
  afterRefusal?: Transform;
}

/** Changes by id, without the `bg.` in front. */
export type Table = Record<string, Change>;

export function appliesTo({ on = [] }: Change, { operation }: Call): boolean {
  return operation !== undefined && on.includes(operation);
}
