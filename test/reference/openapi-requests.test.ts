import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import fc from "fast-check";
import { loadTarget } from "../../harness/target/load.js";
import { Blueprint } from "../../suites/openapi/client/blueprint.js";
import { defectsOf } from "../../suites/openapi/client/defects.js";
import { toRequest } from "../../suites/openapi/client/wire.js";
import { prepare } from "../../suites/openapi/standard.js";
import { SUITES } from "../../suites/registry.js";

const REFERENCE = join(import.meta.dirname, "../../../shared/reference");
const BASE_URL = "http://127.0.0.1";
const FORMS = ["minimal", "full", "lower-limits", "upper-limits"];

const files = readdirSync(REFERENCE, { recursive: true }).filter(
  (file) =>
    /\.(json|ya?ml)$/.test(file) &&
    /(^|[{,])\s*"?(openapi|swagger)"?\s*:/m.test(readFileSync(join(REFERENCE, file), "utf8")),
);

describe("requests generated from the reference OpenAPI files", () => {
  it("has the files", () => expect(files.length).to.be.at.least(29));

  for (const file of files) {
    it(`fit ${file}, for 99% of its operations`, async () => {
      const spec = join(REFERENCE, file);
      const target = await loadTarget(SUITES, {
        suite: "openapi",
        baseUrl: BASE_URL,
        spec,
        permit: { wrongCredentials: true },
      });
      const standard = await prepare(target);
      const { operations } = standard.strict;
      const missed = operations.flatMap((operation) => {
        const blueprint = new Blueprint(operation, standard, target, "2027-03-24");
        if (blueprint.obstacle) return `${operation.id}: ${blueprint.obstacle}`;
        const { method, url } = toRequest(blueprint, blueprint.plain("minimal"), [], BASE_URL);
        const matched = standard.match(method, new URL(url, BASE_URL).pathname)?.operation;
        if (matched !== operation) return `${operation.id}: ${url} leads to ${matched?.id}`;
        const random = fc.sample(blueprint.arbitrary("any"), { seed: 1, numRuns: 5 });
        const lacking = FORMS.filter((form) => !blueprint.plain(form));
        if (!random.every((draft) => blueprint.isValid(draft))) lacking.push("random");
        const names = [...defectsOf(blueprint, blueprint.plain("minimal"))].map(({ name }) => name);
        expect(new Set(names).size).to.equal(names.length);
        return lacking.length > 0 ? `${operation.id}: ${lacking.join(", ")}` : [];
      });
      expect(missed.length, missed.join("\n")).to.be.at.most(operations.length / 100);
    });
  }
});
