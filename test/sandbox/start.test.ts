import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect } from "chai";
import { loadTarget } from "../../harness/target/load.js";
import { Recent } from "../../sandbox/berlin-group/state/recent.js";
import { startSandbox } from "../../sandbox/index.js";
import { loadSandbox, sandboxNames } from "../../sandbox/registry.js";
import { berlinGroupSettings } from "../../suites/berlin-group/settings.js";
import { withBank } from "./tpp.js";

const SUITES = [{ name: "berlin-group", section: "berlinGroup", settings: berlinGroupSettings }];

describe("starting a sandbox", () => {
  it("has no fault or variation twice", async () => {
    for (const name of sandboxNames()) {
      const { faults, variations } = await loadSandbox(name);
      const ids = [...faults, ...variations].map(({ id }) => id);
      expect(ids.filter((id, index) => ids.indexOf(id) !== index)).to.deep.equal([]);
    }
  });

  it("gives a valid target under every profile, and every setup that a fault or variation needs", async () => {
    const { faults, variations } = await loadSandbox("berlin-group");
    const onePerSetup = new Map(faults.map(({ id, setup }) => [JSON.stringify(setup), id]));
    const profiles = readdirSync(new URL("../../specs/profiles", import.meta.url));
    for (const options of [
      ...[...onePerSetup.values()].map((id) => ({ faults: [id] })),
      ...variations.map(({ id }) => ({ variations: [id] })),
      ...profiles.map((file) => ({ profile: file.replace(".yaml", "") })),
    ]) {
      await withBank(options, async (_, { url, target }) =>
        expect((await loadTarget(SUITES, target)).baseUrl).to.equal(url),
      );
    }
  });

  it("follows a profile that extends another, and repeats in the target only what they leave open", async () => {
    const folder = mkdtempSync(join(tmpdir(), "profile-"));
    const profile = join(folder, "mine.yaml");
    writeFileSync(profile, "profile: credins\nberlinGroup:\n  pathPrefix: /api\n  accounts:\n");
    await withBank({ profile }, async (tpp, { target }) => {
      expect(target.berlinGroup).to.not.have.any.keys("pathPrefix", "services");
      expect((await tpp.get("/api/payments/domestic/unknown")).outcome).to.equal("403 RESOURCE_UNKNOWN");
    }).finally(() => rmSync(folder, { recursive: true }));
  });

  const mistakes = [
    [{ faults: ["bg.amount-roundd"] }, 'Did you mean "bg.amount-rounded"?'],
    [{ variations: ["problem-json"] }, 'Did you mean "bg.problem-json"?'],
    [{ suite: "berlin" }, 'Did you mean "berlin-group"?'],
    [{ profile: "credin" }, 'Did you mean "credins"?'],
    [{ profile: "./absent.yaml" }, "cannot be read"],
    [{ settings: { payments: { single: "sepa" } } }, "berlinGroup.payments.single is text; it must be a list"],
    [{ settings: { sca: { approaches: ["push"] } } }, "choose from: redirect, embedded, decoupled"],
  ];
  for (const [options, advice] of mistakes) {
    it(`explains ${JSON.stringify(options)}`, async () => {
      const error = await startSandbox(options).then(
        (sandbox) => sandbox.close(),
        (thrown) => thrown,
      );
      expect(error).to.have.property("name", "InputError");
      expect(error.message).to.contain(advice);
    });
  }

  it("forgets what is unused and keeps what is read", () => {
    const memory = new Recent();
    memory.set("used", 1);
    memory.set("unused", 2);
    for (let index = 0; index < 100; index += 1) {
      memory.set(String(index), index, 1000);
      memory.get("used");
    }
    expect([memory.get("used"), memory.get("unused")]).to.deep.equal([1, undefined]);
  });
});
