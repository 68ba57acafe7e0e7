// The two commands alone, so that their tests do not load the rest of the product.
import { Command } from "commander";
import * as certs from "../../cli/certs.js";
import * as sandbox from "../../cli/sandbox.js";

const program = new Command();
certs.register(program);
sandbox.register(program);
await program.parseAsync().catch((error) => {
  console.error(`${error.name}: ${error.message}`);
  process.exitCode = 2;
});
