import { createServer } from "node:http";
import { once } from "node:events";
import { expect } from "chai";
import { loadContract } from "../../harness/contract/load.js";
import { refusalOf } from "../support/refusal.js";
import { answers, api, json, load, object, ref, write } from "./support.js";

const YAML = `openapi: 3.0.3
info:
  title: Café
  version: 1.10
paths: {}
components:
  schemas:
    day: { type: string, enum: [01, 2, 2030-01-31] }
`;

describe("loading a contract", () => {
  const forms = {
    plain: YAML,
    "a byte-order mark and CRLF": `\uFEFF${YAML.replaceAll("\n", "\r\n")}`,
    "UTF-16": Buffer.from(`\uFEFF${YAML}`, "utf16le"),
    "a Windows code page": Buffer.from(YAML, "latin1"),
    "a repeated key": `${YAML}paths: {}\n`,
  };
  for (const [form, content] of Object.entries(forms)) {
    it(`keeps unquoted YAML as it was written: ${form}`, async () => {
      const contract = await loadContract(write({ "api.yaml": content }));
      expect(contract).to.include({ title: "Café", version: "1.10" });
      expect(contract.schema("day").enum).to.eql(["01", "2", "2030-01-31"]);
    });
  }

  it("reads Swagger 2.0", async () => {
    const contract = await load({
      swagger: "2.0",
      basePath: "/api/",
      produces: ["application/hal+json"],
      securityDefinitions: { login: { type: "basic" } },
      security: [{ login: [] }],
      paths: {
        "/pets": {
          parameters: [
            { name: "ids", in: "query", type: "array", items: { type: "integer" }, collectionFormat: "pipes" },
          ],
          post: {
            parameters: [{ name: "pet", in: "body", required: true, schema: { $ref: "#/definitions/pet" } }],
            responses: { 201: { schema: { $ref: "#/definitions/pet" }, headers: { Age: { type: "integer" } } } },
          },
          put: { security: [], parameters: [{ name: "photo", in: "formData", type: "file", required: true }] },
        },
      },
      definitions: { pet: object({ name: { type: "string", "x-nullable": true } }) },
    });
    const [post, put] = contract.operations;
    expect(contract.basePaths).to.eql(["/api"]);
    expect(contract.securitySchemes.login).to.eql({ type: "http", scheme: "basic" });
    expect([post.id, post.security, put.security]).to.eql(["POST /pets", [{ login: [] }], []]);
    expect(post.parameters[0]).to.include({ name: "ids", style: "pipeDelimited" });
    expect(post.requestBody.content["application/json"]).to.equal(contract.schema("pet"));
    expect(post.responses[201].content["application/hal+json"]).to.equal(contract.schema("pet"));
    expect(post.responses[201].headers[0].schema).to.eql({ type: "integer" });
    expect(put.requestBody.content["multipart/form-data"].required).to.eql(["photo"]);
    expect(contract.validate(contract.schema("pet"), { name: null })).to.eql([]);
  });

  it("reads examples and links", async () => {
    const links = { read: { operationRef: "#/paths/~1a/get", parameters: { id: "$response.body#/id" } } };
    const post = { requestBody: json({}, { examples: { one: { value: 1 } } }), responses: { "2xx": { links } } };
    const [operation] = (await load(api({ "/a": { post, get: { operationId: "read" } } }))).operations;
    expect(operation.requestBody.examples).to.eql([{ name: "one", mediaType: "application/json", value: 1 }]);
    expect(operation.responses["2XX"].links).to.eql([{ operationId: "read", parameters: links.read.parameters }]);
  });

  it("follows a cycle through local files, whatever their names", async () => {
    const contract = await loadContract(
      write({
        "my 100% api/api.json": api(
          { "/a": { get: answers({ $ref: "parts/n%20ö.yaml#/node" }) } },
          { id: { type: "integer" } },
        ),
        "my 100% api/parts/n ö.yaml": "node: { properties: { next: { $ref: more.json } } }",
        "my 100% api/parts/more.json": object({
          id: { $ref: "../api.json#/components/schemas/id" },
          node: { $ref: "n ö.yaml#/node" },
        }),
      }),
    );
    const schema = contract.operations[0].responses[200].content["application/json"];
    const violations = contract.validate(schema, { next: { node: { next: { id: "7" } } } });
    expect(violations.map(({ pointer }) => pointer)).to.eql(["/next/node/next/id"]);
  });

  it("never fetches a reference, even from a file that another refers to", async () => {
    let requests = 0;
    const server = createServer((_, response) => ((requests += 1), response.end("{}"))).listen(0, "127.0.0.1");
    await once(server, "listening");
    const files = {
      "api.json": api({ "/a": { get: answers({ $ref: "part.json" }) } }),
      "part.json": { $ref: `http://127.0.0.1:${server.address().port}/a.json` },
    };
    const message = await refusalOf(loadContract(write(files))).finally(() => server.close());
    expect(message).to.include("in part.json is remote and is never fetched");
    expect(requests).to.equal(0);
  });

  it("warns of small flaws", async () => {
    const get = { operationId: "same" };
    const schemas = { a: { pattern: "(" }, b: ref("gone"), c: { $ref: "gone.yaml" }, d: { type: "text" } };
    const contract = await load(api({ "/a": { get }, "/b/{id}": { get } }, schemas));
    const flaws = [
      "same is used more",
      "path parameter id",
      "( cannot be compiled",
      'gone" leads nowhere',
      "no such file",
      '"text"',
    ];
    for (const flaw of flaws) expect(contract.warnings.join("\n")).to.include(flaw);
    expect(contract.validate(contract.schema("a"), "x")).to.eql([]);
  });

  const bomb = Array.from({ length: 12 }, (_, n) => `a${n + 1}: &a${n + 1} [${`*a${n},`.repeat(9)}]`).join("\n");
  const refusals = {
    "is empty": " \n",
    "HTML or XML": "<!doctype html>",
    "not an OpenAPI file": "name: x",
    "version 4.0.0 is not supported": "openapi: 4.0.0",
    "api.txt:2:": "openapi: 3.0.0\n  a: b: c",
    "indentation is gone": YAML.replace(/^ +/gm, ""),
    "3:1: a no-break space": YAML.replace(/^ +/gm, "\u00a0\u00a0"),
    "Markdown fence": `\`\`\`yaml\n${YAML}\`\`\``,
    "aliases expand past": `openapi: 3.0.0\na0: &a0 x\n${bomb}`,
    "nested deeper": `openapi: 3.0.0\na: ${"[".repeat(5000)}${"]".repeat(5000)}`,
    "the limit of 200 levels": "openapi: 3.0.0\na: &a [*a]",
    "leads nowhere": api({ "/a": { get: answers(ref("gone")) } }),
    "back to itself": api({ "/a": { get: answers(ref("a")) } }, { a: ref("b"), b: ref("a") }),
    "not a file": api({ "/a": { get: answers({ $ref: ".." }) } }),
  };
  for (const [cause, content] of Object.entries(refusals)) {
    it(`refuses with "${cause}"`, async () => {
      expect(await refusalOf(loadContract(write({ "api.txt": content })))).to.include(cause);
    });
  }
});
