import { randomUUID } from "node:crypto";
import fc from "fast-check";
import { ipAddressDefects, ipAddressEdges, uuidDefects } from "../../../generators/identifiers.js";
import { leaveOut } from "../../../harness/runner/expect.js";
import { type Proof, withoutTwin } from "../../../harness/runner/proof.js";
import { isSuccess } from "../../../harness/transport/exchange.js";
import { inChapter } from "../chapters.js";
import type { Bank, Call } from "../client/bank.js";
import { named, prefixed } from "../client/defects.js";
import { baseline, mainOffer, sendPayment } from "../client/payments.js";
import { expectAccepted, expectRefusal, expectRefusalBesides, FORMAT_ERROR, type Refusal } from "../client/refusal.js";
import { callResource } from "../client/resources.js";
import { requireReadable } from "./resource-checks.js";
import { eachSubject, firstSubject, type Subject } from "./subjects.js";

const { check } = inChapter("HTTP and headers");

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
): Promise<Proof> {
  const refusal = { ...orBadSignature(bank, subject.refusal), ...own };
  const defect = { name: `${name} ${value === undefined ? "missing" : "malformed"}` };
  return expectRefusal(await subject.send({ headers: { [name]: value }, defect, provokes: refusal.provokes }), refusal);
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
    implied: true,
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
            if (answer.response.status === 401) leaveOut("The bank asks for credentials before it reads the headers.");
            if (settings.sca.oauth?.mode === "integrated") expectRefusalBesides(answer, FORMAT_ERROR);
            if (!isSuccess(answer)) await requireReadable(bank, subject.resource, "/status");
            return expectRefusal(answer, FORMAT_ERROR);
          },
        };
        return each(cases, (test) => test());
      }),
  }),

  check({
    id: "bg.headers.request-id-format",
    level: "must",
    source: "IG 5.3.1, 14.11.1",
    implied: true,
    title: "An X-Request-ID that is not a UUID is refused",
    async run({ bank, forAll }) {
      const subject = await firstSubject(bank);
      return forAll({ ...uuidDefects(), empty: fc.constant("") }, (id, name) =>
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
      return forAll<Record<string, string | undefined>>(cases, async (headers, name) => {
        const id = name === "UUID in capitals" ? randomUUID().toUpperCase() : randomUUID();
        // The guidelines take any address, but the official OpenAPI file says IPv4.
        const ifRefused = name.startsWith("ipv6") ? "should" : "must";
        return expectAccepted(await subject.send({ headers: { ...headers, "X-Request-ID": id } }), ifRefused);
      });
    },
  }),

  check({
    id: "bg.headers.malformed",
    level: "must",
    source: "IG 4.8, 5.3.1, 14.11.1, 14.31",
    implied: true,
    title: "Any other malformed header causes no server error, and should be refused",
    async run({ bank, forAll }) {
      const subject = await firstSubject(bank);
      const cases: Record<string, fc.Arbitrary<[string, string]>> = {};
      for (const [name, value] of Object.entries(MALFORMED_OPTIONAL_HEADERS)) cases[name] = fc.constant([name, value]);
      for (const [name, address] of Object.entries(prefixed("PSU-IP-Address", ipAddressDefects()))) {
        cases[name] = address.map((value) => ["PSU-IP-Address", value]);
      }
      return forAll(cases, ([name, value]) =>
        expectHeaderRefused(bank, subject, name, value, { ifAccepted: "should" }),
      );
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
              encode: (json: string) => json,
              headers: { "Content-Type": type },
            };
            const answer = await subject.send({
              ...changes,
              defect: { name: `Content-Type ${name}` },
            });
            // The body itself is good JSON, and the guidelines do not forbid reading it all the same.
            return expectRefusal(answer, { statuses: [400, 415], ifAccepted: "should", ifRefusedOtherwise: "should" });
          },
        ),
      ),
  }),

  check({
    id: "bg.request.malformed-body",
    level: "must",
    source: "IG 4.12, 14.11.1",
    implied: true,
    title: "A body that is not a JSON object is refused",
    run: (context) =>
      eachSubject(context, (subject) =>
        context.each(MALFORMED_BODIES, async (spoil, name) => {
          const changes = {
            encode: spoil,
            headers: { "Content-Type": "application/json" },
          };
          return expectRefusal(await subject.send({ ...changes, defect: { name: `body ${name}` } }), subject.refusal);
        }),
      ),
  }),

  check({
    id: "bg.request.encoding",
    level: "must",
    source: "IG 2.1, 14.11.1",
    implied: true,
    title: "A body that is not UTF-8 causes no server error, and should be refused",
    async run({ bank }) {
      const offer = mainOffer(bank);
      const { body: valid } = await baseline(bank, offer);
      const options = {
        json: { ...valid, creditorName: "Müller" },
        encode: (json: string) => Buffer.from(json, "latin1"),
        headers: { "Content-Type": "application/json" },
        defect: { name: "Latin-1", pointer: "/creditorName" },
      };
      return expectRefusal(await sendPayment(bank, offer, options), { statuses: [400, 415], ifAccepted: "should" });
    },
  }),

  check({
    id: "bg.request.method",
    level: "must",
    source: "IG 4.12, 14.11.1",
    title: "A method that an endpoint does not have gives 405",
    run: (context) =>
      eachSubject(context, ({ send, resource }) => {
        const calls: Record<string, Call> = {
          "PATCH on the resource": { method: "PATCH", url: new URL(resource.url), json: {} },
          "POST on the status": { method: "POST", url: new URL(`${resource.url}/status`), json: {} },
          ...(resource.kind === "consent" && {
            "DELETE on the status": { method: "DELETE", url: new URL(`${resource.url}/status`) },
          }),
        };
        return context.each<Call | undefined>({ "PUT on the collection": undefined, ...calls }, async (call, name) => {
          const options = { defect: { name }, provokes: 401 } as const;
          const answer = await (call
            ? context.bank.send({ ...call, ...options })
            : send({ method: "PUT", ...options }));
          // Gateways commonly answer 404 for a route that they do not know.
          return expectRefusal(withoutTwin(answer), {
            statuses: [405],
            codes: ["SERVICE_INVALID"],
            ifRefusedOtherwise: "should",
          });
        });
      }),
  }),
];
