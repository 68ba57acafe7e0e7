import { isIP } from "node:net";
import { expect } from "chai";
import * as generators from "../../generators/index.js";
import { expectLaws, itKeepsLaws, smallest } from "./laws.js";

const plain = (min, max) => (value) =>
  /^[a-zA-Z0-9/\-?:().,'+ ]*$/.test(value) &&
  !/^[ /]|[ /]$| {2}|\/\//.test(value) &&
  value.length >= min &&
  value.length <= max;

describe("text", () => {
  it("keeps to the mandatory set", () => expectLaws(generators.text({ min: 2, max: 140 }), plain(2, 140), 500));
  it("can be one too long", () => expectLaws(generators.tooLongText(35), plain(36, 36)));
  it("shrinks to one letter", () => expect(smallest(generators.text({ max: 70 }))).to.equal("a"));
  itKeepsLaws(generators.textEdges(70), { "one-character": plain(1, 1), "at-limit": plain(70, 70) });
});

describe("uuid", () => {
  const valid = (value) => /^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/.test(value);
  it("is valid", () => expectLaws(generators.uuid(), valid));
  itKeepsLaws(generators.uuidDefects(), {
    "not-a-uuid": (value) => value.length < 20,
    "too-short": (value) => valid(`${value}0`),
    "too-long": (value) => valid(value.slice(0, -1)),
    "not-hexadecimal": (value) => !valid(value) && valid(`0${value.slice(1)}`),
    "no-hyphens": (value) => /^[\da-f]{32}$/.test(value),
  });
});

describe("IP address", () => {
  const reserved = (version) => (value) =>
    isIP(value) === version && /^(192\.0\.2\.|198\.51\.100\.|203\.0\.113\.|2001:0?db8:)/.test(value);
  it("is nobody's", () => expectLaws(generators.ipAddress(), reserved(4)));
  it("has no defect that is an address", () => {
    for (const defect of Object.values(generators.ipAddressDefects())) expectLaws(defect, (value) => !isIP(value));
  });
  itKeepsLaws(generators.ipAddressEdges(), {
    "ipv4-shortest": reserved(4),
    "ipv4-longest": reserved(4),
    "ipv6-compressed": reserved(6),
    "ipv6-full": reserved(6),
  });
});
