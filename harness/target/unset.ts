import type { z } from "zod";
import type { SettingPath } from "../input/settings-file.js";
import type { Layer } from "./layers.js";

const GONE = Symbol("unset");

/** Takes out each setting that lacks its environment variable, and each group that cannot do without it. */
export function dropUnset(schema: z.ZodType, layer: Layer): void {
  // The last first, so that the places of the others in a list stay as they are.
  for (const path of layer.unset?.toReversed() ?? []) {
    for (let lost = path; lost.length > 0; lost = lost.slice(0, -1)) {
      layer.data = without(layer.data, lost) as Layer["data"];
      const isAt = (place: SettingPath): boolean =>
        place.length >= lost.length - 1 && place.length > 0 && place.every((key, at) => key === lost[at]);
      if (!schema.safeParse(layer.data).error?.issues.some((issue) => isAt(issue.path))) break;
    }
  }
}

function without(value: unknown, [key, ...rest]: SettingPath): unknown {
  if (key === undefined) return GONE;
  if (typeof value !== "object" || value === null) return value;
  const members = Object.entries(value as Record<string, unknown>)
    .map(([name, member]) => [name, name === String(key) ? without(member, rest) : member] as const)
    .filter(([, member]) => member !== GONE);
  return Array.isArray(value) ? members.map(([, member]) => member) : Object.fromEntries(members);
}
