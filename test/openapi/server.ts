import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { runSettings } from "../support/runs.js";

export const string = (more = {}) => ({ type: "string", ...more });
export const object = (properties, required = Object.keys(properties)) => ({ type: "object", properties, required });
export const parameter = (place, name, schema = string(), more = {}) => ({
  name,
  in: place,
  required: true,
  schema,
  ...more,
});
export const body = (schema, type = "application/json") => ({ required: true, content: { [type]: { schema } } });
export const operation = (operationId, more = {}) => ({
  operationId,
  responses: { default: { description: "" } },
  ...more,
});

export const answering = (status, schema) => ({
  responses: { [status]: { description: "", content: { "application/json": { schema } } }, "4XX": { description: "" } },
});

/** Runs the suite with a document on a server that answers `[status, json, headers]`, and keeps what it received. */
export async function runAgainst(document, answer, settings = {}, options = {}) {
  const folder = mkdtempSync(join(tmpdir(), "openapi-test-"));
  const spec = join(folder, "api.json");
  writeFileSync(spec, JSON.stringify({ openapi: "3.0.3", info: { title: "Test", version: "1" }, ...document }));
  const seen = [];
  const server = createServer(async (request, response) => {
    const { method, url, headers } = request;
    const received = { method, url, headers, line: `${method} ${url}`, text: await text(request) };
    seen.push(received);
    const [status, json = {}, more] = answer(received);
    response
      .writeHead(status, { "Content-Type": "application/json", ...more })
      .end(json === "" ? "" : JSON.stringify(json));
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  try {
    const { basePath = "", ...rest } = settings;
    const baseUrl = `http://127.0.0.1:${server.address().port}${basePath}`;
    const run = await runSettings({ suite: "openapi", spec, baseUrl, cases: 0, ...rest }, options);
    return { run, seen, lines: seen.map(({ line }) => line) };
  } finally {
    server.close();
    rmSync(folder, { recursive: true });
  }
}
