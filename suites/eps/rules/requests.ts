import { valueAt } from "../../../harness/input/json.js";
import { Recent } from "../../../harness/runner/recent.js";
import { isSuccess } from "../../../harness/transport/exchange.js";
import { epsChapter, SOURCE } from "../chapters.js";
import { EVENT, eventsIn } from "../contract/event-list.js";
import { contractsOf, endOf, RESOURCES, shownIn } from "../contract/resources.js";
import { levelFor, RequestHistory } from "./repeats.js";

const { rule } = epsChapter("Purchase contract requests");

const pointer = "/status";

export const requestRules = [
  rule({
    id: "eps.requests.creation-status",
    level: "must",
    source: SOURCE.requests("the statuses that determine the flow"),
    title: "A request that is taken gives 201 with its result, or 202",
    judge(exchange, { settings }) {
      if (exchange.match?.operation.id !== "createRequest" || !isSuccess(exchange)) return undefined;
      const { status } = exchange.response;
      if (status !== 201 && status !== 202) {
        return [
          { message: "The status does not tell which flow follows", expected: "201 or 202", actual: String(status) },
        ];
      }
      const { id, state: actual } = shownIn(exchange, settings.pointers) ?? {};
      if (status === 202) return id === undefined ? undefined : [];
      if (actual === undefined) return undefined;
      const hasNoResult = actual === "PENDING" || actual === "OUTDATED";
      return hasNoResult ? [{ message: "A 201 holds no result", pointer, expected: "ACCEPTED", actual }] : [];
    },
  }),

  rule({
    id: "eps.requests.contracts-fit-state",
    level: "must",
    source: SOURCE.requests("states"),
    implied: true,
    title: "A request with no match lists no contract, and an accepted one with none says that some are not ready",
    judge(exchange, { settings }) {
      const state = shownIn(exchange, settings.pointers, "contract")?.state;
      if (state !== "ACCEPTED" && state !== "INVALID_BUYER") return undefined;
      const { length } = contractsOf(exchange);
      if (state === "INVALID_BUYER") {
        const message = "A request that matched nothing lists contracts";
        return length > 0 ? [{ message, pointer: "/contracts", expected: "0", actual: String(length) }] : [];
      }
      const flag = "/existsSettlementsNotReady";
      const saysSo = valueAt(exchange.response.json, flag);
      if (length > 0 || typeof saysSo !== "boolean") return undefined;
      if (saysSo) return [];
      // This follows from the guide, which does not state it.
      const message = "An accepted request has no contract and no settlement that is not ready";
      return [{ message, level: "should", pointer: flag, expected: "true", actual: "false" }];
    },
  }),

  rule({
    id: "eps.requests.outdated-by-repeat",
    level: "must",
    source: SOURCE.requests("requesting data several times"),
    title: "A request that has been repeated is read as OUTDATED",
    remember: () => new RequestHistory(),
    judge(exchange, { settings, waitMs }, history) {
      const repeat = history.observe(exchange, settings)?.repeat;
      const shown = shownIn(exchange, settings.pointers);
      if (!repeat || shown?.state === undefined || shown.isCreation) return undefined;
      if (shown.state === "OUTDATED") return [];
      // No page says that it happens at once.
      if (exchange.startedAt < repeat.startedAt + waitMs) return undefined;
      const about = { pointer, level: levelFor(settings, "contract"), related: [repeat.entry] };
      return [{ message: "A repeated request is still live", expected: "OUTDATED", actual: shown.state, ...about }];
    },
  }),

  rule({
    id: "eps.requests.result-after-event",
    level: "must",
    source: SOURCE.requests("states"),
    title: "A request is no longer PENDING once the event of the broker's answer has been listed",
    remember: () => new Recent<{ entry: number; at: number }>(),
    judge(exchange, { settings }, announced) {
      for (const { type, request } of eventsIn(exchange, settings.pointers) ?? []) {
        if (type !== EVENT.requestAnswered || request === undefined || announced.get(request)) continue;
        announced.set(request, { entry: exchange.entry, at: endOf(exchange) });
      }
      const shown = shownIn(exchange, settings.pointers, "contract");
      const event = shown && !shown.isCreation && announced.get(shown.id ?? "");
      if (!event || shown.state === undefined || exchange.startedAt < event.at) return undefined;
      if (shown.state !== "PENDING") return [];
      return [
        {
          message: "The answer is announced before it can be read",
          pointer,
          actual: "PENDING",
          related: [event.entry],
        },
      ];
    },
  }),

  rule({
    id: "eps.requests.state-sequence",
    level: "may",
    source: SOURCE.assumed,
    title: "Once a request has its result, its state changes only to OUTDATED",
    remember: () => new Recent<{ state: string; entry: number; at: number }>(),
    judge(exchange, { settings }, results) {
      const { id, state } = shownIn(exchange, settings.pointers, "contract") ?? {};
      if (id === undefined || state === undefined || !RESOURCES.contract.states.includes(state)) return undefined;
      const before = results.get(id);
      if (before && exchange.startedAt < before.at) return undefined;
      if (state !== "PENDING") results.set(id, { state, entry: exchange.entry, at: endOf(exchange) });
      if (!before) return undefined;
      if (state === before.state || state === "OUTDATED") return [];
      return [
        { message: `A request leaves the state ${before.state}`, pointer, actual: state, related: [before.entry] },
      ];
    },
  }),
];
