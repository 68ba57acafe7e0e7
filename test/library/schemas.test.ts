import { readdirSync, readFileSync } from "node:fs";
import { Ajv } from "ajv";
import addFormats from "ajv-formats";
import { expect } from "chai";
import { parse } from "yaml";
import { packageFile } from "../../harness/package.js";
import { loadTarget } from "../../harness/target/load.js";
import { startSandbox } from "../../sandbox/index.js";
import { GENERATED_FILES } from "../../scripts/generated-files.js";
import { SUITES } from "../../suites/registry.js";

const read = (file) => readFileSync(packageFile(file), "utf8");

function errorsBy(name) {
  const ajv = new Ajv({ allowUnionTypes: true });
  addFormats(ajv);
  let validate;
  return (data) => {
    validate ??= ajv.compile(JSON.parse(read(`schemas/${name}.schema.json`)));
    return validate(data) ? "" : ajv.errorsText(validate.errors);
  };
}

describe("generated files", () => {
  for (const [file, content] of Object.entries(GENERATED_FILES))
    it(`${file} is up to date`, () => {
      expect(read(file).replaceAll("\r\n", "\n") === content(), "run `npm run generate`").to.equal(true);
    });
});

describe("the target file's schema", () => {
  const errorsOf = errorsBy("target");

  for (const folder of ["examples/targets", "specs/profiles"])
    for (const name of readdirSync(packageFile(folder)).filter((file) => /\.(ya?ml|json)$/.test(file)))
      it(`takes ${folder}/${name}`, () => {
        const data = parse(read(`${folder}/${name}`), { merge: true });
        expect((name.includes(".waivers.") ? errorsBy("waivers") : errorsOf)(data)).to.equal("");
      });

  for (const { name: suite } of SUITES)
    it(`takes the target of the ${suite} sandbox`, async () => {
      const sandbox = await startSandbox({ suite });
      await sandbox.close();
      expect(errorsOf(JSON.parse(JSON.stringify(sandbox.target)))).to.equal("");
    });

  const AGREED = {
    takes: [
      'cases: "5"',
      "rate: ${PSD2_TEST_UNSET:-0.5}",
      "environment: ${PSD2_TEST_UNSET:-sandbox}",
      "maxAmount: ${PSD2_TEST_UNSET:-1}",
      "maxAmount: 10.50",
      "permit: { authorisePayments: Yes, wrongCredentials: '${PSD2_TEST_UNSET:-false}' }",
      "headers: { X-Tenant: 7, X-Test: true }",
      "berlinGroup:",
      "berlinGroup: { psu: { otp: 123456, password: } }",
      "berlinGroup: { services: ['${PSD2_TEST_UNSET:-funds}'] }",
      "berlinGroup: { testData: { accounts: [{ iban: de89 3704 0044 0532 0130 00, currency: eur }] } }",
      "eps: { unknownBuyer: 010170 12345 }",
      "obc: { banks: [{ id: 0B7D6C1E-52F4-4A0E-9D55-3F1C8A7E2B90, profile: stet }] }",
    ],
    refuses: [
      "baseurl: x",
      "suite: berlin",
      "cases: many",
      "cases: -1",
      "maxAmount: 1,50",
      "permit: { authorisePayments: maybe }",
      "berlinGroup: { services: [loans] }",
      "berlinGroup: { testData: { accounts: [{ currency: EUR }] } }",
      "customer: { browser: { steps: [{ press: a }] } }",
    ],
  };
  for (const [verdict, lines] of Object.entries(AGREED))
    for (const line of lines)
      it(`${verdict} \`${line}\`, as the loader does`, async () => {
        const data = { baseUrl: "https://bank.example", ...parse(line) };
        const loads = await loadTarget(SUITES, data).then(
          () => true,
          () => false,
        );
        expect([loads, errorsOf(data) === ""]).to.deep.equal([verdict === "takes", verdict === "takes"]);
      });

  it("leaves out of `required` what a profile may supply", () => {
    expect(errorsOf({ profile: "mine.yaml", berlinGroup: { sca: { oauth: { clientId: "a" } } } })).to.equal("");
  });
});

describe("the waiver file's schema", () => {
  const errorsOf = errorsBy("waivers");
  const waiver = { check: "bg.a", reason: "Known", pointer: "/a/*", case: 404, expires: "2030-01-31" };

  it("takes a waiver, and an empty list", () => {
    expect(errorsOf({ waivers: [waiver] }) + errorsOf({ waivers: null })).to.equal("");
  });

  for (const change of [{ reason: undefined }, { expires: "31.1.2030" }, { pointer: "a.b" }, { until: "never" }])
    it(`refuses a bad ${Object.keys(change)}`, () =>
      expect(errorsOf({ waivers: [{ ...waiver, ...change }] })).not.to.equal(""));
});
