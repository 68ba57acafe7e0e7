import { isObject, listAt, pointerKeys, textAt } from "../../../harness/input/json.js";
import { violationProblems } from "../../../harness/runner/contract-rules.js";
import { anyOf } from "../../../harness/runner/expect.js";
import type { Problem } from "../../../harness/runner/outcome.js";
import type { Exchange } from "../../../harness/transport/exchange.js";
import { inChapter } from "../chapters.js";
import { MESSAGE_CODES, serviceOfPath, STATUSES_WITH_CODES } from "../contract/message-codes.js";
import { type BerlinGroup, messageCodes } from "../standard.js";

const { rule } = inChapter("Errors");

const OWN_TYPE = "application/json";
const PROBLEM_TYPE = "application/problem+json";

function declaredStatuses({ settings: { extraCodes } }: BerlinGroup, code: string): number[] {
  return (Object.hasOwn(extraCodes, code) && extraCodes[code]) || [];
}

function judgeShape({ response: { json, mediaType } }: Exchange, { contract }: BerlinGroup): Problem[] {
  if (!isObject(json)) {
    // A broken JSON body is the encoding rule's finding.
    if (json === undefined && mediaType.endsWith("json")) return [];
    return [
      {
        message: "The error body is not a JSON object",
        kind: "not-json",
        expected: `${OWN_TYPE} or ${PROBLEM_TYPE}`,
        actual: mediaType,
      },
    ];
  }
  const isOwn = "tppMessages" in json || (mediaType !== PROBLEM_TYPE && !("code" in json && "type" in json));
  const problems = violationProblems(
    contract.validate(contract.schema(isOwn ? "tppMessagesError" : "problemError"), json),
  );
  const due = isOwn ? OWN_TYPE : PROBLEM_TYPE;
  if (mediaType !== due) {
    problems.push({
      message: "The media type does not fit the shape of the error",
      kind: "media-type",
      expected: due,
      actual: mediaType || "none",
    });
  }
  const categories = listAt(json, "/tppMessages").map((message) => textAt(message, "/category"));
  if (categories.length > 0 && categories.every((category) => category === "WARNING")) {
    problems.push({
      message: "No message of an error has the category ERROR",
      pointer: "/tppMessages/0/category",
      expected: "ERROR",
      actual: "WARNING",
    });
  }
  // Both of the shape's members are optional, so a body of the bank's own making breaks no schema.
  if (isOwn && !("tppMessages" in json) && Object.keys(json).some((key) => key !== "_links")) {
    problems.push({
      message: "The error body has neither shape of the guidelines",
      kind: "other-shape",
      actual: Object.keys(json).join(", "),
      level: "should",
    });
  }
  return problems;
}

export const errorRules = [
  rule({
    id: "bg.errors.shape",
    level: "must",
    source: "IG 4.13.1, 4.13.2, 14.2",
    title: "An error has no body, tppMessages, or an RFC 7807 problem, under the matching media type",
    judge(exchange, standard) {
      const { status, text } = exchange.response;
      if (!text || !STATUSES_WITH_CODES.has(status)) return undefined;
      const problems = judgeShape(exchange, standard);
      // What answers a call outside the standard may be a gateway in front of the interface.
      return exchange.match ? problems : problems.map((problem) => ({ ...problem, level: "should" }));
    },
  }),

  rule({
    id: "bg.errors.status-without-code",
    level: "must",
    source: "IG 4.13",
    title: "A status for which no message code is defined, such as 415, carries none",
    judge(exchange, standard) {
      const { status, text } = exchange.response;
      if (status < 400 || text === undefined || STATUSES_WITH_CODES.has(status)) return undefined;
      const codes = messageCodes(exchange)
        .filter(({ code }) => !declaredStatuses(standard, code).includes(status))
        .slice(0, 1);
      return codes.map(({ code, pointer }) => ({
        message: `A ${status} carries a message code`,
        pointer,
        kind: String(status),
        expected: "no error information",
        actual: code,
      }));
    },
  }),

  rule({
    id: "bg.errors.code",
    level: "must",
    source: "IG 14.11",
    title: "A message code is one of the list, and comes with its own status",
    judge(exchange, standard) {
      const { status } = exchange.response;
      if (exchange.codes.length === 0 || !STATUSES_WITH_CODES.has(status)) return undefined;
      return messageCodes(exchange).flatMap(({ code, pointer }, index): Problem[] => {
        const known = MESSAGE_CODES.get(code);
        const statuses = [...(known?.statuses ?? []), ...declaredStatuses(standard, code)];
        const kind = /^\w{1,40}$/.test(code) ? code : undefined;
        if (statuses.length === 0)
          return [{ message: "The message code is not in the guidelines' list", pointer, kind, actual: code }];
        // A response has one status, which need fit only the first of several errors.
        if (!statuses.includes(status) && index === 0) {
          return [
            {
              message: "The message code does not go with this status",
              pointer,
              kind,
              expected: `${anyOf(statuses)} ${code}`,
              actual: `${status} ${code}`,
            },
          ];
        }
        const isForeign =
          known?.service && exchange.match && known.service !== serviceOfPath(exchange.match.operation.path);
        return isForeign
          ? [{ message: "The message code belongs to another service", pointer, kind, actual: code, level: "should" }]
          : [];
      });
    },
  }),

  rule({
    id: "bg.errors.path",
    // The guidelines give the path no format, so only one that plainly names another member counts.
    level: "should",
    source: "IG 4.13.1, 14.2",
    title: "The path in an error names the member at fault",
    judge({ request: { defect, json: sent }, response: { status, json } }) {
      const paths =
        status === 400 ? listAt(json, "/tppMessages").flatMap((message) => textAt(message, "/path") ?? []) : [];
      if (paths.length === 0 || !defect?.pointer || !isObject(sent)) return undefined;
      const named = new Set(paths.flatMap((path) => path.split(/\W+/)));
      const isElsewhere =
        !pointerKeys(defect.pointer).some((key) => named.has(key)) && Object.keys(sent).some((key) => named.has(key));
      // A fault in how two members go together can be laid on either.
      const isPlain = /missing|type|too|checksum/.test(defect.name) && !defect.pointer.startsWith("/monthsOf");
      return isElsewhere && isPlain
        ? [
            {
              message: "The error's path names another member",
              pointer: "/tppMessages/0/path",
              expected: defect.pointer,
              actual: paths.join(", "),
            },
          ]
        : [];
    },
  }),
];
