import { expect } from "chai";
import { resultOf } from "../support/runs.js";
import { runAtNoon } from "./support.js";

const NO_PERMITS = {
  authorisePayments: false,
  wrongCredentials: false,
  replaceConsents: false,
  exhaustAllowance: false,
};

describe("Berlin Group without permits", () => {
  const sent = [];
  const body = ({ request }) =>
    JSON.parse(request.postData?.mimeType.includes("json") ? (request.postData.text ?? "null") : "null");
  const header = ({ request }, name) => request.headers.find((one) => one.name === name)?.value;
  let run;

  before(async () => {
    const settings = {
      environment: "production",
      permit: NO_PERMITS,
      maskPersonalData: false,
      maxAmount: "2.00",
      cases: 0,
    };
    run = await runAtNoon({}, settings, { onExchange: (entry) => sent.push(entry) });
  });

  it("still reads accounts, through one-off consents", () => {
    expect(run.verdict).to.equal("conformant");
    expect(resultOf(run, "bg.accounts.balances").status).to.equal("passed");
  });

  it("authorises no payment", () => {
    expect(sent.filter(({ response }) => /"transactionStatus":"(AC|PATC)/.test(response.content.text))).to.be.empty;
  });

  it("makes no recurring consent valid", () => {
    const valid = sent.filter(({ response }) => response.content.text.includes('"consentStatus":"valid"'));
    const recurring = sent.filter(
      ({ request, response }) =>
        response.status === 201 && request.postData?.text.includes('"recurringIndicator":true'),
    );
    const ids = recurring.map(({ response }) => JSON.parse(response.content.text).consentId);
    expect(valid).not.to.be.empty;
    expect(valid.filter(({ request }) => ids.some((id) => request.url.includes(id)))).to.be.empty;
  });

  it("sends no wrong credentials, and uses none of the allowance", () => {
    expect(sent.filter(({ response }) => response.content.text.includes("PSU_CREDENTIALS_INVALID"))).to.be.empty;
    const reads = sent.filter(({ request }) => /\/(card-)?accounts/.test(request.url));
    expect(reads.filter((entry) => header(entry, "psu-ip-address") === undefined)).to.be.empty;
  });

  it("keeps valid payments under maxAmount, and pays the declared creditor alone", () => {
    const payments = sent
      .filter(({ request, response }) => response.status === 201 && /\/v1\/payments\/[\w-]+$/.test(request.url))
      .map(body);
    expect(payments.length).to.be.above(30);
    expect(Math.max(...payments.map(({ instructedAmount }) => Number(instructedAmount.amount)))).to.be.at.most(2);
    expect(new Set(payments.map(({ creditorAccount }) => creditorAccount.iban)).size).to.equal(1);
  });
});
