import { textAt, valueAt } from "../../../harness/input/json.js";
import type { Level, Problem } from "../../../harness/runner/outcome.js";
import { Recent } from "../../../harness/runner/recent.js";
import type { Exchange } from "../../../harness/transport/exchange.js";
import { inChapter } from "../chapters.js";
import { resourceKey, succeeded } from "../contract/operations.js";

const { rule } = inChapter("Status values");

interface Sighting {
  status: string;
  entry: number;
  endedAt: number;
}

/** A status may be skipped, but none comes back. Those in one group are of one stage; unlisted ones can come anywhere. */
interface Lifecycle {
  member: string;
  stages: string[][];
  /** The statuses that the guidelines themselves call an end. The order of the others is only implied. */
  final: string[];
}

const TRANSACTION: Lifecycle = {
  member: "transactionStatus",
  stages: [
    ["RCVD"],
    ["PATC"],
    ["ACTC", "ACWC", "ACCP", "ACFC"],
    ["ACSP", "ACWP"],
    ["ACSC"],
    ["ACCC"],
    ["RJCT", "CANC"],
  ],
  final: ["RJCT", "CANC"],
};
const CONSENT: Lifecycle = {
  member: "consentStatus",
  stages: [
    ["received"],
    ["partiallyAuthorised"],
    ["valid"],
    ["rejected", "expired", "revokedByPsu", "terminatedByTpp"],
  ],
  final: [],
};
const SCA: Lifecycle = {
  member: "scaStatus",
  stages: [
    ["received"],
    ["psuIdentified", "psuAuthenticated", "scaMethodSelected", "started"],
    ["unconfirmed"],
    ["finalised", "failed", "exempted"],
  ],
  final: ["finalised", "failed", "exempted"],
};

function follow(
  { member, stages, final }: Lifecycle,
  key: string | undefined,
  exchange: Exchange,
  seen: Recent<Sighting>,
): Problem[] | undefined {
  const status = textAt(exchange.response.json, `/${member}`);
  if (status === undefined || key === undefined) return undefined;
  const stageOf = (one: string): number => stages.findIndex((stage) => stage.includes(one));
  // Test banks hand out one id again and again, so a creation starts the story anew.
  const before = exchange.response.status === 201 ? undefined : seen.get(key);
  // Of two calls that overlap, either may have been answered first.
  if (before && exchange.startedAt < before.endedAt) return [];
  if (stageOf(status) >= 0)
    seen.set(key, { status, entry: exchange.entry, endedAt: exchange.startedAt + exchange.durationMs });
  if (!before || before.status === status) return [];

  const leavesEnd = final.includes(before.status);
  if (!leavesEnd && (stageOf(status) < 0 || stageOf(status) >= stageOf(before.status))) return [];
  const level: Level = leavesEnd ? "must" : "should";
  const message = `${member} ${leavesEnd ? "leaves a final status" : "goes back to an earlier status"}`;
  return [
    {
      message,
      level,
      pointer: `/${member}`,
      kind: leavesEnd ? "final" : "backwards",
      expected: leavesEnd ? before.status : `${before.status} or later`,
      actual: status,
      related: [before.entry],
    },
  ];
}

export const statusRules = [
  rule({
    id: "bg.status.payment-sequence",
    level: "must",
    source: "IG 4.14.1, 14.13",
    implied: true,
    title: "The status of a payment or basket only moves on, and stays once it is rejected or cancelled",
    remember: () => new Recent<Sighting>(),
    judge: (exchange, _, seen) =>
      succeeded(exchange) ? follow(TRANSACTION, resourceKey(exchange), exchange, seen) : undefined,
  }),

  rule({
    id: "bg.status.consent-sequence",
    level: "should",
    source: "IG 4.14.2, 14.14",
    title: "The status of a consent only moves on",
    remember: () => new Recent<Sighting>(),
    judge: (exchange, _, seen) =>
      succeeded(exchange) ? follow(CONSENT, resourceKey(exchange), exchange, seen) : undefined,
  }),

  rule({
    id: "bg.status.sca-sequence",
    level: "must",
    source: "IG 14.15",
    title: "The status of an authorisation only moves on, and stays once it is final",
    remember: () => new Recent<Sighting>(),
    judge(exchange, _, seen) {
      if (!succeeded(exchange) || !exchange.match.operation.path.includes("authorisations")) return undefined;
      const id = exchange.match.parameters.authorisationId ?? textAt(exchange.response.json, "/authorisationId");
      const list = exchange.match.operation.path.includes("cancellation") ? "cancellation" : "";
      return follow(SCA, id && `${resourceKey(exchange) ?? ""} ${list} ${id}`, exchange, seen);
    },
  }),

  rule({
    id: "bg.status.conditions",
    level: "must",
    source: "IG 5.4, 14.13",
    title: "PART is used only for a bulk payment, and fundsAvailable only with ACTC, ACWC or ACCP",
    judge(exchange) {
      const { json } = exchange.response;
      const status = textAt(json, "/transactionStatus");
      const service = exchange.match?.parameters["payment-service"];
      if (status === undefined || service === undefined) return undefined;
      const problems: Problem[] = [];
      if (status === "PART" && service !== "bulk-payments") {
        problems.push({
          message: "PART is reported for a payment that is no bulk",
          pointer: "/transactionStatus",
          actual: status,
        });
      }
      // The guidelines say when it is sent, and do not quite forbid it otherwise.
      if (typeof valueAt(json, "/fundsAvailable") === "boolean" && !["ACTC", "ACWC", "ACCP"].includes(status)) {
        problems.push({
          message: "fundsAvailable comes with another status than ACTC, ACWC or ACCP",
          pointer: "/fundsAvailable",
          actual: status,
          level: "should",
        });
      }
      return problems;
    },
  }),
];
