import { listAt } from "../../../harness/input/json.js";
import { expect, fail, leaveOut, show, skip } from "../../../harness/runner/expect.js";
import { accepted, type Proof, seen, shown, withoutTwin } from "../../../harness/runner/proof.js";
import { isSuccess, outcomeOf } from "../../../harness/transport/exchange.js";
import { allOf, type Context, inChapter, offers, permits } from "../chapters.js";
import { expectDenied } from "../client/access.js";
import type { Bank } from "../client/bank.js";
import { RECURRING_CONSENT } from "../client/consents.js";
import { named } from "../client/defects.js";
import { FINAL_SCA, type Flow } from "../client/flow.js";
import { offersOf } from "../client/payment-bodies.js";
import { paymentToAuthorise } from "../client/payments.js";
import { expectRefusal, expectRefusalBesides, UNKNOWN_RESOURCE } from "../client/refusal.js";
import {
  type Approach,
  callResource,
  KINDS,
  memberOf,
  read,
  readStatus,
  type Resource,
  scaHeaders,
} from "../client/resources.js";
import { authorise, AUTHORISED, readScaStatus, startFlow } from "../client/sca.js";
import { linksAt, segment } from "../contract/links.js";
import { SETTLING } from "../contract/payment-fate.js";
import { expectNotSettledEarly } from "./future-dated.js";
import { unknownIdLike } from "./resource-checks.js";
import {
  blockByApproach,
  eachScaSubject,
  FINALISED_ALONE,
  newSubject,
  requireGoodFlow,
  scaSubjects,
} from "./sca-subjects.js";

const { check } = inChapter("Authorisation");

/** After SCA, everything that the bank has named must be readable and agree. */
async function expectReadableAfterSca({ bank, report }: Context, flow: Flow): Promise<Proof> {
  const { resource, url } = flow;
  const [content, list, scaStatus] = await Promise.all([
    read(bank, resource),
    read(bank, resource, "/authorisations"),
    url && read(bank, resource, url),
  ]);
  const answers = {
    [`The ${resource.kind}`]: content,
    "The list of authorisations": list,
    "The SCA status": scaStatus,
  };
  for (const [what, exchange] of Object.entries(answers)) {
    if (exchange && !isSuccess(exchange))
      report({
        message: `${what} cannot be read after SCA`,
        kind: "unreadable",
        expected: "200",
        actual: outcomeOf(exchange),
        exchange,
      });
  }
  const ids = listAt(list.response.json, "/authorisationIds");
  if (
    isSuccess(list) &&
    (flow.authorisationId === undefined
      ? ids.length === 0
      : !ids.some((id) => [id, segment(String(id))].includes(flow.authorisationId)))
  ) {
    report({
      message: "The authorisation is not in the list",
      pointer: "/authorisationIds",
      expected: flow.authorisationId,
      exchange: list,
    });
  }
  // A second look lets the rules see whether the status holds.
  return (await readStatus(bank, resource)).proof;
}

/** A test bank may approve in its app by itself, and a pre-step may have held the SCA already. */
function isFinalisedAlone(flow: Flow): boolean {
  const isExcused = flow.scaStatus === "exempted" || flow.approach === "decoupled" || flow.bank.hasCustomerToken;
  return !flow.hasCustomerActed && !isExcused;
}

async function expectAuthorised(context: Context, resource: Resource, approach: Approach | undefined): Promise<Proof> {
  const { flow, status } = await authorise(context.bank, resource);
  if (resource.kind === "consent") expect(status, "An authorised consent is not valid").to.equal("valid");
  if (resource.created.match?.parameters["payment-service"] === "periodic-payments" && flow.scaStatus === "exempted") {
    context.report({ message: "A standing order is exempted from SCA", pointer: "/scaStatus", actual: "exempted" });
  }
  if (isFinalisedAlone(flow))
    context.report({ message: FINALISED_ALONE, pointer: "/scaStatus", kind: "no-customer", exchange: flow.last });
  const proof = await expectReadableAfterSca(context, flow);
  if (approach && flow.approach !== undefined && flow.approach !== approach && flow.scaStatus !== "exempted")
    blockByApproach(approach, flow);
  return proof;
}

/** A flow that has come as far as the customer's approval. */
async function awaitingCustomer(bank: Bank, resource: Resource): Promise<Flow> {
  const flow = startFlow(bank, resource);
  await bank.kit.setup("bg.sca.authorise", () => flow.runUntil("otp", "redirect", "oauth", "decoupled"));
  return flow;
}

async function expectStillOpen(bank: Bank, resource: Resource): Promise<Proof> {
  const flow = await awaitingCustomer(bank, resource);
  // Where the bank names no authorisation yet, the resource's own status shows whether there has been one.
  const answer = await read(bank, resource, flow.url ?? "/status");
  accepted(answer);
  const status = show(memberOf(answer, flow.url ? "/scaStatus" : KINDS[resource.kind].status));
  const hasStepLeft = flow.next !== undefined && flow.next !== "decoupled";
  if (flow.url) flow.scaStatus = status;
  if (!["finalised", "exempted", "valid", ...SETTLING].includes(status)) return seen(answer);
  const asksForMore = status === "finalised" && hasStepLeft;
  if (asksForMore || isFinalisedAlone(flow)) fail({ message: FINALISED_ALONE, pointer: "/scaStatus" });
  leaveOut("The bank needs nothing more from the customer.");
}

/** An authorisation that exists, and that the customer has not acted on yet. */
async function openAuthorisation(bank: Bank, approach?: Approach): Promise<Flow & { url: URL }> {
  const flow = await awaitingCustomer(bank, await newSubject(bank, { approach }));
  return flow.url ? (flow as Flow & { url: URL }) : skip("The bank names no authorisation before the customer acts.");
}

export const scaChecks = [
  check({
    id: "bg.sca.authorise",
    level: "must",
    source: "IG 4.6, 5.1, 6.1.1, 7.1 to 7.5",
    title:
      "In each approach on offer, the customer authorises a consent and, where permitted, a payment, with implicit and explicit start",
    run: (context) =>
      context.each(named(context.settings.sca.approaches), (approach) =>
        eachScaSubject(context, (create) =>
          context.each({ implicit: false, explicit: true }, async (explicit) =>
            expectAuthorised(context, await create({ approach, explicit }), approach),
          ),
        ),
      ),
  }),

  check({
    id: "bg.sca.payment-kinds",
    level: "must",
    source: "IG 4.14.1, 5.3.3, 5.3.4.1",
    title:
      "A bulk payment and a standing order on offer can be authorised; the standing order is neither exempted nor settled early",
    notApplicable: allOf(offers("payments"), permits("authorisePayments")),
    run(context) {
      const firsts = (["bulk", "periodic"] as const).flatMap((kind) => offersOf(context.settings, kind).slice(0, 1));
      return context.each(
        named(firsts, ({ service }) => service),
        async (offer) => {
          const payment = await paymentToAuthorise(context.bank, offer);
          const proof = await expectAuthorised(context, payment, undefined);
          return offer.kind === "periodic" ? expectNotSettledEarly(context.bank, payment) : proof;
        },
      );
    },
  }),

  check({
    id: "bg.sca.not-before-the-customer",
    level: "must",
    source: "IG 5.3.1, 7.5, 14.15",
    implied: true,
    title: "An authorisation is open until the customer acts, and a scaStatus link is given only once there is one",
    async run({ bank, each }) {
      const { consent, payment } = scaSubjects(bank);
      const cases = {
        "open authorisation": async () => expectStillOpen(bank, await newSubject(bank)),
        ...(consent &&
          payment && { "open authorisation of a payment": async () => expectStillOpen(bank, await payment()) }),
        async "explicit start"() {
          const resource = await newSubject(bank, { explicit: true });
          if (!("scaStatus" in linksAt(resource.created.response.json))) return seen(resource.created);
          const list = shown(await read(bank, resource, "/authorisations"), "bg.sca.authorise");
          if (listAt(list.response.json, "/authorisationIds").length === 0) {
            fail({
              message: "A scaStatus link is given although there is no authorisation",
              pointer: "/_links/scaStatus",
              exchange: resource.created,
              related: [list.entry],
            });
          }
          return seen(list);
        },
      };
      return each(cases, (test) => test());
    },
  }),

  check({
    id: "bg.sca.foreign-authorisation",
    level: "must",
    source: "IG 7.5, 14.11.1",
    title: "An unknown authorisation id, or that of another resource, is refused",
    async run({ bank, each, setup }) {
      const approach = bank.settings.sca.approaches.find((one) => one === "embedded");
      const [own, other] = await Promise.all([openAuthorisation(bank, approach), openAuthorisation(bank, approach)]);
      const foreign = other.authorisationId ?? skip("The bank names no authorisation ids.");
      // An id need only be unique under its own resource.
      const ids = {
        unknown: unknownIdLike(foreign),
        ...(foreign !== own.authorisationId && { "of another resource": foreign }),
      };
      await setup("bg.sca.authorise", async () => accepted(await read(bank, own.resource, own.url)));
      if (own.next === "otp") await requireGoodFlow(bank, "embedded");
      return each(ids, async (id, name) => {
        const url = new URL(`${own.collection}/${id.includes("%") ? id : segment(id)}`);
        const options = { defect: { name: `authorisation id ${name}` }, provokes: 401 } as const;
        const calls = {
          read: () => callResource(bank, own.resource, "GET", url, options),
          // Only the embedded approach has an update that is valid in itself.
          ...(own.next === "otp" && { update: () => own.send("otp", undefined, { ...options, url }) }),
        };
        return each(calls, async (call) => {
          const answer = await call();
          return expectRefusal(answer, {
            ...UNKNOWN_RESOURCE,
            ifRefusedOtherwise: answer.response.status === 401 ? "may" : "must",
          });
        });
      });
    },
  }),

  check({
    id: "bg.sca.once-only",
    level: "must",
    source: "IG 14.11.1, 14.15",
    title: "A resource that is authorised takes no further authorisation: 409 STATUS_INVALID",
    run: (context) =>
      eachScaSubject(context, async (create) => {
        const { bank, setup } = context;
        const resource = await create({ explicit: true });
        const { flow } = await setup("bg.sca.authorise", () => authorise(bank, resource));
        const answer = await callResource(bank, resource, "POST", "/authorisations", {
          json: {},
          headers: scaHeaders(bank.settings, {}),
          defect: { name: "authorised twice" },
        });
        // The guidelines define the code, and leave to the bank when a resource has had enough.
        // A bank that starts every authorisation by itself has no valid form of this call.
        return expectRefusal(flow.hasStarted ? answer : withoutTwin(answer), {
          statuses: [409],
          codes: ["STATUS_INVALID"],
          ifAccepted: "should",
          ifRefusedOtherwise: "should",
        });
      }),
  }),

  check({
    id: "bg.sca.denied",
    level: "must",
    source: "IG 4.12, 14.13, 14.14, 14.15",
    implied: true,
    title: "What the customer denies is not authorised, opens nothing, and still has a status that can be read",
    uses: RECURRING_CONSENT,
    notApplicable: (target) => !canDeny(target) && "The customer's steps do not use {{decision}}, so they cannot deny.",
    async run(context) {
      const { bank, settings, setup, report } = context;
      const approach =
        settings.sca.approaches.find((one) => one !== "embedded") ??
        skip("In the embedded approach a customer denies by doing nothing.");
      return eachScaSubject(context, async (create) => {
        const resource = await create({ approach });
        const flow = startFlow(bank, resource, { decision: "deny" });
        await setup("bg.sca.authorise", () => flow.run());
        if (!flow.visit) skip("The bank did not ask the customer.");
        const scaStatus = await bank.kit.poll(async () => {
          const status = await readScaStatus(flow);
          return FINAL_SCA.includes(status ?? "failed") ? (status ?? "unknown") : undefined;
        });
        const { status, proof } = await readStatus(bank, resource);
        if (scaStatus === "finalised" || (AUTHORISED.includes(status) && status !== "ACTC")) {
          fail({
            message: "What the customer denied is authorised",
            kind: "authorised",
            actual: `${scaStatus ?? "open"}, ${status}`,
          });
        }
        if (scaStatus === undefined)
          report({
            message: "An authorisation that the customer denied does not fail",
            pointer: "/scaStatus",
            level: "should",
          });
        const code = ["confirmationCode", "code"].find((name) => flow.visit?.landing?.searchParams.has(name));
        if (code)
          report({ message: "The customer comes back with a code although they denied", kind: "code", actual: code });
        if (scaStatus === "unknown" && flow.url) memberOf(await read(bank, resource, flow.url), "/scaStatus");
        if (scaStatus === "failed" && flow.url) {
          const update = {
            json: { confirmationCode: "too-late" },
            defect: { name: "authorisation has failed" },
            provokes: 401,
          } as const;
          const refusal = {
            statuses: [400, 409],
            codes: ["SCA_INVALID", "STATUS_INVALID"],
            ifRefusedOtherwise: "may",
          } as const;
          await context.each({ update: flow.url }, async (url) =>
            expectRefusalBesides(await callResource(bank, resource, "PUT", url, update), refusal),
          );
        }
        return resource.kind === "consent" ? expectDenied(bank, resource, "/accounts", "consent denied") : proof;
      });
    },
  }),
];

/** Declared steps can deny only if they depend on the decision; a module or a person is told it. */
function canDeny({ customer }: Context["target"]): boolean {
  const steps = customer?.http ?? customer?.browser;
  return steps === undefined || JSON.stringify(steps).includes("decision");
}
