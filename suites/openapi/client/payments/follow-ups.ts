import { pointerTo } from "../../../../harness/input/json.js";
import type { Exchange } from "../../../../harness/transport/exchange.js";
import type { HttpRequest } from "../../../../harness/transport/request.js";
import type { Blueprint } from "../blueprint.js";
import { type Draft, leavesOf, nameAt, withValue } from "../draft.js";
import { idIn, isPathId, isReference } from "../feeds.js";
import type { Plan } from "../plan.js";
import { urlOf } from "../wire.js";
import { mentionsPayment } from "./roles.js";

interface FollowUp {
  blueprint: Blueprint;
  draft: Draft;
}

/** The calls that the file gives for one payment. Each request is made when it is due, with ids of its own. */
export interface FollowUps {
  id: string | undefined;
  /** The paths at which it is read or deleted. */
  paths: string[];
  /** Those that may show its status, the likeliest first. */
  reads: (() => HttpRequest)[];
  removal: (() => HttpRequest) | undefined;
}

const ANY_ID = "any-id";
const CANCELLATIONS = ["/cancel", "/cancellation", "/cancellations"];

/** Such as `transferId`. */
function idNameIn({ response }: Exchange): string {
  return (
    leavesOf(response.json)
      .map(nameAt)
      .find((name) => isReference(name) && mentionsPayment(name)) ?? "id"
  );
}

/** Finds them by the payment's own address, since a file may spell that otherwise in each operation. */
export class FollowUpFinder {
  constructor(
    private readonly plan: Plan,
    private readonly baseUrl: string,
    private readonly requestFor: (blueprint: Blueprint, draft: Draft) => HttpRequest,
  ) {}

  of(created: Exchange): FollowUps {
    const { operations, excluded } = this.plan.selection;
    const isSelected = ({ blueprint }: FollowUp): boolean => operations.includes(blueprint.operation);
    const found = [
      this.#below(created, "GET", "/status"),
      this.#below(created, "GET"),
      this.#atLocation(created),
      ...this.#linked(created),
    ].filter((read) => read !== undefined);
    const reads = found.filter((read) => found.find(({ blueprint }) => blueprint === read.blueprint) === read);
    const deletion = this.#below(created, "DELETE");
    const cancellations = CANCELLATIONS.map((end) => this.#below(created, "POST", end));
    const removal = [deletion, ...cancellations].find((call) => call && isSelected(call));

    // A status is read even where `include` leaves that operation out, but no rule then judges the answer.
    const deferred = (call: FollowUp) => (): HttpRequest => ({
      ...this.requestFor(call.blueprint, call.draft),
      foreign: !isSelected(call),
    });
    const id = this.#idOf(created, idNameIn(created))?.toString();
    const address = this.#addressOf(created, id && encodeURIComponent(id));
    const paths = [...reads, deletion].flatMap((call) =>
      call?.blueprint.parameters.some(isPathId) ? urlOf(call.blueprint, call.draft, this.baseUrl).pathname : [],
    );
    return {
      id,
      paths: address ? [address, ...paths] : paths,
      reads: reads.filter(({ blueprint }) => !excluded.has(blueprint.operation)).map(deferred),
      removal: removal && deferred(removal),
    };
  }

  #addressOf({ request }: Exchange, id: string | undefined): string | undefined {
    const own = request.url.pathname.replace(/\/$/, "");
    return request.method === "PUT" ? own : id && `${own}/${id}`;
  }

  /** The call at the payment's address, or at one that continues it. */
  #below(created: Exchange, method: string, continued = ""): FollowUp | undefined {
    const call = this.#at(created, method, `${this.#addressOf(created, ANY_ID) ?? ""}${continued}`);
    if (created.request.method === "PUT") return call;
    const slot = call?.blueprint.parameters.find((one) => isPathId(one) && call.draft.path[one.name] === ANY_ID);
    const id = call && slot && this.#idOf(created, slot.name, call.blueprint);
    if (!call || !slot || id === undefined) return undefined;
    return { ...call, draft: withValue(call.draft, pointerTo("/path", slot.name), id) };
  }

  #atLocation(created: Exchange): FollowUp | undefined {
    const { location } = created.response.headers;
    if (!location || !URL.canParse(location, created.request.url.href)) return undefined;
    const call = this.#at(created, "GET", new URL(location, created.request.url).pathname);
    return call?.blueprint.parameters.some(isPathId) ? call : undefined;
  }

  /** Reads elsewhere that the file links to, or that are named for a status and take an id that the answer holds. */
  #linked(created: Exchange): FollowUp[] {
    return this.plan.all.flatMap((blueprint) => {
      const { method, path, id } = blueprint.operation;
      const [feed, ...others] = this.plan.feeds.of(blueprint);
      if (method !== "GET" || !feed || others.length > 0) return [];
      const isLinked = feed.source?.operation === created.match?.operation && feed.expression !== undefined;
      const isNamed = /status/i.test(`${path} ${id}`) && created.response.text?.includes(`"${nameAt(feed.pointer)}"`);
      const value = isLinked || isNamed ? idIn(created, feed, this.plan.standard.strict) : undefined;
      const plain = value === undefined ? undefined : blueprint.plain("minimal");
      return plain ? [{ blueprint, draft: withValue(plain, feed.pointer, value) }] : [];
    });
  }

  #at(created: Exchange, method: string, pathname: string): FollowUp | undefined {
    const match = this.plan.standard.match(method, pathname);
    // With another base path it is the end of some other address that fits.
    if (!match || (created.match && match.basePath !== created.match.basePath)) return undefined;
    const blueprint = this.plan.all.find(({ operation }) => operation === match.operation);
    const plain = blueprint?.plain("minimal");
    return blueprint && plain && { blueprint, draft: { ...plain, path: { ...plain.path, ...match.parameters } } };
  }

  #idOf(created: Exchange, name: string, taker?: Blueprint): string | number | undefined {
    const pointer = pointerTo("/path", name);
    const feed = taker && this.plan.feeds.of(taker).find((one) => one.pointer === pointer);
    return idIn(created, feed ?? { pointer }, this.plan.standard.strict);
  }
}
