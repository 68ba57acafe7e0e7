import type { RequirementResult } from "../runner/results.js";
import { type Output, painter, STYLES, usesColour } from "./colour.js";
import { plainText } from "./escape.js";
import { number, plural, shorten } from "./wording.js";

const REDRAW_MS = 100;
/** A CI job that prints nothing for long is taken for dead. */
const HEARTBEAT_MS = 30_000;
const CLEAR_LINE = "\r\x1b[2K";
const SPINNER = "|/-\\";

export interface Progress {
  start(label: string, plan: { requirements: number; requests: () => number }): void;
  result(label: string, result: RequirementResult): void;
  stop(): void;
}

interface Active {
  left: number;
  requests: () => number;
}

/** One live line on a terminal. In a pipe: a line for each target, each finding, and every half minute. */
export function createProgress(stream: Output): Progress {
  const isLive = stream.isTTY === true && process.env.TERM !== "dumb";
  const paint = painter(usesColour(stream));
  const active = new Map<string, Active>();
  const total = { targets: 0, requirements: 0, done: 0, failed: 0, requests: 0 };
  let subject = "";
  let frame = 0;
  let timer: NodeJS.Timeout | undefined;

  const summary = (): string => {
    const requests = [...active.values()].reduce((sum, run) => sum + run.requests(), total.requests);
    const failed = total.failed > 0 ? `, ${number(total.failed)} failed` : "";
    return `${number(total.done)}/${plural(total.requirements, "requirement")}${failed}, ${plural(requests, "request")}`;
  };
  const tick = (): void => {
    const line = `${SPINNER.charAt(frame++ % SPINNER.length)} ${summary()}: ${subject}`;
    // A line that wraps could not be cleared.
    const width = Math.max((stream.columns || 80) - 1, 4);
    stream.write(isLive ? CLEAR_LINE + shorten(line, width) : `${subject}: ${summary()}\n`);
  };

  return {
    start(label, { requirements, requests }) {
      active.set(label, { left: requirements, requests });
      total.targets += 1;
      total.requirements += requirements;
      subject = total.targets > 1 ? plural(total.targets, "target") : shorten(plainText(label), 40);
      timer ??= setInterval(tick, isLive ? REDRAW_MS : HEARTBEAT_MS).unref();
      if (isLive) tick();
      else stream.write(`Testing ${plainText(label)}: ${plural(requirements, "requirement")}\n`);
    },
    result(label, { id, status }) {
      total.done += 1;
      if (status === "failed") total.failed += 1;
      const run = active.get(label);
      // The counter of a finished run would keep that whole run in memory.
      if (run && (run.left -= 1) <= 0) {
        total.requests += run.requests();
        active.delete(label);
      }
      if (isLive || !["failed", "warned", "error"].includes(status)) return;
      const where = total.targets > 1 ? ` (${plainText(label)})` : "";
      stream.write(`  ${paint(STYLES[status], status.padEnd(6))} ${plainText(id)}${where}\n`);
    },
    stop() {
      if (timer && isLive) stream.write(CLEAR_LINE);
      clearInterval(timer);
      timer = undefined;
    },
  };
}
