import { isIP } from "node:net";
import { propertiesOf, requiredOf } from "../../../harness/contract/subschemas.js";
import type { ContractOptions, Schema } from "../../../harness/contract/types.js";

const DATE_TIME =
  /^(\d{4})-(\d\d)-(\d\d)T(?:[01]\d|2[0-3]):[0-5]\d:(?:[0-5]\d|60)(?:\.\d+)?(?:Z|[+-](?:0\d|1[0-4]):[0-5]\d)?$/i;
const URI_CHARACTERS = /^[\w\-.~:/?#[\]@!$&'()*+,;=%]*$/;

/** IG 14.34: in UTC, with an offset, or in local time with no zone. */
function isDateTime(text: string): boolean {
  const parts = DATE_TIME.exec(text);
  if (!parts) return false;
  const month = Number(parts[2]) - 1;
  return new Date(Date.UTC(Number(parts[1]), month, Number(parts[3]))).getUTCMonth() === month;
}

const isUriReference = (text: string): boolean => URI_CHARACTERS.test(text);

export const STANDARD_OPTIONS: ContractOptions = {
  formats: { "date-time": isDateTime },
  basePathHint: /psd2|xs2a|berlin-?group|nextgen/i,
};

/** Each mends one mistake of the official file, which banks' files inherit. Inline schemas have no name. */
const CORRECTIONS: ((schema: Schema, name: string) => void)[] = [
  // Banks may extend these lists (IG 14.9, 14.14), and a rule judges message codes against IG 14.11.
  (schema, name) => {
    const codes = codesOf(schema);
    const isExtensible = codes.includes("terminatedByTpp") || codes.includes("SMS_OTP");
    const isMessageCode =
      /^MessageCode/i.test(name) || codes.includes("FORMAT_ERROR") || codes.includes("CERTIFICATE_INVALID");
    if (isExtensible || isMessageCode) openCodeList(schema);
  },
  // A bank that left all eight products in place has not said which it offers.
  (schema) => {
    if (codesOf(schema).length === 8 && codesOf(schema).includes("pain.001-target-2-payments")) openCodeList(schema);
  },
  // IG 5.3.4: days and months are one or two digits.
  (schema) => {
    const codes = codesOf(schema);
    if (codes[0] === "1" && [12, 31].includes(codes.length) && codes.at(-1) === String(codes.length)) {
      schema.enum = [...codes, ...codes.slice(0, 9).map((digit) => `0${String(digit)}`)];
    }
  },
  // In 1.3.11 a generic message's code has the type of its category.
  (schema) => {
    const properties = propertiesOf(schema);
    if (properties.code && properties.code === properties.category) properties.code = { type: "string" };
  },
  // IG 4.13.2: the type of a problem is a URI reference.
  (schema) => {
    const { type, code } = propertiesOf(schema);
    if (code && type?.format === "uri") type.format = "uri-reference";
  },
  // IG 6.5.5 has one level around transaction details.
  (schema) => {
    const properties = propertiesOf(schema);
    const inner = propertiesOf(properties.transactionsDetails).transactionDetails;
    if (inner?.properties) properties.transactionsDetails = { anyOf: [inner, properties.transactionsDetails] };
  },
  // IG 6.5.4 and 14.24 admit these links; they do not demand them.
  (schema, name) => {
    if (/^_links(?:Download|TransactionDetails)$/.test(name) && requiredOf(schema).length === 1) schema.required = [];
  },
];

export const BANK_FILE_OPTIONS: ContractOptions = {
  ...STANDARD_OPTIONS,
  anchorPatterns: true,
  oneOfAsAnyOf: true,
  formats: {
    ...STANDARD_OPTIONS.formats,
    ipv4: (text) => isIP(text) !== 0,
    url: isUriReference,
  },
  transform(schema, name = "") {
    for (const correct of CORRECTIONS) correct(schema, name);
  },
  amend(operations) {
    const headers = operations.flatMap(({ responses }) =>
      Object.values(responses).flatMap((response) => response.headers),
    );
    for (const header of headers) {
      if (header.name.toLowerCase() === "location" && header.schema.format === "uri") {
        header.schema = { ...header.schema, format: "uri-reference" };
      }
    }
  },
};

function codesOf(schema: Schema): unknown[] {
  return (schema.enum ?? []) as unknown[];
}

function openCodeList(schema: Schema): void {
  schema["x-codes"] = schema.enum;
  delete schema.enum;
}
