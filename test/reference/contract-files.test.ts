import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { loadContract } from "../../harness/contract/load.js";
import { validateParameter } from "../../harness/contract/response.js";
import { checkSpec } from "../../harness/contract/review/check.js";
import { diffSpecs } from "../../harness/contract/review/diff.js";
import { Findings } from "../../harness/contract/review/finding.js";
import { placesOf } from "../../harness/contract/review/places.js";
import { hasSubschemas } from "../../harness/contract/subschemas.js";
import { packageFile } from "../../harness/package.js";
import { loadBankContract, loadBerlinGroupContract, responseSchema } from "../../suites/berlin-group/contract/load.js";
import { reviewBerlinGroupFile } from "../../suites/berlin-group/contract/spec-review.js";
import { INVALID, LEGAL, violationsOf } from "../contract/berlin-group-traffic.js";
import { refusalOf } from "../support/refusal.js";

const shared = (path) => join(packageFile("../shared"), path);
const filesIn = (folder) =>
  readdirSync(shared(`reference/${folder}`)).map((name) => shared(`reference/${folder}/${name}`));
const OFFICIAL = shared("reference/berlin-group/openapi/psd2-api-1.3.11-2021-10-01.yaml");

describe("published OpenAPI files", () => {
  const files = [
    ...["berlin-group/openapi", "bank-specs", "other-apis"].flatMap(filesIn),
    shared("reference/obc/obc-pis-1.16.0.openapi.json"),
  ];
  for (const file of files) {
    it(`${file.split("/").at(-1)} loads, compiles and equals itself`, async () => {
      const contract = await loadContract(file);
      const schemas = [...placesOf(contract).keys()];
      expect(schemas).not.to.be.empty;
      // A schema without subschemas is compiled as a part of its parent.
      for (const schema of new Set([...contract.schemas.values(), ...schemas.filter(hasSubschemas)]))
        contract.validate(schema, {});
      expect(contract.warnings.filter((warning) => !warning.includes("operationId"))).to.eql([]);
      expect(diffSpecs(contract, await loadContract(file))).to.eql([]);
    });
  }

  it("says that a pasted file has lost its indentation", async () => {
    const file = shared("reference/pages/van-breda-1.3.14-indentation-lost.txt");
    expect(await refusalOf(loadContract(file))).to.include("indentation is gone");
  });

  it("finds the known defects of the official file", async () => {
    const findings = new Findings();
    await checkSpec(OFFICIAL, findings);
    const of = (kind) => findings.list().filter(({ rule }) => rule === kind);
    expect([of("iban").length, of("unanchored-pattern").length, of("structure").length]).to.eql([3, 8, 0]);
    expect(of("overlapping-oneof").flatMap(({ places }) => places)).to.have.length(16);
  });

  it("finds no departure in an official edition, and does not review other standards", async () => {
    for (const file of files.filter((name) => /psd2-api|v2-|other-apis|obc/.test(name))) {
      const findings = new Findings();
      const standard = await reviewBerlinGroupFile(file, findings);
      expect([standard !== undefined, findings.list()], file).to.eql([file.includes("psd2-api"), []]);
    }
  });

  it("corrects the official file's traps", async () => {
    const contract = await loadBankContract(OFFICIAL);
    for (const [name, traffic] of Object.entries(LEGAL)) expect(violationsOf(contract, traffic), name).to.eql([]);
    for (const [name, traffic] of Object.entries(INVALID).filter(([, { oursOnly }]) => !oursOnly)) {
      expect(
        violationsOf(contract, traffic).map(({ pointer }) => pointer),
        name,
      ).to.eql([traffic.pointer]);
    }
    const { parameters, responses } = contract.match("POST", "/v1/payments/own").operation;
    for (const [name, text] of Object.entries({
      Location: "/v1/payments/own/1",
      "PSU-IP-Address": "::1",
      "payment-product": "own",
    })) {
      const parameter = [...parameters, ...responses[201].headers].find((known) => known.name === name);
      expect(validateParameter(contract, parameter, text), name).to.eql([]);
    }
  });
});

describe("recorded responses", () => {
  const rows = readFileSync(shared("recordings/EXPECTED.tsv"), "utf8")
    .trim()
    .split("\n")
    .slice(1)
    .map((line) => line.split("\t"));
  const contracts = {
    "our contract": () => loadBerlinGroupContract(),
    "the official file": () => loadBankContract(OFFICIAL),
  };
  for (const [name, load] of Object.entries(contracts)) {
    for (const file of new Set(rows.map(([first]) => first))) {
      it(`${file} gets its labels from ${name}`, async () => {
        const contract = await load();
        JSON.parse(readFileSync(shared(`recordings/${file}`), "utf8")).log.entries.forEach(
          ({ request, response }, entry) => {
            const labels = rows.filter((row) => row[0] === file && Number(row[1]) === entry);
            const [[, , operation, verdict]] = labels;
            const match = contract.match(request.method, new URL(request.url).pathname);
            expect(match?.operation.id, `entry ${entry}`).to.equal(operation.includes(" ") ? undefined : operation);
            if (verdict === "not-checked" || !response.content.text) return;
            const sent = request.postData?.text?.startsWith("{") ? JSON.parse(request.postData.text) : undefined;
            const violations = contract.validate(
              responseSchema(contract, match, response.status, sent),
              JSON.parse(response.content.text),
            );
            const expected = labels.filter((row) => row[3] === "invalid").map((row) => row[4]);
            expect(
              violations.map(({ pointer }) => pointer),
              `entry ${entry}`,
            ).to.have.members(expected);
          },
        );
      });
    }
  }
});
