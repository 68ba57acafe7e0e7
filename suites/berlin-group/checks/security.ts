import { randomUUID } from "node:crypto";
import { block, expect, fail, skip } from "../../../harness/runner/expect.js";
import type { Level } from "../../../harness/runner/requirement.js";
import type { Outgoing } from "../../../harness/transport/connection.js";
import { isSuccess } from "../../../harness/transport/exchange.js";
import { allOf, type Context, declares, inChapter, offers, permits } from "../chapters.js";
import { expectDenied } from "../client/access.js";
import type { Bank, CallOptions } from "../client/bank.js";
import {
  consentBody,
  consentRequest,
  grant,
  idleConsent,
  mainAccess,
  newAccess,
  RECURRING_CONSENT,
} from "../client/consents.js";
import { offersOf } from "../client/payment-bodies.js";
import { mainOffer, newPayment } from "../client/payments.js";
import { ANY_REFUSAL, expectRefusal, explanationIn, orTlsRefusal, type Refusal } from "../client/refusal.js";
import { callResource, create, type Resource, statusOf, submit } from "../client/resources.js";
import { digestOf, type SignatureOptions } from "../client/signature.js";
import type { IdentityName } from "../settings.js";
import { basketRequest, newBasket } from "./baskets.js";
import { eachSubject, firstSubject, type Subject } from "./requests.js";

const { check } = inChapter("Certificates and signatures");

const signaturesRequired = declares("signatures.required", ({ signatures }) => signatures.required);
const hasIdentity = (name: IdentityName): ReturnType<typeof declares> =>
  declares(`identities.${name}`, ({ identities }) => identities[name]);
/** What is sent here looks like an attack, so production is spared. */
const notOnProduction = ({ environment }: Context["target"]): string | false =>
  environment === "production" && "No wrong credentials are sent to production.";

/** IG 14.11.1 has codes for these, and FORMAT_ERROR covers a bad header too. */
const BAD_SIGNATURE: Refusal = { statuses: [400, 401] };

function without(header: string): (request: Outgoing) => void {
  return ({ headers }) => void Reflect.deleteProperty(headers, header);
}

function inSignature(pattern: RegExp, replace: (found: string) => string): (request: Outgoing) => void {
  return ({ headers }) => (headers.Signature = headers.Signature?.replace(pattern, replace) ?? "");
}

const changeBody = (request: Outgoing): void => void (request.body = `${String(request.body ?? "")} `);

const TAMPERINGS: Record<string, [tamper: (request: Outgoing) => void, ifAccepted?: Level]> = {
  "wrong signature": [inSignature(/(?<=signature=".{8})./, (char) => (char === "A" ? "B" : "A"))],
  "changed body": [changeBody],
  "changed body and digest": [
    (request) => {
      changeBody(request);
      request.headers.Digest = digestOf(request.body, "sha256");
    },
  ],
  "changed signed header": [({ headers }) => (headers["X-Request-ID"] = randomUUID())],
  "no digest": [without("Digest")],
  "no certificate": [without("TPP-Signature-Certificate"), "should"],
  "keyId of another certificate": [inSignature(/(?<=keyId="SN=)[\da-f]+/, () => "1"), "should"],
};

async function expectCallerRefused(
  bank: Bank,
  { creation }: Subject,
  options: CallOptions,
  refusal: Refusal,
): Promise<void> {
  const sent = await orTlsRefusal(submit(bank, { ...creation, ...options, provokes: 401 }));
  if (sent) expectRefusal(sent.exchange, refusal);
}

/** The second TPP must be able to do things of its own, or its being refused would prove nothing. */
function requireSecondTpp(bank: Bank): Promise<void> {
  return bank.kit.once("second TPP", async () => {
    const { exchange } = await submit(bank, { ...(await firstSubject(bank)).creation, as: "secondTpp", provokes: 401 });
    if (!isSuccess(exchange))
      block(
        `The bank does not serve the second TPP (${explanationIn(exchange)}). Check berlinGroup.identities.secondTpp.`,
      );
  });
}

export const securityChecks = [
  check({
    id: "bg.signatures.missing",
    level: "must",
    source: "IG 4.2, 14.11.1",
    title: "Where signatures are required, an unsigned request gives 401 SIGNATURE_MISSING",
    notApplicable: allOf(signaturesRequired, notOnProduction),
    run: (context) =>
      eachSubject(context, (subject) => {
        const refusal = {
          statuses: [401],
          codes: ["SIGNATURE_MISSING", "CERTIFICATE_MISSING"],
          ifRefusedOtherwise: "should",
        } as const;
        return expectCallerRefused(context.bank, subject, { signature: "none", defect: { name: "unsigned" } }, refusal);
      }),
  }),

  check({
    id: "bg.signatures.invalid",
    level: "must",
    source: "IG 4.2, 12.1, 12.2, 14.11.1",
    title: "A wrong signature, a body or header changed after signing, and a signature without its parts are refused",
    notApplicable: allOf(signaturesRequired, notOnProduction),
    async run({ bank, each }) {
      const subject = await firstSubject(bank);
      await each(TAMPERINGS, ([tamper, ifAccepted], name) =>
        expectCallerRefused(bank, subject, { tamper, defect: { name } }, { ...BAD_SIGNATURE, ifAccepted }),
      );
      const faulty = {
        "digest not signed": { leaveOut: "digest" },
        "request id not signed": { leaveOut: "x-request-id" },
        "signed with SHA-1": { signWith: "sha1" },
      };
      await each<Partial<SignatureOptions>>(faulty, (signature, name) =>
        expectCallerRefused(bank, subject, { signature, defect: { name } }, BAD_SIGNATURE),
      );
    },
  }),

  check({
    id: "bg.signatures.algorithms",
    level: "must",
    source: "IG 4.2, 12.1, 12.2",
    title: "A request signed with SHA-256 or SHA-512 is accepted, whether or not the bank checks signatures",
    notApplicable: declares("signatures.seal", ({ signatures }) => signatures.seal),
    async run({ bank, each }) {
      const { creation } = await firstSubject(bank);
      await each({ "SHA-256": "sha256", "SHA-512": "sha512" } as const, async (algorithm) => {
        expect(
          (await submit(bank, { ...creation, signature: { algorithm }, provokes: 401 })).exchange,
        ).to.be.accepted();
      });
    },
  }),

  check({
    id: "bg.certificates.missing",
    level: "must",
    source: "IG 3, 14.11.1",
    title: "A caller without a client certificate is refused",
    notApplicable: allOf(
      ({ tls }) => !tls.cert && !tls.pkcs12 && "The target has no client certificate.",
      notOnProduction,
    ),
    run: async ({ bank }) =>
      expectCallerRefused(
        bank,
        await firstSubject(bank),
        { tls: "none", defect: { name: "no certificate" } },
        ANY_REFUSAL,
      ),
  }),

  check({
    id: "bg.certificates.expired",
    level: "must",
    source: "IG 3, 4.2, 14.11.1",
    title: "An expired QWAC or QSEAL is refused",
    notApplicable: allOf(hasIdentity("expired"), notOnProduction),
    async run({ bank, each, settings }) {
      const subject = await firstSubject(bank);
      const { tls, seal } = settings.identities.expired ?? {};
      const cases: Record<string, CallOptions> = {
        ...(tls && { QWAC: { tls } }),
        ...(seal && settings.signatures.required && { QSEAL: { seal } }),
      };
      // A gateway that ends TLS answers in its own way.
      const refusal = {
        statuses: [401],
        codes: ["CERTIFICATE_EXPIRED", "CERTIFICATE_INVALID", "SIGNATURE_INVALID"],
        ifRefusedOtherwise: "should",
      } as const;
      await each(cases, (options, name) =>
        expectCallerRefused(bank, subject, { ...options, defect: { name: `expired ${name}` } }, refusal),
      );
    },
  }),

  check({
    id: "bg.certificates.role",
    level: "must",
    source: "IG 3, 14.11.1",
    title: "A TPP without the role for payments or for account information gets 401 ROLE_INVALID",
    notApplicable: allOf(hasIdentity("wrongRole"), notOnProduction),
    run: (context) =>
      eachSubject(context, (subject) => {
        const refusal = {
          statuses: [401],
          codes: ["ROLE_INVALID", "CERTIFICATE_INVALID"],
          ifRefusedOtherwise: "should",
        } as const;
        return expectCallerRefused(context.bank, subject, { as: "wrongRole", defect: { name: "wrong role" } }, refusal);
      }),
  }),

  check({
    id: "bg.tpp.resources",
    level: "must",
    source: "IG 4.11, 14.11.1",
    title: "Another TPP can neither read, delete nor sign this TPP's payments, consents and baskets",
    notApplicable: allOf(hasIdentity("secondTpp"), notOnProduction),
    async run({ bank, each, settings }) {
      await requireSecondTpp(bank);
      const pays = offersOf(settings, "single").length > 0;
      const resources: Record<string, () => Promise<Resource>> = {
        ...(pays && { payment: () => newPayment(bank, mainOffer(bank), { explicit: true }) }),
        ...(pays && settings.signingBaskets && { basket: async () => (await newBasket(bank)).basket }),
        ...(settings.services.includes("accounts") && {
          consent: () => idleConsent(bank),
        }),
      };
      await each(resources, async (make) => {
        const resource = await make();
        const expectForeign = async ([method, below]: string[]): Promise<void> => {
          const options = {
            as: "secondTpp",
            json: method === "POST" ? {} : undefined,
            defect: { name: "another TPP" },
            provokes: 401,
          } as const;
          expectRefusal(await callResource(bank, resource, method ?? "", below, options), {
            statuses: [401, 403, 404],
            ifRefusedOtherwise: "should",
          });
        };
        await each(
          { read: ["GET", ""], status: ["GET", "/status"], "start authorisation": ["POST", "/authorisations"] },
          expectForeign,
        );
        if (resource.kind === "payment" && settings.signingBaskets) {
          await each({ "put in a basket": resource }, async ({ id }, name) => {
            expectRefusal(
              (await submit(bank, { ...basketRequest(bank, { paymentIds: [id] }), as: "secondTpp", defect: { name } }))
                .exchange,
              ANY_REFUSAL,
            );
          });
        }
        if (resource.kind !== "payment" || settings.payments.cancellation)
          await each({ delete: ["DELETE", ""] }, expectForeign);
      });
    },
  }),

  check({
    id: "bg.tpp.account-data",
    level: "must",
    source: "IG 4.11, 6.3.1.1, 14.11.1",
    title: "Another TPP cannot read with this TPP's consent",
    notApplicable: allOf(offers("accounts"), hasIdentity("secondTpp"), notOnProduction),
    uses: RECURRING_CONSENT,
    async run({ bank }) {
      await requireSecondTpp(bank);
      await expectDenied(bank, await mainAccess(bank), "/accounts", "another TPP", ANY_REFUSAL, { as: "secondTpp" });
    },
  }),

  check({
    id: "bg.tpp.separate-consents",
    level: "must",
    source: "IG 6.3.1.1",
    title: "Another TPP's recurring consent does not end this TPP's",
    notApplicable: allOf(offers("accounts"), hasIdentity("secondTpp"), notOnProduction, permits("replaceConsents")),
    disturbs: RECURRING_CONSENT,
    async run({ bank, setup }) {
      if (bank.settings.sca.oauth) skip("With OAuth, the target has no client for the second TPP.");
      await requireSecondTpp(bank);
      const { consent } = await newAccess(bank, { recurringIndicator: true });
      const theirs = await setup("bg.consents.create", () =>
        create(bank, consentRequest(bank, { json: consentBody(bank, true), as: "secondTpp" })),
      );
      await grant(bank, theirs);
      const status = await statusOf(bank, consent);
      if (status !== "valid")
        fail({
          message: "Another TPP's consent ends this TPP's",
          pointer: "/consentStatus",
          expected: "valid",
          actual: status,
        });
    },
  }),
];
