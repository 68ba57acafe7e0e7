import { Refusal } from "../basics/guards.js";
import type { Call } from "../requests/call.js";
import type { Resource } from "../state/resource.js";
import { refresh } from "./lifecycle.js";

export type Class<Instance> = abstract new (...args: never[]) => Instance;

const LOOK_UPS = {
  resource: ["resource-known", "resource-owner"],
  consent: ["consent-known", "consent-owner"],
  "consent-header": ["consent-header-known", "consent-header-owner"],
  member: ["member-known", "member-owner"],
} as const;

/** The calling TPP's own resource (IG 4.11). How it was named decides the refusal. */
export function find<Found extends Resource>(
  call: Call,
  type: Class<Found>,
  id: string | undefined,
  namedAs: keyof typeof LOOK_UPS,
): Found {
  const [known, owner] = LOOK_UPS[namedAs];
  const resource = call.bank.resources.get(id ?? "");
  if (!(resource instanceof type)) throw new Refusal(known);
  call.ensure(owner, resource.tppId === call.tpp.id, "", resource.kind);
  refresh(call, resource);
  call.resource = resource;
  return resource;
}
