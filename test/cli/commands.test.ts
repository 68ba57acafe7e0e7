import { createServer } from "node:http";
import { expect } from "chai";
import { startSandbox } from "../../sandbox/index.js";
import { scratchFolder } from "../support/files.js";
import { listening } from "../support/proxy.js";
import { runSettings } from "../support/runs.js";

describe("The command line", () => {
  const folder = scratchFolder();

  const mistakes = {
    "a flag": [["run", "--base-ur", "http://127.0.0.1"], "Did you mean --base-url?"],
    "a suite": [["list", "--suite", "berlin-grup"], 'Did you mean "berlin-group"?'],
    "a check id": [["list", "--only", "bg.payments.iban-invalld"], 'Did you mean "bg.payments.iban-invalid"?'],
    "a report": [["demo", "--report", "alure"], 'Did you mean "allure"?'],
    "a key": [["run", "mistyped.yaml"], 'mistyped.yaml:3:3: unknown setting "paymnts". Did you mean "payments"?'],
    "a file": [["run", "absent.yaml"], "absent.yaml: no such file"],
  };
  for (const [what, [args, message]] of Object.entries(mistakes)) {
    it(`answers a mistake in ${what} with exit code 2 and a hint`, async () => {
      folder.save("mistyped.yaml", "baseUrl: http://127.0.0.1\nberlinGroup:\n  paymnts: {}\n");
      const { code, stderr } = await folder.run(...args);
      expect(code).to.equal(2);
      expect(stderr)
        .to.include(message)
        .and.not.match(/\n\s+at /);
    });
  }

  it("lists requirements with unique, well-formed ids", async () => {
    const entries = JSON.parse((await folder.run("list", "--json")).stdout);
    expect(new Set(entries.map(({ id }) => id)).size).to.equal(entries.length);
    for (const { id, source, title } of entries) {
      expect(id).to.match(/^(bg|obc|eps|openapi)(\.[a-z\d-]+)+$/);
      expect(source && title, id).to.be.a("string").that.is.not.empty;
    }
  });

  it("gives exit code 3 and one sentence for a target that answers 401 to everything", async () => {
    const server = await listening(createServer((_, response) => response.writeHead(401).end()));
    const { code, stdout } = await folder.run("run", "--base-url", server.url, "--out", "denied", "--report", "json");
    await server.close();
    expect(code).to.equal(3);
    expect(stdout).to.include("refuses the credentials with 401");
    expect(stdout.trim().split("\n").length).to.be.at.most(6);
    expect(folder.json("denied/results.json").counts).to.include({ passed: 0, failed: 0 });
  });

  it("estimates a run without sending anything", async () => {
    let calls = 0;
    const [server, sandbox] = await Promise.all([listening(createServer(() => (calls += 1))), startSandbox()]);
    const target = { ...sandbox.target, only: ["bg.bulk", "bg.consents"] };
    folder.save("dry.yaml", { ...target, baseUrl: server.url });
    const [{ code, stdout }, real] = await Promise.all([
      folder.run("run", "dry.yaml", "--dry-run"),
      runSettings(target),
    ]);
    await Promise.all([server.close(), sandbox.close()]);
    expect([code, calls]).to.deep.equal([0, 0]);
    expect(stdout)
      .to.include("bg.bulk.create")
      .and.match(/Would create: .*about \d+ consents/);
    expect(Number(/Would send about (\d+) requests/.exec(stdout)[1])).to.be.closeTo(real.requests, real.requests / 10);
  });
});
