import { type Chapter, chapter, type Precondition } from "../../harness/runner/requirement.js";
import type { Toolkit } from "../../harness/runner/toolkit.js";
import type { Api } from "./client/api.js";
import type { Feed } from "./client/feed.js";
import type { EpsSettings, TestCaseName, TriggerName } from "./settings.js";
import type { Eps } from "./standard.js";

export interface EpsClient {
  eps: Api;
  feed: Feed;
}

export type Context = Toolkit<EpsSettings> & EpsClient;

/** Ambita's pages have no section numbers, so a clause is cited by page and subject. */
export const SOURCE = {
  requests: (subject: string): string => `EPS, Collaboration starting with requesting purchase contract: ${subject}`,
  intentions: (subject: string): string => `EPS, Bank intentions: ${subject}`,
  collaboration: (subject: string): string => `EPS, Collaboration starting with bank intention: ${subject}`,
  events: (subject: string): string => `EPS, Events for banks: ${subject}`,
  monitoring: (subject: string): string => `EPS, Monitoring settlements: ${subject}`,
  tokens: (subject: string): string => `Ambita, Token-based authentication: ${subject}`,
  intentionRepeats: "EPS, Bank intentions: sending an intention again; guide for banks: intentions",
  old: (source: string): string => `${source} (an earlier version of the page)`,
  assumed: "Our assumption; Ambita's pages do not say",
};

/** Each check that sends PAPER for `ready` uses this, so that one can have its two DIGITAL follow each other. */
export const LAST_FLOW = "eps last flow";

export function epsChapter(service: string): Chapter<EpsSettings, Eps, EpsClient> {
  return chapter(service);
}

const TRIGGERS = new Set<string>(["answer", "changeContract", "signContract", "changeFlow"] satisfies TriggerName[]);

/**
 * For a check that creates something, with the test cases and triggers that it needs. `ready` is never listed: without
 * it a run has tested too little to be green, so its absence blocks.
 */
export function needs(...names: (Exclude<TestCaseName, "ready"> | TriggerName)[]): Precondition<EpsSettings> {
  return ({ environment, settings }) => {
    if (environment === "production") return "It would reach real brokers and cases, so it does not run on production.";
    const declared: Record<string, unknown> = { ...settings.testCases, ...settings.triggers };
    const missing = names.find((name) => !declared[name]);
    return missing && `The target has no eps.${TRIGGERS.has(missing) ? "triggers" : "testCases"}.${missing}.`;
  };
}
