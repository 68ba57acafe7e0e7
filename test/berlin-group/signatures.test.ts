import { generateKeyPairSync, X509Certificate } from "node:crypto";
import { readFileSync } from "node:fs";
import { expect } from "chai";
import { cavage, createSigner } from "http-message-signatures";
import { loadKeyPair } from "../../harness/transport/key-pair.js";
import { startSandbox } from "../../sandbox/index.js";
import { digestOf, signRequest } from "../../suites/berlin-group/client/signature.js";

describe("Berlin Group signatures", () => {
  let sandbox, key, certificate;
  before(async () => {
    sandbox = await startSandbox({ settings: { signatures: { required: true } } });
    const { seal } = sandbox.target.berlinGroup.signatures;
    ({ key } = await loadKeyPair(seal));
    certificate = new X509Certificate(readFileSync(seal.cert));
  });
  after(() => sandbox.close());

  const signed = (headers, options = {}, withKey = key) => {
    const request = {
      method: "POST",
      url: new URL("https://bank.example/v1/consents"),
      headers: { ...headers },
      body: '{"a":"ü"}',
    };
    signRequest(request, withKey, certificate, { algorithm: "sha256", alsoSign: [], ...options });
    return request;
  };
  const parameter = (header, name) => new RegExp(`${name}="([^"]*)"`).exec(header)[1];

  it("hashes an absent body as no bytes", () => {
    expect(digestOf(undefined, "sha256")).to.equal("SHA-256=47DEQpj8HBSa+/TImW+5JCeuQeRkm5NMpJWZG3hSuFU=");
  });

  it("signs exactly the headers of IG 12.2 that are sent", () => {
    const { headers } = signed({ "X-Request-ID": "1", "PSU-ID": "p", Date: "today", Accept: "*/*" });
    expect(parameter(headers.Signature, "headers")).to.equal("digest x-request-id psu-id");
    expect(parameter(headers.Signature, "keyId")).to.match(/^SN=[1-9a-f][\da-f]*,CA=CN=\S+,C=DE$/);
  });

  it("gives the same signature as an independent implementation", async () => {
    const plain = {
      "X-Request-ID": "1",
      "PSU-ID": "p",
      "TPP-Redirect-URI": "https://tpp.example/a?b=c",
      Date: "Sun, 06 Aug 2017 15:02:37 GMT",
    };
    const ours = signed(plain, { alsoSign: ["Date"] });
    const fields = ["digest", "x-request-id", "psu-id", "tpp-redirect-uri", "date"];
    const theirs = await cavage.signMessage(
      { key: createSigner(key, "rsa-v1_5-sha256", "id"), fields, params: ["keyid", "alg"] },
      { method: "POST", url: ours.url, headers: { ...plain, Digest: ours.headers.Digest } },
    );
    expect(parameter(ours.headers.Signature, "signature")).to.equal(parameter(theirs.headers.Signature, "signature"));
  });

  it("names the algorithm after the key", () => {
    const { privateKey } = generateKeyPairSync("ec", { namedCurve: "P-256" });
    expect(parameter(signed({}, { algorithm: "sha512" }, privateKey).headers.Signature, "algorithm")).to.equal(
      "ecdsa-sha512",
    );
  });
});
