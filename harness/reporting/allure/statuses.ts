import { Status as AllureStatus } from "allure-js-commons";
import type { Status } from "../../runner/results.js";
import { STATUS_LABELS } from "../wording.js";

/** Allure has four statuses, and shows none as `unknown`. Its `passed` and `failed` mean ours and nothing else. */
export const IN_ALLURE: Record<Status, { status?: AllureStatus; category?: string }> = {
  failed: { status: AllureStatus.FAILED, category: "Failed: a MUST is broken" },
  error: { status: AllureStatus.BROKEN, category: "Tool error: says nothing of the target" },
  warned: { status: AllureStatus.BROKEN, category: "Warned: a SHOULD is not followed" },
  blocked: { category: "Blocked: could not be tested" },
  waived: { status: AllureStatus.SKIPPED, category: "Waived: a known deviation" },
  "not-applicable": { status: AllureStatus.SKIPPED, category: "Not applicable to this target" },
  passed: { status: AllureStatus.PASSED },
};

/** A test's message starts with the label of its status. */
export const CATEGORIES = Object.entries(IN_ALLURE).flatMap(([status, { category }]) =>
  category ? { name: category, messageRegex: `^${STATUS_LABELS[status as Status]}: .*` } : [],
);
