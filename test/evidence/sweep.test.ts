import { expect } from "chai";
import fc from "fast-check";
import { BANKS, BREAKAGES, openSweep } from "./sweep.js";

const SAMPLE = 6;

describe("A requirement does not pass while an operation that it uses is broken", () => {
  for (const bank of new Set(Object.values(BANKS).map(({ suite }) => suite))) {
    it(`in a sample of ${bank}`, async () => {
      const sweep = await openSweep(bank);
      const choice = fc.tuple(fc.constantFrom(...sweep.checks), fc.nat(), fc.constantFrom(...Object.keys(BREAKAGES)));
      let tried = 0;
      for (const [id, index, breakage] of fc.sample(fc.noBias(choice), { seed: 12, numRuns: SAMPLE })) {
        const operations = (await sweep.operationsOf(id)).filter((one) => !sweep.isExcused(id, one, breakage));
        if (operations.length === 0) continue;
        const operation = operations[index % operations.length];
        expect(await sweep.passedWithout(operation, breakage, [id]), `${operation} at ${breakage}`).not.to.include(id);
        tried += 1;
      }
      expect(tried).to.be.above(0);
    });
  }
});
