import { readdirSync, readFileSync, watch } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { expect } from "chai";
import { startCommand } from "../support/command.js";
import { filesIn, readJson, scratchFolder } from "../support/files.js";
import { startBehindProxy, TAKEN } from "../support/proxy.js";

const only = ["bg.consents.create", "bg.consents.delete", "bg.http.*"];

describe("an interrupted run", () => {
  const { path, save } = scratchFolder();

  /** Runs the CLI, and calls `stop(child)` to answer the first read of a consent. */
  async function interrupt(name, stop, { banks = 1, settings = {} } = {}) {
    let hasStopped;
    const bank = await startBehindProxy({}, ({ method }) => {
      if (method !== "GET" || hasStopped) return undefined;
      hasStopped = true;
      return stop(run.child);
    });
    const files = Array.from({ length: banks }, (_, at) =>
      save(`${name}/${at}.json`, {
        ...bank.target,
        name: `bank-${at}`,
        only,
        concurrency: 1,
        timeout: 600,
        ...settings,
      }),
    );
    const out = path(`${name}-out`);
    const run = startCommand([
      "run",
      banks > 1 ? path(name) : files[0],
      "--parallel",
      "1",
      "--out",
      out,
      "--report",
      "har,junit,html",
    ]);
    return { ...(await run.done.finally(bank.close)), out, calls: bank.calls };
  }

  // Each mostly waits, so they all start together.
  function scenario(title, test) {
    let outcome;
    before(() => void (outcome = test()).catch(() => undefined));
    it(title, () => outcome);
  }

  function expectReports(folder, verdict = "incomplete") {
    const results = readJson(`${folder}/results.json`);
    expect([results.verdict, results.counts.failed, results.counts.error]).to.deep.equal([verdict, 0, 0]);
    expect(readJson(`${folder}/traffic.har`).log.entries).to.have.length(results.requests);
    expect(readFileSync(`${folder}/junit.xml`, "utf8")).to.include("</testsuites>");
    expect(readFileSync(`${folder}/statement.html`, "utf8")).to.include("</html>");
    expect(filesIn(folder).filter((file) => file.endsWith(".tmp"))).to.be.empty;
  }

  function expectCleanedUp({ code, output, calls }) {
    expect(code, output).to.equal(3);
    const count = (wanted) => calls.filter(({ status }) => status === wanted).length;
    expect(count(204)).to.equal(count(201)).and.to.be.above(0);
  }

  const MOMENTS = {
    "Ctrl-C while a request hangs": (child) => (child.kill("SIGINT"), TAKEN),
    "SIGTERM during a Retry-After wait": (child) => {
      setTimeout(() => child.kill("SIGTERM"), 100);
      return { status: 429, headers: { "retry-after": "100" } };
    },
    "Ctrl-C just before a Retry-After": async (child) => {
      child.kill("SIGINT");
      await sleep(100);
      return { status: 429, headers: { "retry-after": "100" } };
    },
  };
  Object.entries(MOMENTS).forEach(([name, stop], at) => {
    scenario(`cleans up and reports after ${name}`, async () => {
      const run = await interrupt(`one-${at}`, stop);
      expectCleanedUp(run);
      expectReports(run.out);
    });
  });

  scenario("reports on every target of a folder", async () => {
    const run = await interrupt("many", (child) => void child.kill("SIGTERM"), { banks: 2 });
    expectCleanedUp(run);
    for (const name of ["bank-0", "bank-1"]) expectReports(`${run.out}/${name}`);
    expect(readJson(`${run.out}/summary.json`).verdict).to.equal("incomplete");
  });

  scenario("does not wait for a customer module", async () => {
    const module = save(
      "customer.mjs",
      'export default () => new Promise(() => setTimeout(() => 0, 500, process.kill(process.pid, "SIGINT")));',
    );
    const run = await interrupt("module", () => undefined, {
      settings: { only: ["bg.accounts.list"], customer: { module } },
    });
    expectCleanedUp(run);
    expectReports(run.out);
  });

  scenario("finishes the reports of a whole run when the signal comes while they are written", async () => {
    let watcher;
    const run = await interrupt("late", (child) => {
      watcher = watch(path("late-out"), (_, name) => name === "results.json" && child.kill("SIGINT"));
    });
    watcher.close();
    expectReports(run.out, "conformant");
  });

  scenario("leaves no draft behind after a second Ctrl-C", async () => {
    const run = await interrupt("twice", (child) => {
      child.kill("SIGINT");
      child.stderr.on("data", (text) => text.includes("Stopping") && setTimeout(() => child.kill("SIGINT"), 1100));
      return TAKEN;
    });
    expect(run.code).to.equal(3);
    expect(readdirSync(run.out).filter((name) => name.endsWith(".tmp"))).to.be.empty;
  });
});
