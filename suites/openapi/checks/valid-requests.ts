import type { ValueForm } from "../../../generators/schema-values.js";
import { valueAt } from "../../../harness/input/json.js";
import { isHollow } from "../../../harness/runner/answers.js";
import { block, fail } from "../../../harness/runner/expect.js";
import type { Problem } from "../../../harness/runner/outcome.js";
import { inParallel } from "../../../harness/runner/parallel.js";
import { type Exchange, outcomeOf } from "../../../harness/transport/exchange.js";
import { blockForTwins, eachOperation, openapiChapter, requireForms } from "../chapters.js";
import type { Blueprint } from "../client/blueprint.js";
import { isAccepted } from "../client/caller.js";
import {
  bodyPointer,
  type Change,
  changed,
  changesBetween,
  describePlace,
  type Draft,
  nameAt,
} from "../client/draft.js";
import { COVERAGE, type Explorer, type Trial } from "../client/explorer.js";
import { isOwnReference, isReference } from "../client/feeds.js";
import { acceptance } from "./probe.js";

const { check } = openapiChapter("Valid requests");

// A server may have business rules that no schema shows, so refusing a request that fits the file only warns.
const SOURCE = "OpenAPI 3.0.3, Parameter Object and Request Body Object";
const LIMIT_FORMS = ["lower-limits", "upper-limits"] as const;
const EMPTY_ANSWER = "The answer is empty, although the file promises a body.";

function refusal(exchange: Exchange, what: string): Problem {
  const { status } = exchange.response;
  const message = `${what} ${status >= 500 ? "causes a server error" : "is refused"}`;
  return { message, expected: "2xx", actual: outcomeOf(exchange), exchange };
}

function refusals({ refused }: Trial, what: string): Problem[] {
  return refused.map(({ change, exchange }) => {
    // Options often exclude each other, and a made-up reference leads nowhere.
    if (!change) return { ...refusal(exchange, "A combination of parts that are each accepted alone"), level: "may" };
    const name = nameAt(change.pointer);
    const level = isReference(name) && !isOwnReference(name) && exchange.response.status < 500 ? "may" : "should";
    return {
      ...refusal(exchange, what),
      kind: describePlace(change.pointer),
      pointer: bodyPointer(change.pointer),
      level,
    };
  });
}

function blockUntried({ operation }: Blueprint, untried: Change[]): void {
  if (untried.length === 0) return;
  const places = untried.map(({ pointer }) => describePlace(pointer));
  block(`No valid request of ${operation.id} could be made with just one of: ${places.join(", ")}.`);
}

/** Where a form differs from the full request, apart from ids, which are replaced before it is sent. */
function changesTo({ feeds }: Explorer, blueprint: Blueprint, form: ValueForm): Change[] {
  const [full, other] = [blueprint.plain("full"), blueprint.plain(form)];
  const ids = new Set(feeds.of(blueprint).map(({ pointer }) => pointer));
  return full && other ? changesBetween(full, other).filter(({ pointer, isNew }) => !isNew && !ids.has(pointer)) : [];
}

/** The draft with those of another's values that it has a place for. */
function refilled(draft: Draft, other: Draft): Draft {
  return changed(
    draft,
    changesBetween(draft, other).filter(({ isNew, value }) => !isNew && typeof value !== "object"),
  );
}

export const validRequestChecks = [
  check({
    id: COVERAGE,
    level: "must",
    source: "OpenAPI 3.0.3, Paths Object",
    implied: true,
    title: "Every selected operation is reached with a valid request",
    async run({ api, each, report, target }) {
      if (api.blueprints.length === 0) block("The file has no operation that the target selects and permits.");
      const selected = new Set(api.blueprints.map(({ operation }) => operation));
      const leftOut = api.standard.strict.operations
        .filter((operation) => !selected.has(operation))
        .map(({ id }) => id);
      if (leftOut.length > 0) {
        const message = `The target's settings and environment leave out ${leftOut.length} of the file's operations`;
        report({ message, actual: leftOut.join(", "), level: "may" });
      }
      const obstacles = new Map<Blueprint, string | undefined>();
      await inParallel(api.blueprints, target.concurrency, async (blueprint) => {
        const { accepted, obstacle } = await api.baseline(blueprint);
        obstacles.set(blueprint, accepted && isHollow(accepted.exchange) ? EMPTY_ANSWER : obstacle);
      });
      // One line for each cause, however many operations it holds up.
      const byCause = new Map<string | undefined, [Blueprint, ...Blueprint[]]>();
      for (const blueprint of api.blueprints) {
        const cause = obstacles.get(blueprint);
        if (byCause.get(cause)?.push(blueprint) === undefined) byCause.set(cause, [blueprint]);
      }
      const cases = [...byCause].map(([cause, group]) => [group[0].operation.id, { cause, group }] as const);
      return each(Object.fromEntries(cases), async ({ cause, group }) => {
        if (cause) block(`${cause} Not reached: ${group.map(({ operation }) => operation.id).join(", ")}.`);
        const answerOf = async (blueprint: Blueprint): Promise<Exchange> => (await api.reached(blueprint)).exchange;
        const [first, ...others] = group;
        return acceptance(await answerOf(first), ...(await Promise.all(others.map(answerOf))));
      });
    },
  }),

  check({
    id: "openapi.valid.minimal",
    level: "should",
    source: SOURCE,
    title: "A request with the mandatory parts alone is accepted",
    run: (context) =>
      eachOperation(
        context,
        () => true,
        async (blueprint) => {
          const { minimal } = await context.api.baseline(blueprint);
          if (minimal && !isAccepted(minimal)) fail(refusal(minimal, "A request with all mandatory parts"));
          return acceptance((await context.api.reached(blueprint)).exchange);
        },
      ),
  }),

  check({
    id: "openapi.valid.optional",
    level: "should",
    source: SOURCE,
    title: "Each optional parameter and member is accepted, unless it is a made-up reference",
    run: (context) =>
      eachOperation(
        context,
        (blueprint) =>
          !blueprint.plain("full") ||
          changesBetween(blueprint.plain("minimal"), blueprint.plain("full")).some(({ isNew }) => isNew),
        async (blueprint) => {
          const { api, report } = context;
          const trial = await api.optional(blueprint);
          refusals(trial, "A valid optional part").forEach(report);
          requireForms(blueprint, "full");
          blockUntried(blueprint, trial.untried);
          return acceptance((await api.reached(blueprint)).exchange, ...trial.acceptances);
        },
      ),
  }),

  check({
    id: "openapi.valid.limits",
    level: "should",
    source: "OpenAPI 3.0.3, Schema Object",
    title: "Lengths and numbers on their limits are accepted, unless they are made-up references",
    run: (context) =>
      eachOperation(
        context,
        (blueprint) =>
          !blueprint.plain("full") ||
          LIMIT_FORMS.some((form) => !blueprint.plain(form) || changesTo(context.api, blueprint, form).length > 0),
        async (blueprint) => {
          const { api, report } = context;
          const twins = [await api.twin(blueprint), ...(await api.optional(blueprint)).accepted];
          const untested = new Set<string>();
          const trials: Trial[] = [];
          for (const form of LIMIT_FORMS) {
            const left = new Set(changesTo(api, blueprint, form));
            for (const twin of twins) {
              const changes = [...left].filter(
                (change) => valueAt(twin, change.pointer) !== undefined && left.delete(change),
              );
              const what = `A value on its ${form === "lower-limits" ? "lower" : "upper"} limit`;
              const trial = await api.trial(blueprint, twin, changes);
              refusals(trial, what).forEach(report);
              trials.push(trial);
            }
            for (const { pointer } of left) untested.add(describePlace(pointer));
          }
          if (untested.size > 0) blockForTwins(blueprint, untested);
          requireForms(blueprint, "full", ...LIMIT_FORMS);
          blockUntried(
            blueprint,
            trials.flatMap(({ untried }) => untried),
          );
          const { exchange } = await api.reached(blueprint);
          return acceptance(exchange, ...trials.flatMap(({ acceptances }) => acceptances));
        },
      ),
  }),

  check({
    id: "openapi.valid.random",
    level: "should",
    source: SOURCE,
    title: "Random valid requests are accepted",
    run: (context) =>
      eachOperation(
        context,
        ({ hasInputs }) => hasInputs,
        async (blueprint) => {
          const { api, forAll } = context;
          const twin = await api.twin(blueprint);
          const { refused } = await api.optional(blueprint);
          // What is known to be refused is not found again: the accepted request then keeps its parts.
          const keepsParts = refused.length > 0 || twin !== blueprint.plain("minimal");
          const drafts = blueprint.arbitrary("any").map((random) => {
            const draft = keepsParts ? refilled(twin, random) : random;
            return blueprint.isValid(draft) ? draft : twin;
          });
          return forAll(drafts, async (draft) => {
            const { exchange } = await api.call(blueprint, draft);
            if (!isAccepted(exchange)) fail(refusal(exchange, "A valid request"));
            return acceptance(exchange);
          });
        },
      ),
  }),
];
