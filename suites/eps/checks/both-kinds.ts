import { randomUUID } from "node:crypto";
import type fc from "fast-check";
import {
  cadastreIdDefects,
  identityNumberDefects,
  identityNumberEdges,
  organisationNumberDefects,
} from "../../../generators/norway.js";
import type { Variants } from "../../../generators/variants.js";
import { block, fail } from "../../../harness/runner/expect.js";
import { accepted, type Proof, refused } from "../../../harness/runner/proof.js";
import type { Check } from "../../../harness/runner/requirement.js";
import { isSuccess } from "../../../harness/transport/exchange.js";
import { type Context, epsChapter, type EpsClient, needs, SOURCE } from "../chapters.js";
import { type Call, requireSameId } from "../client/api.js";
import {
  asAssumed,
  creationRefused,
  failIfRead,
  isRefusal,
  requireStillTaken,
  sendWithout,
} from "../client/refusals.js";
import { misfit, otherState, requireSettlement, shared } from "../client/steps.js";
import { idAt, RESOURCES, settlementsOf, stateOf } from "../contract/resources.js";
import { type Kind, placeOf, templateOf, type Values } from "../contract/templates.js";
import type { EpsSettings } from "../settings.js";

const CHAPTERS = {
  contract: { prefix: "eps.requests", service: "Purchase contract requests", source: SOURCE.requests },
  intention: { prefix: "eps.intentions", service: "Bank intentions", source: SOURCE.collaboration },
};

function malformed(variable: keyof Values, defects: Variants<string>): Variants<[keyof Values, string]> {
  const named = Object.entries(defects).map(([name, values]): [string, fc.Arbitrary<[keyof Values, string]>] => [
    `${variable}-${name}`,
    values.map((value) => [variable, value]),
  ]);
  return Object.fromEntries(named);
}

function truncated({ json, ...call }: Call): Call {
  const headers = { "Content-Type": "application/json" };
  return { ...call, headers, body: JSON.stringify(json).slice(0, 8), defect: { name: "not-json" } };
}

/** An Ambita broker's 400 may mean no match as well, so only an external one shows that the input itself was refused. */
function strictestCase({ settings }: Context): "external" | "ready" {
  return settings.testCases.external ? "external" : "ready";
}

async function expectReadBack(context: Context, kind: Kind): Promise<Proof> {
  const { eps, settings, report } = context;
  const opened = await shared(context, kind, "ready");
  const exchange = await eps.send(eps.reading(opened));
  const proof = accepted(exchange);
  if (opened.state === "PENDING") misfit(opened, "The first answer holds no result");

  const state = stateOf(kind, exchange, settings.pointers);
  const contradicts =
    opened.state === "ACCEPTED" && state !== "ACCEPTED" && RESOURCES[kind].states.includes(state ?? "");
  if (contradicts) {
    const level = kind === "intention" ? "should" : "must";
    report({ message: "The state that is read back is another", level, expected: "ACCEPTED", actual: state });
  }

  requireSettlement(context, opened);
  const read = settlementsOf(kind, exchange, settings.pointers);
  // No source says that an intention that is read names its settlement again.
  const isDue = kind === "contract" || read.length > 0;
  if (isDue && !opened.settlements.every((id) => read.includes(id))) {
    const [expected, actual] = [opened.settlements.join(", "), read.join(", ") || "none"];
    fail({ message: "A settlement of the first answer is not read back", expected, actual });
  }

  requireSameId(opened, exchange);
  if (read.length === 0 && idAt(exchange.response.json, RESOURCES[kind].id) === undefined) {
    block("The intention that is read names neither itself nor its settlement.", "eps.general.response-body");
  }
  if (!contradicts && opened.state !== undefined && state !== opened.state)
    otherState(state, "that of the first answer");
  return proof;
}

/** What contract requests and intentions have in common. */
export function commonChecks(kind: Kind): Check<EpsSettings, EpsClient>[] {
  const { prefix, service, source } = CHAPTERS[kind];
  const { check } = epsChapter(service);
  const { noun } = RESOURCES[kind];

  return [
    check({
      id: `${prefix}.read-back`,
      level: "must",
      source: source("reading the result later"),
      title: `A ${noun} can be read by its id, with the same result`,
      notApplicable: needs(),
      run: (context) => expectReadBack(context, kind),
    }),

    check({
      id: `${prefix}.unknown-id`,
      level: "may",
      source: SOURCE.assumed,
      title: `An id that no ${noun} has gives 404`,
      notApplicable: needs(),
      async run(context) {
        const { eps } = context;
        const opened = await shared(context, kind, "ready");
        const exchange = await eps.send({ ...eps.reading({ kind, id: randomUUID() }), defect: { name: "unknown-id" } });
        // A route that is missing gives 404 as well.
        await eps.read(opened);
        return asAssumed(context, exchange, () => refused(exchange, 404));
      },
    }),

    check({
      id: `${prefix}.invalid-input`,
      level: "must",
      source: source("status 400"),
      implied: true,
      title: `A ${noun} that cannot be valid is refused with 400`,
      notApplicable: needs(),
      async run(context) {
        const { eps, each } = context;
        const twin = await shared(context, kind, "ready");
        const calls: Record<string, () => Call> = {
          "not-json": () => truncated(eps.creation(kind, eps.values("ready"))),
          "no-broker": () => eps.creation(kind, eps.values("ready"), "broker"),
        };
        if (kind === "intention") {
          const defect = { name: "unknown-flow", pointer: placeOf(templateOf(context.settings, kind), "flow") };
          calls[defect.name] = () => ({ ...eps.creation(kind, eps.values("ready", { flow: "PIGEON" })), defect });
        }
        return each(calls, async (call, name) => {
          const exchange = await eps.create(kind, call());
          if (name === "unknown-flow" && isSuccess(exchange)) {
            const message = "A flow other than DIGITAL and PAPER is accepted";
            const actual = String(exchange.response.status);
            await failIfRead(context, twin, "flow", { message, expected: "400", actual, exchange });
          }
          return creationRefused(context, twin, exchange);
        });
      },
    }),

    check({
      id: `${prefix}.missing-members`,
      level: "may",
      source: SOURCE.assumed,
      title: `A ${noun} with no buyer or no reference is refused with 400`,
      notApplicable: needs(),
      async run(context) {
        const twin = await shared(context, kind, strictestCase(context));
        return context.each({ "no-buyer": "buyer", "no-reference": "reference" } as const, async (variable) => {
          const exchange = await sendWithout(context, twin, variable);
          return asAssumed(context, exchange, () => creationRefused(context, twin, exchange));
        });
      },
    }),

    check({
      id: `${prefix}.malformed-identifiers`,
      level: "may",
      source: SOURCE.assumed,
      title: `A ${noun} with a malformed identifier is refused with 400`,
      notApplicable: needs(),
      async run(context) {
        const { eps, forAll, settings } = context;
        const testCase = strictestCase(context);
        const twin = await shared(context, kind, testCase);
        const defects = {
          ...malformed("broker", organisationNumberDefects()),
          ...malformed("buyer", identityNumberDefects()),
          ...(kind === "intention" && malformed("property", cadastreIdDefects())),
        };
        const proof = await forAll(defects, async ([variable, value], name) => {
          const defect = { name, pointer: placeOf(templateOf(settings, kind), variable) };
          const call = eps.creation(kind, eps.values(testCase, { [variable]: value }));
          const exchange = await eps.create(kind, { ...call, defect });
          return asAssumed(context, exchange, () => refused(exchange, 400));
        });
        // One for the whole table, since EPS cannot remove what it takes.
        await requireStillTaken(context, twin);
        return proof;
      },
    }),

    check({
      id: `${prefix}.identity-numbers`,
      level: "may",
      source: SOURCE.assumed,
      title: `A ${noun} to an external broker takes any synthetic identity number or D-number`,
      notApplicable: needs("external"),
      async run(context) {
        const { eps, forAll } = context;
        const twin = await shared(context, kind, "external");
        return forAll(identityNumberEdges(), async (buyer) => {
          const values = eps.values("external", { buyer });
          const exchange = await eps.create(kind, eps.creation(kind, values));
          if (isSuccess(exchange)) eps.opened(kind, "external", values, exchange);
          else if (isRefusal(exchange)) await requireStillTaken(context, twin);
          return asAssumed(context, exchange, () => accepted(exchange));
        });
      },
    }),
  ];
}
