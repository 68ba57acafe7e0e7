import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect } from "chai";
import ts from "typescript";
import { packageFile } from "../../harness/package.js";
import { clone, consumer, INSTALL_MS, newFolder, newProject, run, tarball } from "./support.js";

const NPX = ["npx", "--no-install", "psd2-conformance"];
const gitUrl = async () => `git+${pathToFileURL(await clone())}`;
const readJson = (...path) => JSON.parse(readFileSync(join(...path), "utf8"));

async function expectQuickDemo(folder, ...command) {
  await run(folder, ...command, "demo", "--suite", "openapi", "--report", "html");
  expect(readJson(folder, "reports/demo/results.json").verdict).to.equal("conformant");
}

async function expectWholeDemo(folder, ...command) {
  await run(folder, ...command, "demo");
  const { verdict, targets } = readJson(folder, "reports/demo/summary.json");
  expect(verdict).to.equal("conformant");
  for (const target of targets)
    expect(existsSync(join(folder, "reports/demo", target.folder, "allure-report.html"))).to.equal(true);
}

async function installGlobally(name, source) {
  const prefix = newFolder(name);
  await run(prefix, "npm", "install", "--global", "--prefix", prefix, source);
  return [prefix, join(prefix, "bin/psd2-conformance")];
}

async function compileConsumer(folder) {
  cpSync(join(import.meta.dirname, "consumer"), folder, { recursive: true });
  await run(folder, process.execPath, packageFile("node_modules/typescript/bin/tsc"));
}

describe("the package", function () {
  this.timeout(INSTALL_MS);

  it("holds only what users need", async () => {
    const { paths } = await tarball();
    const wanted = /^(dist\/.*\.(js|d\.ts)|(specs|schemas|docs|examples)\/.*|package\.json|LICENSE|NOTICE|\w+\.md)$/;
    expect(paths.filter((path) => !wanted.test(path))).to.deep.equal([]);
    expect(paths).to.include.members(["LICENSE", "schemas/target.schema.json", "schemas/waivers.schema.json"]);
  });

  it("imports each dependency that it declares, and declares each that it imports", async () => {
    const folder = await clone();
    const code = (await tarball()).paths.filter((path) => /^dist\/.*\.js$/.test(path));
    const imported = code
      .flatMap((path) => ts.preProcessFile(readFileSync(join(folder, path), "utf8"), true, true).importedFiles)
      .filter(({ fileName }) => !/^(\.|node:)/.test(fileName))
      .map(({ fileName }) => /^(@[^/]+\/)?[^/]+/.exec(fileName)[0]);
    const { dependencies, peerDependencies } = readJson(folder, "package.json");
    const declared = Object.keys({ ...dependencies, ...peerDependencies }).filter(
      (name) => !name.startsWith("@types/"),
    );
    expect([...new Set(imported)].sort()).to.deep.equal(declared.sort());
  });

  it("from npm pack runs the demo through npx", async () => expectWholeDemo(await consumer(), ...NPX));

  it("from npm pack compiles in a strict TypeScript project", async () => compileConsumer(await consumer()));

  it("from npm pack runs the demo after a global install", async () => {
    await expectQuickDemo(...(await installGlobally("global-from-pack", (await tarball()).file)));
  });

  it("from a git URL runs the demo through npx, and compiles", async () => {
    const folder = newProject("from-git");
    await run(folder, "npm", "install", await gitUrl());
    await expectQuickDemo(folder, ...NPX);
    await compileConsumer(folder);
  });

  // The whole demo, since here the build script has to put the dependencies back.
  it("from a git URL runs the demo after a global install", async () => {
    await expectWholeDemo(...(await installGlobally("global-from-git", await gitUrl())));
  });
});

describe("the examples", function () {
  this.timeout(INSTALL_MS);
  const NODE = [process.execPath];
  const EXAMPLES = {
    "customer-module.mjs": [NODE, /^bg.sca.authorise: passed\nbg.sca.denied: passed\n$/],
    "generators.mjs": [NODE, /^accepts checksum: DE\d{20}\n$/],
    "judge-exchange.mjs": [NODE, /^bg\.\S+ at \/balances\/0\/balanceAmount\/amount: .*\n$/],
    "mocha.spec.mjs": [["npx", "--no-install", "mocha"], / [1-9]\d* passing/],
    "own-requirements.mjs": [NODE, /^acme.consents.validity: passed\nacme.http.powered-by: passed\n$/],
    "run-target.mjs": [NODE, /^nonconformant after \d+ requests\nbg\.http\.\S+: .*X-Request-ID.*\n$/],
    "tpp.test.mjs": [[...NODE, "--test"], /pass 2\n/],
  };
  let folder;
  before(async () => {
    folder = await consumer();
    cpSync(join(folder, "node_modules/psd2-conformance/examples"), join(folder, "examples"), { recursive: true });
  });

  it("are all run here", () => {
    expect(readdirSync(join(folder, "examples/library")).sort()).to.deep.equal(Object.keys(EXAMPLES));
  });

  for (const [name, [command, printed]] of Object.entries(EXAMPLES))
    it(name, async () => expect(await run(folder, ...command, join("examples/library", name))).to.match(printed));
});
