import { expect } from "chai";
import { startSandbox } from "../../sandbox/index.js";
import { loadSandbox } from "../../sandbox/registry.js";
import { expectClean, resultOf, runOnSandbox, runSettings } from "../support/runs.js";
import { FLOWS, now, runAtNoon, statusesOf } from "./support.js";

/** The checks whose requests depend on the seed. */
const GENERATED = [
  "bg.payments.*valid",
  "bg.payments.text-*",
  "bg.payments.read-back",
  "bg.future-dated",
  "bg.periodic",
  "bg.headers",
];

const { variations } = await loadSandbox("berlin-group");

describe("Berlin Group on the conforming sandbox", () => {
  it("is clean in a full run of at most 1,800 requests, and removes what it can", async () => {
    const run = await runAtNoon({});
    expectClean(run);
    expect(run.requests).to.be.at.most(1800);
    expect(run.created.consent.removed).to.equal(run.created.consent.created);
    expect(run.created.payment.created - run.created.payment.removed, "payments that were executed").to.be.below(20);
  });

  it("is clean over many seeds and dates", async () => {
    const days = ["2027-12-30", "2028-02-28", "2027-03-25", "2027-07-31", "2027-10-31", "2029-01-01"];
    for (const [seed, day] of days.entries()) {
      const clock = () => new Date(`${day}T11:00:00Z`);
      expectClean(await runOnSandbox({ now: clock }, { seed: seed + 2, only: GENERATED }, { now: clock }));
    }
  });

  it("raises no alarm when the bank's day turns during the run", async () => {
    const [before, after] = [() => new Date("2027-03-10T22:59:59Z"), () => new Date("2027-03-10T23:00:01Z")];
    const only = ["bg.future-dated", "bg.periodic", "bg.consents", "bg.access.last-day", "bg.transactions"];
    expectClean(await runOnSandbox({ now: after }, { only }, { now: before }));
  });

  const modes = {
    "embedded SCA": { settings: { sca: { approaches: ["embedded"] } } },
    "decoupled SCA": { settings: { sca: { approaches: ["decoupled"] }, funds: { consent: "extended" } } },
    "an OAuth pre-step": { settings: { sca: { approaches: ["redirect"], oauth: { mode: "pre-step" } } } },
    "a client-credentials token": {
      settings: { sca: { approaches: ["redirect"], oauth: { mode: "pre-step", grant: "client_credentials" } } },
    },
    "integrated OAuth over mutual TLS with signatures": {
      tls: true,
      settings: {
        sca: { approaches: ["redirect"], oauth: { mode: "integrated" } },
        signatures: { required: true },
        funds: { consent: "extended" },
      },
    },
  };
  for (const [name, mode] of Object.entries(modes)) {
    it(`is clean with ${name}`, async () => {
      const run = await runOnSandbox({ absoluteLinks: true, ...mode }, { only: FLOWS });
      expectClean(run);
      expect(resultOf(run, "bg.sca.authorise").status).to.equal("passed");
      if (mode.tls)
        for (const group of ["bg.signatures", "bg.certificates"])
          expect(statusesOf(run, group)).to.deep.equal(["passed"]);
    });
  }

  // Variations that change different things are switched on together, to keep this quick.
  const apart =
    /psu-id|signed-headers|empty-errors|transactions-as|sca-exempted|explicit-start|one-sca-method|embedded-implicit|empty-first-page|whole-resource/;
  const ids = variations.map(({ id }) => id);
  it("is clean with most legal variations at once", async () => {
    expectClean(await runAtNoon({ variations: ids.filter((id) => !apart.test(id)) }, { cases: 0 }));
  });
  for (const id of ids.filter((one) => apart.test(one))) {
    it(`is clean under ${id}`, async () => {
      const area = /transactions|page/.test(id)
        ? ["bg.transactions", "bg.cards"]
        : ["bg.sca", "bg.embedded", "bg.payments.*create", "bg.payments.*unknown-*", "bg.access.before-sca"];
      expectClean(
        await runAtNoon(
          { variations: [id] },
          { only: [...area, "bg.http", "bg.errors", "bg.schema", "bg.links", "bg.status"] },
        ),
      );
    });
  }

  for (const profile of ["van-breda", "credins", "adorsys-xs2a", "swiss-nextgen"]) {
    it(`is clean with the profile ${profile} on the sandbox set to that dialect`, async () => {
      const skip = ["bg.payments.iban-valid", "bg.headers", "bg.payments.member-types"];
      const settings = profile === "adorsys-xs2a" ? { sca: { oauth: { mode: "pre-step" } } } : undefined;
      const run = await runAtNoon({ profile, settings }, { cases: 0, skip });
      expectClean(run);
      expect(resultOf(run, "bg.payments.create").status).to.equal("passed");
    });
  }

  describe("with a base URL alone", () => {
    let sandbox;
    before(async () => (sandbox = await startSandbox({ now })));
    after(() => sandbox.close());

    it("tests payments, and blocks what needs a customer with a hint", async () => {
      const run = await runSettings({ baseUrl: sandbox.url, cases: 0 }, { now });
      expect(run.verdict).to.equal("incomplete");
      expect(run.counts).to.include({ failed: 0, warned: 0, error: 0 });
      expect(resultOf(run, "bg.payments.iban-invalid").status).to.equal("passed");
      expect(resultOf(run, "bg.accounts.list").reason).to.include("Set customer in the target file");
    });

    it("takes a trailing slash and /v1", async () => {
      expectClean(await runSettings({ baseUrl: `${sandbox.url}/v1/`, only: ["bg.payments.links"] }));
    });

    it("explains a wrong base path in one sentence", async () => {
      const run = await runSettings({ baseUrl: `${sandbox.url}/elsewhere` });
      expect(run).to.include({ verdict: "incomplete" });
      expect(run.cause).to.match(/answers 404 to POST \/elsewhere\/v1\/payments.*check baseUrl/);
      expect(run.counts).to.include({ failed: 0, passed: 0 });
    });
  });
});
