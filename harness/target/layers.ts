import { existsSync, readdirSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, resolve } from "node:path";
import { InputError } from "../input/errors.js";
import { isObject, type JsonObject } from "../input/json.js";
import { readSettingsFile, type SettingPath } from "../input/settings-file.js";
import { didYouMean } from "../input/suggest.js";
import { settingName } from "../input/validate.js";
import { packageFile } from "../package.js";

/** One source of settings: a profile, the target file or the flags. Later layers win. */
export interface Layer {
  data: JsonObject;
  /** What relative paths start from. */
  folder: string;
  /** The values that came from the environment, with the setting that took each. */
  variables: { name: string; value: string; path: SettingPath }[];
  /** Where unset environment variables are allowed: the settings that lack one. */
  unset?: SettingPath[];
  locate(path: SettingPath): string | undefined;
}

export async function fileLayer(file: string, mayBeUnset = false): Promise<Layer> {
  const source = await readSettingsFile(file);
  if (!isObject(source.data)) {
    const cause = source.data === null ? "the file is empty" : "expected settings such as baseUrl: https://...";
    throw new InputError(`${file}: ${cause}`);
  }
  if ("openapi" in source.data && "paths" in source.data) {
    throw new InputError(`${file}: this is an OpenAPI file, not a target. Pass it with --spec.`);
  }
  return objectLayer(source.data, dirname(resolve(file)), (path) => source.locate(path), mayBeUnset);
}

export function objectLayer(settings: object, folder: string, locate: Layer["locate"], mayBeUnset = false): Layer {
  const unset: Layer["unset"] = mayBeUnset ? [] : undefined;
  const variables: Layer["variables"] = [];
  const expand = (value: unknown, path: SettingPath): unknown => {
    if (Array.isArray(value)) return value.map((item, index) => expand(item, [...path, index]));
    if (isGroup(value)) {
      const given = Object.entries(value).filter(([, item]) => item !== undefined);
      return Object.fromEntries(given.map(([key, item]) => [key, expand(item, [...path, key])]));
    }
    if (typeof value !== "string") return value;
    return value.replace(
      /(\$?)\$\{(\w+)(?::-([^}]*))?\}/g,
      (whole, escape: string, name: string, fallback?: string) => {
        if (escape) return whole.slice(1);
        const found = process.env[name];
        if (found) variables.push({ name, value: found, path });
        else if (fallback === undefined && unset) unset.push(path);
        else if (fallback === undefined) {
          const place = locate(path) ?? "target";
          throw new InputError(
            `${place}: ${settingName(path)} needs the environment variable ${name}, which is not set`,
          );
        }
        return found || (fallback ?? "");
      },
    );
  };
  return { data: expand(settings, []) as JsonObject, folder, variables, unset, locate };
}

export function bundledProfiles(): string[] {
  return readdirSync(packageFile("specs/profiles")).map((file) => file.replace(/\.yaml$/, ""));
}

/** The profile that `layer` names, after the profiles that it extends in turn. */
export async function profileLayers(layer: Layer, seen: string[] = []): Promise<Layer[]> {
  const { profile } = layer.data;
  if (typeof profile !== "string") return [];
  const bundled = bundledProfiles();
  const file = bundled.includes(profile) ? packageFile(`specs/profiles/${profile}.yaml`) : resolvePath(layer, profile);
  const place = layer.locate(["profile"]) ?? "profile";
  if (!existsSync(file)) {
    const known = `The bundled ones are ${bundled.join(", ")}.${didYouMean(profile, bundled)}`;
    throw new InputError(`${place}: "${profile}" is neither a profile nor a file. ${known}`);
  }
  if (seen.includes(file)) throw new InputError(`${place}: the profile "${profile}" extends itself`);
  const own = await fileLayer(file, layer.unset !== undefined);
  return [...(await profileLayers(own, [...seen, file])), own];
}

export function resolvePath({ folder }: Layer, path: string): string {
  return resolve(folder, path.replaceAll("\\", "/").replace(/^~(?=\/)/, homedir));
}

/** Groups are merged key by key; lists and single values replace what was there. */
export function mergeSettings(base: JsonObject, over: JsonObject): JsonObject {
  const merged = Object.entries(over).map(([key, value]) => {
    const under = Object.hasOwn(base, key) ? base[key] : undefined;
    return [key, isGroup(under) && isGroup(value) ? mergeSettings(under, value) : value] as const;
  });
  return { ...base, ...Object.fromEntries(merged) };
}

function isGroup(value: unknown): value is JsonObject {
  return isObject(value) && !("isLosslessNumber" in value);
}
