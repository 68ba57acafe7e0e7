import { identify, Jury } from "../../harness/runner/jury.js";
import { Redactor } from "../../harness/evidence/redactor.js";
import { loadTarget } from "../../harness/target/load.js";
import { readMessage } from "../../harness/transport/message.js";
import { obc } from "../../suites/obc/definition.js";
import { runOnSandbox } from "../support/runs.js";

export const REQUEST_ID = "0bc00000-0000-4000-8000-00000000abcd";
export const BANK_ID = "0bc00000-0000-4000-8000-000000000001";
export const SEPA_CONSENTS = "/payments/sepa-credit-transfers/consents";

export function runObc(sandbox = {}, settings = {}, options = {}) {
  return runOnSandbox({ suite: "obc", ...sandbox }, settings, options);
}

/** An answer for a proxy to give. */
export function answerWith(status, json) {
  return { status, headers: { "content-type": "application/json" }, body: JSON.stringify(json) };
}

export function refusal(ReasonCode, { status = 400, path = undefined } = {}) {
  return answerWith(status, { Errors: { Error: [{ ReasonCode, Details: path && `path[0]=${path}` }] } });
}

/** A valid SEPA consent, with members added to its two parts. */
export function sepaConsent(payments = {}, requestInfo = {}) {
  return {
    requestInfo: {
      xRequestId: REQUEST_ID,
      aspspId: BANK_ID,
      tppRedirectURI: "https://tpp.example/callback",
      ...requestInfo,
    },
    payments: {
      endToEndIdentification: "E1",
      localInstrument: "SEPA",
      instructionPriority: "Normal",
      instructedAmount: { currency: "EUR", amount: 1 },
      creditorAccount: { iban: "DE89370400440532013000" },
      creditorName: "Shop",
      creditorAddress: { country: "DE" },
      ...payments,
    },
  };
}

/** An exchange as a recording gives it, on 15 March 2027. A body that is undefined was not recorded. */
export function recorded(path, request, status, response, headers = {}) {
  const message = (body, more = {}) =>
    readMessage(
      { "content-type": "application/json", ...more },
      typeof body === "object" ? JSON.stringify(body) : body,
    );
  return {
    startedAt: Date.parse("2027-03-15T12:00:00Z"),
    durationMs: 1,
    request: { ...message(request, headers), method: "POST", url: new URL(`https://obc.example/api${path}`) },
    response: { ...message(response), status },
    codes: [],
  };
}

/** Puts exchanges before every rule, those for requests too, and gives the results. */
export async function judge(exchanges, settings = {}) {
  const target = await loadTarget([obc], { baseUrl: "https://obc.example/api", ...settings });
  const suite = await obc.load();
  const standard = await suite.prepare(target);
  const jury = new Jury(suite.rules, target, standard);
  exchanges.forEach((given, entry) => {
    const exchange = { ...given, entry, match: undefined };
    identify(exchange, standard);
    jury.judge(exchange);
  });
  const presentation = { redactor: new Redactor(target, obc), evidence: { read: () => undefined } };
  return { results: jury.ledgers.map((ledger) => ledger.result(presentation)) };
}

/** Each finding and note as `level id kind`, and each error in the tool. */
export function remarks({ results }, prefix = "") {
  return results
    .filter(({ id }) => id.startsWith(prefix))
    .flatMap(({ id, findings, notes, error }) => [
      ...[...findings, ...notes].map((finding) => `${finding.level} ${id} ${finding.case ?? ""}`.trim()),
      ...(error ? [`error ${id} ${error}`] : []),
    ]);
}

/** Runs against the sandbox, and also gives the traffic as someone else's recording would hold it. */
export async function runAndRecord(sandbox, settings) {
  const traffic = [];
  const keep = (exchange) => void traffic.push({ ...exchange, request: { ...exchange.request, defect: undefined } });
  const recorder = { id: "test.recorder", level: "may", source: "", title: "", service: "", judge: keep };
  const only = settings.only && [...settings.only, recorder.id];
  return { run: await runObc(sandbox, { ...settings, only }, { rules: [recorder] }), traffic };
}
