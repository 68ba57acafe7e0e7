import type { Status } from "../../runner/results.js";

export type AllureStatus = "passed" | "failed" | "broken" | "skipped" | "unknown";

/** Allure has five statuses for our seven. Its `passed` and `failed` mean ours and nothing else. */
export const IN_ALLURE: Record<Status, { status: AllureStatus; category?: string }> = {
  failed: { status: "failed", category: "Failed: a MUST is broken" },
  error: { status: "broken", category: "Tool error: says nothing of the target" },
  warned: { status: "broken", category: "Warned: a SHOULD is not followed" },
  blocked: { status: "unknown", category: "Blocked: could not be tested" },
  waived: { status: "skipped", category: "Waived: a known deviation" },
  "not-applicable": { status: "skipped", category: "Not applicable to this target" },
  passed: { status: "passed" },
};
