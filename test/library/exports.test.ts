import { execFileSync } from "node:child_process";
import { expect } from "chai";
import ts from "typescript";
import * as generators from "../../generators/index.js";
import { packageFile } from "../../harness/package.js";
import * as library from "../../index.js";

const words = (text) => text.trim().split(/\s+/).sort();

/** The names that a module exports as types, read without the slow type checker. */
function typeExports(file) {
  const { statements } = ts.createSourceFile(file, ts.sys.readFile(packageFile(file)), ts.ScriptTarget.Latest);
  const names = statements.flatMap((node) => {
    if (ts.isExportDeclaration(node))
      return node.exportClause.elements.filter((one) => node.isTypeOnly || one.isTypeOnly).map(({ name }) => name.text);
    const isType = ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node);
    return isType && node.modifiers?.some(({ kind }) => kind === ts.SyntaxKind.ExportKeyword) ? node.name.text : [];
  });
  return names.sort();
}

// Each name is a promise to users: add one with care, and take none away.
describe("the package's exports", () => {
  it("are these in psd2-conformance", () => {
    expect(Object.keys(library).sort()).to.deep.equal(
      words("runTarget judgeExchange registerSuites startSandbox expect fail block skip"),
    );
    expect(typeExports("index.ts")).to.deep.equal(
      words(`Check CheckContext Rule Exchange RunOptions RunResults RequirementResult Finding
        JudgeOptions PlainExchange ExchangeFinding Sandbox SandboxOptions CustomerTask`),
    );
  });

  it("are these in psd2-conformance/generators", () => {
    expect(Object.keys(generators).sort()).to.deep.equal(
      words(`amount amountAsNumber amountDefects amountEdges nonPositiveAmounts bic bicDefects bicEdges
        countryDefects currencyDefects minorUnits
        addDays bankToday dateDefects futureDate isTargetDay leapDay nextTargetDay pastDate period targetClosingDay
        hasValidCheckDigits iban ibanDefects ibanEdges ibanLength SEPA_COUNTRIES
        ipAddress ipAddressDefects ipAddressEdges uuid uuidDefects
        cadastreId cadastreIdDefects cadastreIdEdges identityNumber identityNumberDefects identityNumberEdges
        organisationNumber organisationNumberDefects
        bankingDefects schemaDefects NoValueError schemaValue MANDATORY_CHARACTERS text textEdges tooLongText`),
    );
    expect(typeExports("generators/index.ts")).to.deep.equal(
      words("AmountOptions BicOptions Period SchemaDefect SchemaDefectKind SchemaValueOptions ValueForm Variants"),
    );
  });

  it("load no package but chai on import, and leave no global or listener behind", () => {
    const hook = `import { writeSync } from "node:fs";
      export function resolve(name, context, next) {
        if (/^[^.:]+$/.test(name) && !context.parentURL.includes("node_modules")) writeSync(1, name + " ");
        return next(name, context);
      }`;
    const program = `import { register } from "node:module";
      register(${JSON.stringify(`data:text/javascript,${encodeURIComponent(hook)}`)});
      const state = () => [...Reflect.ownKeys(globalThis), ...process.eventNames()];
      const before = state();
      await import("./index.js");
      console.log(...state().filter((name) => !before.includes(name)));`;
    const args = ["--import=tsx", "--input-type=module", "--eval", program];
    const output = execFileSync(process.execPath, args, { cwd: packageFile("."), encoding: "utf8" });
    expect(words(output)).to.deep.equal(["chai"]);
  });
});
