// Runs each recipe's own shell steps against sandboxes, with the variables that its system would set.
import { randomUUID } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect } from "chai";
import { parse } from "yaml";
import { packageFile } from "../../harness/package.js";
import { startSandbox } from "../../index.js";
import { attempt, consumer, INSTALL_MS, newProject } from "./support.js";

const recipe = (name) => parse(readFileSync(packageFile(`examples/ci/${name}`), "utf8"));
const bash = (script) => ["bash", "-eo", "pipefail", "-c", script];

function github() {
  const { shard, merge } = recipe("github-actions.yml").jobs;
  const step = ({ steps }, name) => steps.find((one) => one.name === name);
  const { run, env } = step(shard, "Test");
  const count = shard.strategy.matrix.shard.length;
  const envOf = (index) => {
    const context = { "matrix.shard": index, "strategy.job-total": count, "github.run_number": 7 };
    const fill = (value) => value.replace(/\$\{\{ (\S+) \}\}/, (_, name) => context[name] ?? "");
    return Object.fromEntries(Object.entries(env).map(([name, value]) => [name, fill(value)]));
  };
  return {
    count,
    shard: (index) => [bash(run), envOf(index)],
    merge: () => [bash(step(merge, "Merge").run)],
    mergesAlways: merge.if === "${{ !cancelled() }}" && shard.strategy["fail-fast"] === false,
    published: merge.steps.flatMap((one) => [one.with?.report_paths, one.with?.key && one.with.path]).filter(Boolean),
  };
}

function gitlab() {
  const { shard, merge } = recipe("gitlab-ci.yml");
  const count = shard.parallel;
  return {
    count,
    shard: (index) => [
      bash(shard.script.join("\n")),
      { CI_NODE_INDEX: index, CI_NODE_TOTAL: count, CI_PIPELINE_IID: 7 },
    ],
    merge: () => [bash(merge.script.join("\n"))],
    tolerated: shard.allow_failure.exit_codes,
    mergesAlways: merge.when === "always" && shard.artifacts.when === "always",
    published: [merge.artifacts.reports.junit, ...merge.cache.paths],
  };
}

function kubernetes(folder) {
  const { completions, parallelism, backoffLimitPerIndex, template } = recipe("kubernetes-job.yaml").spec;
  const [{ command, args, env }] = template.spec.containers;
  const variables = {
    ...Object.fromEntries(env.map(({ name, value }) => [name, value])),
    RUN: randomUUID(),
    DATA: folder,
    WAIT_SECONDS: 0,
    PATH: [join(folder, "node_modules/.bin"), process.env.PATH].join(delimiter),
  };
  const pod = (index, more) => [[...command, ...args], { ...variables, JOB_COMPLETION_INDEX: index, ...more }];
  return {
    count: completions - 1,
    shard: pod,
    merge: (waits) => pod(0, waits && { WAIT_SECONDS: 300 }),
    mergeWaits: true,
    mergesAlways: backoffLimitPerIndex === 0 && parallelism === completions,
    published: ["reports/*/junit.xml", "reports/*/allure-history.jsonl"],
  };
}

describe("the shell steps of the CI recipes", function () {
  this.timeout(INSTALL_MS);
  const banks = {};
  before(async () => {
    banks.faulty = await startSandbox({ suite: "openapi", faults: ["balance-as-number"] });
    banks.sound = await startSandbox({ suite: "openapi" });
  });
  after(() => Promise.all(Object.values(banks).map((bank) => bank.close())));

  for (const system of [github, gitlab, kubernetes])
    describe(system.name, () => {
      let folder;
      const read = (path) => readFileSync(join(folder, path), "utf8");
      before(async () => {
        folder = newProject(system.name);
        symlinkSync(join(await consumer(), "node_modules"), join(folder, "node_modules"));
        mkdirSync(join(folder, "targets"));
        for (const [name, { target }] of Object.entries(banks))
          writeFileSync(join(folder, `targets/${name}.json`), JSON.stringify({ ...target, name, cases: 0 }));
      });

      async function pipeline(lost) {
        const { count, shard, merge, mergeWaits, tolerated = [] } = system(folder);
        rmSync(join(folder, "shards"), { recursive: true, force: true });
        const early = mergeWaits && !lost ? attempt(folder, ...merge(true)) : undefined;
        const indexes = Array.from({ length: count }, (_, at) => at + 1).filter((index) => index !== lost);
        for (const { status, output } of await Promise.all(indexes.map((index) => attempt(folder, ...shard(index)))))
          expect(status, output).to.be.oneOf([0, ...tolerated]);
        return early ?? attempt(folder, ...merge());
      }

      it("merges although a shard has findings, and writes what the recipe publishes", async () => {
        const { status, output } = await pipeline();
        expect(status, output).to.equal(1);
        const { targets } = JSON.parse(read("reports/summary.json"));
        expect(targets.map(({ verdict }) => verdict)).to.deep.equal(["nonconformant", "conformant"]);
        expect(targets[0].seed).to.equal(targets[1].seed);
        const { published, mergesAlways } = system(folder);
        expect(mergesAlways).to.equal(true);
        for (const path of [...published, "reports/*/allure-report.html"])
          expect(existsSync(join(folder, path.replace("*", "faulty"))), path).to.equal(true);
      });

      it("is green once the bank is left out, and adds to the Allure history that it restored", async () => {
        rmSync(join(folder, "targets/faulty.json"));
        for (const name of readdirSync(join(folder, "reports/sound")).filter((one) => !one.endsWith(".jsonl")))
          rmSync(join(folder, "reports/sound", name), { recursive: true });
        const { status, output } = await pipeline();
        expect(status, output).to.equal(0);
        expect(read("reports/sound/allure-history.jsonl").trim().split("\n")).to.have.length(2);
      });

      it("fails when a shard is missing", async () => {
        const { status, output } = await pipeline(2);
        expect(output).to.include("Missing: shard 2/");
        expect(status).to.equal(2);
      });
    });
});
