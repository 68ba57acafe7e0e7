import { judgeRequest, violationProblems } from "../../../harness/runner/contract-rules.js";
import { Recent } from "../../../harness/runner/recent.js";
import { inChapter } from "../chapters.js";
import { requestSchema } from "../contract/load.js";
import { valueProblems } from "./values.js";

const { rule } = inChapter("The TPP's requests");

export const requestRules = [
  rule({
    id: "bg.request.contract",
    level: "must",
    source: "IG 5 to 11, each call's request tables",
    title: "A request has its mandatory headers, parameters and members, each in the right format",
    judgesRequests: true,
    judge(exchange, { contract }) {
      const { match, request } = exchange;
      if (!match || request.defect) return undefined;
      // The body is left out here, because the path decides which of its schemas applies.
      const parameters =
        judgeRequest(exchange, contract, { ...match, operation: { ...match.operation, requestBody: undefined } }) ?? [];
      const schema = request.json === undefined ? undefined : requestSchema(contract, match, request.json);
      return [...parameters, ...violationProblems(schema ? contract.validate(schema, request.json) : [])];
    },
  }),

  rule({
    id: "bg.request.values",
    level: "must",
    source: "IG 14.3, 14.18, 14.34",
    title: "IBANs, amounts and account references in a request are valid",
    judgesRequests: true,
    judge({ match, request }) {
      const lists = match && !request.defect ? Object.values(valueProblems(request)) : [];
      return lists.length > 0 ? lists.flat() : undefined;
    },
  }),

  rule({
    id: "bg.request.unique-id",
    level: "must",
    source: "IG 5.3.1",
    title: "Each call has an X-Request-ID of its own, unless it repeats an earlier one",
    judgesRequests: true,
    remember: () => new Recent<{ call: string; entry: number }>(),
    judge({ match, request, entry }, _, seen) {
      const id = request.headers["x-request-id"];
      if (!match || id === undefined || request.defect) return undefined;
      // IG 6 lets the pages of one report share an id.
      const call = `${request.method} ${request.url.pathname} ${request.text ?? ""}`;
      const earlier = seen.get(id);
      if (!earlier) seen.set(id, { call, entry });
      return earlier && earlier.call !== call
        ? [{ message: "X-Request-ID was already used for another call", actual: id, related: [earlier.entry] }]
        : [];
    },
  }),
];
