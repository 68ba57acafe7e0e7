import { parse, resolve } from "node:path";
import type { z } from "zod";
import { InputError } from "../input/errors.js";
import type { JsonObject } from "../input/json.js";
import type { SettingPath } from "../input/settings-file.js";
import { didYouMean } from "../input/suggest.js";
import { validateSettings } from "../input/validate.js";
import type { SuiteDefinition } from "../runner/suite.js";
import { fileLayer, type Layer, mergeSettings, objectLayer, profileLayers, resolvePath } from "./layers.js";
import { dropEmpty, fieldsWithRole } from "./roles.js";
import { type CommonSettings, commonSettings } from "./schema.js";
import { secretsOf } from "./secret-settings.js";
import { isLoopback, type Target, type TargetFlags } from "./target.js";
import { dropUnset } from "./unset.js";

export function targetSchema(suites: readonly SuiteDefinition[]): z.ZodType<CommonSettings> {
  const sections = suites.map(({ section, settings }) => [section, settings.optional()] as const);
  return commonSettings.extend(Object.fromEntries(sections)) as unknown as z.ZodType<CommonSettings>;
}

export function findSuite(suites: readonly SuiteDefinition[], name: string, place = "--suite"): SuiteDefinition {
  const found = suites.find((suite) => suite.name === name);
  if (found) return found;
  const names = suites.map((suite) => suite.name);
  throw new InputError(
    `${place}: there is no suite "${name}". The suites are ${names.join(", ")}.${didYouMean(name, names)}`,
  );
}

/**
 * Reads a target from a file, or from the same settings as an object.
 * @param offline For work that sends nothing: defaults, and leave to drop the settings whose variables are not set.
 */
export async function loadTarget(
  suites: readonly SuiteDefinition[],
  source: string | object | undefined,
  flags: TargetFlags = {},
  offline?: TargetFlags,
): Promise<Target> {
  const mayBeUnset = offline !== undefined;
  const file = typeof source === "string" ? source : undefined;
  const own =
    typeof source === "string"
      ? await fileLayer(source, mayBeUnset)
      : objectLayer(source ?? {}, process.cwd(), () => undefined, mayBeUnset);
  const flagLayer = objectLayer(flags, process.cwd(), ([key]) => flagName(flags, String(key)), mayBeUnset);
  const layers = [...(await profileLayers(flags.profile ? flagLayer : own)), own, flagLayer];
  const placeOf = (path: SettingPath): string => locate(layers, path) ?? file ?? "target";

  const schema = targetSchema(suites);
  for (const layer of layers) {
    dropEmpty(schema, layer.data);
    dropUnset(schema, layer);
    for (const field of fieldsWithRole(schema, layer.data)) {
      if (field.role === "path") field.replace(resolvePath(layer, field.value));
    }
  }
  const merged = layers.reduce<JsonObject>((all, layer) => mergeSettings(all, layer.data), { ...offline });
  const implied = suites.find(({ section }) => section in merged) ?? suites[0];
  const suite = findSuite(
    suites,
    typeof merged.suite === "string" ? merged.suite : (implied?.name ?? ""),
    placeOf(["suite"]),
  );
  const common = validateSettings(schema, { [suite.section]: {}, ...merged }, placeOf);
  refuseUnsafe(common, placeOf);

  const local = isLoopback(common.baseUrl);
  return {
    ...common,
    name: common.name ?? (file === undefined ? new URL(common.baseUrl).hostname : parse(file).name),
    suite: suite.name,
    baseUrl: common.baseUrl.replace(/\/+$/, ""),
    timeZone: common.timeZone ?? suite.timeZone,
    concurrency: common.concurrency ?? (local ? 16 : 4),
    rate: common.rate ?? (local ? 0 : 5),
    maskPersonalData: common.maskPersonalData ?? common.environment === "production",
    maxTotalAmount: common.maxTotalAmount ?? Math.max(50, 5 * Number(common.maxAmount)).toFixed(2),
    settings: (common as JsonObject)[suite.section],
    source: { file: file && resolve(file), flags: { ...flags, ...pathsOf(flagLayer) } },
    secrets: secretsOf(schema, common, layers),
  };
}

function flagName(flags: TargetFlags, key: string): string | undefined {
  const given = (flags as JsonObject)[key] !== undefined;
  return given ? `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}` : undefined;
}

function pathsOf({ data }: Layer): TargetFlags {
  const { spec, waivers } = data as TargetFlags;
  return { spec, waivers };
}

/** The place of a setting or, when it is missing, of the group that lacks it. */
function locate(layers: Layer[], path: SettingPath): string | undefined {
  if (path.length === 0) return undefined;
  const places = layers.map((layer) => layer.locate(path));
  return places.findLast((place) => place !== undefined) ?? locate(layers, path.slice(0, -1));
}

function refuseUnsafe({ environment, permit, baseUrl }: CommonSettings, placeOf: (path: SettingPath) => string): void {
  const permitted = Object.entries(permit).find(([, allowed]) => allowed)?.[0];
  if (environment === "production" && permitted) {
    throw new InputError(`${placeOf(["permit", permitted])}: permit.${permitted} is never allowed on production`);
  }
  const { username, password, search, hash } = new URL(baseUrl);
  if (username || password || search || hash) {
    const advice = "Put credentials under headers.";
    throw new InputError(`${placeOf(["baseUrl"])}: baseUrl takes no user name, password, query or fragment. ${advice}`);
  }
}
