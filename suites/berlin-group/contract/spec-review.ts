import { loadContract } from "../../../harness/contract/load.js";
import { isVersionSegment } from "../../../harness/contract/match.js";
import type { Findings } from "../../../harness/contract/review/finding.js";
import { labelOf } from "../../../harness/contract/review/places.js";
import type { Contract, Operation, OperationMatch, Parameter } from "../../../harness/contract/types.js";
import { BANK_FILE_OPTIONS } from "./corrections.js";
import { loadBerlinGroupContract, requestSchema, responseSchema } from "./load.js";
import { departuresOf, type Departure } from "./spec-departures.js";

/** IG 4.11: what has to be offered once the first operation is. */
const COMPANIONS: Record<string, string[]> = {
  initiatePayment: ["getPaymentInformation", "getPaymentInitiationStatus"],
  createConsent: ["getConsentInformation", "getConsentStatus", "deleteConsent"],
  getAccountList: ["readAccountDetails", "getBalances", "getTransactionList"],
  getCardAccountList: ["getCardAccountTransactionList"],
  startPaymentInitiationCancellationAuthorisation: ["getPaymentInitiationCancellationAuthorisationInformation"],
};

/** An operation of the bank's file, and the standard's operation that it stands for. */
export interface Counterparts {
  bank: OperationMatch;
  standard: OperationMatch;
}

/**
 * Adds to `findings` where a file departs from NextGenPSD2 1.3.x. Offering less, and adding members, links or
 * endpoints, is legal (IG 4.11, 4.16). Returns the name of the edition used, or undefined for another kind of file.
 */
export async function reviewBerlinGroupFile(file: string, findings: Findings): Promise<string | undefined> {
  // Broken references are among the file's own defects.
  const bank = await loadContract(file, { ...BANK_FILE_OPTIONS, onBrokenReference: () => undefined });
  const patch = /^v?1\.3\.(\d+)/.exec(bank.version)?.[1];
  const standard = await loadBerlinGroupContract(patch && `1.3.${Math.min(Math.max(Number(patch), 4), 14)}`);
  const pairs = bank.operations.flatMap((operation) => counterpartsOf(operation, bank, standard));
  if (!isBerlinGroup(bank, pairs)) return undefined;
  for (const pair of pairs) {
    for (const { level, rule, message } of [
      ...requestDepartures(pair, bank, standard),
      ...responseDepartures(pair, bank, standard),
    ]) {
      findings.add(level, `standard.${rule}`, message, labelOf(pair.bank.operation));
    }
  }
  const offered = new Set(pairs.map((pair) => pair.standard.operation.id));
  for (const [id, companions] of Object.entries(COMPANIONS)) {
    for (const operation of standard.operations) {
      if (!offered.has(id) || !companions.includes(operation.id) || offered.has(operation.id)) continue;
      findings.add("error", "standard.endpoint", `${labelOf(operation)} is missing; it is mandatory (IG 4.11)`);
    }
  }
  return `Berlin Group NextGenPSD2 ${standard.version}`;
}

/** The standard's operations in a file; none where it is another kind of file. */
export async function standardCallsIn(bank: Contract): Promise<Counterparts[]> {
  const standard = await loadBerlinGroupContract();
  const pairs = bank.operations.flatMap((operation) => counterpartsOf(operation, bank, standard));
  return isBerlinGroup(bank, pairs) ? pairs : [];
}

function isBerlinGroup(bank: Contract, pairs: Counterparts[]): boolean {
  const parameters = bank.operations.flatMap((operation) => operation.parameters);
  // openFinance v2 shares many paths, but it is another standard.
  if (/openFinance/i.test(bank.title) || parameters.some(({ name }) => /^Client-(?:Redirect|SCA)-/i.test(name)))
    return false;
  const matched = new Set(pairs.map((pair) => pair.bank.operation));
  const isTypical = ({ name }: Parameter): boolean =>
    /^(?:Consent-ID|PSU-IP-Address|TPP-Redirect-URI|TPP-Signature-Certificate)$/i.test(name);
  if (/berlin|nextgen|xs2a/i.test(bank.title)) return matched.size > 0;
  return (
    [...matched].some((operation) => operation.parameters.some(isTypical)) && matched.size * 4 >= bank.operations.length
  );
}

function counterpartsOf(operation: Operation, bank: Contract, standard: Contract): Counterparts[] {
  const declared = operation.parameters.find((known) => known.in === "path" && /^payment.?service$/i.test(known.name));
  const services = ((declared?.schema.enum ?? ["payments"]) as unknown[]).map(String);
  return services.flatMap((service) => {
    const path = declared ? operation.path.replace(`{${declared.name}}`, service) : operation.path;
    const url = `${bank.basePaths[0] ?? ""}${path}`;
    const match = standard.match(operation.method, url.split("/").some(isVersionSegment) ? url : `/v1${path}`);
    // A literal where the standard has an id is an endpoint of the bank's own.
    const isOwn = Object.entries(match?.parameters ?? {}).some(
      ([name, text]) => !name.startsWith("payment-") && !text.startsWith("{"),
    );
    return match && !isOwn ? [{ bank: { ...match, operation }, standard: match }] : [];
  });
}

function requestDepartures(pair: Counterparts, bank: Contract, standard: Contract): Departure[] {
  const departures: Departure[] = [];
  for (const parameter of pair.bank.operation.parameters) {
    const known = namesake(pair.standard.operation.parameters, parameter);
    if (
      parameter.in === "path" ||
      !parameter.required ||
      known?.required ||
      /^(?:Authorization|Content-Type|Accept)$/i.test(parameter.name)
    )
      continue;
    const message = `the ${parameter.in === "query" ? "query parameter" : parameter.in} ${parameter.name} is mandatory here, which a bank may decide`;
    departures.push({ level: "note", rule: "parameter", message });
  }
  const [offered, due] = [requestSchema(bank, pair.bank, undefined), requestSchema(standard, pair.standard, undefined)];
  // A bank need offer only the steps of its own SCA approach.
  const isStep = pair.standard.operation.path.includes("authorisations");
  if (!offered || !due || isStep) return departures;
  // A payment's extensions, which `allOf` adds, are the bank's to define.
  return [...departures, ...departuresOf(offered, { ...due, allOf: undefined }, "request")];
}

function responseDepartures(pair: Counterparts, bank: Contract, standard: Contract): Departure[] {
  const departures: Departure[] = [];
  const { responses } = pair.standard.operation;
  const successes = Object.keys(responses).filter((status) => status.startsWith("2"));
  const declared = Object.entries(pair.bank.operation.responses).filter(([status]) => /^2\d\d$/.test(status));
  for (const [status, response] of declared) {
    const due = responses[status];
    if (!due) {
      // IG 4.12 allows 200 for a repeated creation and for a cancellation.
      const isTolerated =
        status === "200" &&
        (pair.standard.operation.id === "cancelPayment" || declared.some(([other]) => other === "201"));
      const level = declared.some(([other]) => successes.includes(other)) ? "warning" : "error";
      const message = `success is ${status} here; the standard has ${successes.join(" or ")} (IG 4.12)`;
      if (!isTolerated) departures.push({ level, rule: "status", message });
      continue;
    }
    for (const header of due.headers.filter((known) => known.required && !namesake(response.headers, known))) {
      departures.push({
        level: "warning",
        rule: "header",
        message: `the mandatory response header ${header.name} is not declared`,
      });
    }
    const [offered, body] = [
      responseSchema(bank, pair.bank, Number(status), undefined),
      responseSchema(standard, pair.standard, Number(status), undefined),
    ];
    if (offered && body) departures.push(...departuresOf(offered, body, "response"));
  }
  return departures;
}

function namesake(parameters: Parameter[], { name, in: place }: Parameter): Parameter | undefined {
  return parameters.find((known) => known.in === place && known.name.toLowerCase() === name.toLowerCase());
}
