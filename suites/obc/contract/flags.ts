import { valueAt } from "../../../harness/input/json.js";
import { AT } from "./pointers.js";

export const RAW_CONSENT_FLAG = "Return.Raw.Consent";
export const REFUND_FLAG = "RETURN_REFUND_ACCOUNT";

/** The page types them as one value, and the old definition as a list. */
export function flagsOf(request: unknown): unknown[] {
  const flags = valueAt(request, AT.flags) ?? [];
  return Array.isArray(flags) ? flags : [flags];
}
