import { expect } from "chai";
import { harmlessLength } from "../../harness/contract/pattern.js";
import { mediaTypeFor, responseFor, validateParameter } from "../../harness/contract/response.js";
import { api, load, object, ref } from "./support.js";

const text = { type: "string" };

async function judge(schemas, { options = {}, openapi = "3.0.3" } = {}) {
  const contract = await load(api({}, schemas, { openapi }), options);
  const faults = (value, direction?) =>
    contract
      .validate(contract.schema("it"), value, direction)
      .map(({ keyword, pointer }) => `${keyword} ${pointer}`.trim());
  return Object.assign(faults, { contract });
}

describe("validation", () => {
  const pet = (kind, more) => object({ kind: { enum: [kind] }, ...more }, ["kind"]);
  const cases = {
    nullable: [{ type: "string", enum: ["a"], nullable: true }, [null, "a"], "b", ["enum"]],
    "nullable allOf": [{ allOf: [text], nullable: true }, [null, "a"], 1, ["type"]],
    "boolean exclusive bound": [{ minimum: 1, exclusiveMinimum: true }, [2], 1, ["exclusiveMinimum"]],
    "boolean inclusive bound": [{ minimum: 1, exclusiveMinimum: false }, [1], 0, ["minimum"]],
    "needless escapes": [{ pattern: "^\\+1\\-2$" }, ["+1-2"], "12", ["pattern"]],
    "decimal multiples": [{ multipleOf: 0.01 }, [19.99, 0.07], 0.075, ["multipleOf"]],
    "unique items": [
      { uniqueItems: true },
      [[1, "1"]],
      [
        { a: 1, b: 2 },
        { b: 2, a: 1 },
      ],
      ["uniqueItems"],
    ],
    "a missing member": [object({ a: object({}, ["b/c"]) }), [{}], { a: {} }, ["required /a/b~1c"]],
    "a closed object": [
      { ...object({ a: text }), additionalProperties: false },
      [{ a: "" }],
      { b: 1 },
      ["additionalProperties /b"],
    ],
    "one fault for a wrong type": [{ type: "string", enum: ["a"] }, ["a"], 1, ["type"]],
    "the branch by its tag": [
      { oneOf: [pet("cat", { age: text }), pet("dog", { age: { type: "integer" } })] },
      [{ kind: "dog", age: 1 }],
      { kind: "dog", age: "1" },
      ["type /age"],
    ],
    "the branch by its members": [
      { anyOf: [object({ a: text }, ["a"]), object({ b: text, c: text }, ["b"])] },
      [{ a: "" }],
      { c: 1 },
      ["required /b", "type /c"],
    ],
    "overlapping oneOf": [{ oneOf: [text, { maxLength: 1 }] }, ["ab"], "a", ["oneOf"]],
    "if and then": [{ if: { required: ["a"] }, then: { required: ["b"] } }, [{}], { a: 1 }, ["required /b"]],
    tuples: [{ prefixItems: [text], items: { type: "integer" } }, [["a", 1]], ["a", "b"], ["type /1"]],
    contains: [{ contains: text }, [[1, "a"]], [1, 2], ["contains"]],
    "unevaluated members": [
      { allOf: [object({ a: text })], unevaluatedProperties: false },
      [{ a: "" }],
      { b: 1 },
      ["additionalProperties /b"],
    ],
    "members named as keywords": [
      object({ pattern: text, $ref: text, nullable: text }),
      [{}],
      { $ref: 1 },
      ["type /$ref"],
    ],
  };
  for (const [name, [schema, valid, invalid, expected]] of Object.entries(cases)) {
    it(`judges ${name}`, async () => {
      const faults = await judge({ it: schema });
      for (const value of valid) expect(faults(value), JSON.stringify(value)).to.eql([]);
      expect(faults(invalid)).to.eql(expected);
    });
  }

  it("words violations plainly, without the value", async () => {
    const { contract } = await judge({ it: object({ amount: text, bic: text, pin: { maxLength: 2 } }, ["iban"]) });
    expect(
      contract.validate(contract.schema("it"), { amount: 1.5, bic: null, pin: "secret" }).map((v) => v.message),
    ).to.eql([
      "iban is missing; it is mandatory",
      "amount is a JSON number; it must be a string",
      "bic is null; it must be a string, or be left out if it is optional",
      "pin is longer than 2 characters",
    ]);
  });

  it("heeds what stands beside a reference from 3.1 on", async () => {
    const schemas = { it: { ...ref("text"), maxLength: 1 }, text };
    expect((await judge(schemas))("ab")).to.eql([]);
    expect((await judge(schemas, { openapi: "3.1.0" }))("ab")).to.eql(["maxLength"]);
  });

  it("excuses members by direction", async () => {
    const base = object({ id: { ...text, readOnly: true }, pin: { ...text, writeOnly: true } });
    const faults = await judge({ it: { allOf: [base, { required: ["id", "pin"] }] } });
    expect([faults({}, "request"), faults({}, "response")]).to.eql([["required /pin"], ["required /id"]]);
  });

  it("applies a suite's corrections", async () => {
    const options = { anchorPatterns: true, oneOfAsAnyOf: true, formats: { date: () => true } };
    const faults = await judge(
      { it: object({ a: { pattern: "a|b" }, b: { oneOf: [{}, {}] }, c: { format: "date" } }) },
      { options },
    );
    expect(faults({ a: "ab", b: 1, c: "soon" })).to.eql(["pattern /a"]);
  });

  it("ends on a parent that lists its children", async () => {
    const parent = { ...object({ name: text }), oneOf: [ref("child")] };
    const faults = await judge({ it: parent, child: { allOf: [ref("it"), object({ age: text })] } });
    expect(faults({ name: 1, age: 1 })).to.have.members(["type /name", "type /age"]);
  });

  it("ends on deep data under recursive alternatives", async () => {
    const faults = await judge({
      it: { anyOf: ["a", "b"].map((name) => object({ next: ref("it"), [name]: text }, [name])) },
    });
    const nest = (leaf) => Array.from({ length: 60 }).reduce((next) => ({ b: "", next }), leaf);
    expect(faults(nest({ b: "" }))).to.eql([]);
    expect(faults(nest({ b: 1 }))).to.eql([`type ${"/next".repeat(60)}/b`]);
  });

  it("reports each of 100,000 faulty items", async () => {
    const faults = await judge({
      it: { type: "array", uniqueItems: true, items: ref("item") },
      item: object({ a: text }),
    });
    const found = faults(Array.from({ length: 100_000 }, (_, a) => ({ a })));
    expect([found.length, found.at(-1)]).to.eql([100_000, "type /99999/a"]);
  });

  it("gives up on a pathological pattern, and says so", async () => {
    const faults = await judge({ it: { items: { pattern: "^(a+)+$" } } });
    expect(faults(["b"])).to.eql(["pattern /0"]);
    expect(faults(Array(500).fill(`${"a".repeat(60)}!`))).to.eql([]);
    expect(faults.contract.warnings.join()).to.include("takes too long");
  });

  it("screens patterns", () => {
    for (const risky of ["(a|a)*", "^((a*)b?)+$", "^(a)\\1$", "^(\\w{1,9}){20}$"])
      expect(harmlessLength(risky), risky).to.equal(-1);
    expect(harmlessLength("^a*a*a*a*a*a*b")).to.be.below(17);
    expect(harmlessLength("^-?[0-9]{1,14}(\\.[0-9]{1,3})?$")).to.be.above(10_000);
  });
});

describe("response helpers", () => {
  it("prefers a status to its range, and that to the default", () => {
    const operation = { responses: { 404: "exact", "4XX": "range", default: "default" } };
    expect([404, 400, 500].map((status) => responseFor(operation, status))).to.eql(["exact", "range", "default"]);
  });

  it("finds the media type", () => {
    const content = { "application/json;charset=utf-8": {}, "text/*": {} };
    const found = ["Application/JSON", "application/hal+json", "text/plain; a=b", "image/png"].map((type) =>
      mediaTypeFor(content, type),
    );
    expect(found).to.eql(["application/json;charset=utf-8", "application/json;charset=utf-8", "text/*", undefined]);
  });

  it("reads a header as its declared type", async () => {
    const contract = await load(api());
    const messages = (schema, value) =>
      validateParameter(contract, { name: "Age", schema }, value).map((v) => v.message);
    expect(messages({ type: "array", items: { type: "integer" } }, "1, 2")).to.eql([]);
    expect(messages({ type: "boolean" }, "yes")).to.eql(["Age is not a boolean"]);
    expect(messages({ type: "integer", maximum: 5 }, "6")).to.eql(["Age is above 5"]);
  });
});
