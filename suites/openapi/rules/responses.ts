import { shapeOf } from "../../../generators/schema.js";
import { mediaTypeFor } from "../../../harness/contract/response.js";
import type { Parameter } from "../../../harness/contract/types.js";
import {
  type ContractJudge,
  judgeBody,
  judgeEncoding,
  judgeHeaders,
  judgeMediaType,
  judgeRequest,
  judgeStatus,
} from "../../../harness/runner/contract-rules.js";
import type { Problem } from "../../../harness/runner/outcome.js";
import type { Exchange } from "../../../harness/transport/exchange.js";
import { outageOf } from "../../../harness/transport/outage.js";
import { openapiChapter } from "../chapters.js";
import { isReservedHeader, type OpenapiStandard } from "../standard.js";

const responses = openapiChapter("Responses");
const requests = openapiChapter("Recorded requests");

const RESPONSE = "OpenAPI 3.0.3, Response Object";

/** A server error has a rule of its own, and whatever comes with it has the same cause. */
function byContract(judge: ContractJudge): (exchange: Exchange, standard: OpenapiStandard) => Problem[] | undefined {
  return (exchange, { contract }) =>
    exchange.match && exchange.response.status < 500 ? judge(exchange, contract, exchange.match) : undefined;
}

/** A file has to list its successes, but need not list every error, nor what caches and redirects add. */
const judgeListedStatus: ContractJudge = (exchange, ...rest) => {
  const { status } = exchange.response;
  if (status >= 300 && status < 400) return undefined;
  return judgeStatus(exchange, ...rest)?.map((problem) => (status < 300 ? problem : { ...problem, level: "should" }));
};

/** Whether a parameter is one text under its own name, unlike an object that is spread over several. */
function isJudgeable(parameter: Parameter): boolean {
  const isSpread =
    parameter.style === "deepObject" ||
    (parameter.explode === true &&
      shapeOf([parameter.schema]).types?.some((type) => type === "object" || type === "array"));
  const isDecorated = ["label", "matrix", "spaceDelimited", "pipeDelimited"].includes(parameter.style ?? "");
  return !isSpread && !isDecorated && !isReservedHeader(parameter);
}

const judgeTppSide: ContractJudge = (exchange, contract, match) => {
  const operation = { ...match.operation, parameters: match.operation.parameters.filter(isJudgeable) };
  const problems = judgeRequest(exchange, contract, { ...match, operation });
  const { text, json, mediaType } = exchange.request;
  const { requestBody } = operation;
  if (!problems || !requestBody) return problems;
  if (text === "")
    return requestBody.required ? [...problems, { message: "The body is missing", kind: "body: required" }] : problems;
  // A body that was not recorded, or not held against a schema, is not seen to fit.
  const isJudged = json !== undefined && mediaTypeFor(requestBody.content, mediaType) !== undefined;
  return isJudged || problems.length > 0 ? problems : undefined;
};

export const rules = [
  responses.rule({
    id: "openapi.response.no-server-error",
    level: "must",
    source: "RFC 9110, 15.5 and 15.6",
    implied: true,
    title: "No request causes a server error",
    judge(exchange) {
      const { status } = exchange.response;
      if (!exchange.match || outageOf(exchange)) return undefined;
      return status < 500
        ? []
        : [{ message: "The server fails", expected: "a status below 500", actual: String(status) }];
    },
  }),
  responses.rule({
    id: "openapi.response.status",
    level: "must",
    source: "OpenAPI 3.0.3, Responses Object",
    implied: true,
    title: "The status is one that the operation lists",
    judge: byContract(judgeListedStatus),
  }),
  responses.rule({
    id: "openapi.response.media-type",
    level: "must",
    source: RESPONSE,
    implied: true,
    title: "The media type is one that the response lists",
    judge: byContract(judgeMediaType),
  }),
  responses.rule({
    id: "openapi.response.headers",
    level: "must",
    source: RESPONSE,
    implied: true,
    title: "Mandatory headers are there, and declared headers fit their schemas",
    judge: byContract(judgeHeaders),
  }),
  responses.rule({
    id: "openapi.response.json",
    level: "must",
    source: "RFC 8259, 8.1 and 10",
    title: "A JSON body is well formed",
    judge: byContract(({ response }) => judgeEncoding(response)),
  }),
  responses.rule({
    id: "openapi.response.body",
    level: "must",
    source: "OpenAPI 3.0.3, Media Type Object",
    implied: true,
    title: "The body fits its schema",
    judge: byContract(judgeBody),
  }),
  requests.rule({
    id: "openapi.request.contract",
    level: "must",
    source: "OpenAPI 3.0.3, Parameter Object and Request Body Object",
    implied: true,
    title: "The client's parameters and body fit the operation",
    judgesRequests: true,
    judge: (exchange, { contract }) => exchange.match && judgeTppSide(exchange, contract, exchange.match),
  }),
];
