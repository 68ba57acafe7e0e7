import { execFileSync } from "node:child_process";
import { z } from "zod";
import { packageFile, TOOL } from "../harness/package.js";
import { waiverFileSchema } from "../harness/regression/waivers.js";
import { resultsJsonSchema } from "../harness/reporting/results-file.js";
import { bundledProfiles } from "../harness/target/layers.js";
import { commonSettings } from "../harness/target/schema.js";
import { SUITES } from "../suites/registry.js";
import { settingsJsonSchema } from "./settings-schema.js";

const asJson = (value: unknown): string => `${JSON.stringify(value, null, 2)}\n`;

/** The loader's schema, with the names that it looks up elsewhere offered for completion. */
function targetFileSchema(): z.ZodType {
  const { suite, profile } = commonSettings.shape;
  const sections = SUITES.map(({ section, settings, title }) => [section, settings.describe(`Settings for ${title}`)]);
  return commonSettings.extend({
    suite: z.enum(SUITES.map(({ name }) => name)).meta({ description: suite.description }),
    profile: profile.meta({ description: profile.description, examples: bundledProfiles().sort() }),
    ...Object.fromEntries(sections),
  });
}

function catalogue(): string {
  const args = ["--import=tsx", "cli/main.ts", "list", "--markdown"];
  return execFileSync(process.execPath, args, { cwd: packageFile("."), encoding: "utf8" });
}

/** The committed files that are made from the source, each with the function that gives its content. */
export const GENERATED_FILES: Record<string, () => string> = {
  "schemas/target.schema.json": () =>
    asJson(settingsJsonSchema(targetFileSchema(), `${TOOL.name} target or profile`, true)),
  "schemas/waivers.schema.json": () => asJson(settingsJsonSchema(waiverFileSchema, `${TOOL.name} waivers`, false)),
  "schemas/results.schema.json": () => asJson(resultsJsonSchema()),
  "docs/catalogue.md": catalogue,
};
