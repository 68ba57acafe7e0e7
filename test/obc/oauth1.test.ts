import { generateKeyPairSync } from "node:crypto";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect } from "chai";
import fc from "fast-check";
import mastercard from "mastercard-oauth1-signer";
import forge from "node-forge";
import { startSandbox } from "../../sandbox/index.js";
import { callerKeys, parseAuthorization, signatureCheck } from "../../sandbox/obc/oauth1.js";
import { authorizationHeader } from "../../suites/obc/client/oauth1.js";
import { expectClean, runSettings } from "../support/runs.js";

const consumerKey = "abc123!def456";

// The package mishandles default ports, IPv6 hosts and a second "!", so those are left out.
const REQUESTS = {
  "a plain body": ["POST", "https://obc.example/api/payments/aspsps", "{}"],
  "a body beyond ASCII": ["POST", "https://obc.example/api/payments/aspsps", '{"name":"Łódź €"}'],
  "no body": ["GET", "https://obc.example/api/payments/health", undefined],
  "a port and a query": ["POST", "http://127.0.0.1:8080/payments/aspsps?b=2&a=1&a1=0&a=0", "{}"],
};

describe("OBC signatures", () => {
  let privateKey, publicKey, pem, folder;
  before(async () => {
    ({ privateKey, publicKey } = await callerKeys());
    pem = privateKey.export({ type: "pkcs8", format: "pem" });
    folder = mkdtempSync(join(tmpdir(), "obc-"));
  });
  after(() => rmSync(folder, { recursive: true }));

  for (const [name, [method, url, body]] of Object.entries(REQUESTS)) {
    it(`equal those of Mastercard's signer, and the sandbox verifies theirs, for ${name}`, () => {
      const header = mastercard.getAuthorizationHeader(url, method, body, consumerKey, pem);
      const theirs = parseAuthorization(header);
      const occasion = { nonce: theirs.get("oauth_nonce"), timestamp: Number(theirs.get("oauth_timestamp")) };
      expect(
        authorizationHeader({ method, url: new URL(url), body }, { consumerKey, key: privateKey }, occasion),
      ).to.equal(header);

      const check = signatureCheck({ consumerKey, publicKey, now: () => new Date(), on: () => false });
      const request = new Request(url, { method, headers: { Authorization: header } });
      expect(() => check(request, `${body ?? ""} `)).to.throw();
      expect(() => check(request, body ?? "")).to.not.throw();
    });
  }

  async function runWith(oauth1) {
    const sandbox = await startSandbox({ suite: "obc", settings: { oauth1: { consumerKey } } });
    const settings = {
      baseUrl: sandbox.url,
      obc: { oauth1: { consumerKey, ...oauth1 } },
      only: ["obc.authentication"],
    };
    return runSettings(settings).finally(() => sandbox.close());
  }

  it("are made with a key from PKCS#12", async () => {
    const pkcs12 = join(folder, "key.p12");
    const bundle = forge.pkcs12.toPkcs12Asn1(forge.pki.privateKeyFromPem(pem), null, "open sesame", {
      algorithm: "3des",
      count: 1,
    });
    writeFileSync(pkcs12, forge.asn1.toDer(bundle).getBytes(), "binary");
    const run = await runWith({ pkcs12, passphrase: "open sesame" });
    expectClean(run);
    expect(run.counts.passed).to.equal(5);
  });

  it("end the run with one sentence when the key is not the registered one", async () => {
    const key = join(folder, "other.pem");
    writeFileSync(
      key,
      generateKeyPairSync("rsa", { modulusLength: 1024 }).privateKey.export({ type: "pkcs8", format: "pem" }),
    );
    const run = await runWith({ key });
    expect([run.verdict, run.requests]).to.deep.equal(["incomplete", 1]);
    expect(run.cause).to.match(/refuses the credentials \(401\); check consumerKey/);
  });

  it("need an RSA key", async () => {
    const key = join(folder, "ec.pem");
    writeFileSync(
      key,
      generateKeyPairSync("ec", { namedCurve: "P-256" }).privateKey.export({ type: "pkcs8", format: "pem" }),
    );
    expect(await runWith({ key }).catch(String)).to.match(/^InputError: .*ec.pem: obc.oauth1 needs an RSA key/);
  });

  it("are read back from any header that is well formed", () => {
    const parameters = fc.uniqueArray(fc.tuple(fc.stringMatching(/^\w{1,12}$/), fc.string({ unit: "grapheme" })), {
      selector: ([name]) => name,
    });
    const property = fc.property(parameters, fc.constantFrom(",", ", "), (given, between) => {
      const header = `OAuth ${given.map(([name, value]) => `${name}="${encodeURIComponent(value)}"`).join(between)}`;
      expect([...parseAuthorization(header)]).to.deep.equal(given);
    });
    fc.assert(property, { seed: 1 });
  });

  it("are read from no header that is not", () => {
    const pieces = fc.oneof(fc.constantFrom('a="b"', 'c="%"', ",", '"', "=", " ", "d"), fc.string({ maxLength: 2 }));
    const property = fc.property(fc.array(pieces), (parts) => {
      const header = `OAuth ${parts.join("")}`;
      const parameters = parseAuthorization(header);
      if (parameters) expect(header.split('"')).to.have.length(parameters.size * 2 + 1);
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
    for (const header of ['Bearer a="b"', 'OAuth a="b",a="c"', 'OAuth a="%"', "OAuth a=b", 'OAuth a="b",']) {
      expect(parseAuthorization(header), header).to.equal(undefined);
    }
  });
});
