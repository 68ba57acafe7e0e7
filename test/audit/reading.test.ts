import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from "node:zlib";
import { expect } from "chai";
import fc from "fast-check";
import { auditFiles } from "../../harness/audit/audit.js";
import { toExchange } from "../../harness/audit/exchanges.js";
import { entriesOf, inTimeOrder, isAnswered } from "../../harness/audit/recording.js";
import { toHarEntry } from "../../harness/evidence/har.js";
import { Redactor } from "../../harness/evidence/redactor.js";
import { InputError } from "../../harness/input/errors.js";
import { SUITES } from "../../suites/registry.js";
import { consentStatus, entry, failure, found, pairs, REQUEST_ID, scratch } from "./har.js";

const read = (...entries) => entriesOf([{ file: "a.har", entries, isOwn: false }]);
const exchangeOf = (har) => toExchange(read(har)[0]);

describe("reading a HAR", () => {
  const { audit, har, write } = scratch();
  const text = '{"name":"Zoë"}';
  const bodyOf = (content, headers = {}, more = {}) => {
    const response = { content, headers: pairs({ "Content-Type": "application/json", ...headers }), ...more };
    return exchangeOf(entry("GET /accounts", {}, { response })).response.text;
  };
  const base64 = (bytes) => ({ text: Buffer.from(bytes).toString("base64"), encoding: "base64" });

  it("restores base64 bodies, compressed or not", () => {
    expect(bodyOf(base64(text))).to.equal(text);
    expect(bodyOf(base64(text), { "Content-Encoding": "gzip" })).to.equal(text);
    expect(bodyOf(base64(gzipSync(text)))).to.equal(text);
    const codings = [
      ["gzip", gzipSync],
      ["br", brotliCompressSync],
      ["deflate", deflateSync],
      ["deflate", deflateRawSync],
    ] as const;
    for (const [name, compress] of codings)
      expect(bodyOf(base64(compress(text)), { "Content-Encoding": name }), name).to.equal(text);
  });

  it("tells a body that was left out, cut short or mangled from an empty one", () => {
    const gzip = { "Content-Encoding": "gzip" };
    expect([
      bodyOf({ size: 20 }),
      bodyOf({ size: 20, text: "" }),
      bodyOf({ size: 0 }, {}, { bodySize: -1 }),
      bodyOf({ size: 0, text: "" }, { "Content-Length": "20" }),
      bodyOf({ size: 2000, text: '{"accounts":[' }),
      bodyOf({ text: gzipSync(text).toString() }, gzip),
      bodyOf(base64(gzipSync(text).subarray(0, 15)), gzip),
      bodyOf({ text: "[REDACTED]" }),
    ]).to.deep.equal(Array(8).fill(undefined));
    expect([bodyOf({ size: 0, text: "" }), bodyOf({ size: 0 }, { "Content-Length": "0" })]).to.deep.equal(["", ""]);
    expect(bodyOf({ size: 13, text: '{"accounts":[' })).to.equal('{"accounts":[');
  });

  it("reads HTTP/2 headers, repeated headers and form parameters", () => {
    const headers = [...pairs({ ":method": "POST", accept: "a/b" }), ...pairs({ Accept: "c/d", "Content-Length": 7 })];
    const postData = { mimeType: "application/x-www-form-urlencoded", params: pairs({ a: "1 2", b: "3" }) };
    const { request } = exchangeOf(entry("POST /token", {}, { request: { headers, postData } }));
    expect(request.headers).to.deep.equal({ accept: "a/b, c/d", "content-length": "7" });
    expect(request.text).to.equal("a=1+2&b=3");
  });

  it("judges in the order of time, and numbers in the order of the files", async () => {
    const at = (second) => ({ startedDateTime: `2026-01-01T10:00:0${second}Z` });
    expect(found(await audit([consentStatus("valid", at(2)), consentStatus("received", at(1))]))).to.deep.equal([]);
    const files = [
      har([consentStatus("received", at(1)), consentStatus("valid", at(2))]),
      har([consentStatus("received", at(3))]),
    ];
    const run = await auditFiles(SUITES, files);
    expect(found(run)).to.deep.equal(["bg.status.consent-sequence /consentStatus 2"]);
    expect(run.inputs).to.deep.equal([
      { file: files[0], firstEntry: 0, entries: 2, skipped: 0 },
      { file: files[1], firstEntry: 2, entries: 1, skipped: 0 },
    ]);
  });

  it("reads a file as editors save it", async () => {
    const json = JSON.stringify({ log: { entries: [consentStatus(1)] } }, null, 1);
    for (const saved of [`\uFEFF${json}`, Buffer.from(`\uFEFF${json}`, "utf16le"), `// Monday\r\n${json}`]) {
      expect(found(await auditFiles(SUITES, [write("saved.har", saved)]))).to.deep.equal([
        "bg.schema.response-body /consentStatus 0",
      ]);
    }
  });

  it("names what is malformed", async () => {
    const good = consentStatus("valid");
    expect(await failure(audit([good, null]))).to.match(/^InputError: .*\.har: entry 1: it has no request$/);
    expect(await failure(audit([good, good, consentStatus("valid", { response: { headers: {} } })]))).to.match(
      /entry 2: response.headers is not a list$/,
    );
    expect(await failure(auditFiles(SUITES, [write("other.har", "{}")]))).to.include("not a HAR file");
    expect(await failure(auditFiles(SUITES, [write("cut.har", '{"log":{"entries":[')]))).to.include("cut short");
  });

  it("reads any damaged entry, or refuses it by its index", () => {
    const sound = entry(
      "POST /consents",
      { consentId: REQUEST_ID },
      { sent: {}, time: 1, _notRecorded: { query: [] } },
    );
    const places = [
      "startedDateTime",
      "time",
      "request",
      "response",
      "_notRecorded",
      "_notRecorded.query",
      "_defect",
      "_masked",
      ...["method", "url", "headers", "headers.0", "headers.0.name", "headers.1.value", "bodySize"].map(
        (at) => `request.${at}`,
      ),
      ...["", ".text", ".params", ".mimeType", ".encoding"].map((at) => `request.postData${at}`),
      ...["status", "headers", "content", "content.text", "content.size", "content.encoding"].map(
        (at) => `response.${at}`,
      ),
    ];
    const odd = fc.constantFrom(undefined, "base64", "__proto__", "H4sIAAAA", 1e300, -1, true, [null], [{ name: "a" }]);
    const redactor = new Redactor({ secrets: [], maskPersonalData: true }, SUITES[0]);
    const damage = fc.array(fc.tuple(fc.constantFrom(...places), fc.oneof(odd, fc.jsonValue({ maxDepth: 2 }))), {
      maxLength: 3,
    });
    const property = fc.property(damage, (changes) => {
      const damaged = structuredClone(sound);
      for (const [place, value] of changes) {
        const keys = place.split(".");
        const parent = keys.slice(0, -1).reduce((member, key) => member?.[key], damaged);
        if (typeof parent === "object" && parent) parent[keys.at(-1)] = structuredClone(value);
      }
      try {
        const [one] = inTimeOrder(read(damaged));
        expect(isAnswered(one)).to.be.a("boolean");
        redactor.secrets.learn(toExchange(one));
        expect(toHarEntry(toExchange(one), redactor).request.url).to.be.a("string");
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        expect(error.message).to.match(/^a\.har: entry 0: /);
      }
    });
    fc.assert(property, { seed: 6, numRuns: Number(process.env.FUZZ_RUNS ?? 1500) });
  });
});
