import { z } from "zod";
import { isObject, type JsonObject } from "../input/json.js";
import type { SettingPath } from "../input/settings-file.js";
import { fieldRoles } from "./fields.js";

export interface RoleField {
  role: "path" | "secret";
  path: SettingPath;
  value: string;
  replace(value: string): void;
}

/** The settings in `data` that their schema marks as a path or a secret. */
export function* fieldsWithRole(schema: z.core.$ZodType, data: unknown, path: SettingPath = []): Generator<RoleField> {
  const group = unwrap(schema);
  if (!isObject(data) && !Array.isArray(data)) return;
  if (group instanceof z.ZodUnion) {
    for (const option of group.options) yield* fieldsWithRole(option, data, path);
    return;
  }
  for (const [key, value] of Object.entries(data)) {
    const member = memberSchema(group, key);
    if (!member) continue;
    const role = fieldRoles.get(unwrap(member))?.role;
    if (role && typeof value === "string") {
      yield { role, path: [...path, key], value, replace: (next) => ((data as JsonObject)[key] = next) };
    } else yield* fieldsWithRole(member, value, [...path, key]);
  }
}

/** A key with nothing after it, or only comments, is no setting. In a request body, null is a value like any other. */
export function dropEmpty(schema: z.core.$ZodType | undefined, data: unknown): void {
  const group = schema && unwrap(schema);
  const isBody =
    group instanceof z.ZodUnknown || (group instanceof z.ZodRecord && group.valueType instanceof z.ZodUnknown);
  if (isBody || typeof data !== "object" || data === null) return;
  for (const [key, value] of Object.entries(data)) {
    if (value === null && !Array.isArray(data)) Reflect.deleteProperty(data, key);
    else dropEmpty(group && memberSchema(group, key), value);
  }
}

function memberSchema(group: z.core.$ZodType, key: string): z.core.$ZodType | undefined {
  if (group instanceof z.ZodObject) {
    return Object.hasOwn(group.shape, key) ? (group.shape[key] as z.core.$ZodType) : undefined;
  }
  if (group instanceof z.ZodArray) return group.element;
  return group instanceof z.ZodRecord ? group.valueType : undefined;
}

function unwrap(schema: z.core.$ZodType): z.core.$ZodType {
  const isWrapper =
    schema instanceof z.ZodOptional || schema instanceof z.ZodDefault || schema instanceof z.ZodPrefault;
  return isWrapper ? unwrap(schema.unwrap()) : schema;
}
