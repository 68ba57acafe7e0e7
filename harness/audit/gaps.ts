import { valueAt } from "../input/json.js";
import type { Problem } from "../runner/outcome.js";
import type { Rule } from "../runner/requirement.js";
import type { Standard } from "../runner/suite.js";
import type { Exchange } from "../transport/exchange.js";

type Missing = "all" | string[];

/** What a recording lacks of an exchange, apart from whole bodies. Header names are in lower case. */
export interface Gaps {
  requestHeaders: Missing;
  responseHeaders: Missing;
  query: string[];
  /** Pointers to the members that were left out. */
  requestBody: string[];
  /** Account holders' data was overwritten with asterisks. */
  isMasked: boolean;
}

export interface Recorded extends Exchange {
  gaps?: Gaps;
}

const UNKNOWN_ID = "NOT-RECORDED";
/** What recorders, we among them, write in place of a value. */
export const MARK = /NOT-RECORDED|not-recorded\.example|REDACTED|\[redacted\b/;

/** Two ids that were not recorded need not be the same, so no rule may take them for one resource. */
export function separateUnknownIds({ match, request, entry }: Exchange): void {
  if (!match || !request.url.pathname.includes(UNKNOWN_ID)) return;
  for (const [name, value] of Object.entries(match.parameters)) {
    if (value === UNKNOWN_ID) match.parameters[name] = `${UNKNOWN_ID}-${entry}`;
  }
}

/** The same rule, silent on what was not recorded. No rule needs to know that recordings have gaps. */
export function mindingGaps(rule: Rule<unknown, Standard>): Rule<unknown, Standard> {
  return {
    ...rule,
    judge(exchange: Recorded, standard, memory) {
      const missing = exchange.gaps?.responseHeaders;
      const problems = missing?.length
        ? unlessItAsksFor(missing, exchange, (watched) => rule.judge(watched, standard, memory))
        : rule.judge(exchange, standard, memory);
      if (!problems?.length) return problems;
      const shown = problems.filter((problem) => !restsOnGap(problem, exchange, rule.judgesRequests === true));
      return shown.length > 0 ? shown : undefined;
    },
  };
}

/** A rule that looks for a response header which may have been there has no say on this exchange. */
function unlessItAsksFor(
  missing: Missing,
  exchange: Exchange,
  judge: (exchange: Exchange) => Problem[] | undefined,
): Problem[] | undefined {
  const { response } = exchange;
  const { headers } = response;
  const asked: string[] = [];
  const note = (name: string | symbol): void => {
    if (typeof name === "string" && !(name in headers) && lacks(missing, name)) asked.push(name);
  };
  response.headers = new Proxy(headers, {
    get: (_, name) => (note(name), Reflect.get(headers, name) as unknown),
    has: (_, name) => (note(name), name in headers),
  });
  try {
    const problems = judge(exchange);
    return asked.length > 0 ? undefined : problems;
  } finally {
    response.headers = headers;
  }
}

function lacks(missing: Missing, name: string): boolean {
  return missing === "all" || missing.includes(name);
}

function restsOnGap(problem: Problem, exchange: Recorded, isAboutRequest: boolean): boolean {
  const { pointer, kind = "", expected = "", actual = "" } = problem;
  const { gaps, request, response, match } = exchange;
  const value = pointer ? valueAt(isAboutRequest ? request.json : response.json, pointer) : undefined;
  const text = typeof value === "string" ? value : "";
  // A mark keeps the type of the text that it stands for. Only our own also replaces numbers.
  if (kind === "type" ? text.startsWith("[redacted:") : MARK.test(`${text} ${expected} ${actual}`)) return true;
  if (!gaps) return false;
  if (gaps.isMasked && actual.includes("*")) return true;

  if (pointer !== undefined) {
    const isLeftOut = gaps.requestBody.some((gap) => gap === pointer || gap.startsWith(`${pointer}/`));
    return isLeftOut && value === undefined && valueAt(request.json, pointer) === undefined;
  }
  const parameter = isAboutRequest && match?.operation.parameters.find(({ name }) => kind === `${name}: required`);
  if (!parameter) return false;
  return parameter.in === "header"
    ? lacks(gaps.requestHeaders, parameter.name.toLowerCase())
    : gaps.query.includes(parameter.name);
}
