import { expect } from "chai";
import { findChromium } from "../../harness/customer/browser.js";
import { startSandbox } from "../../sandbox/index.js";
import { obcSandbox } from "../../sandbox/obc/index.js";
import { SEPA_ERRORS } from "../../suites/obc/contract/error-table.js";
import { expectClean, resultOf, runSettings } from "../support/runs.js";
import { judge, remarks, runAndRecord, runObc } from "./support.js";

const ERROR_TABLE = Object.keys(SEPA_ERRORS).map((name) => `obc.sepa-consent.${name}`);
const RULES = ["obc.response", "obc.errors", "obc.sepa-consent.response", "obc.banks.filtered", "obc.status.final"];
const SMALL_ERRORS = ERROR_TABLE.filter((id) => !id.endsWith("schedule-date-format"));
const FLOWS = [
  "obc.sepa-payment",
  "obc.redemption.reused-authorisation",
  "obc.redemption.denied",
  "obc.raw-consent.available",
];
const BY_PROFILE = [
  "*.valid",
  "*.mandatory-only",
  "*.instrument-*",
  "*.instant-*",
  "*.remittance-*",
  "*.unclear-*",
  "*.unsupported-*",
];

/** The checks that each variation bears on. */
const TOUCHED = {
  oauth1: ["obc.authentication", "obc.health", ...FLOWS],
  "refunds-enabled": ["*.refund*"],
  "prepared-answers": [...SMALL_ERRORS, "obc.sepa-consent.valid", "obc.sepa-consent.missing-member", ...FLOWS],
  "padded-codes": SMALL_ERRORS,
  "sparse-errors": SMALL_ERRORS,
  "several-errors": SMALL_ERRORS,
  "other-statuses": [...SMALL_ERRORS, "*.unsupported-profile", "*.unknown-bank"],
  "no-links": ["*.valid", "*.repeated-request-id", ...FLOWS],
  "no-raw-consent": ["obc.sepa-consent.optional-members", "obc.raw-consent.available"],
  "upper-case-ids": ["*.valid"],
  "extra-members": ["*.valid", ...FLOWS],
  "fragment-redirect": FLOWS,
  "replayed-repeats": ["*.repeated-request-id", ...FLOWS],
  "strict-banks": ["*.four-decimals-accepted", "*.too-many-decimals", "obc.domestic-consent.lengths-accepted"],
  "paged-bank-list": ["obc.banks.filters", "*.remittance-required"],
};

describe("OBC on the conforming sandbox", () => {
  let whole;
  before(async () => {
    whole = await runAndRecord({}, {});
  });

  it("passes everything that one target can declare, with no note", () => {
    expectClean(whole.run);
    expect(remarks(whole.run)).to.deep.equal([]);
    const idle = whole.run.results.filter(({ status }) => status === "not-applicable").map(({ id }) => id);
    expect(idle.filter((id) => !/authentication|own-file|recorded|recorder|refund-flag/.test(id))).to.deep.equal([]);
  });

  it("has a check for each of the 18 error rules", () => {
    expect(ERROR_TABLE.map((id) => resultOf(whole.run, id).status)).to.deep.equal(Array(18).fill("passed"));
  });

  it("counts what it creates", () => {
    const accepted = (ending) =>
      whole.traffic.filter(({ request, response }) => response.status === 200 && request.url.pathname.endsWith(ending));
    expect(whole.run.created["payment consent"].created).to.equal(accepted("/consents").length);
    expect(whole.run.created.payment.created).to.equal(accepted("-transfers").length).and.to.equal(4);
  });

  it("finds nothing wrong with the answers when the same traffic is a recording", async () => {
    const audit = await judge(whole.traffic);
    expect(remarks(audit).filter((remark) => !remark.includes(" obc.request."))).to.deep.equal([]);
    expect(resultOf(audit, "obc.recorded.reason-code").judged).to.be.above(20);
  });

  it("is clean over many seeds, on days all round the year", async () => {
    const only = [
      "*.amount-not-*",
      "*-past",
      "*.start-after-end",
      "*.bank-holiday",
      "*.ibans-*",
      "obc.sepa-consent.schedule-accepted",
    ];
    for (let seed = 2; seed < 10; seed += 1) {
      const now = () => new Date(Date.UTC(2027, 0, seed * 45, 12));
      expectClean(await runObc({ now }, { seed, only, cases: 1 }, { now }));
    }
  });

  it("raises no alarm in a run across midnight", async () => {
    let readings = 0;
    const now = () => new Date(Date.parse("2027-12-31T23:59:50Z") + (readings += 1) * 1000);
    const run = await runObc(
      { now },
      { only: ["*-past", "*.today", "obc.sepa-consent.*date-accepted", "*.schedule-accepted"] },
      { now },
    );
    expect(run.startedAt).to.match(/^2027-12-31/);
    expect(now().toISOString()).to.match(/^2028-01-01/);
    expectClean(run);
    expect(remarks(run)).to.deep.equal([]);
  });

  for (const { id } of obcSandbox.variations) {
    it(`is clean under ${id}`, async () => {
      const touched = id.startsWith("only-") ? BY_PROFILE : TOUCHED[id];
      const run = await runObc({ variations: [id] }, { only: [...touched, ...RULES], cases: 0 });
      expectClean(run);
      expect(run.results.filter(({ kind, status }) => kind === "check" && status === "passed")).to.not.be.empty;
    });
  }

  it("takes an authorisation from the fragment in a browser too", async function () {
    if (!findChromium()) this.skip();
    const sandbox = await startSandbox({ suite: "obc", variations: ["fragment-redirect"] });
    const customer = { browser: { steps: [{ click: "#{{decision}}" }] } };
    const settings = { ...sandbox.target, customer, only: ["obc.sepa-payment.redemption"] };
    expectClean(await runSettings(settings).finally(() => sandbox.close()));
  });

  it("makes a first run from the address alone, twice, and moves no money", async () => {
    const sandbox = await startSandbox({ suite: "obc" });
    const only = [...SMALL_ERRORS, "*.valid", "obc.*-payment", ...RULES];
    try {
      for (const baseUrl of [sandbox.url, `${sandbox.url}/openbanking/connect/api/`]) {
        const run = await runSettings({ suite: "obc", baseUrl, only, cases: 0 });
        expectClean(run);
        expect(run.created).to.not.have.property("payment");
        for (const name of ["too-many-decimals", "remittance-required", "instrument-not-in-profile"]) {
          expect(resultOf(run, `obc.sepa-consent.${name}`).status, name).to.equal("passed");
        }
      }
    } finally {
      await sandbox.close();
    }
  });
});
