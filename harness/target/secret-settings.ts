import type { z } from "zod";
import { isSecretName } from "../evidence/secrets.js";
import { isObject, pointerTo, valueAt } from "../input/json.js";
import type { SettingPath } from "../input/settings-file.js";
import type { Layer } from "./layers.js";
import { fieldsWithRole } from "./roles.js";
import type { CommonSettings } from "./schema.js";
import type { Target } from "./target.js";

type Secret = Target["secrets"][number];

/** Shown in reports even when they come from the environment. */
const PUBLIC_SETTINGS = new Set<unknown>([
  "name",
  "suite",
  "baseUrl",
  "environment",
  "profile",
  "timeZone",
  "origins",
  "maxAmount",
  "maxTotalAmount",
  "only",
  "skip",
]);
/** Groups in which the user chooses the names. */
const FREE_GROUPS = new Set(["headers", "form", "json"]);
const SECRET_INPUT = /pass|pwd|secret|otp|\b(pin|tan)\b/i;

/** What came from the environment, what the schema marks, and what a name shows to be secret. */
export function secretsOf(schema: z.ZodType, settings: CommonSettings, layers: Layer[]): Secret[] {
  const fields = [...fieldsWithRole(schema, settings)];
  const roles = new Map(fields.map(({ role, path }) => [path.join(), role]));
  const variables = layers.flatMap((layer) => layer.variables);
  // Such as the host that baseUrl and a token URL share.
  const shown = new Set(variables.filter(({ path }) => PUBLIC_SETTINGS.has(path[0])).map(({ name }) => name));
  const fromEnvironment = variables.filter(({ name, path }) => {
    const role = roles.get(path.join());
    return role ? role === "secret" : !shown.has(name) && !isSwitchOrNumber(settings, path);
  });
  const typed = (settings.customer?.browser?.steps ?? []).flatMap((step) =>
    "fill" in step && SECRET_INPUT.test(step.fill) ? { name: "password", value: step.with } : [],
  );
  return [
    ...fromEnvironment.map(({ name, value }) => ({ name, value })),
    ...fields.filter(({ role }) => role === "secret").map(({ path, value }) => ({ name: String(path.at(-1)), value })),
    ...[...typed, ...secretByName(settings)].filter(({ value }) => !value.includes("{{")),
  ];
}

function isSwitchOrNumber(settings: CommonSettings, path: SettingPath): boolean {
  const value = valueAt(settings, path.map((key) => pointerTo("", String(key))).join(""));
  return typeof value === "boolean" || typeof value === "number";
}

function* secretByName(settings: unknown, isFree = false): Generator<Secret> {
  if (!isObject(settings) && !Array.isArray(settings)) return;
  for (const [name, value] of Object.entries(settings)) {
    if (isFree && isSecretName(name) && (typeof value === "string" || typeof value === "number"))
      yield { name, value: String(value) };
    else yield* secretByName(value, isFree || FREE_GROUPS.has(name));
  }
}
