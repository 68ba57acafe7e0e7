import { expect } from "chai";
import fc from "fast-check";

export const TODAY = "2027-03-24";

/** The value that remains when everything fails, showing each value on the way to `visit`. */
export function smallest(arbitrary, seed = 1, visit: (value: unknown) => void = () => undefined) {
  const failing = fc.property(arbitrary, (value) => (visit(value), false));
  return fc.check(failing, { seed }).counterexample[0];
}

/** The laws of every generator: a seed fixes the values, each is as promised, and so is each step of shrinking. */
export function expectLaws(arbitrary, holds, numRuns = 40) {
  const values = fc.sample(arbitrary, { seed: 7, numRuns });
  expect(fc.sample(arbitrary, { seed: 7, numRuns })).to.deep.equal(values);
  smallest(arbitrary, 1, (value) => values.push(value));
  // Failing at random sends the search down other paths than the straight one.
  let calls = 0;
  fc.check(
    fc.property(arbitrary, (value) => (values.push(value), calls++ % 3 !== 0 || calls > 60)),
    { seed: 2 },
  );
  expect(values.filter((value) => !holds(value))).to.deep.equal([]);
}

/** One test for each variant, with an oracle for each and no variant without one. */
export function itKeepsLaws(variants, oracles) {
  it("has just the named variants", () => expect(variants).to.have.all.keys(Object.keys(oracles)));
  for (const [name, holds] of Object.entries(oracles)) it(name, () => expectLaws(variants[name], holds));
}
