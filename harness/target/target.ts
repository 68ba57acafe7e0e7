import type { CommonSettings } from "./schema.js";

/** A target file with its profile, flags and defaults applied. */
export interface Target<Settings = unknown> extends CommonSettings {
  name: string;
  suite: string;
  timeZone: string;
  concurrency: number;
  rate: number;
  maskPersonalData: boolean;
  maxTotalAmount: string;
  /** The suite's own section. */
  settings: Settings;
  /** Where the settings came from, so that a finding can be replayed. */
  source: { file?: string; flags: TargetFlags };
  /** Values that may reach no output, each with the name that stands in for it. */
  secrets: { name: string; value: string }[];
}

/** The settings that the command line can override. */
export type TargetFlags = Partial<
  Pick<
    CommonSettings,
    | "name"
    | "baseUrl"
    | "suite"
    | "spec"
    | "profile"
    | "only"
    | "skip"
    | "seed"
    | "cases"
    | "concurrency"
    | "rate"
    | "maxRequests"
    | "timeout"
    | "waivers"
    | "maskPersonalData"
  >
>;

export function isLoopback(url: string): boolean {
  return /^(localhost|127(\.\d+){3}|\[::1\])$/.test(new URL(url).hostname);
}
