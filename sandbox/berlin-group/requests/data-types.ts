// The data types of IG 14.
import { countrySpecs } from "ibantools";
import { exists } from "../basics/calendar.js";
import { isCurrency, minorUnitsOf } from "../basics/currencies.js";
import { asText } from "../basics/values.js";
import { matching, object, oneOf, type Place, text } from "./shapes.js";

const SIGNIFICANT_FIGURES = 14;
const IDENTIFIERS = ["iban", "bban", "pan", "maskedPan", "msisdn", "other"];
const TIME = /T([01]\d|2[0-3]):[0-5]\d:[0-5]\d(\.\d+)?(Z|[+-](0\d|1[0-4]):[0-5]\d)?/;

export const AMOUNT = /^-?\d+(\.\d+)?$/;
export const DATE = /^\d{4}-\d{2}-\d{2}$/;

function remainderOf(iban: string): number {
  let remainder = 0;
  for (const character of iban.slice(4) + iban.slice(0, 4)) {
    const value = parseInt(character, 36);
    remainder = (remainder * (value > 9 ? 100 : 10) + value) % 97;
  }
  return remainder;
}

export const iban = matching(/^[A-Z]{2}\d{2}[A-Za-z0-9]{1,30}$/, (value, at) => {
  const length = countrySpecs[value.slice(0, 2)]?.chars;
  if (at.ensure("iban-country", length !== undefined)) at.ensure("iban-length", value.length === length);
  // 00, 01 and 99 can leave the right remainder, but ISO 7064 never yields them.
  at.ensure("iban-checksum", remainderOf(value) === 1 && !/^..(00|01|99)/.test(value));
});

export const bic = matching(/^[A-Z]{6}[A-Z2-9][A-NP-Z0-9]([A-Z0-9]{3})?$/);
export const currency = matching(/^[A-Z]{3}$/, (code, at) => at.ensure("currency-known", isCurrency(code)));
export const flag = oneOf(["true", "false"]);
export const date = matching(DATE, (value, at) => at.ensure("calendar", exists(value)));
export const dateTime = matching(new RegExp(`^\\d{4}-\\d{2}-\\d{2}${TIME.source}$`), (value, at) =>
  at.ensure("calendar", exists(value.slice(0, 10))),
);

function checkDigits(value: string, code: string, at: Place): void {
  const { policy } = at.call.bank;
  const [whole = "", fraction = ""] = value.replace("-", "").split(".");
  if (!at.ensure("decimals", fraction.length <= policy.decimalsOf(code, minorUnitsOf(code)))) return;
  const figures = (whole + fraction.replace(/0+$/, "")).replace(/^0+/, "").length;
  at.ensure("figures", Math.max(figures, whole.length) <= SIGNIFICANT_FIGURES);
}

export const amount = object({ currency, amount: matching(AMOUNT) }, ["currency", "amount"], (given, at) => {
  const value = asText(given.amount);
  if (AMOUNT.test(value)) checkDigits(value, asText(given.currency), at.member("amount"));
});

export const accountReference = object(
  {
    iban,
    bban: matching(/^[A-Za-z0-9]{1,30}$/),
    pan: text(35),
    maskedPan: text(35),
    msisdn: text(35),
    other: object(
      { identification: text(35), schemeNameCode: text(35), schemeNameProprietary: text(35), issuer: text(35) },
      ["identification"],
    ),
    currency,
    cashAccountType: text(),
  },
  [],
  (given, at) => at.ensure("one-identifier", IDENTIFIERS.filter((name) => name in given).length === 1),
);

export const address = object(
  {
    streetName: text(70),
    buildingNumber: text(),
    townName: text(),
    postCode: text(),
    country: matching(/^[A-Z]{2}$/, (code, at) => at.ensure("country-known", code in countrySpecs)),
  },
  ["country"],
);

export const remittance = object({ reference: text(35), referenceType: text(35), referenceIssuer: text(35) }, [
  "reference",
]);
