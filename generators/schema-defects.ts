import { isNumber, LosslessNumber } from "lossless-json";
import { type BankingField, bankingField } from "./banking-fields.js";
import { overwrite } from "./characters.js";
import { minorUnits } from "./currency.js";
import { hasValidCheckDigits } from "./iban.js";
import { patternTest, wholePatternTest } from "./pattern-test.js";
import { allows, isRecord, openChoice, resembles, type Schema, type Shape, shapeOf, typeOf } from "./schema.js";

export type SchemaDefectKind =
  | "missing"
  | "type"
  | "coercible-type"
  | "null"
  | "enum"
  | "pattern"
  | "format"
  | "too-long"
  | "too-short"
  | "minimum"
  | "maximum"
  | "too-few-items"
  | "too-many-items"
  | "unknown-member"
  | "check-digits"
  | "unknown-country"
  | "unknown-currency"
  | "too-many-decimals";

export interface SchemaDefect {
  kind: SchemaDefectKind;
  /** The JSON pointer of the value at fault; for a missing member, where it belongs. */
  pointer: string;
  /** Unique among the defects of one value, such as `creditor.name too-long`. */
  name: string;
  /** A copy of `valid` with this defect. `valid` may be any value that has the member's parent. */
  apply(valid: unknown): unknown;
}

type Path = (string | number)[];
type Breach = [kind: SchemaDefectKind, replacement: unknown];

/** A limit above this is not worth a request of that size. */
const LARGEST_BREACH = 20_000;

const MALFORMED: Record<string, string> = {
  date: "2031-02-30",
  "date-time": "2031-02-30T25:00:00Z",
  time: "25:61:00Z",
  uuid: "not-a-uuid",
  email: "not-an-address",
  ipv4: "192.0.2.256",
  ipv6: "2001:db8::g",
  uri: "not a uri",
  url: "not a url",
};

/** The same value in another JSON type, which lenient parsers convert without complaint. */
function coerced(value: unknown): unknown {
  if (typeof value === "string") return new LosslessNumber(isNumber(value) ? value : "1");
  return ["number", "boolean"].includes(typeOf(value)) ? String(value) : undefined;
}

function typeBreaches(shape: Shape, value: unknown): Breach[] {
  const candidates: Breach[] = [
    ["type", typeOf(value) === "object" ? true : { unexpected: true }],
    ["coercible-type", coerced(value)],
    ["null", null],
  ];
  return candidates.filter(([, wrong]) => wrong !== undefined && !allows(shape, typeOf(wrong)));
}

function stringBreaches(shape: Shape, value: string): Breach[] {
  const { minLength = 0, maxLength = Infinity, format = "" } = shape;
  const fits = (text: string): boolean => text.length >= minLength && text.length <= maxLength;
  const matches = (text: string): boolean => shape.patterns.every((pattern) => wholePatternTest(pattern)(text));
  // Found nowhere in the text, so that it is wrong whether or not the server anchors the pattern.
  const mismatches = (text: string): boolean => shape.patterns.some((pattern) => patternTest(pattern)(text) === false);
  // A pattern often repeats the limits; then no value breaks the length alone, and the first will do.
  const ofLength = (length: number): string | undefined => {
    const texts = [value.at(-1) ?? "a", "a", "A", "1"].map((fill) => value.padEnd(length, fill).slice(0, length));
    return texts.find(matches) ?? texts[0];
  };
  const spoilt = ["!", "a", "1", " "].flatMap((char) => [char.repeat(value.length || 1), char + value.slice(1)]);
  return [
    ["pattern", spoilt.find((text) => fits(text) && mismatches(text))],
    ["format", Object.hasOwn(MALFORMED, format) ? MALFORMED[format] : undefined],
    ["too-long", maxLength < LARGEST_BREACH ? ofLength(maxLength + 1) : undefined],
    ["too-short", minLength > 0 ? ofLength(minLength - 1) : undefined],
  ];
}

function numberBreaches({ minimum, maximum, exclusiveMinimum, exclusiveMaximum, multipleOf = 1 }: Shape): Breach[] {
  const step = Number.isInteger(multipleOf) ? multipleOf : 1;
  const beyond = (bound: number | undefined, by: number): number | undefined =>
    bound !== undefined && Math.abs(bound) < Number.MAX_SAFE_INTEGER ? bound + by : undefined;
  return [
    ["minimum", exclusiveMinimum ?? beyond(minimum, -step)],
    ["maximum", exclusiveMaximum ?? beyond(maximum, step)],
  ];
}

function arrayBreaches({ minItems = 0, maxItems = Infinity, uniqueItems }: Shape, items: unknown[]): Breach[] {
  const repeatable = items.length > 0 && !uniqueItems && maxItems < LARGEST_BREACH / 100;
  return [
    ["too-few-items", minItems > 0 ? items.slice(0, minItems - 1) : undefined],
    ["too-many-items", repeatable ? Array.from({ length: maxItems + 1 }, () => items[0]) : undefined],
  ];
}

function outsider(values: unknown[], value: unknown): unknown {
  if (typeOf(value) === "number") return Math.max(...values.map(Number).filter(Number.isFinite)) + 1;
  if (typeof value === "boolean") return values.includes(!value) ? undefined : !value;
  if (typeof value !== "string") return undefined;
  // As long as the valid code, so that no length limit is broken as well.
  return ["Q", "Z", "9"].map((char) => char.repeat(value.length || 1)).find((code) => !values.includes(code));
}

function valueBreaches(shape: Shape, value: unknown): Breach[] {
  if (shape.values) return [["enum", outsider(shape.values, value)]];
  if (typeof value === "string") return stringBreaches(shape, value);
  if (Array.isArray(value)) return arrayBreaches(shape, value);
  return typeOf(value) === "number" ? numberBreaches(shape) : [];
}

/** A copy that shares whatever lies off the path. An undefined replacement removes the member. */
function replaced(value: unknown, [key, ...rest]: Path, replacement: unknown): unknown {
  if (key === undefined) return replacement;
  if (Array.isArray(value))
    return value.map((item: unknown, at) => (at === key ? replaced(item, rest, replacement) : item));
  if (!isRecord(value)) throw new RangeError(`The value has no place for the member ${key}`);
  const members = Object.entries({ ...value, [key]: replaced(value[key], rest, replacement) });
  return Object.fromEntries(members.filter(([, member]) => member !== undefined));
}

function defect(path: Path, [kind, replacement]: Breach): SchemaDefect {
  return {
    kind,
    pointer: path.map((key) => `/${String(key).replaceAll("~", "~0").replaceAll("/", "~1")}`).join(""),
    name: `${path.join(".")} ${kind}`.trim(),
    apply: (valid) => replaced(valid, path, replacement),
  };
}

/** Follows each `oneOf` and `anyOf` into the branch that knows most of the value's members. */
function shapeFor(schemas: Schema[], value: unknown): Shape {
  const shape = shapeOf(schemas);
  const known = (branch: Schema): number => {
    const { properties } = shapeOf([branch]);
    return isRecord(value) ? Object.keys(value).filter((name) => properties.has(name)).length : 0;
  };
  const [branch] = (openChoice(shape, schemas)?.branches ?? [])
    .filter((candidate) => resembles(shapeOf([candidate]), value))
    .sort((a, b) => known(b) - known(a));
  return branch ? shapeFor([...schemas, branch], value) : shape;
}

interface Site {
  shape: Shape;
  value: unknown;
  path: Path;
  parent?: unknown;
}

/** The root, each member that is present, and the first item of each array. */
function* sites(schemas: Schema[], value: unknown, path: Path = [], parent?: unknown): Generator<Site> {
  const shape = shapeFor(schemas, value);
  if (shape.readOnly || value === undefined) return;
  yield { shape, value, path, parent };
  if (Array.isArray(value)) yield* sites(shape.items, value[0], [...path, 0]);
  for (const [name, member] of isRecord(value) ? Object.entries(value) : []) {
    yield* sites(shape.properties.get(name) ?? shape.additional, member, [...path, name], value);
  }
}

function defectsOf(path: Path, breaches: Breach[]): SchemaDefect[] {
  return breaches.filter(([, replacement]) => replacement !== undefined).map((breach) => defect(path, breach));
}

function memberDefects({ shape, value, path }: Site): SchemaDefect[] {
  if (!isRecord(value)) return [];
  const missing = [...shape.required]
    .filter((name) => value[name] !== undefined && !shapeOf(shape.properties.get(name) ?? []).readOnly)
    .map((name) => defect([...path, name], ["missing", undefined]));
  return shape.allowed ? [...missing, defect([...path, "unexpectedMember"], ["unknown-member", "a"])] : missing;
}

function excessDecimals(value: string, { parent, shape }: Site): string | undefined {
  // A pattern that admits four decimals was not written with minor units in mind.
  if (shape.patterns.some((pattern) => wholePatternTest(pattern)("0.1111"))) return undefined;
  const siblings = isRecord(parent) ? Object.entries(parent) : [];
  const [, currency] = siblings.find(([name]) => bankingField(name, shapeOf([])) === "currency") ?? [];
  const decimals = typeof currency === "string" ? minorUnits(currency) : undefined;
  return decimals !== undefined && /^\d+(\.\d+)?$/.test(value) ? `0.${"1".repeat(decimals + 1)}` : undefined;
}

const BANKING_BREACHES: Partial<Record<BankingField, (value: string, site: Site) => Breach>> = {
  iban: (value) => [
    "check-digits",
    hasValidCheckDigits(value) ? overwrite(value, 2, value.slice(2, 4) === "11" ? "12" : "11") : undefined,
  ],
  bic: (value) => ["unknown-country", /^[A-Z]{6}\w{2,5}$/.test(value) ? overwrite(value, 4, "QQ") : undefined],
  currency: (value) => ["unknown-currency", minorUnits(value) === undefined ? undefined : "QQQ"],
  amount: (value, site) => ["too-many-decimals", excessDecimals(value, site)],
};

/**
 * Every way to break one constraint of `schema` in `validValue`: at the root, in each member that is present, and in
 * the first item of each array. Under a `oneOf` or `anyOf` a defect breaks the value's own branch; another branch may
 * still admit the result, so ask a validator before calling it invalid.
 */
export function schemaDefects(schema: Schema, validValue: unknown): SchemaDefect[] {
  return [...sites([schema], validValue)].flatMap((site) => [
    ...defectsOf(site.path, [...typeBreaches(site.shape, site.value), ...valueBreaches(site.shape, site.value)]),
    ...memberDefects(site),
  ]);
}

/** Defects that a schema cannot express, in fields that are recognisably IBANs, BICs, currencies or amounts. */
export function bankingDefects(schema: Schema, validValue: unknown): SchemaDefect[] {
  return [...sites([schema], validValue)].flatMap((site) => {
    const { shape, value, path } = site;
    const field = shape.values ? undefined : bankingField(String(path.at(-1) ?? ""), shape);
    const breach = field && typeof value === "string" ? BANKING_BREACHES[field]?.(value, site) : undefined;
    return breach ? defectsOf(path, [breach]) : [];
  });
}
