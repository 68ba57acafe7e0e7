import { expect } from "chai";
import fc from "fast-check";
import { PersonalData } from "../../harness/evidence/personal-data.js";
import { Secrets } from "../../harness/evidence/secrets.js";
import { readMessage } from "../../harness/transport/message.js";
import { formsOf } from "./outputs.js";

const FUZZ = { seed: 8, numRuns: Number(process.env.FUZZ_RUNS ?? 300) };
const knowing = (...values) =>
  new Secrets(
    values.map((value) => ({ name: "pin", value })),
    ["credentials"],
  );
const noise = fc.string({
  unit: fc.constantFrom(...'"\\/%&;#+ =?{}[]:,ü😀\n', "u00", "41", "amp", "n", "password", "code=", "1234"),
});

describe("masking text", () => {
  const CASES = [
    [
      "1234",
      '{"a":1234,"b":1234.5,"c":"1234.50","d":51234,"e":"pin\\n1234"}',
      '{"a":"*","b":1234.5,"c":"1234.50","d":51234,"e":"pin\\n*"}',
    ],
    ["2031", "2031-01-02 aaaaaaaa-2031-4aaa is%202031.", "2031-01-02 aaaaaaaa-2031-4aaa is%20*."],
    ["true", '{"true":true,"b":"true"}', '{"true":true,"b":"*"}'],
    ["test", "https://test.bank.example/latest as test", "https://test.bank.example/latest as *"],
    ["redacted", "redacted [redacted:PIN]", "* *"],
    ["abcd-efgh", "[redacted:abcd-efgh]", "[redacted:*]"],
    ["Zq9X&code=Xk2Lm7", "Zq9X&code=Xk2Lm7", "*"],
    ["nabc-1234", '["\\nabc-1234"]', '["*"]'],
    ["a", '{"otp":-1.5,"password":"","token":null,"b":"a"}', '{"otp":"*","password":"","token":null,"b":"a"}'],
    [
      "a",
      '{"credentials":{"id":"x}","more":[7,{"k":true}]},"id":"x"}',
      '{"credentials":{"id":"*","more":["*",{"k":true}]},"id":"x"}',
    ],
    ["a", '{"password":"cut sho', '{"password":"*"'],
    [
      "a",
      "/cb?code=x7Hq2p9&state=1 /a?code=FORMAT_ERROR /b?code=EUR",
      "/cb?code=*&state=1 /a?code=FORMAT_ERROR /b?code=EUR",
    ],
  ];
  for (const [secret, text, masked] of CASES) {
    it(text, () =>
      expect(
        knowing(secret)
          .mask(text, true)
          .replace(/\[redacted:[A-Z]+\]/g, "*"),
      ).to.equal(masked),
    );
  }

  it("finds a secret inside longer base64", () => {
    for (const user of ["a", "ab", "abc"]) {
      const masked = knowing("correct-horse-9").mask(btoa(`${user}:correct-horse-9!`));
      expect(masked.replace("[redacted:PIN]", "")).to.have.length.below(13);
    }
  });

  it("learns a cookie, but not its domain", () => {
    const secrets = knowing();
    const cookie =
      "id=0123456789abcdef; Domain=sandbox.bank.example; Expires=Tue, 01 Jan 2036 00:00:00 GMT, b=fedcba9876543210";
    secrets.learn({
      request: { ...readMessage({}, ""), url: new URL("https://a.example") },
      response: readMessage({ "set-cookie": cookie }, ""),
    });
    expect(secrets.mask("sandbox.bank.example 0123456789abcdef fedcba9876543210")).to.match(
      /^sandbox.bank.example \[\S+ \[\S+$/,
    );
  });

  it("leaves no form of any secret, and keeps JSON whole", () => {
    const secret = fc.tuple(noise, noise).map(([before, after]) => `${before}Zq9Xk2Lm${after}`.trim());
    const property = fc.property(secret, noise, (value, around) => {
      const echoes = formsOf(value).map((form) => `${around} ${form} ${around}`);
      const secrets = knowing(value);
      const masked = secrets.mask(JSON.stringify({ echoes, [value]: 1 }), true);
      expect(JSON.parse(masked).echoes).to.have.length(echoes.length);
      expect(masked + echoes.map((echo) => secrets.mask(echo)).join()).to.not.include("Zq9Xk2Lm");
    });
    fc.assert(property, FUZZ);
  });

  it("keeps the structure of any JSON, whatever the secret", () => {
    const scalar = fc.oneof(noise, fc.constantFrom(1234, -1234, 1234.5, 1e21, true, null));
    const key = fc.oneof(noise, fc.constantFrom("password", "credentials"));
    const { json } = fc.letrec((tie) => ({
      json: fc.oneof({ maxDepth: 3 }, scalar, fc.array(tie("json")), fc.dictionary(key, tie("json"))),
    }));
    const marks = (text) => text.replace(/"(\\.|[^"\\])*"|[^[\]{}:,"]+/g, "x");
    const property = fc.property(json, fc.nat(), fc.integer({ min: 4, max: 12 }), (value, at, length) => {
      const text = JSON.stringify([value]);
      const masked = knowing(text.slice(at % text.length).slice(0, length), "1234").mask(text, true);
      JSON.parse(masked);
      expect(marks(masked)).to.equal(marks(text));
    });
    fc.assert(property, FUZZ);
  });

  it("takes long runs of one character in its stride", () => {
    const personal = new PersonalData(["iban"]);
    for (const unit of ["?", "\\", "%25", '"otp":[', "1234 ", "AB12 ", "&"]) {
      const text = unit.repeat(50_000);
      expect(personal.maskUrl(knowing("1234").mask(text, true)).length).to.be.at.least(text.length);
    }
  });

  it("blurs IBANs however they are written, and leaves codes and ids", () => {
    const personal = new PersonalData([]);
    for (const iban of [
      "DE40100100103307118608",
      "de40100100103307118608",
      "DE40 1001 0010 3307 1186 08",
      "NL91ABNA0417164300",
    ])
      expect(personal.maskText(`from_${iban}.`)).to.match(/^from_\w\w[* ]+\.$/);
    const ordinary = "FORMAT_ERROR AC01 ab12cd34ef56ab78cd90ef12 3dc3d5b3-7023-4848-9853-f5400a64e80f 2026-01-02";
    expect(personal.maskText(ordinary)).to.equal(ordinary);
  });
});
