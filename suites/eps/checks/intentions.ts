import { cadastreId } from "../../../generators/norway.js";
import { textAt } from "../../../harness/input/json.js";
import { expect, fail, skip } from "../../../harness/runner/expect.js";
import { type Exchange, isSuccess, outcomeOf } from "../../../harness/transport/exchange.js";
import { type Context, epsChapter, needs, SOURCE } from "../chapters.js";
import type { Opened } from "../client/api.js";
import { answered, answeredIntention, expectCreation, failIfRead, misfit, shared } from "../client/steps.js";
import { RESOURCES, stateOf } from "../contract/resources.js";
import { FLOWS, type Values } from "../contract/templates.js";
import { commonChecks } from "./both-kinds.js";

const { check } = epsChapter("Bank intentions");

const REPEATS = SOURCE.intentions("sending an intention again");

function resend({ eps }: Context, { values }: Opened, changes: Partial<Values> = {}): Promise<Exchange> {
  return eps.create("intention", eps.creation("intention", { ...values, ...changes }));
}

/** An intention at an Ambita broker, which its 201 shows to be accepted. */
async function acceptedAtOnce({ eps }: Context, flow: string): Promise<Opened> {
  const opened = await eps.open("intention", "ready", { flow });
  return opened.exchange.response.status === 202 ? misfit(opened, "EPS answers with 202") : opened;
}

async function expectTaken(
  context: Context,
  first: Opened,
  variable: "flow" | "reference",
  value: string,
): Promise<void> {
  const exchange = await resend(context, first, { [variable]: value });
  if (isSuccess(exchange)) return;
  const message = `An intention with another ${variable} is refused`;
  await failIfRead(context, first, variable, { message, expected: "2xx", actual: outcomeOf(exchange), exchange });
}

function expectState({ settings }: Context, actual: string | undefined, expected: string): void {
  if (actual === expected || !RESOURCES.intention.states.includes(actual ?? "")) return;
  fail({ message: "The intention is in the wrong state", pointer: settings.pointers.intentionState, expected, actual });
}

export const intentionChecks = [
  check({
    id: "eps.intentions.ambita-broker",
    level: "must",
    source: SOURCE.intentions("Ambita broker"),
    title: "An intention that matches at an Ambita broker gives 201, for DIGITAL and for PAPER",
    notApplicable: needs(),
    run: ({ eps, each }) =>
      each(FLOWS, async (flow) => expectCreation(await eps.open("intention", "ready", { flow }), 201)),
  }),

  check({
    id: "eps.intentions.broker-flow",
    level: "should",
    source: SOURCE.old(SOURCE.collaboration("status 201")),
    title: "flowCapability in a 201 is the broker's choice, not the bank's",
    notApplicable: (target) =>
      needs()(target) || (!target.settings.testCases.ready?.brokerFlow && "eps.testCases.ready has no brokerFlow."),
    async run(context) {
      const expected = context.settings.testCases.ready?.brokerFlow;
      const { exchange } = await acceptedAtOnce(context, expected === "PAPER" ? "DIGITAL" : "PAPER");
      const pointer = "/flowCapability";
      const actual = textAt(exchange.response.json, pointer) ?? skip("The 201 leaves the flow to the settlement.");
      if (actual === expected || (actual !== "DIGITAL" && actual !== "PAPER")) return;
      fail({ message: "flowCapability is not the broker's choice", pointer, expected, actual });
    },
  }),

  check({
    id: "eps.intentions.no-match",
    level: "must",
    source: SOURCE.intentions("Ambita broker"),
    title: "An intention that matches nothing at an Ambita broker is refused with 400",
    notApplicable: needs(),
    async run(context) {
      const { eps, draw } = context;
      const twin = await shared(context, "intention", "ready");
      if (twin.exchange.response.status === 202) misfit(twin, "EPS answers with 202");
      // No page says whether EPS matches by buyer or by property, so neither is the settlement's.
      const values = eps.values("ready", { buyer: eps.unknownBuyer(), property: draw(cadastreId()) });
      expect(await eps.create("intention", eps.creation("intention", values))).to.be.refused(400);
    },
  }),

  check({
    id: "eps.intentions.unknown-property",
    level: "should",
    source: SOURCE.old(SOURCE.intentions("errors")),
    title: "A property that is not in the land register is refused with 400 and errorCode 5000",
    notApplicable: (target) =>
      needs()(target) || (!target.settings.unknownProperty && "The target has no eps.unknownProperty."),
    async run(context) {
      const { eps, settings } = context;
      await shared(context, "intention", "ready");
      const values = eps.values("ready", { property: settings.unknownProperty ?? "" });
      const exchange = await eps.create("intention", eps.creation("intention", values));
      expect(exchange).to.be.refused(400, "5000");
      if (exchange.codes.length > 0) return;
      fail({ message: "The refusal has no errorCode", pointer: "/errorCode", expected: '"5000"', actual: "nothing" });
    },
  }),

  check({
    id: "eps.intentions.external-broker",
    level: "must",
    source: SOURCE.intentions("external broker"),
    title: "An intention to an external broker gives 202, for DIGITAL and for PAPER",
    notApplicable: needs("external"),
    run: ({ eps, each }) =>
      each(FLOWS, async (flow) => expectCreation(await eps.open("intention", "external", { flow }), 202)),
  }),

  check({
    id: "eps.intentions.instead-of-request",
    level: "must",
    source: SOURCE.requests("the broker does not support purchase contract requests"),
    title: "A broker that cannot take contract requests can be sent an intention",
    notApplicable: needs("intentionOnly"),
    run: async ({ eps }) => expectCreation(await eps.open("intention", "intentionOnly"), 202),
  }),

  ...commonChecks("intention"),

  check({
    id: "eps.intentions.states",
    level: "should",
    source: SOURCE.old(SOURCE.collaboration("states")),
    title: "An intention is REJECTED when the external broker finds no match, and a change of an accepted one is SENT",
    notApplicable: needs("external"),
    async run(context) {
      const { eps, each, settings } = context;
      const cases = {
        async "no-match"() {
          const opened = await eps.open("intention", "external", { buyer: eps.unknownBuyer() });
          expectState(context, (await answered(context, opened)).state, "REJECTED");
        },
        async change() {
          const exchange = await resend(context, await answeredIntention(context, "ACCEPTED"), { flow: "PAPER" });
          if (!isSuccess(exchange)) skip("The change was refused, which eps.intentions.change reports.");
          expectState(context, stateOf("intention", exchange, settings.pointers), "SENT");
        },
      };
      await each(cases, (run) => run());
    },
  }),

  check({
    id: "eps.intentions.repeat",
    level: "must",
    source: REPEATS,
    title: "The same flow and reference as in the last accepted intention is refused with 400",
    notApplicable: needs(),
    run: (context) =>
      context.each(FLOWS, async (flow) => {
        const first = await acceptedAtOnce(context, flow);
        const exchange = await resend(context, first);
        if (isSuccess(exchange)) {
          const message = "The repeat of an accepted intention is taken";
          const problem = { message, expected: "400", actual: outcomeOf(exchange), exchange };
          await failIfRead(context, first, "reference", problem);
        }
        expect(exchange).to.be.refused(400);
      }),
  }),

  check({
    id: "eps.intentions.change",
    level: "must",
    source: REPEATS,
    title: "After acceptance, the other flow is taken as a change, and so is the first flow again",
    notApplicable: needs(),
    async run(context) {
      const accepted: Record<string, () => Promise<Opened>> = { ambita: () => acceptedAtOnce(context, "DIGITAL") };
      if (context.settings.testCases.external) accepted.external = () => answeredIntention(context, "ACCEPTED");
      await context.each(accepted, async (accept, name) => {
        const first = await accept();
        await expectTaken(context, first, "flow", "PAPER");
        // An external broker never accepts a change, so its last accepted intention is open to two readings.
        if (name === "ambita") await expectTaken(context, first, "flow", "DIGITAL");
      });
    },
  }),

  check({
    id: "eps.intentions.other-reference",
    level: "must",
    source: "EPS, guide for banks: intentions",
    title: "The same flow under another reference is a new intention",
    notApplicable: needs(),
    async run(context) {
      const { reference } = context.eps.values("ready");
      await expectTaken(context, await acceptedAtOnce(context, "DIGITAL"), "reference", reference);
    },
  }),

  check({
    id: "eps.intentions.repeat-unaccepted",
    level: "must",
    source: REPEATS,
    title: "The same flow may be sent again while the broker has not answered, and after a rejection",
    notApplicable: needs("external"),
    async run(context) {
      const { eps, each } = context;
      const cases = {
        async unanswered() {
          const first = await eps.open("intention", "external");
          const exchange = await resend(context, first);
          if (!isSuccess(exchange) && (await eps.state(first)) !== "PENDING") skip("The broker answered too soon.");
          expect(exchange).to.be.accepted();
        },
        async rejected() {
          expect(await resend(context, await answeredIntention(context, "REJECTED"))).to.be.accepted();
        },
      };
      await each(cases, (run) => run());
    },
  }),
];
