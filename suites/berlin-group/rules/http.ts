import { responseFor } from "../../../harness/contract/response.js";
import { UUID } from "../../../harness/contract/uuid.js";
import { judgeEncoding } from "../../../harness/runner/contract-rules.js";
import { anyOf } from "../../../harness/runner/expect.js";
import type { Problem } from "../../../harness/runner/outcome.js";
import { Recent } from "../../../harness/runner/recent.js";
import { type Exchange, isSuccess, outcomeOf } from "../../../harness/transport/exchange.js";
import { declares, inChapter } from "../chapters.js";
import { isUriReference, linksAt } from "../contract/links.js";
import { ERROR_STATUSES } from "../contract/message-codes.js";
import { isCreation, succeeded } from "../contract/operations.js";
import { misdirection } from "./link-targets.js";

const { rule } = inChapter("HTTP and headers");

const APPROACHES = ["EMBEDDED", "DECOUPLED", "REDIRECT"];

/** A gateway answers these before the request is read, so it cannot be expected to echo anything. */
function isRaisedEarly({ response: { status }, match, codes }: Exchange): boolean {
  const isAboutCaller = codes.length === 0 || codes.some((code) => /^(CERTIFICATE|ROLE|SIGNATURE|TOKEN)_/.test(code));
  return status >= 500 || !match || status === 415 || status === 406 || (status === 401 && isAboutCaller);
}

function familyOf(mediaType: string): string {
  return /[/+](json|xml)$/.exec(mediaType)?.[1] ?? mediaType;
}

export const httpRules = [
  rule({
    id: "bg.http.status-code",
    level: "must",
    source: "IG 4.12",
    title: "Each status is one that the guidelines define for that call",
    remember: () => new Recent<true>(),
    judge(exchange, _, seenIds) {
      const { status } = exchange.response;
      const wrong = {
        message: "The status is not one that the guidelines define for this call",
        kind: String(status),
        actual: String(status),
      };
      if (ERROR_STATUSES.includes(status)) return [];
      // With 501 a bank says that the call is outside its interface, where the guidelines may not bind it.
      if (status >= 400)
        return [{ ...wrong, expected: anyOf(ERROR_STATUSES), level: status === 501 ? "should" : "must" }];
      // That a faulty request succeeds at all is the finding of the check that sent it.
      if (!succeeded(exchange) || exchange.request.defect) return undefined;

      const { responses, id, method } = exchange.match.operation;
      const requestId = method === "POST" ? exchange.request.headers["x-request-id"] : undefined;
      const isRepeat = requestId !== undefined && seenIds.get(requestId);
      if (requestId !== undefined) seenIds.set(requestId, true);
      // IG 4.12 still lists 200 for a cancellation, where IG 5.6 has 204.
      if (status === 200 && id === "cancelPayment") return [{ ...wrong, expected: "202 or 204", level: "should" }];
      if (status in responses || (status === 200 && isRepeat)) return [];
      // 200 is allowed for a repeated creation, and without its id a recording cannot show that it was none.
      const level = status === 200 && "201" in responses && requestId === undefined ? "should" : "must";
      return [{ ...wrong, expected: anyOf(Object.keys(responses).filter((code) => code.startsWith("2"))), level }];
    },
  }),

  rule({
    id: "bg.http.server-error",
    level: "should",
    source: "IG 4.12",
    title: "No valid request ends in an internal server error",
    judge(exchange) {
      if (exchange.request.defect) return undefined;
      return exchange.response.status === 500
        ? [{ message: "The bank answers with an internal server error", actual: outcomeOf(exchange) }]
        : [];
    },
  }),

  rule({
    id: "bg.http.allow",
    level: "should",
    source: "IG 4.12; RFC 7231 6.5.5",
    title: "A 405 for a method that an endpoint does not have lists those that it has",
    judge({ response: { status, headers }, match }) {
      // On a call of the standard, 405 may be about the payment or the service, and not about the method.
      if (status !== 405 || match) return undefined;
      return headers.allow === undefined ? [{ message: "Allow is missing" }] : [];
    },
  }),

  rule({
    id: "bg.http.request-id",
    level: "must",
    source: "IG 5.3.1 and each other call's response headers",
    title: "Each response carries the X-Request-ID of its request",
    judge(exchange) {
      const sent = exchange.request.headers["x-request-id"];
      const echoed = exchange.response.headers["x-request-id"];
      const hasValidId = sent !== undefined && UUID.test(sent);
      if (!hasValidId && (exchange.request.defect || !isSuccess(exchange))) return undefined;
      if (echoed === undefined) {
        // No table of headers covers an address of the bank's own, such as a download.
        if (isSuccess(exchange) && !exchange.match) return undefined;
        if (isSuccess(exchange)) return [{ message: "X-Request-ID is missing", kind: "missing", expected: sent }];
        // The header tables for errors (IG 4.13) list Content-Type alone.
        return isRaisedEarly(exchange)
          ? undefined
          : [{ message: "X-Request-ID is missing from an error", kind: "missing", level: "should" }];
      }
      if (!hasValidId || echoed.toLowerCase() === sent.toLowerCase()) return [];
      const level = isSuccess(exchange) ? "must" : "should";
      return [
        {
          message: "X-Request-ID is not that of the request",
          kind: "different",
          expected: sent,
          actual: echoed,
          level,
        },
      ];
    },
  }),

  rule({
    id: "bg.http.media-type",
    level: "must",
    source: "IG 4.4",
    title: "A body is JSON, or XML or text where the guidelines allow that, and its Content-Type says so",
    judge(exchange) {
      const { text, mediaType, status, json } = exchange.response;
      if (!text || !succeeded(exchange)) return undefined;
      const { operation, parameters } = exchange.match;
      const isJsonPayment = parameters["payment-product"]?.includes("pain") === false;
      const declared = Object.keys(responseFor(operation, status)?.content ?? {});
      const allowed = json !== undefined || isJsonPayment || declared.length === 0 ? ["application/json"] : declared;
      if (allowed.some((type) => familyOf(type) === familyOf(mediaType))) return [];
      if (mediaType === "")
        return [{ message: "Content-Type is missing", kind: "missing", expected: anyOf(allowed), level: "should" }];
      return [
        {
          message: "The media type is not one that this call may answer with",
          expected: anyOf(allowed),
          actual: mediaType,
        },
      ];
    },
  }),

  rule({
    id: "bg.http.encoding",
    level: "must",
    source: "IG 2.1, 4.4; RFC 8259",
    title: "A JSON body is well formed and encoded in UTF-8",
    judge: ({ response }) => judgeEncoding(response),
  }),

  rule({
    id: "bg.http.location",
    level: "must",
    source: "IG 5.3.1, 6.3.1.1, 8.1",
    title: "A new payment, consent or basket comes with a Location that leads to it",
    judge(exchange, standard) {
      if (!isCreation(exchange) || exchange.response.status !== 201) return undefined;
      const { location } = exchange.response.headers;
      if (!location) return [{ message: "Location is missing", kind: "missing" }];
      if (!isUriReference(location)) return [{ message: "Location is not a URI", kind: "not-a-uri", actual: location }];
      const wrong = misdirection(standard, exchange, "Location", location);
      return wrong ? [wrong] : [];
    },
  }),

  rule({
    id: "bg.http.sca-approach",
    level: "must",
    source: "IG 5.3.1, 7.1",
    title: "ASPSP-SCA-Approach names the approach once it is fixed",
    judge(exchange) {
      const stated = exchange.response.headers["aspsp-sca-approach"];
      if (!succeeded(exchange) || (stated === undefined && !isCreation(exchange))) return undefined;
      if (stated !== undefined && !APPROACHES.includes(stated)) {
        return [
          {
            message: "ASPSP-SCA-Approach has an unknown value",
            kind: "value",
            expected: anyOf(APPROACHES),
            actual: stated,
          },
        ];
      }
      const links = linksAt(exchange.response.json);
      const shown =
        "scaRedirect" in links || "scaOAuth" in links
          ? "REDIRECT"
          : "authoriseTransaction" in links
            ? "EMBEDDED"
            : undefined;
      if (shown === undefined || shown === stated) return [];
      if (stated !== undefined)
        return [
          {
            message: "ASPSP-SCA-Approach contradicts the links",
            kind: "contradiction",
            expected: shown,
            actual: stated,
          },
        ];
      // Only the tables for payments and baskets spell the condition out.
      const level = exchange.match.operation.path.includes("consents") ? "should" : "must";
      return [
        {
          message: "ASPSP-SCA-Approach is missing although the approach is fixed",
          kind: "missing",
          expected: shown,
          level,
        },
      ];
    },
  }),

  rule({
    id: "bg.http.notification-headers",
    level: "must",
    source: "IG 5.3.1",
    title: "A bank that announces status notifications says what they cover",
    judge({ response: { headers } }): Problem[] | undefined {
      const [support, content] = [headers["aspsp-notification-support"], headers["aspsp-notification-content"]];
      if (support === undefined && content === undefined) return undefined;
      if (support !== undefined && support !== "true" && support !== "false") {
        return [{ message: "ASPSP-Notification-Support is not a boolean", kind: "support", actual: support }];
      }
      if (content === undefined)
        return support === "true" ? [{ message: "ASPSP-Notification-Content is missing", kind: "missing" }] : [];
      const kinds = /^status=(.+)$/.exec(content)?.[1]?.split(/\s*,\s*/) ?? [""];
      const isValid = kinds.every(
        (kind, at) => ["SCA", "PROCESS", "LAST"].includes(kind) && kinds.indexOf(kind) === at,
      );
      const expected = "status= and SCA, PROCESS or LAST, each at most once";
      return isValid
        ? []
        : [{ message: "ASPSP-Notification-Content is malformed", kind: "content", expected, actual: content }];
    },
  }),

  rule({
    id: "bg.http.promised-headers",
    level: "must",
    source: "The bank's documentation, as the target declares it",
    title: "A payment initiation carries the further headers that the bank promises",
    notApplicable: declares("responseHeaders", ({ responseHeaders }) => responseHeaders.length),
    judge(exchange, { settings }) {
      if (!succeeded(exchange, "initiatePayment")) return undefined;
      const missing = settings.responseHeaders.filter((name) => !(name.toLowerCase() in exchange.response.headers));
      return missing.map((name) => ({ message: `${name} is missing`, kind: name }));
    },
  }),
];
