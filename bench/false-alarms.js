// Default runs against a fresh conforming Berlin Group sandbox, one for each seed. Any finding is a false alarm.
// Usage: npm run build && node bench/false-alarms.js [SEEDS]
import { figures, measureCommand, withSandbox } from "./measure.js";

const seeds = Number(process.argv[2] ?? 50);
const requests = [];
let alarms = 0;
for (let seed = 1; seed <= seeds; seed += 1) {
  const { results, output } = await withSandbox([], (target) => measureCommand("run", target, "--seed", seed));
  requests.push(results.requests);
  if (results.verdict === "conformant" && results.results.every(({ findings }) => findings.length === 0)) continue;
  alarms += 1;
  console.log(output);
}
console.log(figures`${alarms} of ${seeds} seeds gave a finding or another verdict than conformant.`);
console.log(figures`A run took ${Math.min(...requests)} to ${Math.max(...requests)} requests.`);
process.exitCode = alarms > 0 ? 1 : 0;
