import { Ajv } from "ajv";
import addFormats from "ajv-formats";
import { expect } from "chai";
import fc from "fast-check";
import { isValidBIC, isValidIBAN } from "ibantools";
import { LosslessNumber, stringify } from "lossless-json";
import { bankingDefects, NoValueError, schemaDefects, schemaValue } from "../../generators/index.js";
import { plainest } from "../../generators/plainest.js";
import { expectLaws, smallest, TODAY } from "./laws.js";

const ajv = addFormats(new Ajv({ strict: false, allErrors: true, unicodeRegExp: false }));
const FORMS = ["minimal", "full", "lower-limits", "upper-limits", "any"];
const string = (more = {}) => ({ type: "string", ...more });
const object = (properties, required = Object.keys(properties)) => ({ type: "object", properties, required });
const values = (schema, form = "any") => schemaValue(schema, { today: TODAY, form });

const PAYMENT = object(
  {
    iban: string({ pattern: "[A-Z]{2,2}[0-9]{2,2}[a-zA-Z0-9]{1,30}" }),
    agentBic: string(),
    money: object({ amount: string({ pattern: "^\\d+(\\.\\d{1,3})?$" }), currency: string() }),
    name: string({ minLength: 2, maxLength: 70 }),
    code: string({ enum: ["AB", "CD"] }),
    day: string({ format: "date" }),
    count: { type: "integer", minimum: 1, maximum: 4 },
    urgent: { type: "boolean" },
    "a/b": {
      type: "array",
      minItems: 1,
      maxItems: 2,
      items: { ...object({ id: string() }), additionalProperties: false },
    },
  },
  ["iban", "money"],
);

const SCHEMAS = {
  payment: PAYMENT,
  "a pattern with a least length": string({ pattern: "^[a-c]+-\\d*$", minLength: 40, maxLength: 42 }),
  "a pattern with a lookahead": string({ pattern: "^(?!a)(?!\\s)(.*)(\\S)$", maxLength: 40 }),
  "a pattern outside ASCII": string({ pattern: "^[^\\x00-\\xff]{2}$" }),
  "a pattern illegal in Unicode mode": string({ pattern: "\\+[0-9]{1,3}\\-[0-9()+\\-]{1,30}" }),
  "a pattern that is only a prefix": string({ pattern: "^ab", minLength: 2 }),
  "two patterns": { allOf: [string({ pattern: "^[a-z]+$" }), { pattern: "^.{3}$" }] },
  formats: object(
    Object.fromEntries(
      "date date-time time duration uuid email hostname ipv4 ipv6 uri url byte"
        .split(" ")
        .map((format) => [format, string({ format })]),
    ),
  ),
  numbers: object({
    open: { type: "number", exclusiveMinimum: 0, exclusiveMaximum: 1 },
    negative: { type: "integer", maximum: -5 },
    step: { type: "integer", multipleOf: 7, minimum: 10, maximum: 100 },
    cents: { type: "number", multipleOf: 0.01, minimum: 0.01, maximum: 0.5 },
    large: { type: "integer", minimum: 2 ** 40, maximum: 2 ** 63 },
  }),
  allOf: { allOf: [object({ a: string({ maxLength: 9 }) }), object({ a: { minLength: 8 }, b: { const: 1 } })] },
  "overlapping oneOf": { oneOf: [object({ a: string() }), object({ a: string(), b: string() })] },
  "anyOf of mandatory members": {
    ...object({ a: string(), b: string() }, []),
    anyOf: [{ required: ["a"] }, { required: ["b"] }],
  },
  "unique items": { type: "array", uniqueItems: true, minItems: 2, items: { enum: [1, 2, 3] } },
  "a map": { type: "object", minProperties: 2, additionalProperties: { type: "integer" } },
  "a type list": { type: ["null", "boolean"] },
};

describe("schemaValue", () => {
  for (const [name, schema] of Object.entries(SCHEMAS)) {
    it(`is valid in every form for ${name}`, () => {
      const validate = ajv.compile(schema);
      for (const form of FORMS) expectLaws(values(schema, form), validate, 15);
    });
  }

  it("gives mandatory members, all members, or values on their limits", () => {
    const [minimal, full, lower, upper, any] = FORMS.map((form) => smallest(values(PAYMENT, form)));
    expect(minimal).to.have.all.keys("iban", "money");
    expect(any).to.have.all.keys("iban", "money");
    expect(full).to.have.all.keys(Object.keys(PAYMENT.properties));
    expect([lower.name.length, lower.count, upper.name.length, upper.count]).to.deep.equal([2, 1, 70, 4]);
  });

  it("has a plainest value, which is the one that it shrinks to", () => {
    const icelandic = object({ iban: string({ pattern: "^IS\\d{24}$" }) });
    expect(plainest(values(PAYMENT, "minimal"))).to.deep.equal(smallest(values(PAYMENT, "minimal")));
    expect(isValidIBAN(plainest(values(icelandic, "minimal")).iban)).to.equal(true);
  });

  it("recognises banking fields", () => {
    expectLaws(
      values(PAYMENT, "upper-limits"),
      ({ iban, agentBic, money, day }) =>
        isValidIBAN(iban) && isValidBIC(agentBic) && money.currency === "EUR" && money.amount <= 10 && day > TODAY,
    );
  });

  it("follows the decimals of a dictated currency", () => {
    const money = object({ amount: string(), currency: { enum: ["JPY"] } });
    expectLaws(values(money), ({ amount }) => /^\d+$/.test(amount));
  });

  it("keeps dates in order", () => {
    const day = string({ format: "date" });
    const schema = object({ dateFrom: day, dateTo: day, startDate: day, endDate: day });
    expectLaws(values(schema), (it) => it.dateFrom < it.dateTo && it.dateTo < TODAY && it.startDate < it.endDate);
  });

  it("leaves out readOnly members, and ends a cycle", () => {
    const node = object({ id: string({ readOnly: true }), name: string() });
    Object.assign(node.properties, { parent: node, children: { type: "array", items: node } });
    expect(smallest(values(node, "full"))).to.deep.equal({ name: "aaaa", children: [] });
  });

  const endless = object({}, ["next"]);
  endless.properties.next = endless;
  for (const [name, schema] of Object.entries({
    "needs itself": endless,
    "has crossed lengths": string({ minLength: 3, maxLength: 2 }),
    "has crossed limits": { type: "integer", minimum: 1.2, maximum: 1.8 },
    "has an empty class": string({ pattern: "^[^\\s\\S]$" }),
    "has a huge repeat": string({ pattern: "^(a{9999}){999999}$" }),
    "has an unreadable pattern": string({ pattern: "(" }),
    "backtracks for ever": string({ pattern: "^(a+)+(?=b)$", minLength: 60 }),
  })) {
    it(`says so when a schema ${name}`, () => {
      expect(() => values(object({ field: schema }))).to.throw(NoValueError, "field");
    });
  }
});

describe("schemaDefects", () => {
  const KEYWORDS = {
    missing: "required",
    type: "type",
    "coercible-type": "type",
    null: "type",
    enum: "enum",
    pattern: "pattern",
    format: "format",
    "too-long": "maxLength",
    "too-short": "minLength",
    minimum: "minimum",
    maximum: "maximum",
    "too-few-items": "minItems",
    "too-many-items": "maxItems",
    "unknown-member": "additionalProperties",
  };
  const validate = ajv.compile(PAYMENT);
  const samples = fc.sample(values(PAYMENT, "full"), { seed: 1, numRuns: 10 });

  it("breaks the named constraint at the named place, and nothing else", () => {
    for (const valid of samples) {
      const before = structuredClone(valid);
      const defects = schemaDefects(PAYMENT, valid);
      expect(new Set(defects.map(({ kind }) => kind))).to.have.all.keys(Object.keys(KEYWORDS));
      expect(new Set(defects.map(({ name }) => name)).size).to.equal(defects.length);
      for (const { kind, pointer, name, apply } of defects) {
        validate(JSON.parse(stringify(apply(valid))));
        // A value of the wrong type is in no code list either.
        const errors = validate.errors.filter(({ keyword }) => keyword !== "enum" || kind === "enum");
        const found = errors.map(({ keyword, instancePath, params }) => {
          const member = params.missingProperty ?? params.additionalProperty;
          return [keyword, member ? `${instancePath}/${member}` : instancePath];
        });
        expect(found, name).to.deep.equal([[KEYWORDS[kind], pointer]]);
      }
      expect(valid).to.deep.equal(before);
    }
  });

  it("keeps lossless numbers intact", () => {
    const valid = { rate: new LosslessNumber("1.10"), amount: "2.50" };
    const defects = schemaDefects(object({ rate: { type: "number" }, amount: string() }), valid);
    const sent = (name) => stringify(defects.find((defect) => defect.name === name).apply(valid));
    expect(sent("amount coercible-type")).to.equal('{"rate":1.10,"amount":2.50}');
    expect(sent("rate coercible-type")).to.equal('{"rate":"1.10","amount":"2.50"}');
  });

  it("follows the value's own branch, and spares null where it is allowed", () => {
    const schema = { oneOf: [object({ a: string() }), object({ b: string({ nullable: true }) })] };
    const names = schemaDefects(schema, { b: "x" }).map(({ name }) => name);
    expect(names).to.have.members(["type", "null", "b missing", "b type", "b coercible-type"]);
  });

  it("has no excess of decimals where the pattern goes beyond minor units", () => {
    const money = object({ amount: string({ pattern: "^\\d+\\.\\d{1,5}$" }), currency: string() });
    const kinds = bankingDefects(money, { amount: "1.00", currency: "EUR" }).map(({ kind }) => kind);
    expect(kinds).to.deep.equal(["unknown-currency"]);
  });

  it("offers banking defects that the schema lets through", () => {
    const [valid] = samples;
    const broken = Object.fromEntries(bankingDefects(PAYMENT, valid).map(({ name, apply }) => [name, apply(valid)]));
    expect(Object.values(broken).map((value) => validate(value))).to.deep.equal([true, true, true, true]);
    expect(isValidIBAN(broken["iban check-digits"].iban)).to.equal(false);
    expect(isValidBIC(broken["agentBic unknown-country"].agentBic)).to.equal(false);
    expect(broken["money.amount too-many-decimals"].money.amount).to.equal("0.111");
    expect(broken["money.currency unknown-currency"].money.currency).to.equal("QQQ");
  });
});
