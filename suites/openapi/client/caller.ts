import { randomUUID } from "node:crypto";
import { uuid } from "../../../generators/identifiers.js";
import { validateParameter } from "../../../harness/contract/response.js";
import { pointerTo } from "../../../harness/input/json.js";
import { allowFor } from "../../../harness/runner/proof.js";
import type { Toolkit } from "../../../harness/runner/toolkit.js";
import { type Exchange, isSuccess } from "../../../harness/transport/exchange.js";
import type { HttpRequest, Screening } from "../../../harness/transport/request.js";
import type { OpenapiSettings } from "../settings.js";
import type { Blueprint } from "./blueprint.js";
import { type Credential, usableAlternatives } from "./credentials.js";
import { type Draft, withValue } from "./draft.js";
import { idIn, itemName, nestedIn } from "./feeds.js";
import { DistinctPayments } from "./payments/distinct.js";
import { FollowUpFinder } from "./payments/follow-ups.js";
import { Payer } from "./payments/payer.js";
import { routeOf } from "./payments/roles.js";
import type { Plan } from "./plan.js";
import { pathOf, toRequest, urlOf } from "./wire.js";

export interface CallOptions {
  credentials?: Credential[];
  /** Puts the defect into the valid draft. */
  apply?: (valid: Draft) => Draft;
  /** The last word on the request, for a defect that a draft cannot hold. */
  alter?: (request: HttpRequest) => HttpRequest;
  defect?: HttpRequest["defect"];
}

const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/;
const OWN_ID_HEADER = /(request|interaction|correlation)[-_]?id|idempotency/i;
const HTTP_DATE = /^\w{3}, \d\d \w{3} \d{4} \d\d:\d\d:\d\d GMT$/;

export function isRedirect({ response }: Exchange): boolean {
  return response.status >= 300 && response.status < 400;
}

/** A success that is no rejection, or a redirect that the operation declares as its answer. */
export function isAccepted(exchange: Exchange): boolean {
  if (exchange.rejectedAs !== undefined) return false;
  return isSuccess(exchange) || (isRedirect(exchange) && !exchange.request.defect);
}

/** What reports call the things that an operation creates. */
export function createdKind(path: string): string {
  return `${path} resource`;
}

/** Sends drafts, and sees to it that what they create is removed again. */
export class Caller {
  readonly payer: Payer;
  readonly #distinct: DistinctPayments;
  /** By path, what to call once a resource is deleted. */
  readonly #removed = new Map<string, () => void>();
  /** The first read that the target's credentials opened. */
  #admitted: { blueprint: Blueprint; draft: Draft } | undefined;

  constructor(
    private readonly toolkit: Toolkit<OpenapiSettings>,
    private readonly plan: Plan,
  ) {
    const { baseUrl, maxAmount } = toolkit.target;
    const finder = new FollowUpFinder(plan, baseUrl, (blueprint, draft) => this.#requestFor(blueprint, draft));
    this.payer = new Payer(toolkit, finder);
    this.#distinct = new DistinctPayments(plan.feeds, maxAmount);
  }

  alternatives({ operation }: Blueprint): Credential[][] {
    return usableAlternatives(this.plan.standard.strict, operation, this.toolkit.target);
  }

  async send(blueprint: Blueprint, valid: Draft, options: CallOptions = {}): Promise<Exchange> {
    const { credentials, apply, alter, defect } = options;
    const { operation } = blueprint;
    const { roles, readers } = this.plan.selection;
    const role = roles.get(operation);
    const twin = role === "makes" ? this.#distinct.of(blueprint, valid) : valid;
    const draft = apply?.(twin) ?? twin;
    const usesOwn = credentials === undefined && this.alternatives(blueprint).length > 0;
    const screen: HttpRequest["screen"] = (answer) => (usesOwn ? this.#screen(answer) : undefined);
    const request = { ...this.#requestFor(blueprint, draft, credentials), defect, screen };
    const exchange = await this.payer.send(alter?.(request) ?? request, {
      url: urlOf(blueprint, draft, this.toolkit.target.baseUrl),
      role,
      isReader: readers.has(operation),
      route: routeOf(operation, twin.path),
      kind: createdKind(operation.path),
      values: draft,
      twin,
    });
    if (usesOwn && !defect && request.method === "GET" && isSuccess(exchange)) this.#admitted ??= { blueprint, draft };
    if (isSuccess(exchange) && role !== "makes") this.#track(blueprint, draft, exchange);
    if (isRedirect(exchange) && isAccepted(exchange)) allowFor(exchange);
    return exchange;
  }

  /** The draft with an id that nothing at the server has, where the schema admits one that long. */
  withUnknownId(blueprint: Blueprint, draft: Draft, pointer: string): Draft | undefined {
    const id = this.toolkit.draw(uuid());
    const hex = id.replaceAll("-", "");
    // A pinned parameter may hold anything in a draft, but an id of the wrong form is refused for its form.
    const parameter = blueprint.parameters.find((one) => pointerTo(`/${one.in}`, one.name) === pointer);
    return [id, hex, hex.slice(-16), String(parseInt(hex.slice(-7), 16) + 1e9)]
      .filter((value) => !parameter || validateParameter(this.plan.standard.strict, parameter, value).length === 0)
      .map((value) => withValue(draft, pointer, value))
      .find((candidate) => blueprint.isValid(candidate));
  }

  #requestFor(blueprint: Blueprint, draft: Draft, credentials = this.alternatives(blueprint)[0] ?? []): HttpRequest {
    return toRequest(blueprint, this.#freshened(blueprint, draft), credentials, this.toolkit.target.baseUrl);
  }

  /** A 401 may be about the request. If a read that worked now gets one too, the credentials have lapsed. */
  async #screen({ request, response }: Exchange): Promise<Screening> {
    if (response.status !== 401 || !this.#admitted) return undefined;
    const { blueprint, draft } = this.#admitted;
    const read = this.#requestFor(blueprint, draft);
    if ((await this.toolkit.send({ ...read, foreign: true })).response.status !== 401) return undefined;
    return { blocked: `${request.url.origin} now refuses the credentials (401); they may have expired.` };
  }

  /** Servers take a repeated request id for a repeated request, and an old date for a replayed one. */
  #freshened({ parameters, pins }: Blueprint, draft: Draft): Draft {
    const header = { ...draft.header };
    for (const parameter of parameters) {
      const value = header[parameter.name];
      if (parameter.in !== "header" || typeof value !== "string") continue;
      const isOwnId = OWN_ID_HEADER.test(parameter.name) && UUID.test(value);
      if (!(isOwnId || HTTP_DATE.test(value)) || pins.parameter(parameter) !== undefined) continue;
      header[parameter.name] = isOwnId ? randomUUID() : this.toolkit.now().toUTCString();
    }
    return { ...draft, header };
  }

  #track(blueprint: Blueprint, draft: Draft, exchange: Exchange): void {
    const { method } = blueprint.operation;
    if (method === "DELETE") {
      this.#removed.get(pathOf(blueprint, draft))?.();
      this.#removed.delete(pathOf(blueprint, draft));
    }
    if (method !== "POST") return;
    const deleter = this.plan.feeds.beside(blueprint, "DELETE", "/{}");
    const deletion = deleter && this.#deletion(deleter, blueprint, draft, exchange);
    if (!deleter || !deletion) {
      if (exchange.response.status === 201) this.toolkit.created(createdKind(blueprint.operation.path));
      return;
    }
    const remove = async (): Promise<boolean> => isSuccess(await this.send(deleter, deletion));
    this.#removed.set(pathOf(deleter, deletion), this.toolkit.created(createdKind(blueprint.operation.path), remove));
  }

  #deletion(deleter: Blueprint, creator: Blueprint, sent: Draft, exchange: Exchange): Draft | undefined {
    const pointer = pointerTo("/path", itemName(deleter.operation) ?? "");
    const feed = this.plan.feeds.of(deleter).find((one) => one.pointer === pointer);
    const id = idIn(exchange, feed ?? { pointer }, this.plan.standard.strict);
    const plain = deleter.plain("minimal");
    return plain && id !== undefined ? withValue(nestedIn(deleter, plain, creator, sent), pointer, id) : undefined;
  }
}
