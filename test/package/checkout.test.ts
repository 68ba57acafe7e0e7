import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { clone, INSTALL_MS, run } from "./support.js";

describe("a clone", function () {
  this.timeout(INSTALL_MS);
  let folder;
  const at = (path) => join(folder, path);
  const versionOf = (name) => JSON.parse(readFileSync(at(`node_modules/${name}/package.json`), "utf8")).version;
  before(async () => (folder = await clone()));

  it("installs and builds by itself for npm start, and changes no committed file", async () => {
    rmSync(at("node_modules"), { recursive: true, force: true });
    await run(folder, "npm", "start", "--", "--suite", "openapi", "--report", "json");
    expect(JSON.parse(readFileSync(at("reports/demo/results.json"), "utf8")).verdict).to.equal("conformant");
    expect(await run(folder, "git", "status", "--porcelain")).to.equal("");
  });

  it("mends a stale node_modules for npm test", async () => {
    const locked = versionOf("chai");
    writeFileSync(at("node_modules/chai/package.json"), '{ "name": "chai", "version": "1.0.0" }');
    rmSync(at("node_modules/mocha"), { recursive: true });
    expect(await run(folder, "npm", "test", "--", "--grep", "the package's exports")).to.match(/ [1-9]\d* passing/);
    expect(versionOf("chai")).to.equal(locked);
  });

  it("keeps nothing in dist/ whose source has gone", async () => {
    const orphans = ["dist/cli/gone.js", "dist/cli/gone.d.ts", "dist/suites/gone/suite.js"];
    mkdirSync(at("dist/suites/gone"));
    for (const orphan of orphans) writeFileSync(at(orphan), "");
    await run(folder, "npm", "run", "build");
    expect([...orphans, "dist/index.js"].filter((path) => existsSync(at(path)))).to.deep.equal(["dist/index.js"]);
  });

  it("names no registry in a lock file", async () => {
    const locks = (await run(folder, "git", "ls-files", "*package-lock.json")).trim().split("\n");
    expect(locks.filter((lock) => readFileSync(at(lock), "utf8").includes('"resolved"'))).to.deep.equal([]);
  });
});
