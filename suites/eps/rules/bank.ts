import { judgeRequest } from "../../../harness/runner/contract-rules.js";
import { epsChapter, SOURCE } from "../chapters.js";
import type { Kind } from "../contract/templates.js";
import { asksForContractEvents } from "./events.js";
import { sentValue } from "./repeats.js";

const { rule } = epsChapter("The bank's requests");

const CREATIONS: Record<string, Kind | undefined> = { createRequest: "contract", createIntention: "intention" };
const TRACE_HEADER = /(request|correlation|trace|transaction)-?id$/;

export const bankRules = [
  rule({
    id: "eps.bank.well-formed",
    level: "must",
    source: SOURCE.intentions("flowCapability"),
    implied: true,
    title: "The bank sends well-formed calls, and a flow that is DIGITAL or PAPER",
    judgesRequests: true,
    judge(exchange, { contract, settings }) {
      const { match } = exchange;
      const problems = match && judgeRequest(exchange, contract, match);
      if (!problems || match.operation.id !== "createIntention") return problems;
      const actual = sentValue(exchange, settings, "intention", "flow");
      if (actual === undefined) return problems.length > 0 ? problems : undefined;
      if (actual === "DIGITAL" || actual === "PAPER") return problems;
      return [...problems, { message: "The flow is not one that EPS knows", expected: "DIGITAL or PAPER", actual }];
    },
  }),

  rule({
    id: "eps.bank.case-reference",
    level: "must",
    source: SOURCE.requests("requesting data several times"),
    title: "The bank's reference, which names a case, is not also sent as the id of the call",
    judgesRequests: true,
    judge(exchange, { settings }) {
      const kind = CREATIONS[exchange.match?.operation.id ?? ""];
      const reference = kind && sentValue(exchange, settings, kind, "reference");
      if (reference === undefined) return undefined;
      const { headers } = exchange.request;
      const actual = Object.keys(headers).find((name) => TRACE_HEADER.test(name) && headers[name] === reference);
      // A bank could also be tracing its calls by case number.
      return actual ? [{ message: "The reference is also sent as a trace id", level: "should", actual }] : [];
    },
  }),

  rule({
    id: "eps.bank.contract-events",
    level: "should",
    source: SOURCE.requests("listening for events"),
    title: "A bank that awaits an external broker's answer polls with contractevents=true",
    judgesRequests: true,
    remember: (): { awaits?: number; hasOptedIn?: boolean } => ({}),
    judge(exchange, _, memory) {
      const operation = exchange.match?.operation.id;
      if (operation === "createRequest" && exchange.response.status === 202) memory.awaits = exchange.entry;
      if (operation !== "listEvents") return undefined;
      memory.hasOptedIn ||= asksForContractEvents(exchange);
      if (memory.awaits === undefined) return undefined;
      const message = "The bank polls in a way that never shows the broker's answer";
      return memory.hasOptedIn ? [] : [{ message, expected: "contractevents=true", related: [memory.awaits] }];
    },
  }),
];
