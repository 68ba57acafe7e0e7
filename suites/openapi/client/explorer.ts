import { block } from "../../../harness/runner/expect.js";
import { allowFor } from "../../../harness/runner/proof.js";
import type { Toolkit } from "../../../harness/runner/toolkit.js";
import { Blocked } from "../../../harness/transport/blocked.js";
import { type Exchange, outcomeOf } from "../../../harness/transport/exchange.js";
import type { OpenapiSettings } from "../settings.js";
import type { OpenapiStandard } from "../standard.js";
import type { Blueprint } from "./blueprint.js";
import { Caller, isAccepted } from "./caller.js";
import { type Change, changed, changesBetween, type Draft, nameAt, withValue } from "./draft.js";
import { type Feed, type Feeds, idIn, nestedIn } from "./feeds.js";
import { NEEDS_PERMIT } from "./payments/payer.js";
import { planFor } from "./plan.js";
import type { Selection } from "./selection.js";

export const COVERAGE = "openapi.coverage.operations";

/** A request with the ids of things that exist. */
export interface Bound {
  /** Puts the ids into any draft of the operation. */
  bind: (draft: Draft) => Draft;
  /** The names of those that had to be made up. */
  madeUp: string[];
}

export interface Call {
  /** As it was sent, with its ids. */
  draft: Draft;
  exchange: Exchange;
}

export interface Baseline {
  /** The call with mandatory parts alone, unless its refusal has a cause on our side. */
  minimal?: Exchange;
  /** The first valid request that was accepted. */
  accepted?: Call & { twin: Draft };
  /** Why none was, in words that are the same for every operation with that cause. */
  obstacle?: string;
}

export interface Trial {
  /** The drafts that were accepted. */
  accepted: Draft[];
  /** The answers to those. */
  acceptances: Exchange[];
  /** Each change that is refused alone; with no change, their combination. */
  refused: { change?: Change; exchange: Exchange }[];
  /** The changes that are not valid alone, and were not accepted together. */
  untried: Change[];
}

/** Finds valid requests that the server accepts. Everything else that the suite sends is derived from those. */
export class Explorer {
  readonly selection: Selection;
  readonly blueprints: Blueprint[];
  readonly feeds: Feeds;
  readonly caller: Caller;
  readonly isReader: (blueprint: Blueprint) => boolean;

  constructor(
    private readonly toolkit: Toolkit<OpenapiSettings>,
    readonly standard: OpenapiStandard,
  ) {
    const plan = planFor(standard, toolkit.target, toolkit.today);
    this.selection = plan.selection;
    this.blueprints = plan.selected;
    this.feeds = plan.feeds;
    this.isReader = ({ operation }) => plan.selection.readers.has(operation);
    this.caller = new Caller(toolkit, plan);
  }

  baseline(blueprint: Blueprint): Promise<Baseline> {
    return this.toolkit.once(`baseline ${blueprint.operation.id}`, () => this.#findBaseline(blueprint));
  }

  /** The simplest accepted request. Blocks the case where there is none. */
  async reached(blueprint: Blueprint): Promise<Call & { twin: Draft }> {
    const { accepted } = await this.baseline(blueprint);
    return accepted ?? block(`${blueprint.operation.id} was not reached. See ${COVERAGE}.`, COVERAGE);
  }

  /** That request before its ids are put in. */
  async twin(blueprint: Blueprint): Promise<Draft> {
    return (await this.reached(blueprint)).twin;
  }

  /** What the server makes of the optional parts. */
  optional(blueprint: Blueprint): Promise<Trial> {
    return this.toolkit.once(`optional ${blueprint.operation.id}`, async () => {
      const twin = await this.twin(blueprint);
      const additions = changesBetween(twin, blueprint.plain("full") ?? twin).filter(({ isNew }) => isNew);
      return this.trial(blueprint, twin, additions);
    });
  }

  /** Tries valid changes to an accepted draft all at once, and one by one only if that is refused. */
  async trial(blueprint: Blueprint, twin: Draft, changes: Change[]): Promise<Trial> {
    const all = changed(twin, changes);
    const whole = changes.length > 1 && blueprint.isValid(all) ? (await this.call(blueprint, all)).exchange : undefined;
    if (whole && isAccepted(whole)) return { accepted: [all], acceptances: [whole], refused: [], untried: [] };
    if (whole) allowFor(whole);
    const trial: Trial = { accepted: [], acceptances: [], refused: [], untried: [] };
    for (const change of changes) {
      const draft = changed(twin, [change]);
      const exchange = blueprint.isValid(draft) ? (await this.call(blueprint, draft)).exchange : undefined;
      if (!exchange) trial.untried.push(change);
      else if (!isAccepted(exchange)) trial.refused.push({ change, exchange });
      else {
        trial.accepted.push(draft);
        trial.acceptances.push(exchange);
      }
    }
    return whole && trial.refused.length === 0 ? { ...trial, refused: [{ exchange: whole }] } : trial;
  }

  /** Sends a valid draft. */
  async call(blueprint: Blueprint, valid: Draft): Promise<Call> {
    const draft = (await this.bound(blueprint)).bind(valid);
    return { draft, exchange: await this.caller.send(blueprint, draft) };
  }

  /** Reads share their ids. A write gets new resources each time, since it may use them up. */
  bound(blueprint: Blueprint): Promise<Bound> {
    const bind = (): Promise<Bound> => this.#bind(blueprint);
    return this.isReader(blueprint) ? this.toolkit.once(`ids ${blueprint.operation.id}`, bind) : bind();
  }

  async #bind(blueprint: Blueprint): Promise<Bound> {
    const plain = blueprint.plain("minimal") ?? block(`No valid request could be made. ${blueprint.obstacle ?? ""}`);
    const steps: Bound["bind"][] = [];
    const madeUp: string[] = [];
    const calls = new Map<Blueprint, Promise<Call | undefined>>();
    let hasPath = false;
    for (const feed of this.feeds.of(blueprint)) {
      const { pointer, source } = feed;
      if (hasPath && pointer.startsWith("/path/")) continue;
      if (source && !calls.has(source)) calls.set(source, this.#supply(source, blueprint));
      const fed = this.#fed(blueprint, feed, source && (await calls.get(source)));
      const isUsable = fed !== undefined && blueprint.isValid(fed(plain));
      hasPath ||= isUsable && feed.isNested === true;
      if (!isUsable) madeUp.push(nameAt(pointer));
      steps.push(isUsable ? fed : this.#madeUp(blueprint, plain, pointer));
    }
    return { bind: (draft) => steps.reduce((result, step) => step(result), draft), madeUp };
  }

  async #supply(source: Blueprint, consumer: Blueprint): Promise<Call | undefined> {
    const { accepted } = await this.baseline(source);
    if (!accepted || this.isReader(consumer)) return accepted;
    const call = await this.call(source, accepted.twin);
    if (isAccepted(call.exchange)) return call;
    return block(`${source.operation.id} refuses a request that it accepted before, so it supplies no new id.`);
  }

  #fed(blueprint: Blueprint, feed: Feed, call: Call | undefined): Bound["bind"] | undefined {
    const { pointer, source, isNested } = feed;
    const id = call && idIn(call.exchange, feed, this.standard.strict);
    if (!source || !call || id === undefined) return undefined;
    return (draft) => withValue(isNested ? nestedIn(blueprint, draft, source, call.draft) : draft, pointer, id);
  }

  /** A short made-up id could be that of something real, which a write must not touch. */
  #madeUp(blueprint: Blueprint, plain: Draft, pointer: string): Bound["bind"] {
    const unknown = this.caller.withUnknownId(blueprint, plain, pointer);
    if (!unknown && !this.isReader(blueprint) && pointer.startsWith("/path/")) block(needsValue([nameAt(pointer)]));
    const changes = changesBetween(plain, unknown ?? plain);
    return (draft) => changes.reduce((result, { value }) => withValue(result, pointer, value), draft);
  }

  async #findBaseline(blueprint: Blueprint): Promise<Baseline> {
    const plain = blueprint.plain("minimal");
    if (!plain) return { obstacle: `No valid request could be made. ${blueprint.obstacle ?? ""}` };
    const hasOwnId = this.feeds.of(blueprint).some(({ pointer }) => pointer.startsWith("/path/"));
    if (blueprint.pins.isRestricted && !hasOwnId && !this.isReader(blueprint)) {
      return { obstacle: "It would change what the run did not create; an entry in openapi.operations allows that." };
    }
    const approves = this.selection.roles.get(blueprint.operation) === "approves";
    if (approves && !this.toolkit.target.permit.authorisePayments) return { obstacle: NEEDS_PERMIT };
    try {
      return await this.#climb(blueprint, plain);
    } catch (error) {
      if (error instanceof Blocked) return { obstacle: error.message };
      throw error;
    }
  }

  async #climb(blueprint: Blueprint, plain: Draft): Promise<Baseline> {
    const { bind, madeUp } = await this.bound(blueprint);
    const send = async (twin: Draft): Promise<Call & { twin: Draft }> => {
      const draft = bind(twin);
      return { twin, draft, exchange: await this.caller.send(blueprint, draft) };
    };
    const first = await send(plain);
    const minimal = first.exchange;
    if (isAccepted(minimal)) return { minimal, accepted: first };
    const { status } = minimal.response;
    if (madeUp.length > 0) return { obstacle: needsValue(madeUp) };
    if (blueprint.body?.isOpaque)
      return { obstacle: `A body of the type ${blueprint.body.mediaType} has to be given in openapi.operations.` };
    if (status === 401 || status === 403)
      return { obstacle: `Access is refused (${status}); check openapi.credentials.` };

    const tried = new Set([JSON.stringify(first.draft)]);
    const random = blueprint.arbitrary("minimal");
    for (const twin of [blueprint.plain("full"), this.toolkit.draw(random), this.toolkit.draw(random)]) {
      if (!twin || tried.size === tried.add(JSON.stringify(bind(twin))).size || !blueprint.isValid(twin)) continue;
      const next = await send(twin);
      if (isAccepted(next.exchange)) return { minimal, accepted: next };
    }
    const hint =
      status === 404
        ? "check that baseUrl holds the file's base path"
        : "give values that the server knows in openapi.parameters or openapi.members";
    return { minimal, obstacle: `Every valid request is refused (${outcomeOf(minimal)}); ${hint}.` };
  }
}

function needsValue(names: string[]): string {
  return `No call supplied ${names.join(" and ")}; give it in openapi.parameters, or for a write in openapi.operations.`;
}
