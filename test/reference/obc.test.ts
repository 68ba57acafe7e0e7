import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { loadContract } from "../../harness/contract/load.js";
import { SEPA_ERRORS } from "../../suites/obc/contract/error-table.js";
import { errorItems } from "../../suites/obc/contract/errors.js";
import { refusalProblems } from "../../suites/obc/contract/refusals.js";
import { BANK_ID, judge, recorded, remarks, runObc, SEPA_CONSENTS, sepaConsent } from "../obc/support.js";
import { expectClean, resultOf } from "../support/runs.js";

const REFERENCE = join(import.meta.dirname, "../../../shared/reference");
const DEFINITION = join(REFERENCE, "obc/obc-pis-1.16.0.openapi.json");
const PAGE = join(REFERENCE, "pages/mastercard-obc-sepa-consent.md");

const LIMITS = ["minLength", "maxLength", "minimum", "exclusiveMinimum", "maxProperties"];
/** Two patterns count as the same when they agree on these. */
const PROBES = [
  BANK_ID,
  BANK_ID.toUpperCase(),
  BANK_ID.slice(1),
  `${BANK_ID}0`,
  "DE",
  "de",
  "EUR",
  "EURO",
  "DE89a",
  "DE89",
  "D189a",
  `DE89${"1".repeat(30)}`,
  `DE89${"1".repeat(31)}`,
];

/** Every constraint of a schema as a line, such as `/payments/creditorName maxLength 70`. */
function constraints(schema, at) {
  const type = schema.type ?? (schema.properties && "object");
  return [
    `${at} type ${type}`,
    ...LIMITS.filter((limit) => limit in schema).map((limit) => `${at} ${limit} ${schema[limit]}`),
    ...(schema.format && schema.format !== "double" ? [`${at} format ${schema.format}`] : []),
    ...(schema.pattern
      ? [`${at} pattern ${PROBES.map((probe) => Number(new RegExp(schema.pattern).test(probe))).join("")}`]
      : []),
    ...(schema.enum ?? []).map((code) => `${at} code ${code}`),
    ...(schema.required ?? []).map((name) => `${at}/${name} required`),
    ...Object.entries(schema.properties ?? {}).flatMap(([name, member]) => constraints(member, `${at}/${name}`)),
    ...[schema.items, schema.additionalProperties].filter(Boolean).flatMap((item) => constraints(item, `${at}/*`)),
  ];
}

function linesOf({ operations }) {
  return operations.flatMap(({ method, path, requestBody, responses }) =>
    Object.entries({ request: requestBody, ...responses }).flatMap(([part, message]) =>
      Object.entries(message?.content ?? {}).flatMap(([type, schema]) =>
        constraints(schema, `${method} ${path} ${type} ${part} `),
      ),
    ),
  );
}

const SEPA = `POST ${SEPA_CONSENTS} application/json `;

/** Each difference is one where the current page of the SEPA consent is newer than the definition. */
const ONLY_OURS = [
  /^request \/requestInfo\/(isLivePsuRequest|psuIPAddress|psuAgent|credentials)\b/,
  /^request \/requestInfo\/flags\/\* code RETURN_REFUND_ACCOUNT$/,
  /^request \/payments\/localInstrument code SEPA_INSTANT$/,
  /^request \/payments\/creditorAgent\/creditorAgentName /,
  /^200 \/_links\/scaRedirect (required|format url)$/,
  /^200 \/consentRequestId m..Length /,
  /^200 \/additionalData\/rawConsent format byte$/,
];
const ONLY_THEIRS = [/^request \/payments\/(debtorName|creditorAgent|creditorAgent\/bicfi) required$/];

function expectDifferences(lines, others, reasons) {
  const known = new Set(others);
  const differences = lines.filter((line) => !known.has(line)).map((line) => line.replace(SEPA, ""));
  expect(differences.filter((line) => !reasons.some((reason) => reason.test(line)))).to.deep.equal([]);
  expect(
    reasons.filter((reason) => !differences.some((line) => reason.test(line))),
    "stale reasons",
  ).to.be.empty;
}

const schedule = (startDate, endDate) => ({ schedule: { startDate, endDate, frequency: "MNTH" } });
const amount = (value) => ({ instructedAmount: { currency: "EUR", amount: value } });

/** The page's examples in their order: the rule, and the payment that provokes it. Null stands for a misprint. */
const EXAMPLES = [
  ["redirect-not-registered", {}],
  ["amount-not-positive", amount(-2)],
  ["execution-date-past", { requestedExecutionDate: "2020-01-02" }],
  ["start-after-end", schedule("2030-02-01", "2030-01-02")],
  ["schedule-date-past", schedule("2020-01-02")],
  null,
  ["unclear-instruction", { requestedExecutionDate: "2030-01-02", ...schedule("2030-01-02") }],
  ["instrument-not-in-profile", { localInstrument: "SEPA_INSTANT" }, "Czech"],
  ["remittance-required", {}, "PolishAPI"],
  ["debtor-without-account", { debtorName: "Customer" }],
  ["refunds-disabled", {}, "STET", { flags: ["RETURN_REFUND_ACCOUNT"] }],
  ["live-request-without-ip", {}, "STET", { isLivePsuRequest: true }],
  null,
  null,
  ["end-to-end-id-reused", {}],
  ["too-many-decimals", amount(1.12345)],
  ["bank-field-missing", {}],
  ["bank-holiday", { requestedExecutionDate: "2030-01-01" }],
  ["instrument-not-at-bank", { localInstrument: "SEPA_INSTANT" }],
];

describe("OBC against Mastercard's own documents", () => {
  it("differs from the 1.16.0 definition only where the SEPA consent page does", async () => {
    const [ours, theirs] = (
      await Promise.all(["specs/obc/openapi.yaml", DEFINITION].map((file) => loadContract(file)))
    ).map(linesOf);
    expect(theirs.length).to.be.above(1000);
    expectDifferences(ours, theirs, ONLY_OURS);
    expectDifferences(theirs, ours, ONLY_THEIRS);
  });

  it("raises no false alarm on the sandbox with that definition as --spec", async () => {
    const run = await runObc({ variations: ["oauth1"] }, { spec: DEFINITION });
    expectClean(run);
    expect(resultOf(run, "obc.own-file.response-body").judged).to.be.above(500);
  });

  const printed = () => [...readFileSync(PAGE, "utf8").matchAll(/```json\n([^`]*)```/g)].map(([, text]) => text);

  it("knows every error example of the page, and which are misprinted", () => {
    const isMisprinted = (text) => recorded(SEPA_CONSENTS, {}, 400, text).response.json === undefined;
    expect(printed().map(isMisprinted)).to.deep.equal(EXAMPLES.map((example) => example === null));
  });

  EXAMPLES.forEach((example, at) => {
    if (!example) return;
    const [name, payments, profile = "NextGenPSD2", requestInfo] = example;
    it(`raises no false alarm on the example of ${name}`, async () => {
      const exchange = recorded(SEPA_CONSENTS, sepaConsent(payments, requestInfo), 400, printed()[at]);
      const audit = await judge([exchange], { obc: { banks: [{ id: BANK_ID, profile }] } });
      expect(remarks(audit).filter((remark) => !remark.includes(" obc.request."))).to.deep.equal([]);
      expect(resultOf(audit, "obc.errors.shape").status).to.equal("passed");

      expect(errorItems(exchange)).to.have.length(1);
      expect(refusalProblems(exchange, SEPA_ERRORS[name])).to.deep.equal([]);
    });
  });
});
