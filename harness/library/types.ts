// What users write their own requirements and options against. These types are narrower than the harness's own.
import type { Arbitrary } from "fast-check";
import type { ReportFormat } from "../reporting/formats.js";
import type * as inner from "../runner/requirement.js";
import type { RequirementResult } from "../runner/results.js";
import type { TargetFlags } from "../target/target.js";
import type { HttpRequest } from "../transport/request.js";

interface Message {
  /** Names in lower case. */
  headers: Record<string, string>;
  text: string | undefined;
  /** The body, where it is JSON. */
  json: unknown;
}

export interface Exchange {
  request: Message & { method: string; url: URL };
  response: Message & { status: number };
  durationMs: number;
  /** The standard's error codes in the response. */
  codes: readonly string[];
}

export interface Requirement extends Omit<inner.Requirement, "service" | "implied"> {
  /** The heading that reports list it under; by default "Own requirements". */
  service?: string;
}

interface Call extends Partial<Pick<HttpRequest, "method" | "headers" | "body" | "json">> {
  /** As the standard writes it, with any query: `/v1/consents`. */
  path: string;
  /** A short name for what is deliberately wrong with the request. */
  defect?: string;
}

export interface CheckContext {
  /** Sends a request with the target's credentials, and lets every rule judge it. */
  send: (call: Call) => Promise<Exchange>;
  /** Runs the named cases side by side. One that fails does not stop the others. */
  each: <T>(cases: Record<string, T>, test: (value: T) => Promise<void>) => Promise<void>;
  /** Tests one value of each named arbitrary, then random ones, and shrinks what fails. Make it the last step. */
  forAll: <T>(cases: Arbitrary<T> | Record<string, Arbitrary<T>>, test: (value: T) => Promise<void>) => Promise<void>;
  /** The bank's date, as YYYY-MM-DD. */
  today: string;
}

/** Sends requests to provoke a behaviour. It passes by returning. */
export interface Check extends Requirement {
  run: (context: CheckContext) => Promise<void>;
}

/** Judges exchanges and sends nothing. It passes by returning. */
export interface Rule extends Requirement {
  /** By default every exchange. */
  concerns?: (exchange: Exchange) => boolean;
  judge: (exchange: Exchange) => void;
}

export interface RunOptions {
  /** The folder for the reports. Without it, nothing is written. */
  out?: string;
  /** By default all. */
  reports?: readonly ReportFormat[];
  /** Override the target's settings, as the command line's flags do. */
  flags?: TargetFlags;
  checks?: readonly Check[];
  rules?: readonly Rule[];
  /** Stops the run, which then removes what it created and is incomplete. */
  signal?: AbortSignal;
  onResult?: (result: RequirementResult) => void;
}
