import type { ValueForm } from "../../../generators/schema-values.js";
import { valueAt } from "../../../harness/input/json.js";
import { block } from "../../../harness/runner/expect.js";
import { inParallel } from "../../../harness/runner/parallel.js";
import type { Problem } from "../../../harness/runner/requirement.js";
import type { Exchange } from "../../../harness/transport/exchange.js";
import { blockForTwins, eachOperation, openapiChapter } from "../chapters.js";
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
import { COVERAGE, type Trial } from "../client/explorer.js";
import { isReference } from "../client/feeds.js";

const { check } = openapiChapter("Valid requests");

// A server may have business rules that no schema shows, so refusing a request that fits the file only warns.
const SOURCE = "OpenAPI 3.0.3, Parameter Object and Request Body Object";
const LIMIT_FORMS = ["lower-limits", "upper-limits"] as const;

function refusal(exchange: Exchange, what: string): Problem {
  const { status } = exchange.response;
  const message = `${what} ${status >= 500 ? "causes a server error" : "is refused"}`;
  return { message, expected: "2xx", actual: String(status), exchange };
}

function refusals({ refused }: Trial, what: string): Problem[] {
  return refused.map(({ change, exchange }) => {
    // Options often exclude each other, and a made-up reference leads nowhere.
    if (!change) return { ...refusal(exchange, "A combination of parts that are each accepted alone"), level: "may" };
    const level = isReference(nameAt(change.pointer)) ? "may" : "should";
    return {
      ...refusal(exchange, what),
      kind: describePlace(change.pointer),
      pointer: bodyPointer(change.pointer),
      level,
    };
  });
}

/** Where a form differs from the full request. */
function changesTo(blueprint: Blueprint, form: ValueForm): Change[] {
  const [full, other] = [blueprint.plain("full"), blueprint.plain(form)];
  return full && other ? changesBetween(full, other).filter(({ isNew }) => !isNew) : [];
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
        obstacles.set(blueprint, (await api.baseline(blueprint)).obstacle);
      });
      // One line for each cause, however many operations it holds up.
      const byCause = new Map<string | undefined, string[]>();
      for (const blueprint of api.blueprints) {
        const cause = obstacles.get(blueprint);
        if (byCause.get(cause)?.push(blueprint.operation.id) === undefined)
          byCause.set(cause, [blueprint.operation.id]);
      }
      const cases = [...byCause].map(
        ([cause, ids]) => [ids[0] ?? "", cause && `${cause} Not reached: ${ids.join(", ")}.`] as const,
      );
      await each(Object.fromEntries(cases), (reason) => (reason ? block(reason) : Promise.resolve()));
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
          if (!minimal) await context.api.twin(blueprint);
          else if (!isAccepted(minimal)) context.report(refusal(minimal, "A request with all mandatory parts"));
        },
      ),
  }),

  check({
    id: "openapi.valid.optional",
    level: "should",
    source: SOURCE,
    title: "Each optional parameter and member is accepted",
    run: (context) =>
      eachOperation(
        context,
        (blueprint) =>
          !blueprint.plain("full") ||
          changesBetween(blueprint.plain("minimal"), blueprint.plain("full")).some(({ isNew }) => isNew),
        async (blueprint) => {
          refusals(await context.api.optional(blueprint), "A valid optional part").forEach(context.report);
          if (!blueprint.plain("full"))
            block(`No valid request with the optional parts of ${blueprint.operation.id} could be made.`);
        },
      ),
  }),

  check({
    id: "openapi.valid.limits",
    level: "should",
    source: "OpenAPI 3.0.3, Schema Object",
    title: "Lengths and numbers on their limits are accepted",
    run: (context) =>
      eachOperation(
        context,
        (blueprint) =>
          blueprint.obstacle !== undefined || LIMIT_FORMS.some((form) => changesTo(blueprint, form).length > 0),
        async (blueprint) => {
          const { api, report } = context;
          const twins = [await api.twin(blueprint), ...(await api.optional(blueprint)).accepted];
          const untested = new Set<string>();
          for (const form of LIMIT_FORMS) {
            const left = new Set(changesTo(blueprint, form));
            for (const twin of twins) {
              const changes = [...left].filter(
                (change) => valueAt(twin, change.pointer) !== undefined && left.delete(change),
              );
              const what = `A value on its ${form === "lower-limits" ? "lower" : "upper"} limit`;
              refusals(await api.trial(blueprint, twin, changes), what).forEach(report);
            }
            for (const { pointer } of left) untested.add(describePlace(pointer));
          }
          if (untested.size > 0) blockForTwins(blueprint, untested);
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
          const { api, forAll, report } = context;
          const twin = await api.twin(blueprint);
          const { refused } = await api.optional(blueprint);
          // What is known to be refused is not found again: the accepted request then keeps its parts.
          const keepsParts = refused.length > 0 || twin !== blueprint.plain("minimal");
          const drafts = blueprint.arbitrary("any").map((random) => {
            const draft = keepsParts ? refilled(twin, random) : random;
            return blueprint.isValid(draft) ? draft : twin;
          });
          await forAll(drafts, async (draft) => {
            const { exchange } = await api.call(blueprint, draft);
            if (!isAccepted(exchange)) report(refusal(exchange, "A valid request"));
          });
        },
      ),
  }),
];
