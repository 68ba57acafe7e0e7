// Takes a consent through redirect SCA, with ../customer.mjs in the customer's part.
import { join } from "node:path";
import { runTarget, startSandbox } from "psd2-conformance";

const sandbox = await startSandbox({ settings: { sca: { approaches: ["redirect"] } } });
const target = { ...sandbox.target, customer: { module: join(import.meta.dirname, "../customer.mjs") } };
const run = await runTarget(target, { flags: { only: ["bg.sca.authorise", "bg.sca.denied"] } });
await sandbox.close();
for (const { id, status } of run.results) console.log(`${id}: ${status}`);
