import { pointerKeys, pointerTo } from "../input/json.js";
import { typesOf } from "./subschemas.js";
import type { Schema, Violation } from "./types.js";

const SHOWN_CODES = 20;
const SHOWN_CHARACTERS = 80;

const TYPE_NAMES: Record<string, string> = {
  integer: "an integer",
  array: "an array",
  object: "an object",
  null: "null",
};
const FORMAT_NAMES: Record<string, string> = {
  date: "a date (YYYY-MM-DD)",
  "date-time": "a date and time (ISO 8601)",
  uuid: "a UUID",
  ipv4: "an IP address",
  ipv6: "an IP address",
  uri: "an absolute URI",
  "uri-reference": "a URI reference",
};

type Wording = (limit: string, schema: Schema) => [fault: string, expected: string];

const WORDINGS: Record<string, Wording> = {
  enum: (_, schema) => ["is not in the code list", codesOf(schema)],
  const: (_, schema) => ["is not the one value allowed", shown(schema.const)],
  pattern: (pattern) => [`does not match the pattern ${pattern}`, `text that matches ${pattern}`],
  format: (format) => {
    const name = FORMAT_NAMES[format] ?? `in the format ${format}`;
    return [`is not ${name}`, name];
  },
  maxLength: (limit) => [`is longer than ${limit} characters`, `at most ${limit} characters`],
  minLength: (limit) => [
    limit === "1" ? "is empty" : `is shorter than ${limit} characters`,
    `a length of at least ${limit}`,
  ],
  maximum: (limit) => [`is above ${limit}`, `at most ${limit}`],
  minimum: (limit) => [`is below ${limit}`, `at least ${limit}`],
  exclusiveMaximum: (limit) => [`is not below ${limit}`, `less than ${limit}`],
  exclusiveMinimum: (limit) => [`is not above ${limit}`, `more than ${limit}`],
  multipleOf: (step) => [`is not a multiple of ${step}`, `a multiple of ${step}`],
  maxItems: (limit) => [`has more than ${limit} items`, `at most ${limit} items`],
  minItems: (limit) => [limit === "1" ? "is empty" : `has fewer than ${limit} items`, `${limit} or more items`],
  maxProperties: (limit) => [`has more than ${limit} members`, `at most ${limit} members`],
  minProperties: (limit) => [
    limit === "1" ? "is empty" : `has fewer than ${limit} members`,
    `${limit} or more members`,
  ],
  uniqueItems: () => ["holds the same item twice", "distinct items"],
  contains: () => ["lacks an item that the contract demands", "such an item"],
  oneOf: () => ["fits more than one alternative of oneOf", "exactly one alternative"],
};

/** `root` names the value as a whole, for a violation at the top. */
export function violationOf(keyword: string, schema: Schema, value: unknown, pointer: string, root: string): Violation {
  const subject = subjectOf(pointer, root);
  if (keyword === "type") {
    const expected = typesOf(schema).map(typeName).join(" or ");
    const advice = value === null && pointer !== "" ? ", or be left out if it is optional" : "";
    const message = `${subject} is ${kindOf(value)}; it must be ${expected}${advice}`;
    return { pointer, keyword, message, expected, actual: shown(value) };
  }
  const [fault, expected] = WORDINGS[keyword]?.(String(schema[keyword]), schema) ?? [
    "has a form that the contract rules out",
    `a value that satisfies "${keyword}"`,
  ];
  const actual = keyword.endsWith("Length") ? `${Array.from(String(value)).length} characters` : shown(value);
  return { pointer, keyword, message: `${subject} ${fault}`, expected, actual };
}

export function missingMember(parent: string, names: string[]): Violation {
  const [name = ""] = names;
  if (names.length === 1) {
    const message = `${name} is missing; it is mandatory`;
    return { pointer: pointerTo(parent, name), keyword: "required", message, expected: "present", actual: "absent" };
  }
  const expected = `one of ${names.join(", ")}`;
  return {
    pointer: parent,
    keyword: "required",
    message: `${subjectOf(parent, "the body")} needs ${expected}`,
    expected,
    actual: "none of them",
  };
}

export function unknownMember(parent: string, name: string): Violation {
  const message = `${name} is not a member that the contract allows`;
  return {
    pointer: pointerTo(parent, name),
    keyword: "additionalProperties",
    message,
    expected: "absent",
    actual: "present",
  };
}

function subjectOf(pointer: string, root: string): string {
  if (pointer === "") return root;
  const cut = pointer.lastIndexOf("/");
  const [key = ""] = pointerKeys(pointer.slice(cut));
  return /^\d+$/.test(key) ? `an item of ${subjectOf(pointer.slice(0, cut), root)}` : key;
}

function typeName(type: string): string {
  return TYPE_NAMES[type] ?? `a ${type}`;
}

function kindOf(value: unknown): string {
  if (value === undefined) return "absent";
  if (typeof value === "number") return "a JSON number";
  return typeName(value === null ? "null" : Array.isArray(value) ? "array" : typeof value);
}

/** Long text is described, not cut: half a secret would escape redaction. */
function shown(value: unknown): string {
  if (typeof value === "string") {
    return value.length > SHOWN_CHARACTERS ? `a string of ${value.length} characters` : JSON.stringify(value);
  }
  return typeof value === "number" || typeof value === "boolean" ? String(value) : kindOf(value);
}

const codeLists = new WeakMap<Schema, string>();

function codesOf(schema: Schema): string {
  let text = codeLists.get(schema);
  if (text === undefined) {
    const codes = (schema.enum as unknown[]).map((code) => (typeof code === "string" ? code : JSON.stringify(code)));
    const more = codes.length > SHOWN_CODES ? ` and ${codes.length - SHOWN_CODES} more` : "";
    codeLists.set(schema, (text = `one of ${codes.slice(0, SHOWN_CODES).join(", ")}${more}`));
  }
  return text;
}
