import { expect } from "chai";
import { now } from "../berlin-group/support.js";
import { runThroughProxy, withJson } from "../support/proxy.js";
import { expectClean, resultOf } from "../support/runs.js";
import { answer, isPayment, refusal, sentJson, showing } from "./banks.js";

const through = (misbehave, only, sandbox = {}, settings = {}) =>
  runThroughProxy({ now, ...sandbox }, misbehave, { only, cases: 0, ...settings }, { now });

async function statusesWith(misbehave, only, sandbox, settings) {
  const run = await through(misbehave, only, sandbox, settings);
  return only.map((id) => resultOf(run, id).status);
}

/** Refuses a payment whose key it has taken before. */
function refusingRepeats(keyOf, code, text) {
  const taken = new Set();
  return async (call) => {
    const real = await call.forward();
    if (!isPayment(call) || real.status !== 201) return real;
    const key = `${call.url} ${keyOf(sentJson(call)) ?? call.body}`;
    if (taken.has(key)) return refusal(call.headers, 400, code, text);
    taken.add(key);
    return real;
  };
}

describe("A Berlin Group refusal counts only if the defect caused it", () => {
  const LAX = { faults: ["bg.request-id-unchecked"] };
  const ID = ["bg.headers.request-id-format"];

  it("no two requests of a run carry the same payment", async () => {
    const { calls } = await through(undefined, [], {}, { skip: ["bg.transactions", "bg.consents", "bg.access"] });
    const payments = calls.filter((call) => isPayment(call) && /instructedAmount|InstdAmt/.test(call.body));
    // The ids and the time of a pain.001 do not make it another payment.
    const contents = payments.map(({ body }) => body.replace(/<(MsgId|PmtInfId|EndToEndId|CreDtTm)>[^<]*/g, ""));
    expect(contents.length).to.be.above(400);
    expect(contents.filter((one, at) => contents.indexOf(one) !== at)).to.deep.equal([]);
  });

  it("so a bank's duplicate protection hides no fault", async () => {
    expect(await statusesWith(refusingRepeats(JSON.stringify, "PAYMENT_FAILED"), ID, LAX)).to.deep.equal(["failed"]);
  });

  it("nor does one that looks at amount and account alone", async () => {
    const keyOf = (json) => JSON.stringify([json?.instructedAmount, json?.creditorAccount]);
    expect(await statusesWith(refusingRepeats(keyOf, "FORMAT_ERROR"), ID, LAX)).to.deep.equal(["failed"]);
  });

  it("a limit that is reached in the middle blocks", async () => {
    let made = 0;
    const limited = (call) =>
      isPayment(call) && (made += 1) > 3 ? refusal(call.headers, 400, "FORMAT_ERROR") : undefined;
    expect(await statusesWith(limited, ID, LAX)).to.deep.equal(["blocked"]);
  });

  it("a bank that denies every read passes no check on access", async () => {
    const denying = ({ url, headers }) =>
      url.startsWith("/v1/accounts") ? refusal(headers, 401, "CONSENT_INVALID") : undefined;
    expect(await statusesWith(denying, ["bg.access.before-sca", "bg.tpp.account-data"])).to.deep.equal([
      "blocked",
      "blocked",
    ]);
  });

  it("a cut line is no refusal of a signature", async () => {
    const cutting = (call) => {
      if (isPayment(call) && !call.headers.signature) call.response.destroy();
    };
    const signed = { settings: { signatures: { required: true } } };
    expect(await statusesWith(cutting, ["bg.signatures.missing"], signed)).to.deep.equal(["blocked"]);
  });
});

describe("A Berlin Group acceptance counts only if the bank took the request", () => {
  for (const [when, reads] of Object.entries({ "in the 201": 0, "in the first status": 1 })) {
    it(`RJCT ${when} is a refusal`, async () => {
      const rejecting = showing((payment, json) =>
        payment.json.creditorName.length === 70 && payment.reads >= reads
          ? { ...json, transactionStatus: "RJCT" }
          : json,
      );
      const { status, findings } = resultOf(
        await through(rejecting, ["bg.payments.text-valid"]),
        "bg.payments.text-valid",
      );
      expect([status, findings[0].actual]).to.deep.equal(["warned", "201 RJCT"]);
    });
  }

  it("so is a consent that comes back rejected", async () => {
    const rejecting = (call) =>
      withJson(call, (json) =>
        sentJson(call)?.recurringIndicator === false ? { ...json, consentStatus: "rejected" } : json,
      );
    expect(await statusesWith(rejecting, ["bg.consents.one-off"])).to.deep.equal(["warned"]);
  });
});

describe("A Berlin Group read-back counts only if the thing was read", () => {
  const isConsent = ({ method, url }) => method === "GET" && /^\/v1\/consents\/[^/]+$/.test(url);
  const CONSENTS = ["bg.consents.one-off", "bg.consents.terms"];

  it("a consent that cannot be read blocks", async () => {
    const refusing = (call) => (isConsent(call) ? refusal(call.headers, 400, "FORMAT_ERROR") : undefined);
    expect(await statusesWith(refusing, CONSENTS)).to.deep.equal(["blocked", "blocked"]);
  });

  it("so does one without its terms", async () => {
    const bare = (call) => (isConsent(call) ? answer(call.headers, 200, { consentStatus: "received" }) : undefined);
    expect(await statusesWith(bare, CONSENTS)).to.deep.equal(["blocked", "blocked"]);
  });

  it("and another payment in place of ours", async () => {
    const other = showing((_, json) => (json.creditorName ? { ...json, creditorName: "Somebody Else" } : json));
    expect(await statusesWith(other, ["bg.payments.read"])).to.deep.equal(["blocked"]);
  });

  const isReport = ({ url }) => /^\/v1\/accounts\/[^/]+\/transactions\?/.test(url) && !/offset|file/.test(url);
  const asDownload = (hrefOf) => (call) =>
    isReport(call) ? answer(call.headers, 200, { _links: { download: { href: hrefOf(call.url) } } }) : undefined;

  it("a download link is followed", async () => {
    const run = await through(
      asDownload((url) => `${url}&file=1`),
      ["bg.transactions.booked", "bg.transactions.complete"],
    );
    expectClean(run);
    expect(resultOf(run, "bg.transactions.complete").status).to.equal("passed");
  });

  it("and fails if it leads nowhere", async () => {
    expect(
      await statusesWith(
        asDownload(() => "/v1/files/1"),
        ["bg.transactions.booked"],
      ),
    ).to.deep.equal(["failed"]);
  });

  it("an answer with neither a report nor a link blocks", async () => {
    const empty = (call) => (isReport(call) ? answer(call.headers, 200, { _links: {} }) : undefined);
    expect(await statusesWith(empty, ["bg.transactions.booked"])).to.deep.equal(["blocked"]);
  });
});

describe("What a Berlin Group bank does by itself is a finding", () => {
  it("an SCA that is final as soon as it is started", async () => {
    const finalising = (call) =>
      withJson(call, (json) => {
        if (json.consentStatus === "received" && call.url.endsWith("/status")) return { consentStatus: "valid" };
        return json.scaStatus ? { ...json, scaStatus: "finalised" } : json;
      });
    const only = ["bg.sca.authorise", "bg.sca.not-before-the-customer"];
    const redirect = { settings: { services: ["accounts"], sca: { approaches: ["redirect"] } } };
    const run = await through(finalising, only, redirect);
    for (const id of only)
      expect(
        resultOf(run, id)
          .findings.map(({ message }) => message)
          .join(),
        id,
      ).to.include("finalised before");
  });

  it("a payment that is settled before its date, where future dating is not offered", async () => {
    const early = showing((payment, json) =>
      payment.json.requestedExecutionDate ? { ...json, transactionStatus: "ACSC" } : json,
    );
    const undeclared = { berlinGroup: { payments: { futureDated: false } } };
    const { findings } = resultOf(
      await through(early, ["bg.future-dated"], {}, undeclared),
      "bg.future-dated.not-offered",
    );
    expect(findings[0]).to.include({ message: "A payment is being settled before its date", level: "must" });
  });
});
