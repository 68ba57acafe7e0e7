import { expect } from "chai";
import fc from "fast-check";
import { measureJson } from "../../harness/input/json.js";
import { parseJsonFile } from "../../harness/input/json-file.js";
import { fillJson, fillText, fillUrl } from "../../harness/input/template.js";
import { readTextFile } from "../../harness/input/text-file.js";
import { loadTarget } from "../../harness/target/load.js";
import { loadKeyPair } from "../../harness/transport/key-pair.js";
import { readMessage } from "../../harness/transport/message.js";
import { Pki } from "../../sandbox/pki/store.js";
import { SUITES } from "../../suites/registry.js";
import { scratchFolder } from "../support/files.js";
import { startBehindProxy } from "../support/proxy.js";
import { expectClean, runSettings } from "../support/runs.js";

const FUZZ = { seed: 8, numRuns: Number(process.env.FUZZ_RUNS ?? 150) };
const textOf = (...units) => fc.string({ unit: fc.constantFrom(...units) });
const tricky = textOf(...'"\\/*:,[]{} \nü😀', "//", "/*", "*/");
const { json } = fc.letrec((tie) => ({
  json: fc.oneof(
    { maxDepth: 4 },
    tricky,
    fc.integer(),
    fc.constant(null),
    fc.array(tie("json"), { maxLength: 3 }),
    fc.dictionary(tricky, tie("json"), { maxKeys: 3, noNullPrototype: true }),
  ),
}));

/** The text with a few stretches replaced. */
function damaged(text, junk) {
  return fc
    .array(fc.tuple(fc.nat(text.length), fc.nat(6), junk), { minLength: 1, maxLength: 3 })
    .map((edits) => edits.reduce((now, [at, length, put]) => now.slice(0, at) + put + now.slice(at + length), text));
}

const onlyInputErrors = (error) => void expect(error.name, error.stack).to.equal("InputError");

describe("fuzzing", () => {
  const { save } = scratchFolder();

  it("measures JSON as a walk through its value does", () => {
    const shapeOf = (value) => {
      if (typeof value !== "object" || value === null) return { depth: 0, members: 0 };
      const inner = Object.values(value).map(shapeOf);
      const members = inner.reduce((sum, one) => sum + one.members, Array.isArray(value) ? 0 : inner.length);
      return { depth: 1 + Math.max(0, ...inner.map(({ depth }) => depth)), members };
    };
    const property = fc.property(json, (value) => {
      const text = JSON.stringify(value);
      expect(measureJson(text)).to.deep.equal(shapeOf(value));
      const flawsOf = (body) => readMessage({ "content-type": "application/json" }, Buffer.from(body)).flaws;
      expect([flawsOf(text), flawsOf(`{"a":${text},"a":1}`)]).to.deep.equal([[], ["duplicate-keys"]]);
    });
    fc.assert(property, FUZZ);
  });

  it("reads JSON alike with any comments and trailing commas", async () => {
    const comment = tricky.map((text) => (text.includes("\n") ? `/*${text.replaceAll("*", "")}*/` : `//${text}\n`));
    const property = fc.asyncProperty(json, fc.infiniteStream(comment), async (value, comments) => {
      const lines = JSON.stringify(value, null, 1)
        .replace(/(?<=[^,[{])\n(?= *[\]}])/g, ",\n")
        .split("\n");
      expect(await parseJsonFile("a.json", lines.map((line) => line + comments.next().value).join(""))).to.deep.equal(
        value,
      );
    });
    await fc.assert(property, FUZZ);
  });

  it("reads any text as JSON or refuses it by name", async () => {
    await fc.assert(
      fc.asyncProperty(damaged('{"a":[1,{"b":"c"},null], // d\n"e":1e3}', tricky), (text) =>
        parseJsonFile("a.json", text).then(() => true, onlyInputErrors),
      ),
      FUZZ,
    );
  });

  it("reads any bytes as text, and UTF-8 beside them as it is", () => {
    const property = fc.property(fc.uint8Array(), (bytes) => {
      const { text } = readTextFile(
        save("bytes", Buffer.concat([Buffer.from("# ü "), bytes, Buffer.from(" é")])),
        1000,
      );
      expect(text).to.match(/^# ü .* é$/s);
    });
    fc.assert(property, FUZZ);
  });

  it("loads any damaged target or refuses it by name", async () => {
    const target =
      "baseUrl: https://bank.example\nheaders: &h {A: b}\nonly: [a]\ncustomer:\n  http:\n    - url: /a\n      json: {a: 1.10}\nberlinGroup:\n  identities:\n    expired: {headers: *h}\n";
    const junk = textOf(
      ..."\n :-[]{}&*!|>'\"#?%,",
      "<<: ",
      "${A}",
      "null",
      "__proto__",
      "profile: ",
      "---\n",
      "!!binary ",
      "!!set ",
      "1e999",
    );
    await fc.assert(
      fc.asyncProperty(damaged(target, junk), (text) =>
        loadTarget(SUITES, save("t.yaml", text)).then(() => true, onlyInputErrors),
      ),
      FUZZ,
    );
  });

  it("fills templates once, and lets no value change an address", () => {
    const value = textOf(..."{}/?#&@$\\. ü\ud800", "{{a}}", "$&", "$1");
    const property = fc.property(value, (a) => {
      expect(fillText("<{{a}}|{{ a }}>", { a })).to.equal(`<${a}|${a}>`);
      expect(fillJson({ k: ["{{a}}", 1, null] }, { a })).to.deep.equal({ k: [a, 1, null] });
      const url = new URL(fillUrl("{{root}}/x/id-{{a}}/y?q={{a}}", { root: "https://bank.example", a }));
      expect([url.host, url.pathname.split("/").length, url.hash]).to.deep.equal(["bank.example", 4, ""]);
      expect([...url.searchParams]).to.deep.equal([["q", a.toWellFormed()]]);
    });
    fc.assert(property, FUZZ);
    const anyTemplate = fc.property(textOf("{{", "}}", "{", " ", "a", "b", "constructor"), (template) => {
      try {
        expect(fillText(template, { a: "" })).to.not.include("native code");
      } catch (error) {
        onlyInputErrors(error);
      }
    });
    fc.assert(anyTemplate, FUZZ);
  });

  it("reads PEM however it is laid out, and refuses a damaged one by name", async () => {
    const { cert, key } = await new Pki().credential("tpp", "qwac");
    const blocks = [cert, key, await new Pki().authority()];
    const lineEnd = fc.constantFrom("\n", "\r\n", "\r", " \n\t", "\n\n", "", " ", "\\n", "\\r\\n");
    const laidOut = fc.asyncProperty(
      fc.shuffledSubarray(blocks, { minLength: 3 }),
      lineEnd,
      tricky,
      async (order, end, between) => {
        const { chain } = await loadKeyPair({
          cert: save("a.pem", order.map((block) => block.replaceAll("\n", end)).join(between)),
        });
        expect(chain.map(({ ca }) => ca)).to.deep.equal([false, true]);
      },
    );
    await fc.assert(laidOut, { ...FUZZ, numRuns: FUZZ.numRuns / 3 });
    const broken = fc.asyncProperty(damaged(cert + key, textOf("-", "-----", "A", "=", "\n")), (text) =>
      loadKeyPair({ cert: save("b.pem", text) }).then(() => true, onlyInputErrors),
    );
    await fc.assert(broken, FUZZ);
  });

  it("has the sandbox answer any Signature header without a fault of its own, and take no forged one", async () => {
    const bank = await startBehindProxy({ settings: { signatures: { required: true } } });
    try {
      expectClean(await runSettings({ ...bank.target, only: ["bg.consents.create"] }));
      const call = bank.calls.find(({ status }) => status === 201);
      const { signature } = call.headers;
      const signed = /signature="[\w+/]{300}/.exec(signature)[0];
      const junk = textOf(
        ...'"=, \\():',
        "SN=",
        "0x",
        "headers=",
        'algorithm="rsa-sha1"',
        "(request-target)",
        "__proto__",
      );
      const whole = fc.oneof(
        damaged(signature, junk),
        junk.map((text) => signature.replace(/headers="/, `$&${text}`)),
      );
      const property = fc.asyncProperty(whole, async (text) => {
        call.headers.signature = text;
        const { status } = await call.forward();
        expect(status).to.be.oneOf(text.includes(signed) ? [201, 400, 401] : [400, 401]);
      });
      await fc.assert(property, FUZZ);
    } finally {
      await bank.close();
    }
  });
});
