import { expect } from "chai";
import fc from "fast-check";
import { parseDetails } from "../../suites/obc/contract/errors.js";
import { profileNamed } from "../../suites/obc/contract/profiles.js";
import { BANK_ID, judge, recorded, remarks, REQUEST_ID, SEPA_CONSENTS, sepaConsent } from "./support.js";

const ACCEPTED = { originalRequestInfo: { xRequestId: REQUEST_ID } };
const accepted = (request, response = ACCEPTED) => recorded(SEPA_CONSENTS, request, 200, response);
const withAmount = (amount) => JSON.stringify(sepaConsent()).replace('"amount":1', `"amount":${amount}`);
const NEXT_GEN = { obc: { banks: [{ id: BANK_ID, profile: "NextGenPSD2" }] } };

const CASES = {
  "a plain consent": [accepted(sepaConsent()), []],
  "yesterday, which is today somewhere": [accepted(sepaConsent({ requestedExecutionDate: "2027-03-14" })), []],
  "a date before that": [
    accepted(sepaConsent({ requestedExecutionDate: "2027-03-13" })),
    ["must obc.recorded.invalid-accepted execution-date-past"],
  ],
  "zeros after the fourth decimal": [accepted(withAmount("1.123400")), []],
  "a fifth decimal that a float would lose": [
    accepted(withAmount("1.00000000000000000001")),
    ["must obc.recorded.invalid-accepted too-many-decimals"],
  ],
  "null for an optional member": [
    accepted(sepaConsent({ debtorName: null })),
    ["may obc.recorded.invalid-accepted type"],
  ],
  "masked personal data": [
    accepted(sepaConsent({ creditorName: "**** ****", instructedAmount: { currency: "EUR", amount: 0 } })),
    [],
  ],
  "a redacted value": [accepted(sepaConsent({}, { aspspId: "[redacted:BANK]" })), []],
  "links without scaRedirect": [
    accepted(sepaConsent(), { ...ACCEPTED, _links: {} }),
    ["must obc.sepa-consent.response required"],
  ],
  "a page instead of JSON": [
    {
      ...accepted(sepaConsent()),
      response: { status: 200, headers: {}, mediaType: "text/html", text: "<p>", flaws: [] },
    },
    ["should obc.response.media-type", "must obc.sepa-consent.response not-json"],
  ],
  "a gateway's 404": [recorded(SEPA_CONSENTS, sepaConsent(), 404, ""), ["may obc.errors.shape no-body"]],
  "an internal fault": [recorded(SEPA_CONSENTS, sepaConsent(), 500, "oops"), []],
  "a Berlin Group payment": [recorded("/v1/payments/sepa-credit-transfers", {}, 201, {}), []],
};

describe("OBC rules", () => {
  for (const [name, [exchange, expected]] of Object.entries(CASES)) {
    it(`judge ${name}`, async () => {
      const found = remarks(await judge([exchange], NEXT_GEN));
      expect(found.filter((remark) => !remark.includes(" obc.request."))).to.deep.equal(expected);
    });
  }

  it("do not judge a body that was not recorded", async () => {
    const paths = [SEPA_CONSENTS, "/payments/aspsps", "/payments/sepa-credit-transfers", "/payments/consents/raw"];
    const exchanges = paths.flatMap((path) => [200, 400].map((status) => recorded(path, undefined, status, undefined)));
    const halves = [
      accepted(undefined, { ...ACCEPTED, additionalData: {} }),
      recorded(SEPA_CONSENTS, sepaConsent(), 400, undefined),
    ];
    expect(remarks(await judge([...exchanges, ...halves]))).to.deep.equal([]);
  });

  it("only warn about the request id of a prepared answer", async () => {
    const exchange = accepted(sepaConsent(), { originalRequestInfo: { xRequestId: BANK_ID } });
    expect(remarks(await judge([exchange]))).to.deep.equal(["must obc.response.request-id"]);
    expect(remarks(await judge([exchange], { obc: { preparedAnswers: true } }))).to.deep.equal([
      "should obc.response.request-id",
    ]);
  });

  it("take the same request again as a retry", async () => {
    expect(remarks(await judge([accepted(sepaConsent()), accepted(sepaConsent())]))).to.deep.equal([]);
  });

  it("cope with any JSON on either side", async () => {
    const paths = fc.constantFrom(SEPA_CONSENTS, "/payments/aspsps", "/payments/sepa-credit-transfers");
    const key = fc.constantFrom(
      "requestInfo",
      "payments",
      "Errors",
      "Error",
      "Details",
      "aspsps",
      "flags",
      "schedule",
      "id",
    );
    const body = fc
      .anything({ key, maxDepth: 3, values: [fc.string(), fc.integer(), fc.constant(null)] })
      .map(JSON.stringify);
    const samples = fc.sample(fc.tuple(paths, body, fc.constantFrom(200, 400), body), { seed: 1, numRuns: 200 });
    const found = remarks(await judge(samples.map((sample) => recorded(...sample))));
    expect(found.filter((remark) => remark.startsWith("error"))).to.deep.equal([]);
  });

  it("recognise a profile however it is spelt", () => {
    const names = ["Polish API", "POLISH_API", "Next Gen PSD2", "STET", "CMA9", "Czech Open Banking Standard", "Other"];
    expect(names.map(profileNamed)).to.deep.equal([
      "PolishAPI",
      "PolishAPI",
      "NextGenPSD2",
      "STET",
      "CMA9",
      "Czech",
      undefined,
    ]);
  });
});

describe("OBC Details", () => {
  it("reads back any list of paths", () => {
    const paths = fc.array(fc.stringMatching(/^(\/[\w~=[\]-]{1,8}){0,4}$/), { minLength: 1, maxLength: 12 });
    const property = fc.property(paths, fc.constantFrom(";", "; "), fc.constantFrom("", ";"), (given, between, end) => {
      const details = given.map((path, at) => `path[${at}]=${path}`).join(between) + end;
      expect(parseDetails(details)).to.deep.equal({ paths: given, isWellFormed: true });
    });
    fc.assert(property, { seed: 1 });
  });

  it("invents no path in any text", () => {
    const pieces = fc.oneof(
      fc.constantFrom("path", "[", "]", "=", ";", "/", "0", "path[1]=", " "),
      fc.string({ unit: "binary" }),
    );
    const property = fc.property(fc.array(pieces), (parts) => {
      const details = parts.join("");
      const { paths, isWellFormed } = parseDetails(details);
      for (const path of paths) expect(details).to.include(`=${path}`);
      if (isWellFormed) expect(paths).to.not.be.empty;
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });

  for (const details of ["path=/a", "path[0]=a.b", "path[0]=/a;path[0]=/b", "path[0]=/a;;", "path[x]=/a"]) {
    it(`finds ${details} malformed`, () => expect(parseDetails(details).isWellFormed).to.equal(false));
  }
});
