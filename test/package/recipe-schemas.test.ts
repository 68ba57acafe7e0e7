import { cpSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Ajv } from "ajv";
import { expect } from "chai";
import { parse } from "yaml";
import { packageFile } from "../../harness/package.js";
import { INSTALL_MS, newFolder, run } from "./support.js";

describe("the CI recipes", function () {
  this.timeout(INSTALL_MS);
  let require;
  before(async () => {
    const folder = newFolder("validators");
    cpSync(join(import.meta.dirname, "validators"), folder, { recursive: true });
    await run(folder, "npm", "ci", "--ignore-scripts");
    require = createRequire(join(folder, "package.json"));
  });

  /** For each file: what finds its errors, and a mistake that this has to find. */
  const VALIDATORS = {
    "github-actions.yml": {
      errorsOf: (text) => require("@action-validator/core").validateWorkflow(text).errors,
      mistake: ["fail-fast", "failfast"],
    },
    "gitlab-ci.yml": {
      async errorsOf(text) {
        const { schema } = await import(pathToFileURL(require.resolve("gitlab-ci-local/src/schema/schema.js")).href);
        const ajv = new Ajv({ strict: false, validateFormats: false });
        return ajv.validate(schema, parse(text)) ? [] : ajv.errors;
      },
      mistake: ["exit_codes", "exitcodes"],
    },
    "kubernetes-job.yaml": {
      errorsOf(text) {
        const { Job } = require("kubernetes-models/batch/v1");
        try {
          new Job(parse(text)).validate();
          return [];
        } catch (error) {
          return [error.message];
        }
      },
      mistake: ["Mode: Indexed", "Mode: indexed"],
    },
    Dockerfile: { errorsOf: (text) => require("dockerfile-utils").validate(text), mistake: ["--from", "--form"] },
  };

  for (const [name, { errorsOf, mistake }] of Object.entries(VALIDATORS))
    it(`${name} is valid`, async () => {
      const text = readFileSync(packageFile(`examples/ci/${name}`), "utf8");
      expect(await errorsOf(text)).to.deep.equal([]);
      expect(await errorsOf(text.replace(...mistake))).not.to.be.empty;
    });
});
