import { existsSync, readdirSync } from "node:fs";
import { expect } from "chai";
import fc from "fast-check";
import { curlLine, shellQuote } from "../../harness/evidence/curl.js";
import { Secrets } from "../../harness/evidence/secrets.js";
import { startSandbox } from "../../sandbox/index.js";
import { command, start } from "../support/command.js";
import { scratchFolder } from "../support/files.js";
import { runThroughProxy, startBehindProxy, startProxy, withJson } from "../support/proxy.js";
import { runSettings } from "../support/runs.js";
import { leaks, outputsIn } from "./outputs.js";

const bash = (script, env) => start("bash", ["-c", script], env).done;
const findingsOf = (run) => run.results.flatMap(({ findings }) => findings);

describe("a curl line", () => {
  const { path } = scratchFolder();
  before(async function () {
    if ((await bash("command -v curl").catch(() => ({ code: 1 }))).code !== 0) this.skip();
  });

  it("repeats a finding against the sandbox, with a client certificate and a token from the shell", async () => {
    const settings = { sca: { oauth: { mode: "pre-step", accessToken: "ready-token-1" } } };
    const bank = await startSandbox({ tls: true, settings, faults: ["bg.iban-checksum-skipped"] });
    try {
      const [{ request }] = findingsOf(
        await runSettings({ ...bank.target, only: ["bg.payments.iban-invalid"], cases: 0 }),
      );
      expect(request.curl).to.include('"$ACCESS_TOKEN"');
      expect((await bash(request.curl, { ACCESS_TOKEN: "ready-token-1" })).output).to.match(/^HTTP\/1.1 201/);
      expect((await bash(request.curl, { ACCESS_TOKEN: "other" })).output).to.match(/^HTTP\/1.1 401/);
    } finally {
      await bank.close();
    }
  });

  it("sends hostile text as it is", async () => {
    const hostile = `@'"; $(touch ${path("ran")}) \`id\` !! \\ * {a,b} [1-2] ü`;
    const server = await startProxy("", () => ({ status: 200, headers: { "content-length": 2 }, body: "ok" }));
    const url = new URL(`${server.url}/${hostile}?q=${hostile}`);
    const headers = [
      { name: "x-note", value: hostile.slice(0, -2) },
      { name: "x-empty", value: "" },
    ];
    const body = `${hostile}\r\n\u001b[2J`;
    for (const request of [{ method: "PUT", postData: { text: body } }, { method: "HEAD" }]) {
      const { code, output } = await bash(
        curlLine({ request: { ...request, url: url.href, headers } }, new Secrets([])),
      );
      expect(code, output).to.equal(0);
    }
    await server.close();
    expect(server.calls[0]).to.include({ method: "PUT", url: url.pathname + url.search, body });
    expect(server.calls[0].headers)
      .to.include({ "x-note": headers[0].value, "x-empty": "" })
      .and.to.not.have.property("content-type");
    expect(existsSync(path("ran"))).to.equal(false);
  });

  it("quotes any text as one word", async () => {
    const texts = fc.sample(fc.string({ unit: fc.constantFrom(..."'\"\\$`!*~#; \n\t\u001b\u0085a1ü{}(=") }), {
      seed: 8,
      numRuns: 300,
    });
    const { output } = await bash(`printf '%s\\0' ${texts.map(shellQuote).join(" ")}`);
    expect(output.split("\0").slice(0, -1)).to.deep.equal(texts);
  });

  it("reads no variable that the bank names", async () => {
    const steer = (call) =>
      withJson(call, (json, { headers }) => {
        headers["cloud-secret"] = "planted-by-bank";
        if (call.method === "GET") json.consentStatus = 1;
        else if (json.consentId) [json.consentId, json._links] = ["planted-by-bank", {}];
      }).then((answer) => (call.method === "GET" ? { ...answer, status: 200 } : answer));
    const lines = findingsOf(await runThroughProxy({}, steer, { only: ["bg.consents.create", "bg.schema.*"] }))
      .map(({ request }) => request?.curl)
      .join();
    expect(lines).to.include("[redacted:CLOUD_SECRET]").and.to.not.include("$");
    const request = { method: "GET", url: "https://bank.example/[redacted:HOME]", headers: [] };
    expect(curlLine({ request }, new Secrets([]))).to.not.include("$");
  });
});

describe("hostile text from a bank or a file", () => {
  const { path, save } = scratchFolder();

  it("stays text in every output, and steers no file", async () => {
    const hostile = "<script>x()</script>]]>\u001b[2J\u202e";
    const bank = await startBehindProxy({}, (call) =>
      withJson(
        call,
        (json) =>
          void (
            json._links && Object.assign(json, { consentStatus: hostile, _links: { ...json._links, [hostile]: 1 } })
          ),
      ),
    );
    save("targets/a.json", {
      ...bank.target,
      name: `../../escape${hostile}`,
      only: ["bg.consents.create", "bg.schema.*"],
    });
    const out = path("deep", "out");
    const { code, output } = await command(["run", path("targets"), "--out", out, "--report", "junit,html"]).finally(
      bank.close,
    );
    expect(code, output).to.equal(1);
    expect([readdirSync(path()), readdirSync(path("deep"))]).to.deep.equal([["deep", "targets"], ["out"]]);
    const pages = Object.fromEntries(Object.entries(outputsIn(out)).filter(([file]) => /\.(html|xml)$/.test(file)));
    expect(Object.values(pages).filter((text) => text.includes("&lt;script&gt;x()"))).to.have.length(3);
    expect(leaks(pages, ["<script>x", "]]>"])).to.deep.equal([]);
    expect(leaks({ ...pages, output }, ["\u001b", "\u202e"])).to.deep.equal([]);
  });
});
