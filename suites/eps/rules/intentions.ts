import { valueAt } from "../../../harness/input/json.js";
import { isHollow } from "../../../harness/runner/answers.js";
import { show } from "../../../harness/runner/expect.js";
import { Recent } from "../../../harness/runner/recent.js";
import { type Exchange, isSuccess } from "../../../harness/transport/exchange.js";
import { epsChapter, SOURCE } from "../chapters.js";
import { endOf, shownIn } from "../contract/resources.js";
import type { EpsSettings } from "../settings.js";
import { caseOf, levelFor, sentValue } from "./repeats.js";

const { rule } = epsChapter("Bank intentions");

/** Any other status is about the token, the route or the server, and not about the intention. */
const REFUSALS_OF_A_REPEAT = [400, 409, 422];

interface LastIntention {
  body: string | undefined;
  entry: number;
  /** When it was first known to be accepted. */
  acceptedAt?: number;
}

/** The last intention of each case, as far as the traffic shows. */
class IntentionHistory {
  #byCase = new Recent<LastIntention | undefined>();
  readonly #byId = new Recent<LastIntention>();
  readonly #caseOfRequest = new Recent<string | undefined>();

  /** Learns from an exchange. For the sending of an intention, gives the one before it in the same case. */
  observe(exchange: Exchange, settings: EpsSettings): LastIntention | undefined {
    const { match, request, response, entry } = exchange;
    const { id = "", state } = shownIn(exchange, settings.pointers) ?? {};
    const operation = match?.operation.id;
    const key = operation === "createIntention" ? caseOf(exchange, settings, "intention") : undefined;
    const last = key === undefined ? undefined : this.#byCase.get(key);
    if (!isSuccess(exchange)) return last;

    if (operation === "createRequest") this.#caseOfRequest.set(id, caseOf(exchange, settings, "contract"));
    else if (operation === "setIntention") this.#forget(this.#caseOfRequest.get(match?.parameters.requestUid ?? ""));
    else if (operation === "readIntention") {
      const read = state === "ACCEPTED" && this.#byId.get(id);
      if (read) read.acceptedAt ??= endOf(exchange);
    } else if (key !== undefined) {
      const isAccepted = response.status === 201 && !isHollow(exchange) && state !== "PENDING" && state !== "REJECTED";
      const acceptedAt = isAccepted ? endOf(exchange) : undefined;
      const intention = { body: request.text, entry, acceptedAt };
      this.#byCase.set(key, intention);
      if (id) this.#byId.set(id, intention);
    } else if (operation === "createIntention") this.#forget(undefined);
    return last;
  }

  /** A call whose case is not known, such as one whose body was not recorded, may have changed the flow of any. */
  #forget(key: string | undefined): void {
    if (key === undefined) this.#byCase = new Recent();
    else this.#byCase.set(key, undefined);
  }
}

export const intentionRules = [
  rule({
    id: "eps.intentions.flow-in-answer",
    level: "should",
    source: SOURCE.old(SOURCE.collaboration("status 201 and 202")),
    title: "flowCapability is the name of a flow, and in a 202 it repeats the bank's own",
    judge(exchange, { settings }) {
      const pointer = "/flowCapability";
      const flow = valueAt(exchange.response.json, pointer) ?? undefined;
      if (!shownIn(exchange, settings.pointers, "intention")?.isCreation || flow === undefined) return undefined;
      const actual = show(flow);
      if (flow !== "DIGITAL" && flow !== "PAPER") {
        const [message, level] =
          typeof flow === "string"
            ? (["flowCapability is a third value, as Ambita has announced", "may"] as const)
            : (["flowCapability is not text", "should"] as const);
        return [{ message, level, pointer, expected: "DIGITAL or PAPER", actual }];
      }
      if (exchange.response.status !== 202) return [];
      const expected = sentValue(exchange, settings, "intention", "flow");
      if (expected === undefined) return undefined;
      if (flow === expected) return [];
      return [{ message: "A 202 does not repeat the bank's flow", pointer, expected, actual }];
    },
  }),

  rule({
    id: "eps.intentions.no-duplicates",
    level: "must",
    source: SOURCE.intentionRepeats,
    title: "An intention that is the same as the last accepted one is never taken",
    remember: () => new IntentionHistory(),
    judge(exchange, { settings }, history) {
      const { request, response, startedAt } = exchange;
      const last = history.observe(exchange, settings);
      if (!last || last.body !== request.text || (last.acceptedAt ?? Infinity) > startedAt) return undefined;
      if (!isSuccess(exchange)) return REFUSALS_OF_A_REPEAT.includes(response.status) ? [] : undefined;
      const about = { level: levelFor(settings, "intention"), related: [last.entry] };
      return [
        { message: "An accepted intention is taken again", expected: "400", actual: String(response.status), ...about },
      ];
    },
  }),
];
