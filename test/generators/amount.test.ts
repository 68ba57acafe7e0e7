import Big from "big.js";
import { expect } from "chai";
import { stringify } from "lossless-json";
import * as generators from "../../generators/index.js";
import { expectLaws, itKeepsLaws, smallest } from "./laws.js";

const { amount, amountDefects, amountEdges, minorUnits } = generators;
const EUR = { currency: "EUR", max: "10.00" };
const within = (value, max = EUR.max) => Big(value).gt(0) && Big(value).lte(max);
const like = (pattern) => (value) => pattern.test(value) && within(value);

describe("amount", () => {
  it("knows the minor units of ISO 4217", () => {
    const units = ["EUR", "JPY", "HUF", "IQD", "CLF", "XCG", "XAU", "QQQ", "eur"].map(minorUnits);
    expect(units).to.deep.equal([2, 0, 2, 3, 4, 2, undefined, undefined, undefined]);
  });

  for (const [options, pattern] of [
    [EUR, /^\d+\.\d\d$/],
    [{ currency: "JPY", max: "999.9" }, /^[1-9]\d*$/],
    [{ currency: "KWD", max: "0.05" }, /^0\.\d{3}$/],
    [{ currency: "EUR", max: "0.01" }, /^0\.01$/],
    [{ currency: "EUR", max: "99999999999999.9999", decimals: 4 }, /^\d+\.\d{4}$/],
  ]) {
    it(`stays within ${options.max} ${options.currency}, as do its edges`, () => {
      expectLaws(amount(options), (value) => pattern.test(value) && within(value, options.max));
      const decimals = options.decimals ?? minorUnits(options.currency);
      for (const edge of Object.values(amountEdges(options))) {
        expectLaws(edge, (value) => within(value, options.max) && (value.split(".")[1] ?? "").length <= decimals);
      }
      expectLaws(amountDefects(options)["too-many-decimals"], (value) => !Big(value).round(decimals).eq(value));
    });
  }

  it("shrinks to one unit", () => expect(smallest(amount(EUR))).to.equal("1.00"));
  it("refuses a limit with no room", () => expect(() => amount({ ...EUR, max: "0.001" })).to.throw("No positive"));
  it("can be a JSON number", () => expect(stringify(smallest(generators.amountAsNumber(EUR)))).to.equal("1.00"));

  describe("edges", () =>
    itKeepsLaws(amountEdges(EUR), {
      smallest: like(/^0\.01$/),
      "no-decimals": like(/^\d+$/),
      "one-decimal": like(/^\d\.[1-9]$/),
      "all-minor-units": like(/^\d\.\d[1-9]$/),
      "trailing-zero": like(/^\d\.[1-9]0$/),
      longest: like(/^9\.99$/),
      "float-hazard": (value) =>
        within(value) &&
        !Big(value)
          .times(100)
          .eq(Math.trunc(value * 100)),
    }));

  describe("defects", () =>
    itKeepsLaws(amountDefects(EUR), {
      "too-many-decimals": like(/^\d\.\d\d[1-9]$/),
      "far-too-many-decimals": like(/^\d\.\d{5}[1-9]$/),
      comma: (value) => /^\d+,\d\d$/.test(value) && within(value.replace(",", ".")),
      exponent: like(/^\d+e0$/),
      "letters-around-digits": (value) => within(/^[a-z]+([\d.]+)[a-z]+$/.exec(value)[1]),
      "not-a-number": (value) => /^\D+$/.test(value),
      "trailing-point": like(/^\d+\.$/),
      empty: (value) => value === "",
      "too-many-digits": (value) => /^[1-9]\d{14}$/.test(value),
    }));

  describe("not positive", () =>
    itKeepsLaws(generators.nonPositiveAmounts(EUR), {
      zero: (value) => value === "0.00",
      negative: (value) => value.startsWith("-") && within(value.slice(1)),
    }));
});

describe("currency defects", () => {
  const known = (code) => Intl.supportedValuesOf("currency").includes(code);
  itKeepsLaws(generators.currencyDefects(), {
    unknown: (value) => /^[A-Z]{3}$/.test(value) && !known(value),
    "lower-case": (value) => !known(value) && known(value.toUpperCase()),
    "too-short": (value) => /^[A-Z]{2}$/.test(value),
    "too-long": (value) => /^[A-Z]{4}$/.test(value),
    "numeric-code": (value) => /^\d{3}$/.test(value),
  });
});

describe("country defects", () => {
  const names = new Intl.DisplayNames("en", { type: "region", fallback: "none" });
  itKeepsLaws(generators.countryDefects(), {
    unknown: (value) => /^[A-Z]{2}$/.test(value) && !names.of(value),
    "lower-case": (value) => /^[a-z]{2}$/.test(value) && names.of(value.toUpperCase()),
    "too-short": (value) => /^[A-Z]$/.test(value),
    "too-long": (value) => /^[A-Z]{3}$/.test(value),
  });
});
