import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";

const SOURCE = ["index.ts", "{cli,generators,harness,sandbox,suites}/**/*.ts"];

/** Keeps data flowing one way, so that one bug cannot sit in both a check and the sandbox that proves it. */
function layer(folder, forbidden) {
  const regex = `^(\\.\\./)+(${forbidden.join("|")})/`;
  const message = `${folder}/ imports nothing from ${forbidden.join("/, ")}/.`;
  const dynamicImport = `ImportExpression[source.value=/${regex.replaceAll("/", "\\u002F")}/]`;
  return {
    files: [`${folder}/**/*.ts`],
    rules: {
      "no-restricted-imports": ["error", { patterns: [{ regex, message }] }],
      "no-restricted-syntax": ["error", { selector: dynamicImport, message }],
    },
  };
}

export default defineConfig(
  { ignores: ["dist", "reports", "coverage", "**/.venv", "**/target/dependency", "**/node_modules"] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: SOURCE,
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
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
  layer("generators", ["cli", "harness", "sandbox", "suites"]),
  layer("harness", ["cli", "sandbox", "suites"]),
  layer("sandbox", ["cli", "generators", "harness", "suites"]),
  layer("suites", ["cli", "sandbox"]),
);
