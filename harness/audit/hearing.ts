import { setImmediate as nextTurn } from "node:timers/promises";
import type { Contract } from "../contract/types.js";
import type { Secrets } from "../evidence/secrets.js";
import { identify, Jury } from "../runner/jury.js";
import type { Ledger } from "../runner/ledger.js";
import type { Rule } from "../runner/requirement.js";
import type { Standard } from "../runner/suite.js";
import { Blocked } from "../transport/blocked.js";
import { outageOf } from "../transport/outage.js";
import { isPageView, toExchange } from "./exchanges.js";
import { mindingGaps, separateUnknownIds } from "./gaps.js";
import { type Entry, inTimeOrder, isOwn, type Recording } from "./recording.js";
import type { Subject } from "./subject.js";

export const INTERRUPTED = "The audit was interrupted.";
/** So many entries are judged between two chances for a signal to arrive. */
const BATCH = 512;

export interface Hearing {
  /** In the order of the rules. */
  ledgers: Ledger[];
  judged: Map<Recording, number>;
  outages: number;
  /** Judged exchanges whose response body was not recorded. */
  bodiless: number;
}

/** Puts the API's exchanges before the rules in the order of time, and learns the secrets of all entries. */
export async function hear(
  entries: readonly Entry[],
  { target, standard, calls, candidates, sites }: Subject,
  rules: readonly Rule<unknown, Standard>[],
  secrets: Secrets,
  signal?: AbortSignal,
): Promise<Hearing> {
  // A call that only the target's own file knows is none of the standard's business.
  const isOfOwnFile = ({ id }: { id: string }): boolean => id.includes(".own-file.");
  const { ownFile } = standard as { ownFile?: Contract };
  const origins = new Set(sites.filter(({ isApi }) => isApi).map(({ origin }) => origin));
  const seat = (some: Rule<unknown, Standard>[]): Jury => new Jury(some.map(mindingGaps), target, standard);
  const [ofStandard, ofOwnFile] = [seat(rules.filter((rule) => !isOfOwnFile(rule))), seat(rules.filter(isOfOwnFile))];

  const hearing: Omit<Hearing, "ledgers"> = { judged: new Map(), outages: 0, bodiless: 0 };
  let count = 0;
  for (const entry of inTimeOrder(entries)) {
    if (count++ % BATCH === 0) await nextTurn();
    const exchange = toExchange(entry);
    // Also after an interruption: a secret may have been echoed long before the entry that gives it away.
    secrets.learn(exchange);
    if (signal?.aborted || !candidates.has(entry.number)) continue;

    const call = calls.get(entry.number);
    const wasJudgedLive = isOwn(entry) && origins.size > 0;
    const isStandard = call?.site.isApi === true || wasJudgedLive;
    if (!isStandard && !(origins.has(entry.url.origin) && ownFile?.match(entry.method, entry.url.pathname))) continue;
    exchange.match = call?.match;
    identify(exchange, standard);
    if (!wasJudgedLive && isPageView(exchange)) continue;
    if (!wasJudgedLive && outageOf(exchange) && !standard.isAnswer?.(exchange)) {
      hearing.outages += 1;
      continue;
    }

    separateUnknownIds(exchange);
    if (isStandard) ofStandard.judge(exchange);
    ofOwnFile.judge(exchange);
    hearing.judged.set(entry.recording, (hearing.judged.get(entry.recording) ?? 0) + 1);
    if (exchange.response.text === undefined) hearing.bodiless += 1;
  }

  if (signal?.aborted) for (const jury of [ofStandard, ofOwnFile]) jury.blockIdle(new Blocked(INTERRUPTED));
  const [first, second] = [[...ofStandard.ledgers], [...ofOwnFile.ledgers]];
  return { ...hearing, ledgers: rules.flatMap((rule) => (isOfOwnFile(rule) ? second : first).shift() ?? []) };
}
