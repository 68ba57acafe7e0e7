// Runs a target and reads the results. For a bank, pass the path of its file: runTarget("my-bank.yaml").
import { runTarget, startSandbox } from "psd2-conformance";

const sandbox = await startSandbox({ faults: ["bg.request-id-missing"] });
const run = await runTarget(sandbox.target, {
  flags: { only: ["bg.consents.create", "bg.http"], seed: 42 },
  out: "reports/example",
  reports: ["junit", "html"],
});
await sandbox.close();

console.log(`${run.verdict} after ${run.requests} requests`);
for (const { id, status, findings } of run.results) {
  if (status === "failed") console.log(`${id}: ${findings[0].message}`);
}
