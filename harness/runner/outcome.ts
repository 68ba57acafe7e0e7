import type { Exchange } from "../transport/exchange.js";

/** `must` fails a target, `should` warns, and `may` only leaves a note. */
export type Level = "must" | "should" | "may";

/** What a check or rule found. */
export interface Problem {
  /** Holds no generated value and nothing from the response, so that one cause gives one finding. */
  message: string;
  pointer?: string;
  expected?: string;
  actual?: string;
  /** A permanent short name, where one requirement can be broken in several ways at one place. */
  kind?: string;
  /** Lower than the requirement's own level, where this aspect of it is less certain. */
  level?: Level;
  /** The exchange that shows it; by default the one being judged, or the last that the case sent. */
  exchange?: Exchange;
  /** The request to show in place of that exchange's own, such as the payment that is read back wrongly. */
  provokedBy?: { entry: number; size: number };
  /** Earlier entries that it contradicts. */
  related?: number[];
}

/** What a check or case has seen of its title. The functions in proof.ts make it. */
export class Proof {
  /** Keeps a look-alike from compiling. */
  declare private readonly brand: never;

  constructor(readonly entries: readonly number[]) {}
}
