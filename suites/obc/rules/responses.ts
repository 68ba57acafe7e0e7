import { listAt, textAt, valueAt } from "../../../harness/input/json.js";
import { isHollow } from "../../../harness/runner/answers.js";
import { judgeBody, judgeEncoding, violationProblems } from "../../../harness/runner/contract-rules.js";
import type { Problem } from "../../../harness/runner/outcome.js";
import { type Exchange, isSuccess, outcomeOf } from "../../../harness/transport/exchange.js";
import { obcChapter } from "../chapters.js";
import { listedIn, sameId } from "../contract/bank-list.js";
import {
  errorItems,
  hasCode,
  hasDocumentedCode,
  isInconclusive,
  parseDetails,
  REQUEST_CODES,
} from "../contract/errors.js";
import { flagsOf, RAW_CONSENT_FLAG } from "../contract/flags.js";
import { AT } from "../contract/pointers.js";
import { levelOf, type Obc, SOURCES } from "../standard.js";

const { rule } = obcChapter("Responses");
const { rule: errorRule } = obcChapter("Errors");

const UUID = /^[\da-f-]{36}$/i;
const ECHO = "/originalRequestInfo/xRequestId";

/** The operation of an exchange that says something about a requirement. */
export function judgedOperation(exchange: Exchange): string | undefined {
  return isInconclusive(exchange) ? undefined : exchange.match?.operation.id;
}

function succeeded(exchange: Exchange): string | undefined {
  return isSuccess(exchange) ? exchange.match?.operation.id : undefined;
}

function refused(exchange: Exchange): string | undefined {
  return exchange.response.status >= 400 ? judgedOperation(exchange) : undefined;
}

/** Holds a successful answer to the contract's 200, so that a wrong status does not hide a wrong body. */
function bodyProblems(exchange: Exchange, { contract }: Obc): Problem[] | undefined {
  const { match, response } = exchange;
  const isOtherText = response.json === undefined && !!response.text && !response.flaws.includes("not-json");
  if (isOtherText) return [{ message: "The body is not JSON", pointer: "", kind: "not-json" }];
  return match && judgeBody({ ...exchange, response: { ...response, status: 200 } }, contract, match);
}

export const responseRules = [
  rule({
    id: "obc.response.success-status",
    level: "must",
    source: SOURCES.general,
    title: "Success is answered with 200",
    judge(exchange) {
      if (!succeeded(exchange)) return undefined;
      const actual = String(exchange.response.status);
      return actual === "200" ? [] : [{ message: "Success has another status than 200", expected: "200", actual }];
    },
  }),
  rule({
    id: "obc.response.media-type",
    level: "should",
    source: SOURCES.old,
    title: "Bodies are application/json",
    judge(exchange) {
      const { status, text, mediaType } = exchange.response;
      if (!judgedOperation(exchange) || !text || status > 400 || (status >= 300 && status < 400)) return undefined;
      const problem = {
        message: "The body has another media type",
        expected: "application/json",
        actual: mediaType || "none",
      };
      return mediaType === "application/json" ? [] : [problem];
    },
  }),
  rule({
    id: "obc.response.encoding",
    level: "must",
    source: "RFC 8259",
    title: "JSON bodies are well formed",
    judge: (exchange) => (judgedOperation(exchange) ? judgeEncoding(exchange.response) : undefined),
  }),
  rule({
    id: "obc.sepa-consent.response",
    level: "must",
    source: SOURCES.response,
    title: "The answer to a SEPA consent matches the contract",
    judge: (exchange, obc) => (succeeded(exchange) === "sepaConsent" ? bodyProblems(exchange, obc) : undefined),
  }),
  rule({
    id: "obc.response.body",
    level: "should",
    source: SOURCES.old,
    title: "The answers to all other operations match the contract",
    judge: (exchange, obc) =>
      (succeeded(exchange) ?? "sepaConsent") === "sepaConsent" ? undefined : bodyProblems(exchange, obc),
  }),
  rule({
    id: "obc.response.request-id",
    level: "must",
    source: SOURCES.response,
    title: "A successful answer gives back the request's xRequestId",
    judge(exchange, obc) {
      const operation = succeeded(exchange);
      const [expected = "", actual = ""] = [
        textAt(exchange.request.json, AT.requestId),
        textAt(exchange.response.json, ECHO),
      ];
      // An id that is missing or malformed is for the contract to report.
      if (!operation || !UUID.test(expected) || !UUID.test(actual)) return undefined;
      const level = obc.isPrepared(exchange.request.url) ? "should" : levelOf(operation);
      return sameId(expected, actual)
        ? []
        : [{ message: "xRequestId is not the one that was sent", pointer: ECHO, expected, actual, level }];
    },
  }),
  rule({
    id: "obc.response.additional-data",
    level: "must",
    source: SOURCES.response,
    title: "A consent comes with additionalData only after a flag, and with rawConsent only after its own",
    judge(exchange, obc) {
      const { request, response } = exchange;
      const operation = succeeded(exchange);
      if (!operation?.endsWith("Consent") || operation === "rawConsent" || isHollow(exchange)) return undefined;
      if (request.json === undefined || response.json === undefined || request.defect?.pointer === AT.flags)
        return undefined;
      const flags = flagsOf(request.json);
      const pointer = flags.length === 0 ? "/additionalData" : "/additionalData/rawConsent";
      if (flags.includes(RAW_CONSENT_FLAG) || (valueAt(response.json, pointer) ?? undefined) === undefined) return [];
      const level = obc.isPrepared(request.url) ? "may" : levelOf(operation);
      return [
        {
          message: "The answer holds data that no flag asked for",
          pointer,
          expected: "absent",
          actual: "present",
          level,
        },
      ];
    },
  }),
  rule({
    id: "obc.banks.filtered",
    level: "should",
    source: SOURCES.old,
    title: "A filtered list holds only banks that fit the filter",
    judge(exchange, obc) {
      if (succeeded(exchange) !== "listBanks" || exchange.request.defect || obc.isPrepared(exchange.request.url))
        return undefined;
      const [id, name, country] = ["/id", "/name", "/country"].map((filter) => textAt(exchange.request.json, filter));
      const banks = listedIn(exchange);
      const isComparable = banks.some((bank) => id || (name && bank.name) || (country && bank.country));
      if (!isComparable) return undefined;
      const isOutside = {
        id: id && banks.some((bank) => !sameId(bank.id, id)),
        name: name && banks.some((bank) => bank.name?.toLowerCase().includes(name.toLowerCase()) === false),
        country:
          country &&
          banks.some((bank) => bank.country && bank.country.replace("UK", "GB") !== country.replace("UK", "GB")),
      };
      return Object.entries(isOutside)
        .filter(([, found]) => found)
        .map(([kind]) => ({
          message: `The list holds a bank that does not fit the filter by ${kind}`,
          kind,
          pointer: "/aspsps",
        }));
    },
  }),

  errorRule({
    id: "obc.errors.shape",
    level: "must",
    source: SOURCES.errors,
    implied: true,
    title: "A refusal lists its errors under Errors.Error",
    judge(exchange, { contract }) {
      const operation = refused(exchange);
      const { status, text, json, flaws } = exchange.response;
      if (!operation || text === undefined || flaws.includes("not-json")) return undefined;
      const problems =
        json === undefined
          ? [{ message: "The refusal has no JSON body", pointer: "", kind: "no-body" }]
          : violationProblems(contract.validate(contract.schema("Errors"), json, "response"));
      // Other statuses may come from a gateway, of whose answers nothing is published.
      const level = status === 400 || hasDocumentedCode(exchange) ? levelOf(operation) : "may";
      if (problems.length > 0 || errorItems(exchange).length > 0)
        return problems.map((problem) => ({ ...problem, level }));
      // Every example has an error, but the old definition allows none.
      const empty = { message: "The list of errors is empty", pointer: "/Errors/Error", kind: "empty" };
      return [{ ...empty, level: level === "may" ? level : "should" }];
    },
  }),
  errorRule({
    id: "obc.errors.status",
    level: "must",
    source: SOURCES.general,
    title: "A fault in the caller's data is answered with 400",
    judge(exchange) {
      const { status } = exchange.response;
      if (!exchange.match || !hasDocumentedCode(exchange)) return undefined;
      if (status === 400) return hasCode(exchange, REQUEST_CODES) ? [] : undefined;
      const problem = { kind: String(status), expected: "400", actual: outcomeOf(exchange) };
      if (!hasCode(exchange, REQUEST_CODES))
        return [{ ...problem, message: "A refusal has another status than 400", level: "may" }];
      if (isInconclusive(exchange)) return undefined;
      // HTTP has statuses of its own for a wrong method or media type.
      const level = status === 405 || status === 415 ? "may" : undefined;
      return [{ ...problem, message: "An invalid request is refused with the wrong status", level }];
    },
  }),
  errorRule({
    id: "obc.errors.details",
    level: "must",
    source: SOURCES.errors,
    title: "Paths in Details have the form path[0]=/a/b;path[1]=/c",
    judge(exchange) {
      const operation = refused(exchange);
      const details = listAt(exchange.response.json, "/Errors/Error").map((item) => textAt(item, "/Details") ?? "");
      const hasPaths = (text: string): boolean => /^\s*path\s*[[=]/.test(text);
      if (!operation || !details.some(hasPaths)) return undefined;
      return details.flatMap((actual, at) => {
        if (!hasPaths(actual) || parseDetails(actual).isWellFormed) return [];
        const pointer = `/Errors/Error/${at}/Details`;
        return {
          message: "Details does not have the documented form",
          pointer,
          expected: "path[0]=/a/b",
          actual,
          level: levelOf(operation),
        };
      });
    },
  }),
];
