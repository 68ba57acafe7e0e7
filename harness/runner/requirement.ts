import type { Target } from "../target/target.js";
import type { Exchange } from "../transport/exchange.js";
import type { Level, Problem, Proof } from "./outcome.js";
import type { Toolkit } from "./toolkit.js";

export interface Requirement {
  /** Permanent, readable and dotted, such as `bg.payments.iban-invalid`. */
  id: string;
  level: Level;
  /** The clause. */
  source: string;
  /** The clause implies the duty, such as refusing what it calls invalid, and does not state it. */
  implied?: true;
  /** What a conforming target does, as a sentence. */
  title: string;
  /** The chapter that reports group it under, such as `Payments`. */
  service: string;
}

/** Why a requirement does not apply to a target, or nothing when it does. */
export type Precondition<Settings> = (target: Target<Settings>) => string | false | undefined;

/** Sends requests to provoke a behaviour. */
export interface Check<Settings = unknown, Client = object> extends Requirement {
  notApplicable?: Precondition<Settings>;
  /** Something at the bank that this check relies on and others may end, such as the recurring consent. */
  uses?: string;
  /** Runs after every check that `uses` this, and beside no other that disturbs it. */
  disturbs?: string;
  /** Takes each payment of the run that is executed unasked, and is then reported whatever is selected. */
  watchesMoney?: true;
  isUsersOwn?: true;
  run(context: Toolkit<Settings> & Client): Promise<Proof>;
}

/** Judges every exchange, live or recorded, and sends nothing. */
export interface Rule<Settings = unknown, Standard = unknown, Memory = unknown> extends Requirement {
  notApplicable?: Precondition<Settings>;
  /** Judges the TPP's side. Only `audit --requests` applies it. */
  judgesRequests?: true;
  /** Makes the state of a rule that compares an exchange with earlier ones. Keep it small: runs can be long. */
  remember?(): Memory;
  /** The problems in an exchange, or undefined when the rule does not concern it. */
  judge(exchange: Exchange, standard: Standard, memory: Memory): Problem[] | undefined;
}

type InChapter<T> = Omit<T, "service">;

export interface Chapter<Settings, Standard, Client> {
  check: (check: InChapter<Check<Settings, Client>>) => Check<Settings, Client>;
  rule: <Memory>(rule: InChapter<Rule<Settings, Standard, Memory>>) => Rule<Settings, Standard>;
}

/** Builders for the requirements of one service, which share its name and its precondition. */
export function chapter<Settings, Standard, Client>(
  service: string,
  shared?: Precondition<Settings>,
): Chapter<Settings, Standard, Client> {
  const complete = <T extends { notApplicable?: Precondition<Settings> }>(own: T): T & { service: string } => ({
    ...own,
    service,
    notApplicable: (target: Target<Settings>) => shared?.(target) || own.notApplicable?.(target),
  });
  return { check: complete, rule: complete };
}

export function describeRequirement({ id, level, source, implied, title, service }: Requirement): Requirement {
  return { id, level, source, ...(implied && { implied }), title, service };
}
