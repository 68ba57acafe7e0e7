import { expect } from "chai";
import { Command } from "commander";
import { register } from "../../cli/spec.js";
import { packageFile } from "../../harness/package.js";
import { answers, api, json, object, ref, write } from "./support.js";

const text = { type: "string" };

async function spec(...args) {
  const program = new Command();
  register(program);
  const { log } = console;
  let output = "";
  console.log = (line) => (output += line);
  try {
    const files = args.map((arg) => (typeof arg === "string" ? arg : write({ "api.json": arg })));
    await program.parseAsync(["spec", ...files], { from: "user" });
    return { output, code: process.exitCode };
  } finally {
    console.log = log;
    process.exitCode = undefined;
  }
}

async function findings(...args) {
  const { output, code } = await spec(...args, "--json");
  const found = JSON.parse(output).findings;
  expect(code).to.equal(Number(found.some(({ level }) => level === "error")));
  return found.map(({ level, rule }) => `${level} ${rule}`);
}

describe("spec check", () => {
  const pet = (kind) => object({ kind: { enum: [kind] } }, ["kind"]);
  const cases = {
    "a sound file": [answers({ oneOf: [pet("cat"), pet("dog")] }, { example: '{"kind":"cat"}' }), []],
    "a sound IBAN": [answers(object({ iban: { example: "DE89370400440532013000" } })), []],
    "a wrong IBAN": [answers({}, { example: { iban: "DE88370400440532013000" } }), ["error iban"]],
    "a wrong example": [answers(text, { example: 1 }), ["error example"]],
    "a wrong default": [answers({ enum: ["a"], default: "b" }), ["error example"]],
    "an unanchored pattern": [answers({ pattern: "[^a]{2}" }), ["warning unanchored-pattern"]],
    "an overlap": [
      answers({ oneOf: [object({}), pet("dog")] }, { example: { kind: "dog" } }),
      ["error overlapping-oneof"],
    ],
    "an empty range": [answers({ minLength: 2, maxLength: 1 }), ["error empty-range"]],
    "a broken reference": [answers(ref("gone")), ["error reference"]],
    "a misspelt field": [{ ...answers(text), paramters: [] }, ["error structure"]],
    "an unknown scheme": [{ ...answers(text), security: [{ key: [] }] }, ["warning security"]],
  };
  for (const [name, [get, expected]] of Object.entries(cases)) {
    it(`judges ${name}`, async () => expect(await findings("check", api({ "/a": { get } }))).to.eql(expected));
  }

  it("passes our own contract", async () => {
    const { output, code } = await spec("check", packageFile("specs/berlin-group/openapi.yaml"));
    expect([code, output.split("\n").at(-1)]).to.eql([0, "0 errors, 0 warnings"]);
  });

  it("prints a file's text as text", async () => {
    const document = api({}, {}, { info: { title: "a\u001b[2J\u009b\u202e", version: "1" } });
    for (const flags of [[], ["--json"]]) {
      const { output } = await spec("check", document, ...flags);
      for (const char of "\u001b\u009b\u202e") expect(output).not.to.include(char);
    }
  });

  const headers = { "X-Request-ID": { schema: text } };
  const bank = (path, method, status, schema) =>
    api(
      { [path]: { [method]: { responses: { [status]: { description: "", headers, ...json(schema) } } } } },
      {},
      { info: { title: "XS2A", version: "1" } },
    );
  const status = (schema) => bank("/bank/v1.1/payments/own/{id}/status", "get", 200, schema);
  const statusOf = (transactionStatus, more = {}) =>
    status(object({ transactionStatus, ...more }, ["transactionStatus"]));
  const departures = {
    "a subset with extensions": [statusOf({ enum: ["RCVD"] }, { own: text }), []],
    "a foreign code": [statusOf({ enum: ["DONE"] }), ["error standard.code"]],
    "a wrong type": [statusOf(text, { fundsAvailable: text }), ["error standard.type"]],
    "a lost member": [status(object({ status: text })), ["error standard.member"]],
    "a wrong status": [bank("/v1/funds-confirmations", "post", 201, {}), ["error standard.status"]],
    "a lost endpoint": [bank("/v1/card-accounts", "get", 200, {}), ["error standard.endpoint"]],
  };
  for (const [name, [document, expected]] of Object.entries(departures)) {
    it(`reviews a Berlin Group file with ${name}`, async () => {
      expect((await findings("check", document)).filter((finding) => finding.includes("standard"))).to.eql(expected);
    });
  }
});

describe("spec diff", () => {
  const sending = (schema) => api({ "/a": { post: { requestBody: json(ref("it")) } } }, { it: schema });
  const receiving = (schema) => api({ "/a": { get: answers(ref("it")) } }, { it: schema });
  const breaks = async (before, after) =>
    (await findings("diff", before, after)).some((found) => found.startsWith("error"));
  const tree = (leaf) => object({ children: { type: "array", items: ref("it") }, leaf });

  // Narrowing breaks requests and widening breaks responses, and neither the other.
  const narrowings = {
    "a code list": [{ enum: ["a", "b"] }, { enum: ["a"] }],
    "a length": [text, { ...text, maxLength: 5 }],
    "a bound": [{ minimum: 1 }, { minimum: 1, exclusiveMinimum: true }],
    "a type": [{ type: "number" }, { type: "integer" }],
    null: [{ ...text, nullable: true }, text],
    "a pattern": [{ pattern: "^[A-Za-z]{3}$" }, { pattern: "^[A-Z]{3}$" }],
    "a mandatory member": [object({ a: text }), object({ a: text }, ["a"])],
    alternatives: [{ oneOf: [text, { type: "integer" }] }, text],
    "a recursive schema": [tree({}), tree(text)],
  };
  for (const [name, [wide, narrow]] of Object.entries(narrowings)) {
    it(`knows the direction of ${name}`, async () => {
      const verdicts = [];
      for (const use of [sending, receiving])
        verdicts.push(await breaks(use(wide), use(narrow)), await breaks(use(narrow), use(wide)));
      expect(verdicts).to.eql([true, false, false, true]);
    });
  }

  const get = (more, path = "/a/{id}", rest = {}) => api({ [path]: { get: { ...answers(text), ...more } } }, {}, rest);
  const header = (name, schema, required = false) => get({ parameters: [{ name, in: "header", schema, required }] });
  const [a, b] = [object({ a: text }, ["a"]), object({ b: text }, ["b"])];
  const cases = {
    "a removed operation": [get({}), api(), ["error operation"]],
    "a new mandatory header": [get({}), header("Key", text, true), ["error request parameter"]],
    "a removed header": [header("Key", text), get({}), ["warning request parameter"]],
    "new credentials": [get({}), get({ security: [{ key: [] }] }), ["error request security"]],
    "another status": [get({}), get({ responses: { 204: {} } }), ["error response status", "warning response status"]],
    "a lost body": [get({}), get({ responses: { 200: {} } }), ["error response media type"]],
    "a renamed path parameter": [get({}), get({}, "/a/{key}"), []],
    "a prefix moved to the server": [get({}, "/v1/a"), get({}, "/a", { servers: [{ url: "/v1" }] }), []],
    "a header respelt and retyped": [
      header("Flag", { ...text, enum: ["true", "false"] }),
      header("flag", { type: "boolean" }),
      [],
    ],
    "reordered alternatives": [sending({ oneOf: [a, b] }), sending({ oneOf: [b, a] }), []],
    "a split into allOf": [receiving(object({ a: text, b: text }, ["a", "b"])), receiving({ allOf: [a, b] }), []],
  };
  for (const [name, [before, after, expected]] of Object.entries(cases)) {
    it(`judges ${name}`, async () => expect(await findings("diff", before, after)).to.eql(expected));
  }

  it("names the member and the operation", async () => {
    const { output } = await spec("diff", sending(object({})), sending(a));
    expect(output).to.include("in requests, it.a is now mandatory\n    POST /a");
  });
});
