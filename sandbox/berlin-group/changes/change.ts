import type { JsonObject, Setup } from "../../definition.js";
import type { Hooks } from "../routes/hooks.js";
import type { Adjustment } from "../state/bank.js";
import type { Settings } from "../state/settings.js";

/** How a fault or a variation departs from the plain bank. */
export interface Change extends Adjustment, Hooks {
  description: string;
  setup?: Setup;
  /** What the target file must declare for it, beyond the bank's own settings. A null takes a setting out. */
  target?: (settings: Settings) => JsonObject;
}

/** Changes by id, without the `bg.` in front. */
export type Table = Record<string, Change>;
