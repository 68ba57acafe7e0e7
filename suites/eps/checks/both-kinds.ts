import { randomUUID } from "node:crypto";
import type fc from "fast-check";
import {
  cadastreIdDefects,
  identityNumberDefects,
  identityNumberEdges,
  organisationNumberDefects,
} from "../../../generators/norway.js";
import type { Variants } from "../../../generators/variants.js";
import { expect, fail } from "../../../harness/runner/expect.js";
import type { Check } from "../../../harness/runner/requirement.js";
import { isSuccess } from "../../../harness/transport/exchange.js";
import { type Context, epsChapter, type EpsClient, needs, SOURCE } from "../chapters.js";
import type { Call } from "../client/api.js";
import { failIfRead, shared } from "../client/steps.js";
import { RESOURCES, settlementsOf, stateOf } from "../contract/resources.js";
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
      async run(context) {
        const { eps, settings, report } = context;
        const opened = await shared(context, kind, "ready");
        const exchange = await eps.send(eps.reading(opened));
        expect(exchange).to.be.accepted();
        if (opened.state !== "ACCEPTED") return;
        const state = stateOf(kind, exchange, settings.pointers);
        if (state !== "ACCEPTED" && RESOURCES[kind].states.includes(state ?? "")) {
          const level = kind === "intention" ? "should" : "must";
          report({ message: "The state that is read back is another", level, expected: "ACCEPTED", actual: state });
        }
        const read = settlementsOf(kind, exchange, settings.pointers);
        // No source says that an intention that is read names its settlement again.
        if (opened.settlements.every((id) => read.includes(id)) || (kind === "intention" && read.length === 0)) return;
        const [expected, actual] = [opened.settlements.join(", "), read.join(", ") || "none"];
        fail({ message: "A settlement of the first answer is not read back", expected, actual });
      },
    }),

    check({
      id: `${prefix}.unknown-id`,
      level: "may",
      source: SOURCE.assumed,
      title: `An id that no ${noun} has gives 404`,
      async run({ eps }) {
        const call = eps.reading({ kind, id: randomUUID() });
        expect(await eps.send({ ...call, defect: { name: "unknown-id" } })).to.be.refused(404);
      },
    }),

    check({
      id: `${prefix}.invalid-input`,
      level: "must",
      source: source("status 400"),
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
        await each(calls, async (call, name) => {
          const exchange = await eps.create(kind, call());
          if (name === "unknown-flow" && isSuccess(exchange)) {
            const message = "A flow other than DIGITAL and PAPER is accepted";
            const actual = String(exchange.response.status);
            await failIfRead(context, twin, "flow", { message, expected: "400", actual, exchange });
          }
          expect(exchange).to.be.refused(400);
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
        const { eps, each, settings } = context;
        const testCase = strictestCase(context);
        await shared(context, kind, testCase);
        const used = (["buyer", "reference"] as const).filter((one) => placeOf(templateOf(settings, kind), one));
        await each(Object.fromEntries(used.map((one) => [`no-${one}`, one])), async (variable) => {
          expect(await eps.create(kind, eps.creation(kind, eps.values(testCase), variable))).to.be.refused(400);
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
        await shared(context, kind, testCase);
        const defects = {
          ...malformed("broker", organisationNumberDefects()),
          ...malformed("buyer", identityNumberDefects()),
          ...(kind === "intention" && malformed("property", cadastreIdDefects())),
        };
        await forAll(defects, async ([variable, value], name) => {
          const defect = { name, pointer: placeOf(templateOf(settings, kind), variable) };
          const call = eps.creation(kind, eps.values(testCase, { [variable]: value }));
          expect(await eps.create(kind, { ...call, defect })).to.be.refused(400);
        });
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
        await shared(context, kind, "external");
        await forAll(identityNumberEdges(), async (buyer) => {
          expect(await eps.create(kind, eps.creation(kind, eps.values("external", { buyer })))).to.be.accepted();
        });
      },
    }),
  ];
}
