import { listAt, textAt } from "../../../harness/input/json.js";
import { block, expect, fail, skip } from "../../../harness/runner/expect.js";
import { isSuccess, outcomeOf } from "../../../harness/transport/exchange.js";
import { allOf, type Context, declares, inChapter, offers, permits } from "../chapters.js";
import { expectDenied } from "../client/access.js";
import type { Bank } from "../client/bank.js";
import { named } from "../client/defects.js";
import { FINAL_SCA, type Flow } from "../client/flow.js";
import { offersOf } from "../client/payment-bodies.js";
import { mainOffer, paymentToAuthorise } from "../client/payments.js";
import { expectRefusal, UNKNOWN_RESOURCE } from "../client/refusal.js";
import { type Approach, callResource, read, type Resource, scaHeaders, statusOf } from "../client/resources.js";
import { approve, authorise, AUTHORISED, awaitStatusBeyond, readScaStatus, startFlow } from "../client/sca.js";
import { linksAt, segment } from "../contract/links.js";
import { unknownIdLike } from "./resource-checks.js";
import { blockByApproach, eachScaSubject, newSubject } from "./sca-subjects.js";

const { check } = inChapter("Authorisation");

/** After SCA, everything that the bank has named must be readable and agree. */
async function expectReadableAfterSca({ bank, report }: Context, flow: Flow): Promise<void> {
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
  await statusOf(bank, resource);
}

async function expectAuthorised(context: Context, resource: Resource, approach: Approach | undefined): Promise<void> {
  const { flow, status } = await authorise(context.bank, resource);
  if (resource.kind === "consent") expect(status, "An authorised consent is not valid").to.equal("valid");
  if (resource.created.match?.parameters["payment-service"] === "periodic-payments" && flow.scaStatus === "exempted") {
    context.report({ message: "A standing order is exempted from SCA", pointer: "/scaStatus", actual: "exempted" });
  }
  await expectReadableAfterSca(context, flow);
  if (approach && flow.approach !== undefined && flow.approach !== approach && flow.scaStatus !== "exempted")
    blockByApproach(approach, flow);
}

/** An authorisation that exists, and that the customer has not acted on yet. */
async function openAuthorisation(bank: Bank, approach?: Approach): Promise<Flow & { url: URL }> {
  const flow = startFlow(bank, await newSubject(bank, { approach }));
  await bank.kit.setup("bg.sca.authorise", () => flow.runUntil("otp", "redirect", "oauth", "decoupled"));
  return flow.url ? (flow as Flow & { url: URL }) : skip("The bank names no authorisation before the customer acts.");
}

export const scaChecks = [
  check({
    id: "bg.sca.authorise",
    level: "must",
    source: "IG 4.6, 5.1, 6.1.1, 7.1 to 7.5",
    title:
      "In each approach on offer, the links lead to an authorised consent and payment, with implicit and explicit start",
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
    title: "A bulk payment and a standing order can be authorised, the standing order never by exemption",
    notApplicable: allOf(offers("payments"), permits("authorisePayments")),
    run(context) {
      const firsts = (["bulk", "periodic"] as const).flatMap((kind) => offersOf(context.settings, kind).slice(0, 1));
      return context.each(
        named(firsts, ({ service }) => service),
        async (offer) => expectAuthorised(context, await paymentToAuthorise(context.bank, offer), undefined),
      );
    },
  }),

  check({
    id: "bg.sca.not-before-the-customer",
    level: "must",
    source: "IG 5.3.1, 7.5, 14.15",
    title: "An authorisation is open until the customer acts, and a scaStatus link is given only once there is one",
    async run({ bank, each }) {
      const cases = {
        async "open authorisation"() {
          const flow = await openAuthorisation(bank);
          if (flow.next === undefined) skip("The bank needs nothing from the customer.");
          const answer = await read(bank, flow.resource, flow.url);
          expect(answer).to.be.accepted();
          const status = textAt(answer.response.json, "/scaStatus");
          // A test bank may approve in its app by itself.
          if (status === "finalised" && flow.next !== "decoupled")
            fail({ message: "An authorisation is finalised before the customer has acted", pointer: "/scaStatus" });
        },
        async "explicit start"() {
          const resource = await newSubject(bank, { explicit: true });
          if (!("scaStatus" in linksAt(resource.created.response.json))) return;
          const list = await read(bank, resource, "/authorisations");
          if (isSuccess(list) && listAt(list.response.json, "/authorisationIds").length === 0) {
            fail({
              message: "A scaStatus link is given although there is no authorisation",
              pointer: "/_links/scaStatus",
              exchange: resource.created,
              related: [list.entry],
            });
          }
        },
      };
      await each(cases, (test) => test());
    },
  }),

  check({
    id: "bg.sca.foreign-authorisation",
    level: "must",
    source: "IG 7.5, 14.11.1",
    title: "An unknown authorisation id, or that of another resource, is refused",
    async run({ bank, each }) {
      const approach = bank.settings.sca.approaches.find((one) => one === "embedded");
      const [own, other] = await Promise.all([openAuthorisation(bank, approach), openAuthorisation(bank, approach)]);
      const foreign = other.authorisationId ?? skip("The bank names no authorisation ids.");
      // An id need only be unique under its own resource.
      const ids = {
        unknown: unknownIdLike(foreign),
        ...(foreign !== own.authorisationId && { "of another resource": foreign }),
      };
      await each(ids, async (id, name) => {
        const url = new URL(`${own.collection}/${id.includes("%") ? id : segment(id)}`);
        const options = { defect: { name: `authorisation id ${name}` }, provokes: 401 } as const;
        const calls = {
          read: () => callResource(bank, own.resource, "GET", url, options),
          // Only the embedded approach has an update that is valid in itself.
          ...(own.next === "otp" && { update: () => own.send("otp", undefined, { ...options, url }) }),
        };
        await each(calls, async (call) => {
          const answer = await call();
          expectRefusal(answer, {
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
        const resource = await create();
        await setup("bg.sca.authorise", () => authorise(bank, resource));
        const answer = await callResource(bank, resource, "POST", "/authorisations", {
          json: {},
          headers: scaHeaders(bank.settings, {}),
          defect: { name: "authorised twice" },
        });
        // The guidelines define the code, and leave to the bank when a resource has had enough.
        expectRefusal(answer, {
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
    title: "What the customer denies is not authorised, opens nothing, and still has a status that can be read",
    notApplicable: (target) => !canDeny(target) && "The customer's steps do not use {{decision}}, so they cannot deny.",
    async run(context) {
      const { bank, settings, setup, report } = context;
      const approach =
        settings.sca.approaches.find((one) => one !== "embedded") ??
        skip("In the embedded approach a customer denies by doing nothing.");
      await eachScaSubject(context, async (create) => {
        const resource = await create({ approach });
        const flow = startFlow(bank, resource, { decision: "deny" });
        await setup("bg.sca.authorise", () => flow.run());
        if (!flow.visit) skip("The bank did not ask the customer.");
        const scaStatus = await bank.kit.poll(async () => {
          const status = await readScaStatus(flow);
          return FINAL_SCA.includes(status ?? "failed") ? (status ?? "unknown") : undefined;
        });
        const status = await statusOf(bank, resource);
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
            expectRefusal(await callResource(bank, resource, "PUT", url, update), refusal),
          );
        }
        if (resource.kind === "consent") await expectDenied(bank, resource, "/accounts", "consent denied");
      });
    },
  }),

  check({
    id: "bg.sca.multilevel",
    level: "must",
    source: "IG 4.6, 4.14.1, 5.8",
    title:
      "A payment that needs several signers starts explicitly, is PATC in between, and has an authorisation for each",
    notApplicable: allOf(
      offers("payments"),
      declares("testData.multilevel", ({ testData }) => testData.multilevel),
      permits("authorisePayments"),
    ),
    async run({ bank, settings, report }) {
      const { iban, signers = [] } = settings.testData.multilevel ?? {};
      const payment = await paymentToAuthorise(bank, mainOffer(bank), { psu: signers[0] }, { debtorAccount: { iban } });
      const { json } = payment.created.response;
      const early = Object.keys({ ...linksAt(json), ...(json as object) }).find((name) =>
        /^(scaRedirect|scaOAuth|scaMethods|chosenScaMethod)$/.test(name),
      );
      if (early)
        report({
          message: "A payment that needs several signers comes with the start of one SCA",
          kind: "implicit",
          actual: early,
        });

      for (const [index, psu] of signers.entries()) {
        await approve(startFlow(bank, payment, { psu, anew: true }));
        const isLast = index === signers.length - 1;
        const status = await awaitStatusBeyond(bank, payment, isLast ? ["RCVD", "PATC"] : ["RCVD"]);
        const about = { pointer: "/transactionStatus", actual: status };
        if (status === "RJCT")
          block("The bank rejects the payment that needs several signers. Check berlinGroup.testData.multilevel.");
        if (isLast && !AUTHORISED.includes(status))
          fail({ ...about, message: "The payment is not authorised after the last signer" });
        if (!isLast && AUTHORISED.includes(status))
          fail({ ...about, message: "The payment is authorised before the last signer", expected: "PATC" });
        if (!isLast && status !== "PATC")
          report({ ...about, message: "A payment with some of its signatures is not PATC", expected: "PATC" });
      }
      const list = await read(bank, payment, "/authorisations");
      const count = listAt(list.response.json, "/authorisationIds").length;
      if (count < signers.length)
        fail({
          message: "There are fewer authorisations than signers",
          pointer: "/authorisationIds",
          expected: String(signers.length),
          actual: String(count),
        });
    },
  }),

  check({
    id: "bg.sca.distinct-signers",
    level: "must",
    source: "IG 4.6, 4.14.1",
    title: "One signer cannot give all the signatures that a payment needs",
    notApplicable: allOf(
      offers("payments"),
      declares("testData.multilevel", ({ testData }) => testData.multilevel),
      permits("authorisePayments"),
    ),
    async run({ bank, settings, setup }) {
      const { iban, signers = [] } = settings.testData.multilevel ?? {};
      const [psu] = signers;
      const payment = await paymentToAuthorise(bank, mainOffer(bank), { psu }, { debtorAccount: { iban } });
      await setup("bg.sca.multilevel", () => approve(startFlow(bank, payment, { psu, anew: true })));
      if (AUTHORISED.includes(await statusOf(bank, payment)))
        block("The payment is authorised after one signer.", "bg.sca.multilevel");
      // The bank may stop the same signer at any step, or let them finish and not count it.
      for (let turn = 1; turn < signers.length; turn += 1)
        await startFlow(bank, payment, { psu, anew: true })
          .run()
          .catch(() => undefined);
      const status = await statusOf(bank, payment);
      if (AUTHORISED.includes(status))
        fail({
          message: "One signer authorises a payment that needs several",
          pointer: "/transactionStatus",
          expected: "PATC",
          actual: status,
        });
    },
  }),
];

/** Declared steps can deny only if they depend on the decision; a module or a person is told it. */
function canDeny({ customer }: Context["target"]): boolean {
  const steps = customer?.http ?? customer?.browser;
  return steps === undefined || JSON.stringify(steps).includes("decision");
}
