import { expect } from "chai";
import { scratchFolder } from "../support/files.js";
import { resultOf, runOnSandbox } from "../support/runs.js";

const id = "bg.payments.iban-invalid";

describe("Waivers", () => {
  const folder = scratchFolder();
  const runWith = (name, content, options = {}, settings = {}) => {
    folder.save(name, content);
    return runOnSandbox(
      { faults: ["bg.iban-checksum-skipped"] },
      { only: [id], waivers: folder.path(name), ...settings },
      options,
    );
  };

  it("cover only what they name", async () => {
    const run = await runWith("w.yaml", {
      waivers: [
        { check: id, pointer: "/debtorAccount/iban", reason: "Known" },
        { check: id, operation: "createConsent", reason: "Other" },
      ],
    });
    expect(resultOf(run, id).status).to.equal("failed");
    expect(run.waivers.find(({ reason }) => reason === "Other").state).to.equal("stale");
  });

  it("stop holding after their last day, and say so", async () => {
    const waivers = { waivers: [{ check: id, reason: "Known", expires: "2027-03-10" }] };
    expect((await runWith("w.yaml", waivers, { now: () => new Date("2027-03-10T20:00:00Z") })).verdict).to.equal(
      "conformant",
    );
    const late = await runWith("w.yaml", waivers, { now: () => new Date("2027-03-11T08:00:00Z") });
    expect(late.verdict).to.equal("nonconformant");
    expect(late.waivers.map(({ state }) => state)).to.deep.equal(["expired"]);
  });

  it("are not called stale by a run that did not test their requirement", async () => {
    const run = await runWith("w.yaml", { waivers: [{ check: "bg.payments.bic-invalid", reason: "Known" }] });
    expect(run.waivers).to.be.empty;
  });

  it("are updated in a JSON file without losing its comments", async () => {
    const run = await runWith("w.json", '{\n  // Reviewed\n  "waivers": []\n}\n', { updateWaivers: true });
    expect(run.verdict).to.equal("conformant");
    expect(folder.read("w.json")).to.include("// Reviewed").and.include(`"check": "${id}"`);
  });

  it("name the line of a mistyped id, with a suggestion", async () => {
    const error = await runWith("w.yaml", "waivers:\n  - reason: Known\n    check: bg.payments.iban-invalld\n").catch(
      (thrown) => thrown,
    );
    expect(error.message).to.match(/w\.yaml:3:5: .*Did you mean "bg\.payments\.iban-invalid"/);
  });
});
