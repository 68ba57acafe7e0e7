// IG 2.1 and 14: bad values accepted, and good ones refused.
import type { Table } from "../changes/change.js";
import { fail, refusedFor, refuseValue, valuesAt, when } from "../changes/transforms.js";

const TEXTS = "**.creditorName|remittanceInformationUnstructured|endToEndIdentification";
const DATES = ["requestedExecutionDate", "startDate", "endDate", "validUntil", "dateFrom", "dateTo"];

/** A length limit that is off by one, in each direction. */
function limitFaults(id: string, member: string, limit: number): Table {
  return {
    [`${id}-limit-too-high`]: {
      description: `${member} may have ${limit + 1} characters`,
      policy: { extraLength: { [member]: 1 } },
    },
    [`${id}-limit-too-low`]: {
      description: `${member} is refused at ${limit} characters`,
      policy: { extraLength: { [member]: -1 } },
    },
  };
}

export const DATA_TYPE_FAULTS: Table = {
  "mandatory-unchecked": {
    description: "No member of a payment is mandatory",
    skips: [
      "mandatory:creditorName",
      "mandatory:creditorAccount",
      "mandatory:debtorAccount",
      "mandatory:instructedAmount",
    ],
  },
  "creditor-name-optional": {
    description: "A payment without creditorName is accepted",
    skips: ["mandatory:creditorName"],
  },
  "amount-currency-optional": {
    description: "An amount without a currency is accepted",
    skips: ["mandatory:currency"],
  },
  "address-country-optional": { description: "An address without a country is accepted", skips: ["mandatory:country"] },
  "missing-member-crashes": {
    description: "A missing member gives 500",
    on: ["initiatePayment"],
    afterRefusal: refusedFor(["mandatory"], fail(500)),
  },
  "types-unchecked": { description: "Members of the wrong JSON type are accepted", skips: ["type"] },
  "numeric-amount-accepted": { description: "An amount may be a JSON number", skips: ["type:amount"] },
  "lengths-unchecked": { description: "Texts of any length are accepted", skips: ["length"] },
  "empty-text-accepted": {
    description: "Empty texts are accepted",
    skips: ["empty:creditorName", "empty:endToEndIdentification", "empty:remittanceInformationUnstructured"],
  },
  "patterns-unchecked": { description: "Values of any form are accepted", skips: ["pattern"] },
  "enums-unchecked": { description: "Values outside a code list are accepted", skips: ["enum"] },
  "charge-bearer-unchecked": { description: "chargeBearer takes any value", skips: ["enum:chargeBearer"] },
  ...limitFaults("creditor-name", "creditorName", 70),
  ...limitFaults("remittance", "remittanceInformationUnstructured", 140),
  ...limitFaults("end-to-end-id", "endToEndIdentification", 35),
  ...limitFaults("street-name", "streetName", 70),
  ...limitFaults("payee", "payee", 70),
  "apostrophe-refused": { description: "Text with an apostrophe is refused", before: refuseValue(TEXTS, /'/) },
  "agent-name-unchecked": { description: "creditorAgentName may have any length", skips: ["length:creditorAgentName"] },
  "emoji-crashes": {
    description: "A name with a four-byte character gives 500, as from a database that stores three",
    on: ["initiatePayment"],
    after: when(({ json }) => /[\u{10000}-\u{10ffff}]/u.test(valuesAt(json, "creditorName").join()), fail(500)),
  },
  "punctuation-refused": {
    description: "Text with a plus, a question mark or a colon is refused",
    before: refuseValue(TEXTS, /[+?:]/),
  },
  "one-letter-name-refused": {
    description: "A creditorName of one character is refused",
    before: refuseValue("**.creditorName", /^.$/),
  },

  "iban-checksum-skipped": { description: "An IBAN's check digits are not checked", skips: ["iban-checksum"] },
  "iban-length-unchecked": {
    description: "An IBAN may have any length, if its check digits fit",
    skips: ["iban-length"],
  },
  "iban-country-unchecked": { description: "An IBAN may come from a country that has none", skips: ["iban-country"] },
  "iban-pattern-unchecked": { description: "An IBAN may hold any characters", skips: ["pattern:iban"] },
  "foreign-iban-refused": {
    description: "Only German IBANs can be paid",
    before: refuseValue("**.creditorAccount.iban", /^(?!DE)/, "iban-country"),
  },
  "iban-letters-refused": {
    description: "IBANs with letters in the account number are refused",
    before: refuseValue("**.iban", /^.{4}.*[A-Z]/),
  },
  "long-iban-refused": {
    description: "IBANs of more than 28 characters are refused",
    before: refuseValue("**.iban", /^.{29}/, "iban-length"),
  },
  "account-identifiers-unchecked": {
    description: "An account reference may hold no identifier, or several",
    skips: ["one-identifier"],
  },
  "bic-unchecked": { description: "creditorAgent need not be a BIC", skips: ["pattern:creditorAgent"] },
  "short-bic-refused": {
    description: "A BIC of 8 characters is refused",
    before: refuseValue("**.creditorAgent", /^.{8}$/),
  },
  "long-bic-refused": {
    description: "A BIC of 11 characters is refused",
    before: refuseValue("**.creditorAgent", /^.{11}$/),
  },
  "country-unchecked": {
    description: "An address may have any text as its country",
    skips: ["pattern:country", "country-known"],
  },

  "amount-pattern-unchecked": {
    description: "An amount may have a comma, an exponent or letters",
    skips: ["pattern:amount"],
  },
  "amount-decimals-unchecked": {
    description: "An amount may have more decimals than its currency",
    skips: ["decimals"],
  },
  "two-decimals-for-every-currency": {
    description: "Every currency is taken to have two decimals",
    policy: { decimalsOf: () => 2 },
  },
  "amount-figures-unchecked": {
    description: "An amount may have more than 14 significant figures",
    skips: ["figures"],
  },
  "whole-amount-refused": {
    description: "An amount without decimals is refused",
    before: refuseValue("**.amount", /^\d+$/),
  },
  "one-decimal-refused": {
    description: "An amount with one decimal is refused",
    before: refuseValue("**.amount", /\.\d$/),
  },
  "amount-below-one-refused": {
    description: "An amount below 1 is taken for zero, and refused",
    before: refuseValue("**.amount", /^0\./, "positive"),
  },
  "currency-unchecked": {
    description: "A currency may be any text",
    skips: ["pattern:currency", "currency-known", "product-currency"],
  },
  "unknown-currency-accepted": {
    description: "A currency may be any three capitals",
    skips: ["currency-known", "product-currency"],
  },

  "impossible-date-accepted": { description: "Dates such as 30 February are accepted", skips: ["calendar"] },
  "date-format-unchecked": {
    description: "Dates may be written in any form",
    skips: DATES.map((name) => `pattern:${name}` as const),
  },
  "malformed-date-crashes": {
    description: "A malformed date gives 500",
    afterRefusal: when(
      (_, { refusal }) => DATES.includes(refusal?.path ?? ""),
      refusedFor(["pattern", "calendar"], fail(500)),
    ),
  },
  "leap-day-refused": {
    description: "29 February is refused, also in a leap year",
    before: refuseValue(DATES.join("|"), /-02-29$/, "calendar"),
  },
};
