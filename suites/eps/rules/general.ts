import { UUID } from "../../../harness/contract/uuid.js";
import { isObject, textAt, valueAt } from "../../../harness/input/json.js";
import { judgeBody, judgeEncoding, violationProblems } from "../../../harness/runner/contract-rules.js";
import { show } from "../../../harness/runner/expect.js";
import type { Problem } from "../../../harness/runner/outcome.js";
import { type Exchange, isSuccess } from "../../../harness/transport/exchange.js";
import { isJsonType } from "../../../harness/transport/message.js";
import { epsChapter, SOURCE } from "../chapters.js";
import { RESOURCES, shownIn } from "../contract/resources.js";

const { rule } = epsChapter("General");

/** A framework's placeholder, a bare exception or a stack trace. */
const UNREADABLE = /^No message available$|^(\w+\.){2,}\w+(Exception|Error)$|\n\s+at [\w.$]+\(/;

/** An error of EPS itself. The token service and refusals of a token have bodies of their own. */
function isEpsError({ match, response: { status } }: Exchange): boolean {
  return (
    match !== undefined && match.operation.id !== "createToken" && status >= 400 && status !== 401 && status !== 403
  );
}

/** The guide promises every member, but also describes an answer with no result yet as holding just the id. */
function isOnlyExpected({ match, response: { status, json } }: Exchange, { pointer = "" }: Problem): boolean {
  if ((valueAt(json, pointer) ?? null) !== null) return false;
  const operation = match?.operation.id;
  if (operation === "readIntention") return true;
  if (operation !== "createRequest" && operation !== "readRequest") return false;
  if (pointer === "/requestUid") return operation === "readRequest";
  return status === 202 || (pointer !== "/status" && textAt(json, "/status") !== "ACCEPTED");
}

export const generalRules = [
  rule({
    id: "eps.general.response-body",
    level: "must",
    source: [SOURCE.requests("status 201 and 202"), SOURCE.intentions("responses"), SOURCE.tokens("the answer")].join(
      "; ",
    ),
    title: "Requests, intentions and tokens have the documented members",
    judge(exchange, { contract }) {
      const { match, response } = exchange;
      if (!match || !isSuccess(exchange)) return undefined;
      const problems = judgeBody(exchange, contract, match);
      // An event list that is well formed shows nothing of these members.
      if (problems?.length === 0 && match.operation.id === "listEvents") return undefined;
      if (problems) return problems.map((one) => (isOnlyExpected(exchange, one) ? { ...one, level: "should" } : one));
      const isDue = String(response.status) in match.operation.responses;
      // Broken JSON under its own media type is reported by eps.general.json.
      if (!isDue || !response.text || isJsonType(response.mediaType)) return undefined;
      return [{ message: "The body is not JSON", expected: "JSON", actual: response.mediaType || "no Content-Type" }];
    },
  }),

  rule({
    id: "eps.general.json",
    level: "must",
    source: "RFC 8259",
    title: "JSON bodies are well formed and in UTF-8",
    judge: ({ match, response }) => match && judgeEncoding(response),
  }),

  rule({
    id: "eps.general.error-message",
    level: "must",
    source: SOURCE.requests("status 400"),
    title: "An error has a message that a person can read",
    judge(exchange) {
      const { status, text, json, flaws } = exchange.response;
      if (!isEpsError(exchange) || text === undefined || flaws.includes("not-json")) return undefined;
      if (status !== 400 && !isObject(json)) return undefined;
      const pointer = "/message";
      const words = textAt(json, pointer)?.trim();
      if (words && !UNREADABLE.test(words)) return [];
      if (words) return [{ message: "The message is not meant for a person", level: "should", pointer, actual: words }];
      // Other statuses may come from a gateway in front of EPS.
      const level = status === 400 ? "must" : "should";
      const [message, actual] = [
        `${status === 400 ? "A 400" : "An error"} has no message`,
        show(valueAt(json, pointer)),
      ];
      return [{ message, level, pointer, expected: "text for a person", actual }];
    },
  }),

  rule({
    id: "eps.general.error-members",
    level: "may",
    source: SOURCE.intentions("examples of errors"),
    title: "An error has the other members that Ambita's examples show",
    judge(exchange, { contract }) {
      const { json } = exchange.response;
      if (!isEpsError(exchange) || !isObject(json)) return undefined;
      return violationProblems(contract.validate(contract.schema("ErrorAsInExamples"), json, "response"));
    },
  }),

  rule({
    id: "eps.general.no-server-error",
    level: "should",
    source: SOURCE.requests("the statuses that determine the flow"),
    title: "No call ends in a server error",
    judge: ({ match, response: { status } }) =>
      match && (status < 500 ? [] : [{ message: "The call ends in a server error", actual: String(status) }]),
  }),

  rule({
    id: "eps.general.same-id",
    level: "must",
    source: SOURCE.requests("reading the result later"),
    implied: true,
    title: "A request or intention that is read has the id that was asked for",
    judge(exchange, { settings }) {
      const shown = shownIn(exchange, settings.pointers);
      if (shown?.id === undefined || shown.isCreation) return undefined;
      const [expected = ""] = Object.values(exchange.match?.parameters ?? {});
      if (shown.id.toLowerCase() === expected.toLowerCase()) return [];
      return [{ message: "The answer has another id", pointer: RESOURCES[shown.kind].id, expected, actual: shown.id }];
    },
  }),

  rule({
    id: "eps.general.known-states",
    level: "may",
    source: SOURCE.requests("states"),
    title: "Each state is one that Ambita has described; more are announced",
    judge(exchange, { settings }) {
      const shown = shownIn(exchange, settings.pointers);
      if (shown?.state === undefined) return undefined;
      const isKnown = RESOURCES[shown.kind].states.includes(shown.state);
      return isKnown ? [] : [{ message: "The state is not a documented one", actual: shown.state }];
    },
  }),

  rule({
    id: "eps.general.conventions",
    level: "may",
    source: SOURCE.assumed,
    title: "Ids are UUIDs, JSON is labelled as such, a creation has a Location and a reading gives 200",
    judge(exchange, { settings }) {
      const shown = shownIn(exchange, settings.pointers);
      if (!shown) return undefined;
      const { status, headers, mediaType } = exchange.response;
      return [
        shown.id !== undefined && !UUID.test(shown.id) && { message: "The id is not a UUID", actual: shown.id },
        !isJsonType(mediaType) && { message: "JSON has another media type", actual: mediaType },
        shown.isCreation && !headers.location && { message: "A creation has no Location" },
        !shown.isCreation && status !== 200 && { message: "A reading does not give 200", actual: String(status) },
      ].filter((problem) => problem !== false);
    },
  }),
];
