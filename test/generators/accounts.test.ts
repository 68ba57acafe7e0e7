import { expect } from "chai";
import * as tools from "ibantools";
import * as generators from "../../generators/index.js";
import { expectLaws, itKeepsLaws, smallest } from "./laws.js";

const { bic, hasValidCheckDigits, iban, SEPA_COUNTRIES } = generators;
const Flaw = tools.ValidationErrorsIBAN;

const remainder = (value) =>
  BigInt((value.slice(4) + value.slice(0, 4)).replace(/[A-Z]/g, (c) => parseInt(c, 36))) % 97n;
const flaws = (value) => tools.validateIBAN(value).errorCodes;

describe("iban", () => {
  for (const country of SEPA_COUNTRIES) {
    it(`is valid for ${country}`, () =>
      expectLaws(iban({ country }), (value) => value.startsWith(country) && tools.isValidIBAN(value)));
  }

  it("covers every country that ibantools counts in SEPA", () => {
    const known = Object.entries(tools.getCountrySpecifications()).filter(([, { SEPA, chars }]) => SEPA && chars);
    expect(SEPA_COUNTRIES).to.include.members(known.map(([country]) => country));
  });

  it("knows each country's length", () => {
    const lengths = [...SEPA_COUNTRIES, "US"].map(generators.ibanLength);
    expect(lengths).to.deep.equal([...SEPA_COUNTRIES.map((country) => tools.countrySpecs[country].chars), undefined]);
  });

  it("passes the Dutch and Finnish national checks, which ibantools lacks", () => {
    const total = (digits, valueOf) => [...digits].reduce((sum, digit, at) => sum + valueOf(Number(digit), at), 0);
    expectLaws(iban({ country: "NL" }), (value) => total(value.slice(8), (d, at) => d * (10 - at)) % 11 === 0);
    const luhn = (digit, at) => (at % 2 ? digit : [0, 2, 4, 6, 8, 1, 3, 5, 7, 9][digit]);
    expectLaws(iban({ country: "FI" }), (value) => total(value.slice(4), luhn) % 10 === 0);
  });

  it("shrinks to a readable one", () => expect(smallest(iban({ country: "DE" }))).to.match(/^DE\d\d1{18}$/));
  it("is valid for any country", () => expectLaws(iban(), tools.isValidIBAN));
  it("refuses a country outside SEPA", () => expect(() => iban({ country: "US" })).to.throw("US is not a SEPA"));

  it("tells good check digits from bad", () => {
    const verdicts = ["DE89370400440532013000", "DE23100120020123456789", "DE89 3704", ""].map(hasValidCheckDigits);
    expect(verdicts).to.deep.equal([true, false, false, false]);
  });

  describe("edges", () =>
    itKeepsLaws(generators.ibanEdges(), {
      shortest: (value) => tools.isValidIBAN(value) && value.length === 15,
      longest: (value) => tools.isValidIBAN(value) && value.length === 31,
      "letters-in-bban": (value) => tools.isValidIBAN(value) && /[A-Z]/.test(value.slice(4)),
      "leading-zero-check-digits": (value) => tools.isValidIBAN(value) && value[2] === "0",
    }));

  describe("defects", () =>
    itKeepsLaws(generators.ibanDefects(), {
      checksum: (value) => flaws(value).join() === String(Flaw.WrongIBANChecksum) && remainder(value) !== 1n,
      "too-short": (value) => /^DE\d{19}$/.test(value) && remainder(value) === 1n,
      "too-long": (value) => /^DE\d{21}$/.test(value) && remainder(value) === 1n,
      "unknown-country": (value) => flaws(value).includes(Flaw.NoIBANCountry) && remainder(value) === 1n,
      characters: (value) => value.length === 22 && /^DE\d+[^A-Za-z\d]\d*$/.test(value),
    }));
});

describe("bic", () => {
  const wellFormed = (value) => /^[A-Z]{6}[A-Z2-9][A-NP-Z0-9]([A-Z0-9]{3})?$/.test(value);
  const valid = (value) => wellFormed(value) && tools.isValidBIC(value);

  it("is valid", () => expectLaws(bic(), valid));
  it("shrinks to eight characters", () => expect(smallest(bic())).to.equal("AAAADEAA"));
  it("takes a country", () => expectLaws(bic({ country: "NO" }), (value) => value.slice(4, 6) === "NO"));

  describe("edges", () =>
    itKeepsLaws(generators.bicEdges(), {
      "eight-characters": (value) => valid(value) && value.length === 8,
      "eleven-characters": (value) => valid(value) && value.length === 11,
      "head-office": (value) => valid(value) && value.slice(8) === "XXX",
    }));

  describe("defects", () =>
    itKeepsLaws(generators.bicDefects(), {
      "too-short": (value) => value.length === 7 && valid(`${value}A`),
      "between-lengths": (value) => !valid(value) && valid(value.padEnd(11, "A")),
      "too-long": (value) => value.length === 12 && valid(value.slice(0, 11)),
      "lower-case": (value) => !valid(value) && valid(value.toUpperCase()),
      "unknown-country": (value) => wellFormed(value) && !tools.isValidBIC(value),
      characters: (value) => value.length === 8 && /^\w*!\w*$/.test(value),
    }));
});
