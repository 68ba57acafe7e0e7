import { spawn, spawnSync } from "node:child_process";
import { createPrivateKey, X509Certificate } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createSecureContext } from "node:tls";
import { expect } from "chai";
import { parse } from "yaml";
import { payment, PAYMENTS, tppFor } from "./tpp.js";

const COMMAND = ["--import=tsx", join(import.meta.dirname, "commands.ts")];
const run = (...args) => spawnSync(process.execPath, [...COMMAND, ...args], { encoding: "utf8" });

describe("the sandbox and certs commands", () => {
  let folder;
  before(() => (folder = mkdtempSync(join(tmpdir(), "commands-"))));
  after(() => rmSync(folder, { recursive: true }));

  it("serves as its flags say, writes a target that works, and stops on SIGTERM", async () => {
    const file = join(folder, "target.yaml");
    const flags = ["--tls", "--absolute-links", "--sca", "embedded", "--fault", "bg.location-missing"];
    const child = spawn(process.execPath, [...COMMAND, "sandbox", "--port", "0", "--write-target", file, ...flags]);
    const exited = once(child, "exit");
    try {
      const [line] = await once(child.stdout, "data");
      const target = parse(readFileSync(file, "utf8"));
      expect(String(line)).to.contain(target.baseUrl);
      expect(target.tls.cert).to.contain(folder);
      const { headers, json } = await tppFor({ url: target.baseUrl, target }).send("POST", PAYMENTS, payment());
      expect(headers).to.include({ "aspsp-sca-approach": "EMBEDDED" }).and.not.have.property("location");
      expect(json._links.self.href).to.match(/^https:\/\/127\.0\.0\.1:/);
    } finally {
      child.kill("SIGTERM");
    }
    expect(await exited).to.deep.equal([0, null]);
  });

  it("lists the faults and the variations", () => {
    expect(run("sandbox", "--list-faults").stdout).to.match(
      /^bg\.amount-rounded +\w[^]+--variation[^]+^bg\.problem-json/m,
    );
  });

  it("makes certificates as asked, and overwrites nothing", async () => {
    // Mocha would require() a static import, and @peculiar/x509 breaks when it is loaded both ways.
    const { psd2Attributes } = await import("../../sandbox/pki/read.js");
    const out = join(folder, "certs");
    const read = (name) => readFileSync(join(out, name));
    const flags = ["--roles", "PSP_AI", "--organization-id", "PSDBE-NBB-42", "--days", "-1", "--pkcs12", "secret"];
    expect(run("certs", "--out", out, ...flags).status).to.equal(0);
    const authority = new X509Certificate(read("ca.pem"));
    for (const usage of ["qwac", "qseal"]) {
      const certificate = new X509Certificate(read(`${usage}.pem`));
      expect(certificate.checkIssued(authority) && certificate.verify(authority.publicKey)).to.equal(true);
      expect(certificate.checkPrivateKey(createPrivateKey(read(`${usage}.key`)))).to.equal(true);
      expect(certificate.subject).to.contain("organizationIdentifier=PSDBE-NBB-42");
      expect(Date.parse(certificate.validTo)).to.be.below(Date.now());
      expect(psd2Attributes(certificate.raw).roles).to.deep.equal(["PSP_AI"]);
      expect(() => createSecureContext({ pfx: read(`${usage}.p12`), passphrase: "secret" })).to.not.throw();
    }

    const key = read("ca.key");
    expect(run("certs", "--out", out).stderr).to.match(/^InputError: .*ca\.pem exists/);
    expect(read("ca.key")).to.deep.equal(key);
  });
});
