import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { loadContract } from "../../harness/contract/load.js";

const scratch = mkdtempSync(join(tmpdir(), "contract-"));
process.on("exit", () => rmSync(scratch, { recursive: true }));

/** Writes files into a new folder, and returns the path of the first. */
export function write(files) {
  const folder = mkdtempSync(join(scratch, "case-"));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    const isRaw = typeof content === "string" || Buffer.isBuffer(content);
    writeFileSync(join(folder, name), isRaw ? content : JSON.stringify(content));
  }
  return join(folder, Object.keys(files)[0]);
}

export const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
export const json = (schema, more = {}) => ({ content: { "application/json": { schema, ...more } } });
export const answers = (schema, more = {}) => ({ responses: { 200: { description: "", ...json(schema, more) } } });
export const object = (properties, required?) => ({ type: "object", properties, required });

export function api(paths = {}, schemas = {}, more = {}) {
  return { openapi: "3.0.3", info: { title: "Test", version: "1" }, paths, components: { schemas }, ...more };
}

export const load = (document, options?) => loadContract(write({ "api.json": document }), options);
