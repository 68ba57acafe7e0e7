import { isObject, type JsonObject, pointerTo } from "../../../harness/input/json.js";
import { fillJson, type Variables } from "../../../harness/input/template.js";
import type { EpsSettings } from "../settings.js";

export type Kind = "contract" | "intention";
export type Flow = "DIGITAL" | "PAPER";
export const FLOWS: Record<string, Flow> = { digital: "DIGITAL", paper: "PAPER" };

export interface Values {
  broker: string;
  buyer: string;
  property: string;
  reference: string;
  flow: string;
}

const PARTIES = {
  bankReference: "{{reference}}",
  broker: { organizationNumber: "{{broker}}" },
  buyers: [{ identityNumber: "{{buyer}}" }],
};

/** Our assumption: of these keys, Ambita's guides name only `flowCapability`. */
const ASSUMED = {
  contract: PARTIES,
  intention: { ...PARTIES, property: "{{property}}", flowCapability: "{{flow}}" },
  shortcut: { flowCapability: "{{flow}}" },
};

export function templateOf({ requests }: EpsSettings, name: keyof typeof ASSUMED): JsonObject {
  return requests[name].json ?? ASSUMED[name];
}

export function variablesOf({ broker, buyer, property, reference, flow }: Values): Variables {
  const [municipality = "", holding = "", unit = "", lease = "", section = ""] = property.split("-");
  return { broker, buyer, property, reference, flow, municipality, holding, unit, lease, section };
}

export function fill(template: unknown, values: Values): unknown {
  return fillJson(template, variablesOf(values));
}

function mentions(value: unknown, variable: keyof Values): boolean {
  return typeof value === "string" && value.replace(/\s/g, "").includes(`{{${variable}}}`);
}

/** Where a template puts a variable, which is also where a recorded request holds it. */
export function placeOf(template: unknown, variable: keyof Values, pointer = ""): string | undefined {
  if (mentions(template, variable)) return pointer;
  if (typeof template !== "object" || template === null) return undefined;
  for (const [key, member] of Object.entries(template)) {
    const place = placeOf(member, variable, pointerTo(pointer, key));
    if (place !== undefined) return place;
  }
  return undefined;
}

/** The template less each member that holds a variable. A list item that holds it goes as a whole. */
export function without(template: unknown, variable: keyof Values): unknown {
  if (Array.isArray(template)) return template.filter((item) => placeOf(item, variable) === undefined);
  if (!isObject(template) || placeOf(template, variable) === undefined) return template;
  const kept = Object.entries(template).filter(([, member]) => !mentions(member, variable));
  return Object.fromEntries(kept.map(([key, member]) => [key, without(member, variable)]));
}
