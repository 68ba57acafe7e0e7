import { expect } from "chai";
import * as norway from "../../generators/norway.js";
import { expectLaws, itKeepsLaws } from "../generators/laws.js";

/** With the check digit weighted 1, the sum over a right number is a multiple of 11. */
const sumsUp = (digits, weights) => weights.reduce((sum, weight, at) => sum + weight * digits[at], 0) % 11 === 0;
const isOrganisation = (value) => /^\d{9}$/.test(value) && sumsUp(value, [3, 2, 7, 6, 5, 4, 3, 2, 1]);
const hasFirstCheck = (value) => sumsUp(value, [3, 7, 6, 1, 8, 9, 4, 5, 2, 1]);
const isIdentity = (value) =>
  /^\d{11}$/.test(value) && hasFirstCheck(value) && sumsUp(value, [5, 4, 3, 2, 7, 6, 5, 4, 3, 2, 1]);
const isSynthetic = (value) => /^\d\d(8[1-9]|9[0-2])/.test(value);
const isCadastre = (value) => /^\d{4}-[1-9]\d{0,4}-[1-9]\d{0,3}-\d{1,4}-\d{1,3}$/.test(value);

const synthetic = (shape) => (value) => isSynthetic(value) && isIdentity(value) && shape.test(value);
const malformed = (shape) => (value) => isSynthetic(value) && !isIdentity(value) && shape.test(value);
const withPart = (at, shape) => (value) => !isCadastre(value) && shape.test(value.split("-")[at]);

describe("Norwegian identifiers", () => {
  it("has oracles that agree with known numbers", () => {
    expect(["123456785", "123456786"].map(isOrganisation)).to.deep.equal([true, false]);
    const numbers = ["01819010001", "15858510055", "41819010186", "01819010002"];
    expect(numbers.map(isIdentity)).to.deep.equal([true, true, true, false]);
  });

  it("gives organisation numbers outside the registered series", () =>
    expectLaws(norway.organisationNumber(), (value) => isOrganisation(value) && /^[23]/.test(value), 300));
  it("gives only synthetic identity numbers", () =>
    expectLaws(norway.identityNumber(), synthetic(/^(0[1-9]|[12]\d)/), 300));
  it("gives cadastre ids", () => expectLaws(norway.cadastreId(), isCadastre));

  describe("organisation number defects", () =>
    itKeepsLaws(norway.organisationNumberDefects(), {
      "check-digit": (value) => /^\d{9}$/.test(value) && !isOrganisation(value),
      "too-short": (value) => /^\d{8}$/.test(value),
      "too-long": (value) => /^\d{10}$/.test(value),
      letter: (value) => /^\d{8}X$/.test(value),
    }));

  describe("identity number edges", () =>
    itKeepsLaws(norway.identityNumberEdges(), {
      "leading-zero": synthetic(/^0/),
      "end-of-year": synthetic(/^3192/),
      "leap-day": synthetic(/^298296/),
      "d-number": synthetic(/^(4[1-9]|[56]\d)/),
    }));

  describe("identity number defects", () =>
    itKeepsLaws(norway.identityNumberDefects(), {
      "check-digit": (value) => malformed(/^\d{11}$/)(value) && hasFirstCheck(value),
      "too-short": malformed(/^\d{10}$/),
      "too-long": malformed(/^\d{12}$/),
      letter: malformed(/^\d{10}X$/),
      "impossible-day": synthetic(/^32/),
    }));

  describe("cadastre id edges", () =>
    itKeepsLaws(norway.cadastreIdEdges(), { shortest: isCadastre, longest: isCadastre }));

  describe("cadastre id defects", () =>
    itKeepsLaws(norway.cadastreIdDefects(), {
      "municipality-too-short": withPart(0, /^\d{3}$/),
      "holding-too-long": withPart(1, /^\d{6}$/),
      "unit-too-long": withPart(2, /^\d{5}$/),
      "lease-too-long": withPart(3, /^\d{5}$/),
      "section-too-long": withPart(4, /^\d{4}$/),
      letter: withPart(1, /^[A-Z]$/),
    }));
});
