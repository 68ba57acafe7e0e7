import { assert } from "chai";
import type { Requirement } from "../runner/requirement.js";
import type { RequirementResult } from "../runner/results.js";
import { detailsOf, summaryOf } from "./details.js";
import { byService } from "./digest.js";
import { plainText } from "./escape.js";
import { STATUS_LABELS } from "./wording.js";

/** The little that we need of Mocha, so that the tests also fit a user's own copy of it. */
export interface TestContext {
  test?: { title: string };
  timeout(ms: number): unknown;
  slow(ms: number): unknown;
  skip(): never;
}

export type TestBody = (this: TestContext) => Promise<void>;

export interface ParentSuite {
  describe(title: string, declare: () => void): unknown;
  it(title: string, body: TestBody, id: string): unknown;
}

function titleOf({ id, title }: Requirement): string {
  return plainText(`${title} (${id})`);
}

/** Marks what is neither a pass nor a failure, since test runners have too few statuses to tell these apart. */
export function markedTitle(result: RequirementResult): string {
  const isPlain = result.status === "passed" || result.status === "failed";
  return isPlain ? titleOf(result) : `[${STATUS_LABELS[result.status].toLowerCase()}] ${titleOf(result)}`;
}

/** Where an assertion is in our code tells a user nothing. */
export function withoutFrames<T extends Error>(error: T): T {
  return Object.assign(error, { stack: `${error.name}: ${error.message}`, showDiff: false });
}

function judge(result: RequirementResult | undefined, context: TestContext): void {
  if (!result) context.skip();
  if (context.test) context.test.title = markedTitle(result);
  if (result.status === "error") throw withoutFrames(new Error(summaryOf(result)));
  if (result.status === "passed") return;
  if (result.status !== "failed") context.skip();
  try {
    assert.fail(`${summaryOf(result)}\n${detailsOf(result)}`);
  } catch (error) {
    throw withoutFrames(error as Error);
  }
}

/**
 * One test for each requirement, grouped by service. What is warned, waived, blocked, not applicable or without a
 * result is pending, so the caller must see to it that an incomplete run is not green.
 */
export function addTests(
  parent: ParentSuite,
  requirements: readonly Requirement[],
  resultOf: (id: string) => Promise<RequirementResult | undefined>,
): void {
  for (const [service, group] of byService(requirements)) {
    parent.describe(plainText(service), () => {
      for (const requirement of group) {
        const body: TestBody = async function () {
          // The run has its own time limits, and a test mostly waits for others.
          this.timeout(0);
          this.slow(Number.MAX_SAFE_INTEGER);
          judge(await resultOf(requirement.id), this);
        };
        parent.it(titleOf(requirement), body, requirement.id);
      }
    });
  }
}
