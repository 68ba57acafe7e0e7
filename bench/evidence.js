// For each operation of each sandbox in turn, answers only that one with 400, 500 or an empty 200, in a full run.
// A requirement that uses the operation must not pass. Usage: node bench/evidence.js [--bank NAME] [--operation ID]
import { parseArgs } from "node:util";
import { register } from "tsx/esm/api";

register();
const { BANKS, BREAKAGES, openSweep } = await import("../test/evidence/sweep.ts");
const list = { type: "string", multiple: true };
const { values } = parseArgs({ options: { bank: list, operation: list } });

const covered = new Set();
for (const bank of values.bank ?? Object.keys(BANKS)) {
  const sweep = await openSweep(bank);
  const isFirst = bank === BANKS[bank].suite;
  const uses = new Map(isFirst ? await sweep.narrowRules() : []);
  for (const id of sweep.checks.filter((one) => !covered.has(one))) {
    const operations = await sweep.operationsOf(id);
    if (operations.length > 0) uses.set(id, operations);
  }
  for (const id of uses.keys()) covered.add(id);

  const operations = values.operation ?? [...new Set([...uses.values()].flat())].sort();
  const tally = { pairs: 0, excused: 0, green: 0 };
  for (const operation of operations) {
    const users = [...uses.keys()].filter((id) => uses.get(id).includes(operation));
    for (const breakage of Object.keys(BREAKAGES)) {
      const passed = await sweep.passedWithout(operation, breakage, isFirst ? [] : users);
      const passing = users.filter((id) => passed.includes(id));
      const green = passing.filter((id) => !sweep.isExcused(id, operation, breakage));
      if (green.length > 0) console.log(`False green with ${operation} at ${breakage}: ${green.join(", ")}`);
      tally.pairs += users.length;
      tally.excused += passing.length - green.length;
      tally.green += green.length;
    }
  }
  console.log(
    `${bank}: ${operations.length} operations, ${uses.size} requirements, ${tally.pairs} trials; ` +
      `${tally.excused} pass for a listed reason, and ${tally.green} without one.`,
  );
  if (tally.green > 0) process.exitCode = 1;
}
