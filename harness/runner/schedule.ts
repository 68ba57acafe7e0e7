import type { Check } from "./requirement.js";

/**
 * Starts all checks at once, but for those that disturb something: they wait for its users and then go one by one.
 * That chain is the longest of a run, so its members get the lowest ranks.
 */
export async function runInOrder(
  checks: readonly Check[],
  run: (check: Check, rank: number) => Promise<void>,
): Promise<void> {
  const running = new Map<Check, Promise<void>>();
  checks.forEach((check, index) => {
    if (!check.disturbs) running.set(check, run(check, check.uses ? 0 : index + 1));
  });
  const lastOn = new Map<string, Promise<unknown>>();
  for (const check of checks) {
    const { disturbs } = check;
    if (!disturbs) continue;
    const users = [...running].filter(([other]) => other.uses === disturbs).map(([, done]) => done);
    const done = (lastOn.get(disturbs) ?? Promise.all(users)).then(() => run(check, 0));
    lastOn.set(disturbs, done);
    running.set(check, done);
  }
  await Promise.all(running.values());
}
