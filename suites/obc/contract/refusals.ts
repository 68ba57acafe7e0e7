import { anyOf } from "../../../harness/runner/expect.js";
import type { Problem } from "../../../harness/runner/outcome.js";
import { type Exchange, outcomeOf } from "../../../harness/transport/exchange.js";
import type { Refusal } from "./error-table.js";
import { errorItems } from "./errors.js";
import { isWithin } from "./pointers.js";

/** What is wrong with the code and the path of a refusal. Its status is left to a rule, where the code is known. */
export function refusalProblems(exchange: Exchange, { codes = [], paths = [], documented }: Refusal): Problem[] {
  const items = errorItems(exchange).filter(({ code = "" }) => codes.length === 0 || codes.includes(code));
  if (codes.length > 0 && items.length === 0) {
    const message = `The request is refused with ${documented ? "the wrong" : "an unexpected"} reason code`;
    const level = documented ? undefined : "may";
    return [{ message, kind: "wrong-code", level, expected: anyOf(codes), actual: outcomeOf(exchange) }];
  }
  const named = items.flatMap((item) => item.paths);
  const isDue = documented === "code and path";
  const isNamed = (path: string): boolean =>
    isDue ? named.includes(path) : named.length === 0 || named.some((one) => isWithin(path, one));
  return paths
    .filter((path) => !isNamed(path))
    .map((path) => ({
      message: "Details does not name the member at fault",
      kind: "wrong-path",
      level: isDue ? undefined : "may",
      pointer: path,
      expected: path,
      actual: named.join(", ") || "no path",
    }));
}
