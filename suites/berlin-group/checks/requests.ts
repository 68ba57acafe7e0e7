import { randomUUID } from "node:crypto";
import fc from "fast-check";
import { ipAddressDefects, ipAddressEdges, uuidDefects } from "../../../generators/identifiers.js";
import type { JsonObject } from "../../../harness/input/json.js";
import { skip } from "../../../harness/runner/expect.js";
import type { Exchange } from "../../../harness/transport/exchange.js";
import { type Context, inChapter } from "../chapters.js";
import type { Bank, Call } from "../client/bank.js";
import { baselineConsent, consentBody, consentRequest } from "../client/consents.js";
import { named, prefixed } from "../client/defects.js";
import { offersOf } from "../client/payment-bodies.js";
import { baseline, mainOffer, PAYMENT_REFUSED, paymentRequest, sendPayment } from "../client/payments.js";
import { expectAccepted, expectRefusal, FORMAT_ERROR, type Refusal } from "../client/refusal.js";
import { callResource, type Creation, type Resource, submit } from "../client/resources.js";

const { check } = inChapter("HTTP and headers");

/** A creating request that the bank has accepted, with what it made. */
export interface Subject {
  creation: Creation & { json: JsonObject };
  resource: Resource;
  refusal: Refusal;
}

export function subjects(bank: Bank): Record<string, () => Promise<Subject>> {
  const payment = async (): Promise<Subject> => {
    const offer = mainOffer(bank);
    const { body: json, payment: resource } = await baseline(bank, offer);
    return { creation: { ...paymentRequest(bank, offer, {}), json }, resource, refusal: PAYMENT_REFUSED };
  };
  const consent = async (): Promise<Subject> => ({
    resource: await baselineConsent(bank),
    creation: { ...consentRequest(bank, { explicit: true }), json: consentBody(bank, true) },
    refusal: FORMAT_ERROR,
  });
  return {
    ...(offersOf(bank.settings, "single").length > 0 && { payment }),
    ...(bank.settings.services.includes("accounts") && { consent }),
  };
}

export function eachSubject({ bank, each }: Context, test: (subject: Subject) => Promise<void>): Promise<void> {
  return each(subjects(bank), async (subject) => test(await subject()));
}

/** Headers are checked in one place at most banks, so their long tables run on one service. */
export function firstSubject(bank: Bank): Promise<Subject> {
  return Object.values(subjects(bank))[0]?.() ?? skip("The target offers neither single payments nor accounts.");
}

async function sendChanged(bank: Bank, { creation }: Subject, changes: Partial<Creation>): Promise<Exchange> {
  return (await submit(bank, { ...creation, ...changes })).exchange;
}

/** X-Request-ID and the redirect URI are signed, so a bank may stumble over the signature first. */
function orBadSignature({ settings }: Bank, refusal: Refusal): Refusal & Pick<Call, "provokes"> {
  if (!settings.signatures.seal) return refusal;
  return { ...refusal, statuses: [400, 401], codes: [...(refusal.codes ?? []), "SIGNATURE_INVALID"], provokes: 401 };
}

async function expectHeaderRefused(
  bank: Bank,
  subject: Subject,
  name: string,
  value: string | undefined,
  own?: Partial<Refusal>,
): Promise<void> {
  const refusal = { ...orBadSignature(bank, subject.refusal), ...own };
  const defect = { name: `${name} ${value === undefined ? "missing" : "malformed"}` };
  expectRefusal(
    await sendChanged(bank, subject, { headers: { [name]: value }, defect, provokes: refusal.provokes }),
    refusal,
  );
}

/** Every optional header of IG 4.8 and 5.3.1 that changes nothing about the outcome. */
const OPTIONAL_HEADERS = {
  "PSU-IP-Port": "52311",
  "PSU-Accept": "text/html",
  "PSU-Accept-Charset": "utf-8",
  "PSU-Accept-Encoding": "gzip",
  "PSU-Accept-Language": "en",
  "PSU-User-Agent": "Mozilla/5.0",
  "PSU-Http-Method": "POST",
  "PSU-Device-ID": "0f6d1c52-7a0e-4d0b-9a55-3c1f2b8e4a10",
  "PSU-Geo-Location": "GEO:52.520008;13.404954",
  "TPP-Rejection-NoFunds-Preferred": "false",
  "TPP-Brand-Logging-Information": "psd2-conformance",
};

const MALFORMED_OPTIONAL_HEADERS = {
  "TPP-Redirect-Preferred": "maybe",
  "TPP-Explicit-Authorisation-Preferred": "maybe",
  "TPP-Redirect-URI": "not a URI",
  "PSU-Http-Method": "FETCH",
  "PSU-Device-ID": "not-a-uuid",
  "PSU-Geo-Location": "somewhere",
};

const MALFORMED_BODIES: Record<string, (valid: string) => string> = {
  empty: () => "",
  truncated: (valid) => valid.slice(0, -5),
  "not-json": () => "not JSON",
  array: (valid) => `[${valid}]`,
  null: () => "null",
};

export const requestChecks = [
  check({
    id: "bg.headers.mandatory",
    level: "must",
    source: "IG 5.3.1, 6.3.1.1, 14.11.1",
    title: "A request without X-Request-ID, or a creation without PSU-IP-Address, is refused",
    run: (context) =>
      eachSubject(context, (subject) => {
        const { bank, each, settings } = context;
        const withoutId = { headers: { "X-Request-ID": undefined }, defect: { name: "X-Request-ID missing" } };
        // Before 1.3.6 a consent needed no address.
        const needsAddress = subject.resource.kind === "payment" || !/^1\.3\.[45]$/.test(settings.version ?? "");
        const cases = {
          "X-Request-ID": () => expectHeaderRefused(bank, subject, "X-Request-ID", undefined),
          ...(needsAddress && {
            "PSU-IP-Address": () => expectHeaderRefused(bank, subject, "PSU-IP-Address", undefined),
          }),
          async "X-Request-ID on a read"() {
            const answer = await callResource(bank, subject.resource, "GET", "/status", {
              ...withoutId,
              provokes: 401,
            });
            if (answer.response.status === 401) skip("The bank asks for credentials before it reads the headers.");
            expectRefusal(answer, FORMAT_ERROR);
          },
        };
        return each(cases, (test) => test());
      }),
  }),

  check({
    id: "bg.headers.request-id-format",
    level: "must",
    source: "IG 5.3.1, 14.11.1",
    title: "An X-Request-ID that is not a UUID is refused",
    async run({ bank, forAll }) {
      const subject = await firstSubject(bank);
      await forAll({ ...uuidDefects(), empty: fc.constant("") }, (id, name) =>
        // Libraries read the 32 digits as a UUID too.
        expectHeaderRefused(bank, subject, "X-Request-ID", id, {
          ifAccepted: name === "no-hyphens" ? "should" : "must",
        }),
      );
    },
  }),

  check({
    id: "bg.headers.valid",
    level: "must",
    source: "IG 2.2.1, 4.8, 5.3.1",
    title: "Optional headers, an IPv6 address, a UUID in capitals and a charset parameter are accepted",
    async run({ bank, forAll }) {
      const subject = await firstSubject(bank);
      const addresses = Object.entries(ipAddressEdges()).map(
        ([name, address]) => [name, address.map((value) => ({ "PSU-IP-Address": value }))] as const,
      );
      const cases = {
        ...Object.fromEntries(addresses),
        "all optional headers": fc.constant(OPTIONAL_HEADERS),
        "charset parameter": fc.constant({ "Content-Type": "application/json; charset=UTF-8" }),
        "no Accept": fc.constant({ Accept: undefined }),
        "UUID in capitals": fc.constant({}),
      };
      await forAll<Record<string, string | undefined>>(cases, async (headers, name) => {
        const id = name === "UUID in capitals" ? randomUUID().toUpperCase() : randomUUID();
        // The guidelines take any address, but the official OpenAPI file says IPv4.
        const ifRefused = name.startsWith("ipv6") ? "should" : "must";
        expectAccepted(await sendChanged(bank, subject, { headers: { ...headers, "X-Request-ID": id } }), ifRefused);
      });
    },
  }),

  check({
    id: "bg.headers.malformed",
    level: "must",
    source: "IG 4.8, 5.3.1, 14.11.1, 14.31",
    title: "Any other malformed header causes no server error, and should be refused",
    async run({ bank, forAll }) {
      const subject = await firstSubject(bank);
      const cases: Record<string, fc.Arbitrary<[string, string]>> = {};
      for (const [name, value] of Object.entries(MALFORMED_OPTIONAL_HEADERS)) cases[name] = fc.constant([name, value]);
      for (const [name, address] of Object.entries(prefixed("PSU-IP-Address", ipAddressDefects()))) {
        cases[name] = address.map((value) => ["PSU-IP-Address", value]);
      }
      await forAll(cases, ([name, value]) => expectHeaderRefused(bank, subject, name, value, { ifAccepted: "should" }));
    },
  }),

  check({
    id: "bg.request.media-type",
    level: "must",
    source: "IG 4.12, 5.3.1",
    title: "A body under a media type that the call does not take gives 415 or 400",
    run: (context) =>
      eachSubject(context, (subject) =>
        context.each(
          { ...named(["text/plain", "application/xml", "multipart/form-data"]), none: undefined },
          async (type, name) => {
            const changes = {
              json: undefined,
              body: JSON.stringify(subject.creation.json),
              headers: { "Content-Type": type },
            };
            const answer = await sendChanged(context.bank, subject, {
              ...changes,
              defect: { name: `Content-Type ${name}` },
            });
            // The body itself is good JSON, and the guidelines do not forbid reading it all the same.
            expectRefusal(answer, { statuses: [400, 415], ifAccepted: "should", ifRefusedOtherwise: "should" });
          },
        ),
      ),
  }),

  check({
    id: "bg.request.malformed-body",
    level: "must",
    source: "IG 4.12, 14.11.1",
    title: "A body that is not a JSON object is refused",
    run: (context) =>
      eachSubject(context, (subject) =>
        context.each(MALFORMED_BODIES, async (spoil, name) => {
          const changes = {
            json: undefined,
            body: spoil(JSON.stringify(subject.creation.json)),
            headers: { "Content-Type": "application/json" },
          };
          expectRefusal(
            await sendChanged(context.bank, subject, { ...changes, defect: { name: `body ${name}` } }),
            subject.refusal,
          );
        }),
      ),
  }),

  check({
    id: "bg.request.encoding",
    level: "must",
    source: "IG 2.1, 14.11.1",
    title: "A body that is not UTF-8 causes no server error, and should be refused",
    async run({ bank }) {
      const offer = mainOffer(bank);
      const { body: valid } = await baseline(bank, offer);
      const body = Buffer.from(JSON.stringify({ ...valid, creditorName: "Müller" }), "latin1");
      const options = {
        body,
        headers: { "Content-Type": "application/json" },
        defect: { name: "Latin-1", pointer: "/creditorName" },
      };
      expectRefusal(await sendPayment(bank, offer, options), { statuses: [400, 415], ifAccepted: "should" });
    },
  }),

  check({
    id: "bg.request.method",
    level: "must",
    source: "IG 4.12, 14.11.1",
    title: "A method that an endpoint does not have gives 405",
    run: (context) =>
      eachSubject(context, ({ creation: { collection, json }, resource }) => {
        const calls: Record<string, Call> = {
          "PUT on the collection": { method: "PUT", url: collection, json },
          "PATCH on the resource": { method: "PATCH", url: new URL(resource.url), json: {} },
          "POST on the status": { method: "POST", url: new URL(`${resource.url}/status`), json: {} },
          ...(resource.kind === "consent" && {
            "DELETE on the status": { method: "DELETE", url: new URL(`${resource.url}/status`) },
          }),
        };
        return context.each(calls, async (call, name) => {
          const answer = await context.bank.send({ ...call, defect: { name }, provokes: 401 });
          // Gateways commonly answer 404 for a route that they do not know.
          expectRefusal(answer, { statuses: [405], codes: ["SERVICE_INVALID"], ifRefusedOtherwise: "should" });
        });
      }),
  }),
];
