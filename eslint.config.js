import { readdirSync } from "node:fs";
import { join } from "node:path";
import js from "@eslint/js";
import importX, { createNodeResolver } from "eslint-plugin-import-x";
import { defineConfig } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";

const ROOT = import.meta.dirname;
const SOURCE = ["index.ts", "{cli,generators,harness,sandbox,suites}/**/*.ts"];

/** `importer` may import none of `forbidden`. All are paths under `base`. */
function zone(base, importer, forbidden) {
  return {
    target: join(base, importer),
    from: forbidden.map((path) => join(base, path)),
    message: `${importer} imports nothing from ${forbidden.join(", ")}.`,
  };
}

/** Keeps data flowing one way, so that one bug cannot sit in both a check and the sandbox that proves it. */
const TOP_ZONES = [
  zone(".", "generators/", ["cli/", "harness/", "sandbox/", "suites/"]),
  zone(".", "harness/", ["cli/", "sandbox/", "suites/"]),
  zone(".", "sandbox/", ["cli/", "generators/", "harness/", "suites/"]),
  zone(".", "suites/", ["cli/", "sandbox/"]),
];

/** Lowest first. Each imports only those before it. */
const BANK_LAYERS = [
  "basics/",
  "state/",
  "requests/",
  "services/",
  "routes/",
  "changes/",
  "faults/",
  "variations/",
  "target.ts",
];
const BANK_ZONES = BANK_LAYERS.map((layer, index) =>
  zone("sandbox/berlin-group", layer, [...BANK_LAYERS.slice(index + 1), "index.ts"]),
);

/** Rules judge recorded traffic too, so neither they nor the contract may lean on what sends. */
const SUITE_ZONES = readdirSync(join(ROOT, "suites"), { withFileTypes: true })
  .filter((entry) => entry.isDirectory())
  .flatMap(({ name }) => [
    zone(`suites/${name}`, "contract/", ["checks/", "client/"]),
    zone(`suites/${name}`, "rules/", ["checks/", "client/"]),
    zone(`suites/${name}`, "client/", ["checks/"]),
  ]);

const SPREAD_LITERAL = {
  selector: "SpreadElement > :matches(ObjectExpression, ArrayExpression)",
  message: "Write the members out in place of spreading a literal.",
};

export default defineConfig(
  { ignores: ["dist", "reports", "coverage", "**/.venv", "**/target/dependency", "**/node_modules"] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    plugins: { "import-x": importX },
    settings: {
      "import-x/extensions": [".ts", ".js"],
      "import-x/resolver-next": [createNodeResolver({ extensionAlias: { ".js": [".ts", ".js"] } })],
    },
  },
  {
    rules: {
      "import-x/no-cycle": ["error", { includeTypes: true, ignoreExternal: true }],
      "import-x/no-restricted-paths": [
        "error",
        { basePath: ROOT, zones: [...TOP_ZONES, ...BANK_ZONES, ...SUITE_ZONES] },
      ],
      "no-restricted-syntax": ["error", SPREAD_LITERAL],
    },
  },
  {
    files: SOURCE,
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: ROOT } },
    rules: {
      "@typescript-eslint/explicit-module-boundary-types": "error",
      "@typescript-eslint/no-confusing-void-expression": ["error", { ignoreArrowShorthand: true }],
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true, allowBoolean: true }],
    },
  },
  {
    files: ["test/**", "examples/**"],
    languageOptions: { globals: globals.mocha },
    // chai's property assertions, such as `to.be.empty`, are expressions.
    rules: { "@typescript-eslint/no-unused-expressions": "off" },
  },
);
