import { block, fail } from "../../../harness/runner/expect.js";
import { type Proof, seen } from "../../../harness/runner/proof.js";
import type { Context } from "../chapters.js";
import type { TriggerName } from "../settings.js";
import type { Opened } from "./api.js";
import { isAbout, type Sighted, type Watch } from "./feed.js";
import { requireSettlement } from "./steps.js";

export interface Expectation {
  type: string;
  about: Opened;
  /** Narrows down the events of that type about it. */
  pick?: (events: Sighted[]) => Sighted | undefined;
  /** Whether EPS itself shows that the cause of the event has occurred. */
  hasHappened: () => Promise<boolean>;
  /** The finding, should the event be missing for certain. */
  missing: string;
}

export function eventsAbout(events: Sighted[], type: string, about: Opened): Sighted[] {
  return events.filter((event) => event.type === type && isAbout(event, about));
}

/** The proof of a check that has waited for events: the answer that listed the last of them. */
export function seenInList(watch: Watch, type: string, about: Opened): Proof {
  const last = eventsAbout(watch.seen(), type, about).at(-1) ?? block(`No ${type} was listed.`);
  return seen(last.exchange);
}

function tooLate({ target }: Context, type: string, advice: string): never {
  return block(`No ${type} came within ${target.waitFor} s; raise waitFor, or ${advice}.`);
}

/** An event of the wanted type that names nothing of this run may be the wanted one, read with a wrong pointer. */
function blockOnStrays({ eps }: Context, watch: Watch, type: string, { kind }: Opened): void {
  const isOurs = ({ request, settlement }: Sighted): boolean =>
    eps.ownIds.has((kind === "contract" ? request : undefined) ?? settlement ?? "");
  if (watch.seen().every((event) => event.type !== type || isOurs(event))) return;
  const member = kind === "contract" ? "request" : "settlement";
  block(`A ${type} came that names no ${member} of this run; check eps.pointers.event.${member}.`);
}

/** Raises a new event and waits for it, which shows that the list has got past everything before. */
async function sentinelArrives({ eps, settings }: Context, watch: Watch): Promise<boolean> {
  if (!settings.testCases.external) return false;
  const sentinel = await eps.open("intention", "external");
  await eps.trigger("answer", sentinel);
  const isIt = (event: Sighted): boolean => event.type?.startsWith("INTENTION_") === true && isAbout(event, sentinel);
  return (await watch.until((events) => events.find(isIt))) !== undefined;
}

/**
 * Waits for an event. Lateness only blocks. The event counts as missing when EPS shows that its cause has occurred, a
 * later event has arrived, and a second deadline has passed.
 */
export async function awaitEvent(context: Context, watch: Watch, expectation: Expectation): Promise<Sighted> {
  const { type, about, pick = (events: Sighted[]) => events[0], hasHappened, missing } = expectation;
  const wait = (): Promise<Sighted | undefined> => watch.until((events) => pick(eventsAbout(events, type, about)));
  const inTime = await wait();
  if (inTime) return inTime;
  blockOnStrays(context, watch, type, about);
  if (!(await hasHappened())) tooLate(context, type, "check that the broker acts (eps.triggers)");
  if (!(await sentinelArrives(context, watch))) tooLate(context, type, "check eps.pointers.event");
  const late = await wait();
  if (late) return late;
  blockOnStrays(context, watch, type, about);
  return fail({ message: missing, expected: type, actual: "no such event, although later events are listed" });
}

export interface Rounds {
  type: string;
  trigger: TriggerName;
  /** Each of these is due an event in each round. */
  listeners: [Opened, ...Opened[]];
  /** An event about one of these shows that the broker has acted, too. */
  witnesses?: Opened[];
  flows?: [string, string];
  missing: string;
}

/**
 * Has the broker make two changes, one after the other. The second is the sentinel for the first: once it is listed,
 * whoever has had no event will get none.
 */
export async function changeTwice(context: Context, rounds: Rounds): Promise<Watch> {
  const { type, trigger, listeners, witnesses = [], flows = [], missing } = rounds;
  const [first] = listeners;
  for (const listener of listeners) requireSettlement(context, listener);
  const watch = await context.feed.watch();
  const countOf = (opened: Opened): number => eventsAbout(watch.seen(), type, opened).length;
  for (const round of [0, 1]) {
    const before = listeners.map(countOf);
    await context.eps.trigger(trigger, first, flows[round]);
    await watch.until(() => listeners.every((one, at) => countOf(one) > (before[at] ?? 0)) || undefined);
  }
  if (listeners.every((one) => countOf(one) >= 2)) return watch;
  blockOnStrays(context, watch, type, first);
  if (listeners.some((one) => countOf(one) === 0) && [...listeners, ...witnesses].some((one) => countOf(one) >= 2)) {
    fail({ message: missing, expected: type, actual: "none, although both changes are listed for another" });
  }
  return tooLate(context, type, `check that eps.triggers.${trigger} makes a change each time`);
}
