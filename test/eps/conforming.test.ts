import { expect } from "chai";
import { VARIATIONS } from "../../sandbox/eps/behaviours.js";
import { expectClean, runOnSandbox } from "../support/runs.js";

const PATIENT = { waitFor: 20 };

/** Variations that bear on different things share a run. */
const MIXES = [
  ["unknown-states", "unknown-event-types", "slow-broker", "short-lived-tokens", "link-objects", "new-client"],
  ["no-match-as-state", "undecided-flow", "prompt-broker", "tokens-revoked", "cursor-included", "newest-first"],
  ["other-keys", "shared-settlement-ids", "opaque-event-ids", "event-for-201", "numeric-request-ids"],
];

describe("EPS: the conforming sandbox", () => {
  it("passes every requirement with no note, and none is left out but those for --spec", async () => {
    const run = await runOnSandbox({ suite: "eps" }, PATIENT);
    expectClean(run);
    const others = run.results.filter(({ status, notes }) => status !== "passed" || notes.length > 0);
    expect(others.map(({ id }) => id).filter((id) => !id.startsWith("eps.own-file."))).to.deep.equal([]);
    expect(JSON.stringify(run.created)).to.contain("purchase contract request").and.contain("bank intention");
  });

  it("is clean over many seeds", async () => {
    const only = ["*.malformed-identifiers", "*.identity-numbers", "*.no-match", "*.invalid-buyer", "eps.general"];
    for (let seed = 2; seed <= 9; seed += 1) {
      const run = await runOnSandbox({ suite: "eps", variations: ["new-client"] }, { ...PATIENT, seed, only });
      expectClean(run);
      expect(run.results.flatMap(({ notes }) => notes)).to.deep.equal([]);
    }
  });

  MIXES.forEach((variations, at) => {
    it(`is clean with ${variations.join(", ")}`, async () => {
      expectClean(await runOnSandbox({ suite: "eps", variations }, { ...PATIENT, seed: 100 + at }));
    });
  });

  it("is tried under every variation", () => {
    expect([...new Set(MIXES.flat())]).to.have.members(VARIATIONS.map(({ id }) => id));
  });
});
