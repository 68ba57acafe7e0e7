import { spawnSync } from "node:child_process";
import { X509Certificate } from "node:crypto";
import { createServer } from "node:http";
import { createServer as createTlsServer } from "node:https";
import { connect } from "node:net";
import { expect } from "chai";
import { startSandbox } from "../../sandbox/index.js";
import { createAuthority } from "../../sandbox/pki/issue.js";
import { toPkcs12 } from "../../sandbox/pki/pkcs12.js";
import { Pki } from "../../sandbox/pki/store.js";
import { command } from "../support/command.js";
import { scratchFolder } from "../support/files.js";
import { listening, runThroughProxy } from "../support/proxy.js";
import { refusalOf } from "../support/refusal.js";
import { expectClean, runSettings } from "../support/runs.js";

const only = ["bg.consents.create"];

describe("TLS", () => {
  const { save } = scratchFolder();
  const pki = new Pki();
  let bank;
  before(async () => (bank = await startSandbox({ tls: true })));
  after(() => bank.close());
  const run = (tls = bank.target.tls, settings = {}) => runSettings({ ...bank.target, only, tls, ...settings });

  it("presents a PEM certificate to a bank with a private authority", async () => expectClean(await run()));

  it("presents a PKCS#12 certificate", async () => {
    for (const passphrase of ["012345", "pässwört €"]) {
      const pkcs12 = save("qwac.p12", toPkcs12(await pki.credential("tpp", "qwac"), await pki.authority(), passphrase));
      expectClean(await run({ ca: bank.target.tls.ca, pkcs12, passphrase }));
      expect(await refusalOf(run({ pkcs12, passphrase: "wrong" }))).to.include("passphrase does not open it");
    }
  });

  it("opens the PKCS#12 files that OpenSSL writes", function () {
    const { cert, key } = bank.target.tls;
    const [pkcs12, passphrase] = [save("openssl.p12", ""), "pässwört"];
    const args = ["pkcs12", "-export", "-in", cert, "-inkey", key, "-passout", `pass:${passphrase}`, "-out", pkcs12];
    if (spawnSync("openssl", args).error) this.skip();
    return run({ ca: bank.target.tls.ca, pkcs12, passphrase }).then(expectClean);
  });

  it("forwards the certificate in a header, as a gateway would", async () => {
    const tls = { ...bank.target.tls, forwardHeader: "X-Client-Cert" };
    const { calls } = await runThroughProxy({}, undefined, { only, tls });
    const { cert } = await pki.credential("tpp", "qwac");
    expect(calls[0].headers["x-client-cert"]).to.equal(new X509Certificate(cert).toString().replaceAll("\n", ""));
  });

  it("does not trust an authority that the target does not name", async () => {
    const { verdict, cause, requests } = await run({ ...bank.target.tls, ca: undefined });
    expect([verdict, requests]).to.deep.equal(["incomplete", 1]);
    expect(cause).to.include("not from a trusted authority");
  });

  const SERVERS = {
    "has expired": () => pki.credential("expired", "qwac"),
    "for another host name": () => pki.credential("tpp", "qwac"),
    "demands a client certificate": async () => ({ ...(await pki.server()), requestCert: true }),
  };
  for (const [cause, optionsOf] of Object.entries(SERVERS)) {
    it(`sends nothing to a server: ${cause}`, async () => {
      let requests = 0;
      const server = await listening(
        createTlsServer(await optionsOf(), () => (requests += 1)),
        "https",
      );
      const result = await run({ ca: bank.target.tls.ca }, { baseUrl: server.url }).finally(server.close);
      expect([result.verdict, result.counts.failed, requests]).to.deep.equal(["incomplete", 0, 0]);
      expect(result.cause, result.cause).to.include(cause);
    });
  }

  it("names a bad certificate file before any request, in a dry run too", async () => {
    let requests = 0;
    const server = await listening(createServer(() => (requests += 1)));
    const { cert, key } = bank.target.tls;
    const junk = save("junk.pem", "junk");
    const other = save("other.key", (await createAuthority()).key);
    const MISTAKES = [
      [{ tls: { ca: junk } }, "junk.pem: holds no readable certificate"],
      [{ tls: { cert: `${cert}x`, key } }, "no such file"],
      [{ tls: { cert } }, "holds no private key"],
      [{ tls: { key } }, "needs the certificate"],
      [{ tls: { cert, key: other } }, "belongs to no certificate"],
      [{ tls: { pkcs12: junk } }, "not a PKCS#12 file"],
      [{ tls: { forwardHeader: "X-Cert" } }, "needs a certificate"],
      [{ berlinGroup: { identities: { expired: { seal: { cert: junk, key } } } } }, "junk.pem"],
    ];
    try {
      for (const [settings, message] of MISTAKES)
        expect(await refusalOf(runSettings({ baseUrl: server.url, ...settings }))).to.include(message);
      const { code, output } = await command([
        "run",
        save("t.json", { baseUrl: server.url, tls: { ca: junk } }),
        "--dry-run",
      ]);
      expect([code, requests], output).to.deep.equal([2, 0]);
      expect(output).to.include("junk.pem");
    } finally {
      await server.close();
    }
  });

  describe("through HTTPS_PROXY", () => {
    const NAMES = ["HTTPS_PROXY", "https_proxy", "HTTP_PROXY", "http_proxy", "NO_PROXY", "no_proxy"];
    const saved = { ...process.env };
    let proxy, tunnels, answer;
    before(async () => {
      const server = createServer().on("connect", ({ url, headers }, socket) => {
        tunnels.push([url, headers["proxy-authorization"]]);
        if (answer !== undefined) return socket.end(answer);
        const onward = connect(new URL(bank.url).port, "127.0.0.1", () => socket.write("HTTP/1.1 200 OK\r\n\r\n"));
        socket.on("close", () => onward.destroy());
        socket.pipe(onward.on("error", () => socket.destroy())).pipe(socket);
      });
      proxy = await listening(server);
    });
    beforeEach(() => {
      [tunnels, answer] = [[], undefined];
      for (const name of NAMES) delete process.env[name];
      process.env.HTTPS_PROXY = proxy.url.replace("http://", "user:canary@");
    });
    after(() => {
      for (const name of NAMES) delete process.env[name];
      Object.assign(process.env, saved);
      return proxy.close();
    });

    it("tunnels with the client certificate", async () => {
      expectClean(await run());
      expect(tunnels[0]).to.deep.equal([new URL(bank.url).host, `Basic ${btoa("user:canary")}`]);
    });
    it("keeps to NO_PROXY", async () => {
      process.env.NO_PROXY = "127.0.0.1";
      expectClean(await run());
      expect(tunnels).to.be.empty;
    });
    it("names a proxy that refuses or hangs up, without its password", async () => {
      for (answer of ["HTTP/1.1 407 No\r\n\r\n", ""]) {
        const result = await run();
        expect(result.cause).to.match(answer ? /proxy refuses.*407/ : /proxy/);
        expect(JSON.stringify(result)).to.not.include("canary");
      }
      expect(tunnels.length).to.be.below(10);
      process.env.HTTPS_PROXY = "http://user:canary@";
      expect(await refusalOf(run()))
        .to.include("HTTPS_PROXY")
        .and.to.not.include("canary");
    });
  });
});
