import { randomUUID } from "node:crypto";
import { isTaken } from "../../../harness/runner/answers.js";
import { block, fail, skip } from "../../../harness/runner/expect.js";
import type { Level } from "../../../harness/runner/outcome.js";
import { type Proof, seenOutsideHttp, shown } from "../../../harness/runner/proof.js";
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
import { create, submit } from "../client/creation.js";
import { offersOf } from "../client/payment-bodies.js";
import { mainOffer, newPayment } from "../client/payments.js";
import {
  ANY_REFUSAL,
  expectAccepted,
  expectRefusal,
  expectRefusalBesides,
  explanationIn,
  orTlsRefusal,
  type Refusal,
} from "../client/refusal.js";
import { callResource, readStatus, remove, type Resource, scaHeaders } from "../client/resources.js";
import { digestOf, type SignatureOptions } from "../client/signature.js";
import { linksAt } from "../contract/links.js";
import type { IdentityName } from "../settings.js";
import { basketRequest, newBasket } from "./baskets.js";
import { requireReadable } from "./resource-checks.js";
import { eachSubject, firstSubject, type Subject } from "./subjects.js";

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
  { send }: Subject,
  options: CallOptions,
  refusal: Refusal,
): Promise<Proof> {
  const sending = send({ ...options, provokes: 401 });
  // Only a certificate can be refused in the handshake. For any other defect a cut line is an outage.
  const changesCertificate = options.tls ?? (options.as && bank.settings.identities[options.as]?.tls);
  const answer = await (changesCertificate ? orTlsRefusal(sending) : sending);
  return answer ? expectRefusal(answer, refusal) : seenOutsideHttp();
}

/** The second TPP must be able to do things of its own, or its being refused would prove nothing. */
function requireSecondTpp(bank: Bank): Promise<void> {
  return bank.kit.once("second TPP", async () => {
    const exchange = await (await firstSubject(bank)).send({ as: "secondTpp", provokes: 401 });
    if (!isTaken(exchange))
      block(
        `The bank does not serve the second TPP (${explanationIn(exchange)}). Check berlinGroup.identities.secondTpp.`,
      );
  });
}

/** Sends a call as the second TPP, and then as the owner, for whom it must succeed. */
async function expectOwnerAlone(bank: Bank, resource: Resource, method: string, below: string): Promise<Proof> {
  const { settings, kit } = bank;
  const json = method === "POST" ? {} : undefined;
  const foreign = { as: "secondTpp", json, defect: { name: "another TPP" }, provokes: 401 } as const;
  const answer = await callResource(bank, resource, method, below, foreign);
  const refusal = { statuses: [401, 403, 404], ifRefusedOtherwise: "should" } as const;
  if (isSuccess(answer)) return expectRefusal(answer, refusal);

  const mayStart =
    "startAuthorisation" in linksAt(resource.created.response.json) &&
    (resource.kind === "consent" || kit.target.permit.authorisePayments);
  if ((method === "POST" && !mayStart) || settings.sca.oauth?.mode === "integrated")
    expectRefusalBesides(answer, refusal);
  if (method === "GET") await requireReadable(bank, resource, below);
  else {
    const start = { json, headers: scaHeaders(settings, {}) };
    const own = await (method === "DELETE"
      ? remove(bank, resource)
      : callResource(bank, resource, method, below, start));
    // A bank may refuse to cancel any one payment.
    if (own.response.status === 405 && resource.kind === "payment") expectRefusalBesides(answer, refusal);
    shown(own);
  }
  return expectRefusal(answer, refusal);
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
    implied: true,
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
      return each<Partial<SignatureOptions>>(faulty, (signature, name) =>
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
      const { send } = await firstSubject(bank);
      return each({ "SHA-256": "sha256", "SHA-512": "sha512" } as const, async (algorithm) =>
        expectAccepted(await send({ signature: { algorithm }, provokes: 401 })),
      );
    },
  }),

  check({
    id: "bg.certificates.missing",
    level: "must",
    source: "IG 3, 14.11.1",
    implied: true,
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
    implied: true,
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
      return each(cases, (options, name) =>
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
      const ownBasket = async (): Promise<Resource> =>
        (await bank.kit.once("own basket", () => newBasket(bank))).basket;
      const resources: Record<string, () => Promise<Resource>> = {
        ...(pays && { payment: () => newPayment(bank, mainOffer(bank), { explicit: true }) }),
        ...(pays && settings.signingBaskets && { basket: ownBasket }),
        ...(settings.services.includes("accounts") && {
          consent: () => idleConsent(bank),
        }),
      };
      return each(resources, async (make) => {
        const resource = await make();
        const expectForeign = ([method = "", below = ""]: string[]): Promise<Proof> =>
          expectOwnerAlone(bank, resource, method, below);
        await each({ read: ["GET", ""], status: ["GET", "/status"] }, expectForeign);
        if (resource.kind === "payment" && settings.signingBaskets) {
          await each({ "put in a basket": resource }, async ({ id }, name) => {
            const request = {
              ...basketRequest(bank, { paymentIds: [id] }),
              as: "secondTpp",
              defect: { name },
            } as const;
            const { exchange } = await submit(bank, request);
            if (!isSuccess(exchange)) await ownBasket();
            return expectRefusal(exchange, ANY_REFUSAL);
          });
        }
        // Last, and one after the other, since the owner's calls change the resource.
        const proof = await each({ "start authorisation": ["POST", "/authorisations"] }, expectForeign);
        const isRemovable = resource.kind !== "payment" || settings.payments.cancellation;
        return isRemovable ? each({ delete: ["DELETE", ""] }, expectForeign) : proof;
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
      return expectDenied(bank, await mainAccess(bank), "/accounts", "another TPP", {
        refusal: ANY_REFUSAL,
        as: "secondTpp",
      });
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
      const { status, proof } = await readStatus(bank, consent);
      if (status !== "valid")
        fail({
          message: "Another TPP's consent ends this TPP's",
          pointer: "/consentStatus",
          expected: "valid",
          actual: status,
        });
      return proof;
    },
  }),
];
