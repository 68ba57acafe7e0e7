import type { Arbitrary } from "fast-check";
import type { Order, Sender } from "../money/payment.js";
import type { Target } from "../target/target.js";
import type { Exchange } from "../transport/exchange.js";
import type { HttpRequest } from "../transport/request.js";
import type { Problem, Proof } from "./outcome.js";

/**
 * What a check works with. There is one for the whole run: each function finds out by itself which check and case is
 * calling, so a suite's client can keep it.
 */
export interface Toolkit<Settings = unknown> {
  target: Target<Settings>;
  settings: Settings;
  /** The bank's date when the run began. The day may turn during a run, so keep generated dates two days from it. */
  today: string;
  now: () => Date;
  /** Aborted when the run stops early. */
  signal: AbortSignal;

  /** Sends a request and lets the rules judge it. Throws `Blocked` when no usable answer comes. */
  send: (request: HttpRequest) => Promise<Exchange>;
  /** Any request that may make a payment goes through here. Throws `Blocked` when the run must not pay any more. */
  pay: <T>(order: Order, send: Sender<T>) => Promise<T>;
  /** Whether the target names this URL's origin. */
  allows: (url: URL) => boolean;
  /** Asks until `probe` gives a value, or gives undefined after the target's `waitFor`. */
  poll: <T>(probe: () => Promise<T | undefined>) => Promise<T | undefined>;

  /** Runs the named cases side by side. One that fails or is blocked does not stop the others. */
  each: <T>(cases: Record<string, T>, test: (value: T, name: string) => Promise<Proof>) => Promise<Proof>;
  /**
   * Tests one value of each named arbitrary, then the target's number of random `cases`, and shrinks what fails.
   * Make it the last step of a check or case: under a request budget the random part runs later.
   */
  forAll: <T>(
    cases: Arbitrary<T> | Record<string, Arbitrary<T>>,
    test: (value: T, name: string) => Promise<Proof>,
  ) => Promise<Proof>;
  /** One value, the same for the same seed, check and case. */
  draw: <T>(arbitrary: Arbitrary<T>) => T;

  /** Records a problem and carries on. To end the case with it, use `fail` or `expect`. */
  report: (problem: Problem) => void;

  /** Makes something once for the whole run; everyone who asks shares the result or the error. */
  once: <T>(key: string, make: () => Promise<T>) => Promise<T>;
  /** A step that is not under test here. If it fails, the case is blocked by the requirement that does test it. */
  setup: <T>(blockedBy: string, step: () => Promise<T>) => Promise<T>;
  /** Runs `step` once after all cases of this check, such as a valid request after its refusals. It may `block`. */
  afterwards: (key: string, step: () => Promise<unknown>) => void;
  /** A step that is no part of the test, such as removing something early. If it fails, the case goes on. */
  aside: (step: () => Promise<unknown>) => Promise<void>;
  /**
   * Counts something that now exists at the bank. `remove` runs when the run ends, also after Ctrl-C, and says whether
   * it worked. Call the returned function if the check has removed the thing itself.
   */
  created: (kind: string, remove?: () => Promise<boolean>) => () => void;
  /** Closes something of our own, such as a browser, when the run ends. */
  atEnd: (close: () => Promise<void>) => void;
  /** Keeps a value that the run made up or was given out of every output. */
  hide: (name: string, secret: string) => void;
}
