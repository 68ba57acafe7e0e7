// What `npx mocha` runs: the target file named in PSD2_TARGET, or else every sandbox.
import { join, parse } from "node:path";
import { registerSuites } from "./harness/reporting/register.js";
import { startSandbox } from "./sandbox/index.js";
import { sandboxNames } from "./sandbox/registry.js";
import { SUITES } from "./suites/registry.js";

const out = join("reports", "mocha");
const { PSD2_TARGET: file } = process.env;

if (file) {
  await registerSuites(SUITES, file, { out: join(out, parse(file).name) });
} else {
  for (const suite of sandboxNames()) {
    const sandbox = await startSandbox({ suite });
    after(() => sandbox.close());
    await registerSuites(SUITES, sandbox.target, { out: join(out, suite) });
  }
}
