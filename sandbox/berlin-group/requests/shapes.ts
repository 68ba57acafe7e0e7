import type { JsonObject } from "../../definition.js";
import { isObject } from "../../merge.js";
import type { Guard } from "../basics/guards.js";
import { asObject } from "../basics/values.js";
import type { Call } from "./call.js";

/** Where in a request a value stands. */
export class Place {
  constructor(
    readonly call: Call,
    readonly path = "",
    readonly name = path,
  ) {}

  member(name: string): Place {
    return new Place(this.call, this.path ? `${this.path}.${name}` : name, name);
  }

  item(index: number): Place {
    return new Place(this.call, `${this.path}[${index}]`, this.name);
  }

  /** Says whether the condition holds, which matters where a fault lets a bad value through. */
  ensure(guard: Guard, holds: boolean): boolean {
    this.call.ensure(guard, holds, this.path, this.name);
    return holds;
  }
}

/** Refuses a value that does not fit. */
export type Shape = (value: unknown, at: Place) => void;

export const anything: Shape = () => undefined;

export const boolean: Shape = (value, at) => void at.ensure("type", typeof value === "boolean");

export function integer(least: number, most: number): Shape {
  return (value, at) => {
    if (at.ensure("type", Number.isInteger(value))) at.ensure("range", Number(value) >= least && Number(value) <= most);
  };
}

export function string(check: (value: string, at: Place) => unknown): Shape {
  return (value, at) => {
    if (at.ensure("type", typeof value === "string")) check(value as string, at);
  };
}

export function text(maxLength = Infinity): Shape {
  return string((value, at) => {
    const limit = maxLength + (at.call.bank.policy.extraLength[at.name] ?? 0);
    at.ensure("empty", value !== "");
    at.ensure("length", value.length <= limit || Array.from(value).length <= limit);
  });
}

/** Text of this form, with further checks that need the form to be right. */
export function matching(pattern: RegExp, then?: (value: string, at: Place) => unknown): Shape {
  return string((value, at) => at.ensure("pattern", pattern.test(value)) && then?.(value, at));
}

export function oneOf(values: readonly string[], then?: (value: string, at: Place) => unknown): Shape {
  return string((value, at) => at.ensure("enum", values.includes(value)) && then?.(value, at));
}

export function list(item: Shape, { filled = false, checked = Infinity } = {}): Shape {
  return (value, at) => {
    if (!at.ensure("type", Array.isArray(value))) return;
    const items = value as unknown[];
    at.ensure("empty", !filled || items.length > 0);
    items.slice(0, checked).forEach((each, index) => item(each, at.item(index)));
  };
}

/** An object with these members. Others are removed from it, so that the bank stores only what it understood. */
export function object(
  members: Record<string, Shape>,
  mandatory: readonly string[] = [],
  then?: (value: JsonObject, at: Place) => unknown,
): Shape {
  const shapes = new Map(Object.entries(members));
  return (value, at) => {
    if (!at.ensure("type", isObject(value))) return;
    const given = value as JsonObject;
    for (const name of mandatory) if (given[name] === undefined) at.member(name).ensure("mandatory", false);
    for (const [name, member] of Object.entries(given)) {
      const shape = shapes.get(name);
      if (member === undefined) continue;
      if (shape) shape(member, at.member(name));
      else if (at.call.bank.policy.refusesUnknownMembers) at.member(name.slice(0, 70)).ensure("unknown-member", false);
      else Reflect.deleteProperty(given, name);
    }
    then?.(given, at);
  };
}

export function readJson(call: Call, shape: Shape): JsonObject {
  const body = call.jsonBody();
  shape(body, new Place(call));
  return asObject(body);
}

function checkParameter(call: Call, name: string, value: string | undefined, shape: Shape, mandatory: boolean): void {
  if (value !== undefined) shape(value, new Place(call, name));
  else call.ensure("mandatory", !mandatory, name);
}

export function readHeader(call: Call, name: string, shape: Shape, mandatory = false): string | undefined {
  const value = call.header(name);
  checkParameter(call, name, value, shape, mandatory);
  return value;
}

export function readQuery(call: Call, name: string, shape: Shape, mandatory = false): string | undefined {
  const value = call.query.get(name) ?? undefined;
  checkParameter(call, name, value, shape, mandatory);
  return value;
}
