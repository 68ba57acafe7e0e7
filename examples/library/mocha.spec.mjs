// Run with `npx mocha mocha.spec.mjs`. For a bank, pass the path of its file: registerSuites("my-bank.yaml").
import { registerSuites, startSandbox } from "psd2-conformance";

const sandbox = await startSandbox();
after(() => sandbox.close());

await registerSuites(sandbox.target, { flags: { only: ["bg.funds"] } });
