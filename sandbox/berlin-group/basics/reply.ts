import type { JsonObject } from "../../definition.js";
import type { Refusal } from "./guards.js";

export interface Reply {
  status: number;
  headers: Record<string, string>;
  /** An object goes out as JSON. */
  body?: JsonObject | string;
  refusal?: Refusal;
}

export const ok = (body: JsonObject): Reply => ({ status: 200, headers: {}, body });
export const noContent = (): Reply => ({ status: 204, headers: {} });
export const document = (type: string, body: string, status = 200): Reply => ({
  status,
  headers: { "Content-Type": type },
  body,
});
