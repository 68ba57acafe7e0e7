import type { OperationMatch } from "../contract/types.js";

export type BodyFlaw = "invalid-utf8" | "byte-order-mark" | "duplicate-keys" | "not-json" | "too-deep";

export interface Message {
  /** Names in lower case; repeated headers are joined with a comma. */
  headers: Record<string, string>;
  /** The media type in lower case, without parameters. Empty when there is none. */
  mediaType: string;
  /** Empty when there was no body, and undefined when a recording left it out. */
  text: string | undefined;
  /** The body, where it is JSON. */
  json: unknown;
  flaws: readonly BodyFlaw[];
}

/** What is deliberately wrong with a request. */
export interface Defect {
  name: string;
  pointer?: string;
}

/** One request with its response, whether live or read from a recording. */
export interface Exchange {
  /** Its place in the HAR written or read, from 0. */
  entry: number;
  /** Milliseconds since 1970. */
  startedAt: number;
  durationMs: number;
  request: Message & { method: string; url: URL; defect?: Defect };
  response: Message & { status: number };
  /** The contract's operation, when the request addresses one. */
  match?: OperationMatch;
  /** The standard's error codes in the response. */
  codes: readonly string[];
  /** The status, such as RJCT, with which the bank turned down what it seemed to accept. Set by a suite's client. */
  rejectedAs?: string;
  /** The response holds nothing, and the standard counts that as a whole answer. */
  isRightlyEmpty?: true;
}

export function isSuccess({ response }: Exchange): boolean {
  return response.status >= 200 && response.status < 300;
}

/** The status with its error codes, such as `400 FORMAT_ERROR`. */
export function outcomeOf({ response, codes, rejectedAs }: Exchange): string {
  return [response.status, ...new Set(rejectedAs === undefined ? codes : [rejectedAs])].join(" ");
}
