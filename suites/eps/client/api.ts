import { randomBytes, randomInt } from "node:crypto";
import { identityNumber } from "../../../generators/norway.js";
import { makeCalls } from "../../../harness/customer/http-calls.js";
import { textAt } from "../../../harness/input/json.js";
import { block } from "../../../harness/runner/expect.js";
import { shown } from "../../../harness/runner/proof.js";
import type { Toolkit } from "../../../harness/runner/toolkit.js";
import { type Exchange, isSuccess } from "../../../harness/transport/exchange.js";
import type { HttpRequest } from "../../../harness/transport/request.js";
import { idAt, isUnmatched, RESOURCES, settlementsOf, stateOf } from "../contract/resources.js";
import { fill, type Kind, placeOf, templateOf, type Values, variablesOf, without } from "../contract/templates.js";
import type { EpsSettings, TestCaseName, TriggerName } from "../settings.js";
import { rootOf } from "../standard.js";
import { credentialsOf, Token } from "./tokens.js";

/** A contract request or an intention that EPS has taken. */
export interface Opened {
  kind: Kind;
  testCase: TestCaseName;
  values: Values;
  exchange: Exchange;
  id: string;
  state: string | undefined;
  settlements: string[];
}

export interface Reading {
  state: string;
  exchange: Exchange;
}

export type Call = HttpRequest & { url: URL };

const ACCEPT = "application/json, application/hal+json, */*;q=0.5";

export function requireSameId({ kind, id }: Opened, { response }: Exchange): void {
  const given = idAt(response.json, RESOURCES[kind].id) ?? id;
  if (given.toLowerCase() === id.toLowerCase()) return;
  block(`EPS answers with another ${RESOURCES[kind].noun} than the one asked for.`, "eps.general.same-id");
}

/** The calls of EPS, as one bank makes them. */
export class Api {
  /** The requests and settlements that this run has been told of. */
  readonly ownIds = new Set<string>();
  readonly #toolkit: Toolkit<EpsSettings>;
  readonly #settings: EpsSettings;
  /** Undefined where the target brings its own Authorization header. */
  readonly #token: Token | undefined;

  constructor(toolkit: Toolkit<EpsSettings>, credentials = credentialsOf(toolkit.settings), setting = "eps") {
    this.#toolkit = toolkit;
    this.#settings = toolkit.settings;
    this.#token = credentials && new Token(toolkit, credentials, setting);
  }

  /** Sends with the bearer token. A call that is refused on purpose names its `defect`, and gets any answer as it is. */
  async send(call: Call): Promise<Exchange> {
    const token = this.#token;
    await token?.ensureFresh();
    return this.#toolkit.send({
      ...call,
      headers: { Accept: ACCEPT, ...call.headers },
      sign({ url, headers }) {
        // A document may redirect to a file store, which has no business with the token.
        if (token && url.origin === call.url.origin) headers.Authorization = `Bearer ${token.value}`;
      },
      async screen(exchange) {
        const {
          request,
          response: { status },
        } = exchange;
        const used = request.headers.authorization?.replace("Bearer ", "");
        if (call.defect?.name === "no-access" || (status !== 401 && status !== 403)) return call.screen?.(exchange);
        if (status === 401 && token && used !== undefined) return token.replace(used).then(() => "resend" as const);
        if (status === 403 && call.defect) return undefined;
        const advice = status === 401 ? "check the credentials" : "check that Ambita has granted this client access";
        return { blocked: `${request.url.origin} answers ${status}; ${advice}.` };
      },
    });
  }

  async renewToken(): Promise<void> {
    await this.#token?.replace(this.#token.value);
  }

  get(path: string, query: Record<string, string> = {}): Call {
    const url = this.#url(path);
    url.search = new URLSearchParams(query).toString();
    return { method: "GET", url };
  }

  reading({ kind, id }: Pick<Opened, "kind" | "id">): Call {
    return this.get(`${RESOURCES[kind].path}/${encodeURIComponent(id)}`);
  }

  creation(kind: Kind, values: Values, leftOut?: keyof Values): Call {
    const template = templateOf(this.#settings, kind);
    const url = this.#url(kind === "contract" ? this.#settings.requests.contract.path : RESOURCES.intention.path);
    if (!leftOut) return { method: "POST", url, json: fill(template, values) };
    const pointer = placeOf(template, leftOut) ?? block(`eps.requests.${kind}.json does not use {{${leftOut}}}.`);
    const defect = { name: `no-${leftOut}`, pointer };
    return { method: "POST", url, json: fill(without(template, leftOut), values), defect };
  }

  shortcut({ id, values }: Opened, settlement: string, flow: string): Call {
    const ids = [id, settlement].map(encodeURIComponent).join("/");
    return {
      method: this.#settings.requests.shortcut.method,
      url: this.#url(`${RESOURCES.contract.path}/${ids}/intention/`),
      json: fill(templateOf(this.#settings, "shortcut"), { ...values, flow }),
    };
  }

  /** A test case's parties under a reference that no run has used. */
  values(name: TestCaseName, changes: Partial<Values> = {}): Values {
    const { broker, buyer, property } =
      this.#settings.testCases[name] ?? block(`Name a broker, a buyer and a property in eps.testCases.${name}.`);
    const reference = `TEST${randomBytes(6).toString("hex").toUpperCase()}`;
    return { broker, buyer, property, reference, flow: "DIGITAL", ...changes };
  }

  unknownBuyer(): string {
    const { unknownBuyer, testCases } = this.#settings;
    const isUnknown = (number: string): boolean => Object.values(testCases).every((one) => one.buyer !== number);
    return unknownBuyer ?? this.#toolkit.draw(identityNumber().filter(isUnknown));
  }

  /** Sends a call that may create something, and keeps count if it does. */
  async create(kind: Kind, call: Call, send = (one: Call) => this.send(one)): Promise<Exchange> {
    const exchange = await send(call);
    if (!isSuccess(exchange)) return exchange;
    this.#toolkit.created(RESOURCES[kind].noun);
    const id = idAt(exchange.response.json, RESOURCES[kind].id);
    if (id !== undefined) this.ownIds.add(id);
    for (const settlement of settlementsOf(kind, exchange, this.#settings.pointers)) this.ownIds.add(settlement);
    return exchange;
  }

  /** Sends what we take for a valid request. A refusal may lie in our template or the test data, so it only blocks. */
  async open(kind: Kind, testCase: TestCaseName, changes: Partial<Values> = {}): Promise<Opened> {
    const values = this.values(testCase, changes);
    return this.opened(kind, testCase, values, await this.create(kind, this.creation(kind, values)));
  }

  opened(kind: Kind, testCase: TestCaseName, values: Values, exchange: Exchange): Opened {
    const { noun, id: idPointer } = RESOURCES[kind];
    const { status, json } = exchange.response;
    const isStranger = values.buyer !== this.#settings.testCases[testCase]?.buyer;
    if (!isSuccess(exchange)) {
      const suspects =
        status === 404 || status === 405
          ? `baseUrl${kind === "contract" ? " and eps.requests.contract.path" : ""}`
          : `eps.requests.${kind}.json and eps.${isStranger ? "unknownBuyer" : `testCases.${testCase}`}`;
      block(`EPS answers our ${noun} with ${this.refusalOf(exchange)}; check ${suspects}.`);
    }
    const id = idAt(json, idPointer) ?? block(`The ${noun} got no ${idPointer.slice(1)}.`, "eps.general.response-body");
    const { pointers } = this.#settings;
    const [state, settlements] = [stateOf(kind, exchange, pointers), settlementsOf(kind, exchange, pointers)];
    if (isUnmatched(state) && !isStranger) block(`Our ${noun} matched nothing; check eps.testCases.${testCase}.`);
    return { kind, testCase, values, exchange, id, state, settlements };
  }

  /** The status with the server's own words, which are the best hint at what does not fit. */
  refusalOf({ response: { status, json } }: Exchange): string {
    const message = this.#toolkit.target.maskPersonalData ? undefined : textAt(json, "/message");
    return message && message.length <= 200 ? `${status} ${JSON.stringify(message)}` : String(status);
  }

  /** Reads back as a step towards something else. */
  async read(opened: Opened): Promise<Exchange> {
    const { kind } = opened;
    const exchange = await this.send(this.reading(opened));
    const blocker = kind === "contract" ? "eps.requests.read-back" : "eps.intentions.read-back";
    if (!isSuccess(exchange)) {
      block(`A ${RESOURCES[kind].noun} cannot be read back (${exchange.response.status}).`, blocker);
    }
    requireSameId(opened, shown(exchange, blocker));
    return exchange;
  }

  /** Reads back for the state, which the answer has to hold. */
  async look(opened: Opened): Promise<Reading> {
    const { pointers } = this.#settings;
    const exchange = await this.read(opened);
    const state = stateOf(opened.kind, exchange, pointers);
    if (state !== undefined) return { state, exchange };
    if (opened.kind === "contract") block("The request has no status.", "eps.general.response-body");
    return block(`An intention has nothing at ${pointers.intentionState}; set eps.pointers.intentionState.`);
  }

  async state(opened: Opened): Promise<string> {
    return (await this.look(opened)).state;
  }

  /** Makes the broker act, if the target says how. */
  async trigger(name: TriggerName, about: Opened, flow = about.values.flow): Promise<void> {
    const calls = this.#settings.triggers[name];
    if (!calls) return;
    await this.#token?.ensureFresh();
    await makeCalls(this.#toolkit, calls, {
      ...variablesOf({ ...about.values, flow }),
      kind: about.kind,
      id: about.id,
      settlement: about.settlements[0] ?? "",
      unique: String(randomInt(1_000_000, 10_000_000)),
      token: this.#token?.value ?? "",
    });
  }

  #url(path: string): URL {
    return new URL(rootOf(this.#toolkit.target) + path);
  }
}
