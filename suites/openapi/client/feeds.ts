import { bankingField, wordsOf } from "../../../generators/banking-fields.js";
import { shapeOf } from "../../../generators/schema.js";
import type { Contract, Operation, Parameter } from "../../../harness/contract/types.js";
import { isObject, pointerKeys, pointerTo, valueAt } from "../../../harness/input/json.js";
import type { Exchange } from "../../../harness/transport/exchange.js";
import type { Blueprint } from "./blueprint.js";
import { type Draft, leavesOf, nameAt, withValue } from "./draft.js";

/** An id that a request needs, and the operation whose response holds one. */
export interface Feed {
  /** Its place in the draft. */
  pointer: string;
  source?: Blueprint;
  /** From a link in the file, such as `$response.body#/id`. */
  expression?: string;
  /** The source's path is the start of this one's, so the parameters before the id are the source's too. */
  isNested?: boolean;
}

const SEARCH_DEPTH = 4;
const OWN_REFERENCE = /\b(end to end|instruction|payment information) (id|identification|identifier|reference)$/;

const squeezed = (name: string): string => wordsOf(name).replaceAll(" ", "");
const outlineOf = (path: string): string => path.replace(/\{[^{}]+\}/g, "{}").replace(/\/$/, "");

export function pathNames({ path }: Operation): string[] {
  return [...path.matchAll(/\{([^{}]+)\}/g)].map(([, name = ""]) => name);
}

/** The name of the parameter that a path ends in. */
export function itemName({ path }: Operation): string | undefined {
  return /\/\{([^{}]+)\}\/?$/.exec(path)?.[1];
}

/** The draft with the path parameters of the request that made its parent, which may name them otherwise. */
export function nestedIn(blueprint: Blueprint, draft: Draft, parent: Blueprint, sent: Draft): Draft {
  const names = pathNames(blueprint.operation);
  return pathNames(parent.operation).reduce(
    (result, name, at) => withValue(result, pointerTo("/path", names[at] ?? ""), sent.path[name]),
    draft,
  );
}

/** Whether a name stands for an id that the client makes up for a payment. */
export function isOwnReference(name: string): boolean {
  return OWN_REFERENCE.test(wordsOf(name));
}

/** Whether a name stands for something that has to exist at the server, unlike a request's own id. */
export function isReference(name: string): boolean {
  return /. id$/.test(wordsOf(name)) && bankingField(name, shapeOf([])) === undefined;
}

export function isPathId(parameter: Parameter): boolean {
  const shape = shapeOf([parameter.schema]);
  const field = bankingField(parameter.name, shape) ?? "";
  return parameter.in === "path" && !shape.values && !["date", "currency", "country"].includes(field);
}

function sharedStart(a: string, b: string): number {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length += 1;
  return length;
}

/** Works out, from the file alone, which operation gives ids to which. */
export class Feeds {
  readonly #byRoute = new Map<string, Blueprint>();
  /** The creating operations, by the name that paths give to their ids. */
  readonly #creators = new Map<string, Set<Blueprint>>();
  readonly #links = new Map<string, Pick<Feed, "source" | "expression">>();
  readonly #feeds = new Map<Blueprint, Feed[]>();

  /** @param isReader Only those may take an id from a list: nothing that existed before the run is written to. */
  constructor(
    blueprints: Blueprint[],
    private readonly isReader: (blueprint: Blueprint) => boolean,
  ) {
    for (const blueprint of blueprints) {
      const { method, path, responses } = blueprint.operation;
      this.#byRoute.set(`${method} ${outlineOf(path)}`, blueprint);
      const links = Object.entries(responses).flatMap(([status, { links = [] }]) =>
        status.startsWith("2") ? links : [],
      );
      for (const { operationId, parameters } of links) {
        for (const [name, expression] of Object.entries(parameters)) {
          const key = `${operationId} ${name.replace(/^(path|query|header|cookie)\./, "")}`;
          const isUsable = typeof expression === "string" && expression.startsWith("$response.");
          if (isUsable && (method === "POST" || !this.#links.has(key)))
            this.#links.set(key, { source: blueprint, expression });
        }
      }
    }
    for (const { operation } of blueprints) {
      for (const name of pathNames(operation)) {
        const creator = this.#collection("POST", operation, name);
        if (creator) this.#creators.set(squeezed(name), (this.#creators.get(squeezed(name)) ?? new Set()).add(creator));
      }
    }
    for (const blueprint of blueprints) this.#plan(blueprint, new Set());
  }

  /** Path ids come first, from the last to the first. */
  of(blueprint: Blueprint): Feed[] {
    return this.#feeds.get(blueprint) ?? [];
  }

  /** The operation with this method on the same path, or on a path that continues it. */
  beside({ operation }: Blueprint, method: string, continued = ""): Blueprint | undefined {
    return this.#byRoute.get(`${method} ${outlineOf(operation.path)}${continued}`);
  }

  #collection(method: string, { path }: Operation, name: string): Blueprint | undefined {
    const end = path.indexOf(`/{${name}}`);
    return end === -1 ? undefined : this.#byRoute.get(`${method} ${outlineOf(path.slice(0, end))}`);
  }

  /** @param open The operations that wait for this one. None of them may feed it. */
  #plan(blueprint: Blueprint, open: Set<Blueprint>): void {
    if (this.#feeds.has(blueprint)) return;
    open.add(blueprint);
    const feeds = this.#wanted(blueprint).flatMap((pointer) => {
      const isFit = ({ source }: Omit<Feed, "pointer">): boolean =>
        !!source && !open.has(source) && (source.operation.method === "POST" || this.isReader(blueprint));
      const found = this.#candidates(blueprint, pointer).find(isFit);
      if (found?.source) this.#plan(found.source, open);
      return found || !pointer.startsWith("/body") ? [{ pointer, ...found }] : [];
    });
    open.delete(blueprint);
    this.#feeds.set(blueprint, feeds);
  }

  #wanted(blueprint: Blueprint): string[] {
    const { operation, parameters, pins } = blueprint;
    const order = pathNames(operation);
    const isLinked = (name: string): boolean => this.#links.has(`${operation.id} ${name}`);
    const own = parameters
      .filter((parameter) => parameter.required && pins.parameter(parameter) === undefined)
      .filter(
        (parameter) =>
          isPathId(parameter) || (parameter.in !== "path" && (isReference(parameter.name) || isLinked(parameter.name))),
      )
      .sort((a, b) => order.indexOf(b.name) - order.indexOf(a.name));
    const members = leavesOf(blueprint.plain("minimal")?.body, "/body").filter(
      (pointer) => isReference(nameAt(pointer)) && !pins.fixes(pointerKeys(pointer).slice(1)),
    );
    return [...own.map((parameter) => pointerTo(`/${parameter.in}`, parameter.name)), ...members];
  }

  #candidates({ operation }: Blueprint, pointer: string): Omit<Feed, "pointer">[] {
    const name = nameAt(pointer);
    const link = this.#links.get(`${operation.id} ${name}`);
    const collections = ["POST", "GET"].flatMap((method) =>
      pointer.startsWith("/path/") ? (this.#collection(method, operation, name) ?? []) : [],
    );
    const nearness = (other: Blueprint): number => sharedStart(other.operation.path, operation.path);
    const namesakes = isReference(name) ? [...(this.#creators.get(squeezed(name)) ?? [])] : [];
    // An operation that takes the id of what it creates gets a new one, not that of a namesake elsewhere.
    const others = namesakes.some((source) => source.operation === operation) ? [] : namesakes;
    return [
      ...(link ? [{ ...link, isNested: collections.some((source) => source === link.source) }] : []),
      ...collections.map((source) => ({ source, isNested: true })),
      ...others.sort((a, b) => nearness(b) - nearness(a)).map((source) => ({ source })),
    ];
  }
}

/** `.` and `..` would lead a request to another path. */
function isId(value: unknown): value is string | number {
  return Number.isSafeInteger(value) || (typeof value === "string" && /^[ -~]+$/.test(value) && !/^\.\.?$/.test(value));
}

/** The shallowest member with one of the names. Of a list, only the first item is searched. */
function memberNamed(json: unknown, names: string[]): unknown {
  let level = [json];
  for (let depth = 0; depth < SEARCH_DEPTH; depth += 1) {
    const members = level.flatMap((value) => {
      const first: unknown = Array.isArray(value) ? value[0] : value;
      return isObject(first) ? Object.entries(first) : [];
    });
    const found = members.find(([name, value]) => isId(value) && names.includes(squeezed(name)));
    if (found) return found[1];
    level = members.map(([, value]) => value);
  }
  return undefined;
}

function idInLocation({ request, response }: Exchange, contract: Contract): string | undefined {
  const { location } = response.headers;
  if (!location || !URL.canParse(location, request.url.href)) return undefined;
  const { pathname } = new URL(location, request.url);
  const match = contract.match("GET", pathname) ?? contract.match("DELETE", pathname);
  return match?.parameters[itemName(match.operation) ?? ""];
}

/** The id that a source's response offers for a feed. */
export function idIn(
  exchange: Exchange,
  { pointer, expression }: Feed,
  contract: Contract,
): string | number | undefined {
  const { json, headers } = exchange.response;
  const [, inBody, header] = /^\$response\.(?:body#(.*)|header\.(.+))$/.exec(expression ?? "") ?? [];
  const name = squeezed(nameAt(pointer));
  const found =
    (inBody === undefined ? undefined : valueAt(json, inBody)) ??
    headers[header?.toLowerCase() ?? ""] ??
    [
      // Deeper down, a bare `id` may be that of something that the resource merely refers to.
      name === "id" ? valueAt(json, "/id") : memberNamed(json, [name]),
      idInLocation(exchange, contract),
      memberNamed(json, ["id", "resourceid"]),
    ].find(isId);
  return isId(found) ? found : undefined;
}
