import { textAt } from "../../../harness/input/json.js";
import { judgeEncoding } from "../../../harness/runner/contract-rules.js";
import { anyOf } from "../../../harness/runner/expect.js";
import { type Exchange, isSuccess, outcomeOf } from "../../../harness/transport/exchange.js";
import { obcChapter } from "../chapters.js";
import { listedIn, sameId } from "../contract/bank-list.js";
import { bodyHash } from "../contract/body-hash.js";
import { type Breach, breachesOf } from "../contract/breaches.js";
import { errorItems, hasCode, REQUEST_CODES } from "../contract/errors.js";
import { flagsOf, REFUND_FLAG } from "../contract/flags.js";
import { AT } from "../contract/pointers.js";
import { isNextGenOrStet, type Profile } from "../contract/profiles.js";
import { refusalProblems } from "../contract/refusals.js";
import { levelOf, type Obc, SOURCES } from "../standard.js";
import { judgedOperation } from "./responses.js";
import { remember } from "./seen.js";

const { rule } = obcChapter("Recorded traffic");
const { rule: requestRule } = obcChapter("The caller's requests");

/** Codes that name one cause, which can be seen in the request. A date may have passed in another time zone. */
const TELLING_CODES = ["INVALID_PAYMENT_AMOUNT", "STARTDATE_GREATER_THAN_ENDDATE", "UNCLEAR_PAYMENT_INSTRUCTION"];

/** The profiles of the banks in the lists seen so far. */
type Profiles = Map<string, Profile | undefined>;

const profiles = (): Profiles => new Map();
const found = new WeakMap<Exchange, Breach[]>();

function profileIn({ request }: Exchange, { settings }: Obc, known: Profiles): Profile | undefined {
  const bank = textAt(request.json, AT.bank) ?? "";
  return settings.banks.find(({ id }) => sameId(id, bank))?.profile ?? known.get(bank.toLowerCase());
}

/** Whether a request with no fault that can be seen is refused with a code whose situation does not hold. */
function isUnfounded(exchange: Exchange, profile: Profile | undefined): boolean {
  const { json } = exchange.request;
  const profileHasInstant = isNextGenOrStet(profile) && textAt(json, AT.instrument) === "SEPA_INSTANT";
  return (
    hasCode(exchange, TELLING_CODES) ||
    (hasCode(exchange, ["NOT_FOUND"]) && profileHasInstant) ||
    (hasCode(exchange, ["REFUND_CAPABILITY_DISABLED"]) && !flagsOf(json).includes(REFUND_FLAG))
  );
}

/** What is wrong with a request. Undefined where a check judges it, or where it was not recorded as it was sent. */
function breachesIn(exchange: Exchange, obc: Obc, known: Profiles): Breach[] | undefined {
  const { request, match, startedAt } = exchange;
  if (obc.checked.has(exchange) || !match?.operation.requestBody) return undefined;
  if (match.operation.id === "listBanks")
    for (const { id, profile } of listedIn(exchange)) known.set(id.toLowerCase(), profile);
  const isMasked = /^[^\p{L}\p{N}]*\*[^\p{L}\p{N}]*$/u.test(
    textAt(request.json, "/payments/creditorName")?.slice(0, 300) ?? "",
  );
  if (request.json === undefined || isMasked) return undefined;
  let breaches = found.get(exchange);
  if (!breaches) {
    const profile = profileIn(exchange, obc, known);
    // Where the time was not recorded, no date has passed.
    const today = new Date(startedAt || 0).toISOString().slice(0, 10);
    found.set(exchange, (breaches = breachesOf(obc, match.operation.id, request, { today, profile })));
  }
  return breaches;
}

export const recordedRules = [
  rule({
    id: "obc.recorded.invalid-accepted",
    level: "must",
    source: `${SOURCES.request} and error codes`,
    implied: true,
    title: "In recorded traffic, no request that breaks the contract or the error table is accepted",
    remember: profiles,
    judge(exchange, obc, known) {
      const breaches = breachesIn(exchange, obc, known);
      if (!breaches || !judgedOperation(exchange) || obc.isPrepared(exchange.request.url)) return undefined;
      if (!isSuccess(exchange)) return breaches.length > 0 ? [] : undefined;
      return breaches.map(({ message, refusal, ...breach }) => ({
        ...breach,
        message: `A request is accepted although ${message}`,
        expected: anyOf(refusal?.codes ?? ["a refusal"]),
        actual: outcomeOf(exchange),
      }));
    },
  }),
  rule({
    id: "obc.recorded.reason-code",
    // A recording has no accepted twin, so the request may have had a fault that cannot be seen.
    level: "should",
    source: SOURCES.errors,
    title: "In recorded traffic, the reason code and path of a refused SEPA consent fit its request",
    remember: profiles,
    judge(exchange, obc, known) {
      const breaches = breachesIn(exchange, obc, known);
      if (!breaches || judgedOperation(exchange) !== "sepaConsent" || obc.isPrepared(exchange.request.url))
        return undefined;
      const [breach, another] = breaches;
      if (!breach) {
        const problem = {
          message: "The reason code names a fault that the request does not have",
          actual: outcomeOf(exchange),
        };
        return isUnfounded(exchange, profileIn(exchange, obc, known)) ? [{ ...problem, kind: "unfounded" }] : undefined;
      }
      if (!hasCode(exchange, REQUEST_CODES)) return undefined;
      const paths = errorItems(exchange).flatMap((item) => item.paths);
      const blamesAnother = paths.length > 0 && !paths.includes(breach.pointer);
      if (another || !breach.refusal || blamesAnother) return undefined;
      return refusalProblems(exchange, breach.refusal).map((problem) => ({ ...problem, pointer: breach.pointer }));
    },
  }),

  requestRule({
    id: "obc.request.valid",
    level: "must",
    source: `${SOURCES.request} and error codes`,
    title: "Requests keep the contract and the error table",
    judgesRequests: true,
    remember: profiles,
    judge(exchange, obc, known) {
      const { request, match } = exchange;
      const breaches = breachesIn(exchange, obc, known);
      if (request.defect || request.text === undefined || !match?.operation.requestBody) return undefined;
      const asJson = {
        message: "The body is not sent as JSON",
        expected: "application/json",
        actual: request.mediaType || "none",
      };
      return [
        ...(request.mediaType === "application/json"
          ? []
          : [{ ...asJson, kind: "media-type", level: "should" as const }]),
        ...(request.text === "" ? [{ message: "The body is empty", kind: "empty" }] : (judgeEncoding(request) ?? [])),
        ...(breaches ?? []).map(({ message, pointer, kind, level }) => ({ message, pointer, kind, level })),
      ];
    },
  }),
  requestRule({
    id: "obc.request.unique-id",
    level: "must",
    source: SOURCES.request,
    title: "Each call has an xRequestId of its own",
    judgesRequests: true,
    remember,
    judge({ request, match, entry }, obc, calls) {
      const actual = textAt(request.json, AT.requestId);
      if (!match || !actual || actual.includes("[redacted:") || request.defect || obc.isPrepared(request.url))
        return undefined;
      const value = bodyHash(request.url.pathname + (request.text ?? ""));
      const before = calls.swap(actual.toLowerCase(), { value, entry });
      // The same request again is a retry, not another call.
      if (!before || before.value === value) return [];
      const level = levelOf(match.operation.id);
      return [
        {
          message: "Two calls have the same xRequestId",
          pointer: AT.requestId,
          actual,
          related: [before.entry],
          level,
        },
      ];
    },
  }),
  requestRule({
    id: "obc.request.body-hash",
    level: "may",
    source: "Mastercard Developers, using OAuth 1.0a; that OBC uses it is assumed",
    title: "A signed request carries the hash of its own body",
    judgesRequests: true,
    judge({ request: { headers, text, defect }, match }) {
      const header = headers.authorization ?? "";
      if (!match || defect || text === undefined || !header.includes("oauth_signature=")) return undefined;
      const given = /oauth_body_hash="([^"]*)"/.exec(header)?.[1];
      const actual = given?.replace(/%(2B|2F|3D)/gi, decodeURIComponent) ?? "none";
      const expected = bodyHash(text);
      return actual === expected
        ? []
        : [{ message: "oauth_body_hash is not the SHA-256 of the body", expected, actual }];
    },
  }),
];
