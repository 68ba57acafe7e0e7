import { join } from "node:path";
import { expect } from "chai";
import { ESLint } from "eslint";
import tseslint from "typescript-eslint";
import { ROOT } from "../support/command.js";

const [CIRCLE, LAYER, SPREAD] = ["import-x/no-cycle", "import-x/no-restricted-paths", "no-restricted-syntax"];
const BANK = "sandbox/berlin-group";

// A rule whose imports do not resolve says nothing, so a green lint alone proves little.
describe("the linter", () => {
  const eslint = new ESLint({ cwd: ROOT, overrideConfig: tseslint.configs.disableTypeChecked });

  /** The rules that object if the file held this code. */
  async function objections(file, code) {
    const [{ messages }] = await eslint.lintText(code, { filePath: join(ROOT, file) });
    return messages.map(({ ruleId }) => ruleId);
  }

  for (const code of [
    'import { Bank } from "./bank.js";',
    'import type { Bank } from "./bank.js";',
    'import { type Bank } from "./bank.js";',
    'export type { Bank } from "./bank.js";',
    'await import("./bank.js");',
  ]) {
    // The way back, from bank.ts, is by types alone.
    it(`finds the circle in ${code}`, async () => {
      expect(await objections(`${BANK}/state/tokens.ts`, code)).to.include(CIRCLE);
    });
  }

  for (const [file, imported] of [
    ["generators/text.ts", "../harness/package.js"],
    ["harness/package.ts", "../sandbox/merge.js"],
    ["sandbox/merge.ts", "../generators/text.js"],
    [`${BANK}/basics/markup.ts`, "../state/recent.js"],
    [`${BANK}/state/recent.ts`, "../requests/call.js"],
    [`${BANK}/requests/call.ts`, "../services/funds.js"],
    [`${BANK}/services/funds.ts`, "../routes/hooks.js"],
    [`${BANK}/routes/app.ts`, "../changes/change.js"],
    [`${BANK}/changes/change.ts`, "../faults/http.js"],
    [`${BANK}/variations/conduct.ts`, "../target.js"],
  ]) {
    it(`keeps ${file} from ${imported}`, async () => {
      expect(await objections(file, `import type { Any } from "${imported}";`)).to.include(LAYER);
      expect(await objections(file, `await import("${imported}");`)).to.include(LAYER);
    });
  }

  it("lets a layer import a lower one", async () => {
    expect(await objections(`${BANK}/routes/app.ts`, 'export { Bank } from "../state/bank.js";')).to.be.empty;
  });

  it("refuses the spread of a literal, and no other", async () => {
    const file = "bench/run.js";
    expect(await objections(file, "console.log({ ...{ a: 1 } }, [...[1]]);")).to.deep.equal([SPREAD, SPREAD]);
    expect(await objections(file, "console.log([...[1].map(String)], { ...(process.env.A && { a: 1 }) });")).to.be
      .empty;
  });
});
