import { EXIT } from "../harness/runner/verdict.js";

/** npm passes a terminal's Ctrl-C on to its child, which has had it already. */
const ECHO_MS = 1000;

/** Runs `work` with a signal that Ctrl-C or SIGTERM aborts. A second Ctrl-C ends the process at once. */
export async function interruptible<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  let firstAt = 0;
  const onSignal = (): void => {
    if (controller.signal.aborted) {
      if (performance.now() - firstAt > ECHO_MS) process.exit(EXIT.incomplete);
      return;
    }
    firstAt = performance.now();
    console.error("\nStopping: cleaning up and writing the reports. Press Ctrl-C again to give that up.");
    controller.abort();
  };
  process.on("SIGINT", onSignal).on("SIGTERM", onSignal);
  try {
    return await work(controller.signal);
  } finally {
    process.off("SIGINT", onSignal).off("SIGTERM", onSignal);
  }
}
