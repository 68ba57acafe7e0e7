import { expect } from "chai";
import { FAULTS } from "../../sandbox/openapi/faults.js";
import { suite } from "../../suites/openapi/suite.js";
import { expectClean, objects, runOnSandbox } from "../support/runs.js";

/** The requirements that each fault breaks, without their prefix. */
const BROKEN_BY = {
  "currency-spelt-otherwise": ["valid.minimal"],
  "execution-date-refused": ["valid.optional"],
  "name-limit-one-short": ["valid.limits"],
  "name-limit-one-over": ["refusal.length", "response.body"],
  "name-letters-only": ["valid.random"],
  "name-optional": ["refusal.missing"],
  "request-id-unchecked": ["refusal.missing", "refusal.format"],
  "trusted-any-type": ["refusal.type", "refusal.coercible-type", "refusal.null"],
  "numbers-as-text": ["refusal.coercible-type"],
  "null-as-absent": ["refusal.null"],
  "speed-unchecked": ["refusal.enum"],
  "amount-unchecked": ["refusal.pattern", "refusal.banking-value"],
  "date-rolls-over": ["refusal.format"],
  "limit-unchecked": ["refusal.range"],
  "notes-uncounted": ["refusal.item-count"],
  "unknown-members-ignored": ["refusal.unknown-member"],
  "iban-checksum-skipped": ["refusal.banking-value"],
  "json-repaired": ["refusal.malformed-json"],
  "json-error-uncaught": ["refusal.malformed-json", "response.no-server-error"],
  "content-type-ignored": ["refusal.media-type"],
  "delete-unguarded": ["security.credentials-required", "security.credentials-verified"],
  "api-key-unchecked": ["security.credentials-required", "security.credentials-verified"],
  "token-unverified": ["security.credentials-verified"],
  "payee-not-stored": ["valid.minimal"],
  "delete-keeps-payee": ["resource.deleted"],
  "any-account-id": ["resource.unknown-id"],
  "created-as-200": ["response.status"],
  "location-missing": ["response.headers"],
  "accounts-as-text": ["response.media-type"],
  "byte-order-mark": ["response.json"],
  "balance-as-number": ["response.body"],
};

describe("the openapi suite on its sandbox", () => {
  it("passes every requirement, whatever the seed, and deletes every payee that it made", async () => {
    for (let seed = 1; seed <= 5; seed += 1) {
      const run = await runOnSandbox({ suite: "openapi" }, { seed });
      expectClean(run);
      expect(run.counts.passed).to.equal(run.results.length);
      expect(run.created["/payees resource"].removed)
        .to.equal(run.created["/payees resource"].created)
        .and.to.be.above(0);
    }
  });

  it("has a fault for every requirement, and a proof for every fault", () => {
    // The first is never failed, only blocked, and the second judges recordings. Both have tests of their own.
    const proved = ["coverage.operations", "request.contract", ...Object.values(BROKEN_BY).flat()];
    const ids = [...suite.checks, ...suite.rules].map(({ id }) => id.replace("openapi.", ""));
    expect([...new Set(proved)]).to.have.members(ids);
    expect(BROKEN_BY).to.have.all.keys(FAULTS.map(({ id }) => id));
  });

  for (const [fault, ids] of Object.entries(BROKEN_BY)) {
    it(`finds ${fault}`, async () => {
      const only = ids.map((id) => `openapi.${id}`);
      // One valid request for each operation gives the rules enough to judge.
      const settings = { only: [...only, "openapi.coverage.operations"] };
      const run = await runOnSandbox({ suite: "openapi", faults: [fault] }, settings);
      expect(run.results.filter(objects).map(({ id }) => id)).to.have.members(only);
    });
  }
});
