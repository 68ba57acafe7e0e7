// IG 4: headers, status codes, links and errors.
import { randomUUID } from "node:crypto";
import { asList, asObject } from "../basics/values.js";
import type { Table } from "../changes/change.js";
import { CREATE, PROBLEMS } from "../changes/setups.js";
import {
  addHeaders,
  body,
  drop,
  dropHeader,
  edit,
  editHeader,
  editText,
  fail,
  refusedFor,
  refuseIf,
  rename,
  set,
  status,
  swap,
  when,
} from "../changes/transforms.js";

const MESSAGE = "tppMessages.*";
const STACK_FRAME = " at bank.api.RequestValidator.validate(RequestValidator.java:87)";

export const HTTP_FAULTS: Table = {
  "request-id-missing": {
    description: "No answer carries X-Request-ID",
    after: dropHeader("X-Request-ID"),
    afterRefusal: dropHeader("X-Request-ID"),
  },
  "request-id-regenerated": {
    description: "Answers carry a new X-Request-ID, not the caller's",
    after: editHeader("X-Request-ID", () => randomUUID()),
  },
  "request-id-missing-on-errors": {
    description: "Errors carry no X-Request-ID",
    afterRefusal: dropHeader("X-Request-ID"),
  },
  "request-id-optional": { description: "A request without X-Request-ID is served", skips: ["mandatory:X-Request-ID"] },
  "request-id-unchecked": { description: "X-Request-ID need not be a UUID", skips: ["pattern:X-Request-ID"] },
  "request-id-crashes": {
    description: "A malformed X-Request-ID gives 500",
    afterRefusal: when((_, { refusal }) => refusal?.path === "X-Request-ID", fail(500)),
  },
  "upper-case-uuid-refused": {
    description: "An X-Request-ID in capitals is refused",
    before: refuseIf((call) => /[A-F]/.test(call.header("X-Request-ID") ?? ""), "pattern", "X-Request-ID"),
  },
  "ip-address-optional": {
    description: "Payments and consents are created without PSU-IP-Address",
    skips: ["mandatory:PSU-IP-Address"],
  },
  "ip-address-unchecked": { description: "PSU-IP-Address need not be an address", skips: ["pattern:PSU-IP-Address"] },
  "ipv6-refused": {
    description: "An IPv6 PSU-IP-Address is refused",
    before: refuseIf((call) => call.header("PSU-IP-Address")?.includes(":"), "pattern", "PSU-IP-Address"),
  },
  "boolean-headers-unchecked": {
    description: "The TPP's preference headers take any value",
    skips: ["Redirect", "Decoupled", "Explicit-Authorisation", "Rejection-NoFunds"].map(
      (name) => `enum:TPP-${name}-Preferred` as const,
    ),
  },
  "context-headers-unchecked": {
    description: "The headers that describe the customer's device take any value",
    skips: ["pattern:PSU-Device-ID", "pattern:PSU-Geo-Location", "pattern:PSU-IP-Port", "enum:PSU-Http-Method"],
  },
  "redirect-uri-unchecked": {
    description: "TPP-Redirect-URI need not be a URI",
    skips: ["pattern:TPP-Redirect-URI", "pattern:TPP-Nok-Redirect-URI"],
  },
  "private-header-demanded": {
    description: "Every call needs a header that the bank has not declared",
    before: refuseIf((call) => !call.header("X-Api-Key"), "mandatory", "X-Api-Key"),
  },

  "media-type-unchecked": { description: "A body of any media type is taken for the right one", skips: ["media-type"] },
  "charset-parameter-refused": {
    description: "A Content-Type with a charset gives 415",
    before: refuseIf((call) => /charset/i.test(call.header("Content-Type") ?? ""), "media-type"),
  },
  "invalid-utf8-accepted": { description: "A body that is not UTF-8 is accepted", skips: ["encoding"] },
  "malformed-json-crashes": {
    description: "A body that is not well formed gives 500",
    afterRefusal: refusedFor(["syntax"], fail(500)),
  },
  "json-as-text-plain": {
    description: "JSON answers are labelled text/plain",
    after: when((_, reply) => typeof reply.body === "object", addHeaders({ "Content-Type": "text/plain" })),
  },
  "json-truncated": {
    description: "The JSON of a payment's status is cut short",
    on: ["readPaymentStatus"],
    after: (reply) => {
      reply.body = JSON.stringify(reply.body).slice(0, -1);
      reply.headers["Content-Type"] = "application/json";
    },
  },
  "wrong-method-crashes": {
    description: "A method that is not offered gives 500",
    afterRefusal: refusedFor(["method"], fail(500)),
  },
  "wrong-method-as-400": {
    description: "A method that is not offered gives 400 FORMAT_ERROR",
    afterRefusal: refusedFor(["method"], fail(400, "FORMAT_ERROR")),
  },
  "allow-missing": { description: "A 405 has no Allow header", afterRefusal: dropHeader("Allow") },
  "created-as-200": { description: "A new resource is answered with 200", on: CREATE, after: status(200) },
  "undefined-status-code": {
    description: "Bad requests give 422, which the standard does not use",
    afterRefusal: when((_, reply) => reply.status === 400, status(422)),
  },

  "location-missing": { description: "A 201 has no Location", on: CREATE, after: dropHeader("Location") },
  "location-as-json": {
    description: "Location holds a JSON object",
    on: CREATE,
    after: editHeader("Location", (href) => JSON.stringify({ href })),
  },
  "location-leaks-constant": {
    description: "Location names the product as SEPA_CREDIT_TRANSFERS",
    on: ["initiatePayment"],
    after: editHeader("Location", (href, { params: { product = "" } }) =>
      href.replace(`/${product}/`, `/${product.toUpperCase().replaceAll("-", "_")}/`),
    ),
  },
  "links-as-strings": {
    description: "Links are bare strings, with no href",
    after: edit("**._links.*", (link) => asObject(link).href),
  },
  "link-href-misnamed": { description: "Links hold url in place of href", after: rename("**._links.*.href", "url") },
  "links-missing": { description: "A new resource comes with no _links", on: CREATE, after: drop("_links") },
  "links-lack-prefix": {
    description: "The self and status links lack the version prefix, and lead nowhere",
    on: CREATE,
    after: editText("_links.self|status.href", (href, { bank }) => href.replace(bank.path("/"), "/")),
  },
  "notification-content-missing": {
    description: "ASPSP-Notification-Support is true, with no ASPSP-Notification-Content",
    on: CREATE,
    after: addHeaders({ "ASPSP-Notification-Support": "true" }),
  },
  "notification-content-repeats": {
    description: "ASPSP-Notification-Content repeats a constant",
    on: CREATE,
    after: addHeaders({ "ASPSP-Notification-Support": "true", "ASPSP-Notification-Content": "status=SCA,SCA" }),
  },
  "promised-header-missing": {
    description: "A response header that the bank promises is not sent",
    setup: { settings: { responseHeaders: ["x-fapi-interaction-id"] } },
    on: ["initiatePayment"],
    after: dropHeader("x-fapi-interaction-id"),
  },

  "error-as-html": {
    description: "Errors come as an HTML page",
    afterRefusal: body(() => "<html><body><h1>Request failed</h1></body></html>", "text/html"),
  },
  "error-in-own-shape": {
    description: "Errors come as JSON in neither of the two shapes",
    afterRefusal: when(
      (_, reply) => reply.body,
      body(() => ({ error: "Request failed", errorCode: 1001 })),
    ),
  },
  "error-code-private": {
    description: "Validation errors carry a code outside the standard's list",
    afterRefusal: swap(`${MESSAGE}.code`, "FORMAT_ERROR", "VALIDATION_FAILED"),
  },
  "error-code-wrong-for-status": {
    description: "An unknown product gives 400 with PRODUCT_UNKNOWN, which goes with 404",
    afterRefusal: refusedFor(["product"], status(400)),
  },
  "error-code-wrong-for-cause": {
    description: "Bad fields give PARAMETER_NOT_CONSISTENT, which is for query parameters",
    afterRefusal: swap(`${MESSAGE}.code`, "FORMAT_ERROR", "PARAMETER_NOT_CONSISTENT"),
  },
  "error-code-of-other-service": {
    description: "A bad consent gives PAYMENT_FAILED",
    on: ["createConsent"],
    afterRefusal: swap(`${MESSAGE}.code`, "FORMAT_ERROR", "PAYMENT_FAILED"),
  },
  "error-code-missing": { description: "Error messages have no code", afterRefusal: drop(`${MESSAGE}.code`) },
  "error-category-missing": {
    description: "Error messages have no category",
    afterRefusal: drop(`${MESSAGE}.category`),
  },
  "error-category-warning": {
    description: "Failures have the category WARNING",
    afterRefusal: set(`${MESSAGE}.category`, "WARNING"),
  },
  "error-text-too-long": {
    description: "Error texts carry a stack trace, and pass 500 characters",
    afterRefusal: editText(`${MESSAGE}.text`, (text) => text + STACK_FRAME.repeat(10)),
  },
  "error-path-wrong": {
    description: "Errors about a field always name creditorName",
    on: ["initiatePayment"],
    afterRefusal: set(`${MESSAGE}.path`, "creditorName"),
  },
  "error-messages-not-a-list": {
    description: "tppMessages is one object",
    afterRefusal: edit("tppMessages", (messages) => asList(messages)[0]),
  },
  "error-body-on-415": {
    description: "A 415, which has no message code, carries one",
    afterRefusal: refusedFor(["media-type"], fail(415, "FORMAT_ERROR")),
  },
  "problem-without-type": { description: "RFC 7807 errors have no type", setup: PROBLEMS, afterRefusal: drop("type") },
  "problem-without-code": { description: "RFC 7807 errors have no code", setup: PROBLEMS, afterRefusal: drop("code") },
  "problem-title-too-long": {
    description: "The title of an RFC 7807 error passes 70 characters",
    setup: PROBLEMS,
    afterRefusal: editText("title", (title) => title + STACK_FRAME.repeat(2)),
  },
  "problem-as-plain-json": {
    description: "RFC 7807 errors are labelled application/json",
    setup: PROBLEMS,
    afterRefusal: editHeader("Content-Type", () => "application/json"),
  },
  "unknown-id-as-400": {
    description: "An unknown id in the path gives 400",
    afterRefusal: refusedFor(["resource-known", "consent-known", "authorisation-known"], status(400)),
  },
  "unknown-id-crashes": {
    description: "An unknown id in the path gives 500",
    afterRefusal: refusedFor(["resource-known", "consent-known"], fail(500)),
  },
};
