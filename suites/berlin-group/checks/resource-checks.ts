import { randomUUID } from "node:crypto";
import { textAt } from "../../../harness/input/json.js";
import { block, expect, fail, leaveOut } from "../../../harness/runner/expect.js";
import { accepted, type Proof, seen, shown } from "../../../harness/runner/proof.js";
import { isSuccess, outcomeOf } from "../../../harness/transport/exchange.js";
import type { Context } from "../chapters.js";
import type { Bank } from "../client/bank.js";
import { expectRefusal, expectRefusalBesides, UNKNOWN_RESOURCE } from "../client/refusal.js";
import { callResource, read, type Resource, statusIn } from "../client/resources.js";
import { isUriReference, linksAt, segment } from "../contract/links.js";

/** An id in the bank's own format that it has not given out. */
export function unknownIdLike(id: string): string {
  if (/^[\da-f]{8}-[\da-f-]{27}$/i.test(id)) return randomUUID();
  const shifted = (char: string): string => {
    const alphabet =
      ["0123456789", "abcdef", "ABCDEF", "ghijklmnopqrstuvwxyz", "GHIJKLMNOPQRSTUVWXYZ"].find((set) =>
        set.includes(char),
      ) ?? char;
    return alphabet.charAt((alphabet.indexOf(char) + 5) % alphabet.length);
  };
  // A counter's neighbours exist, and so may any small number.
  return /^\d{1,8}$/.test(id) ? "999999999" : id.replace(/[\da-z]/gi, shifted);
}

const READERS = {
  payment: "bg.payments.read",
  consent: "bg.consents.create",
  "funds-consent": "bg.funds.consent",
  basket: "bg.baskets.create",
};

/** The twin of a read that is refused: the owner can read this part of the resource. */
export function requireReadable(bank: Bank, resource: Resource, below: string): Promise<Proof> {
  const { setup, once } = bank.kit;
  return setup(below === "/authorisations" ? "bg.sca.authorise" : READERS[resource.kind], () =>
    once(`read ${resource.url}${below}`, async () => accepted(await read(bank, resource, below))),
  );
}

/** Reads and changes a resource that does not exist, by each call that takes its id. */
export function expectUnknownIdRefused({ bank, each }: Context, like: Resource, isRemovable: boolean): Promise<Proof> {
  const id = unknownIdLike(like.id);
  const unknown = { ...like, id, url: like.url.replace(/[^/]+$/, () => segment(id)), watched: undefined };
  const calls: Record<string, [string, string]> = {
    read: ["GET", ""],
    status: ["GET", "/status"],
    "list authorisations": ["GET", "/authorisations"],
    "start authorisation": ["POST", "/authorisations"],
    ...(isRemovable && bank.kit.target.environment !== "production" && { delete: ["DELETE", ""] }),
  };
  return each(calls, async ([method, below]) => {
    const json = method === "POST" ? {} : undefined;
    const needsToken = bank.settings.sca.oauth?.mode === "integrated";
    const answer = await callResource(bank, unknown, method, below, {
      json,
      defect: { name: "unknown id" },
      provokes: needsToken ? 401 : undefined,
    });
    if (needsToken && answer.response.status === 401)
      leaveOut("The bank asks for the resource's token before it looks the id up.");
    // With integrated OAuth, a resource that exists may be closed to us too.
    if (method !== "GET" || needsToken) expectRefusalBesides(answer, UNKNOWN_RESOURCE);
    if (!isSuccess(answer)) await requireReadable(bank, like, below);
    return expectRefusal(answer, UNKNOWN_RESOURCE);
  });
}

const TELLTALES = [
  "/creditorName",
  "/creditorAccount/iban",
  "/instructedAmount/amount",
  "/validUntil",
  "/payments/0",
  "/payments/0/creditorName",
];

/** Follows Location and each link that can be read, and compares what it finds with the resource's own paths. */
export function expectLinksToWork({ bank, each }: Context, resource: Resource): Promise<Proof> {
  const { json, headers } = resource.created.response;
  const { self, status, scaStatus } = linksAt(json);
  const hrefs = Object.entries({ Location: headers.location, self, status, scaStatus });
  const given = hrefs.filter((link): link is [string, string] => link[1] !== undefined);
  return each(Object.fromEntries(given), async (href, name) => {
    const pointer = name === "Location" ? undefined : `/_links/${name}`;
    if (!isUriReference(href)) block(`${name} is no URI.`, pointer ? "bg.links.target" : "bg.http.location");
    const answer = await read(bank, resource, bank.follow(href));
    if (!isSuccess(answer))
      fail({
        message: `${name} leads nowhere`,
        pointer,
        expected: "200",
        actual: outcomeOf(answer),
        related: [resource.created.entry],
      });
    const found = answer.response.json;
    const isRight =
      name === "scaStatus"
        ? textAt(found, "/scaStatus") !== undefined
        : name !== "status" || statusIn(answer, resource.kind) !== undefined;
    if (!isRight) fail({ message: `${name} leads to something else`, pointer, related: [resource.created.entry] });
    if (name !== "self" && name !== "Location") return seen(answer);

    const own = shown(await read(bank, resource), READERS[resource.kind]);
    const contentOf = (body: unknown): unknown[] => TELLTALES.map((at) => textAt(body, at));
    expect(contentOf(found), `${name} leads to another resource`).to.deep.equal(contentOf(own.response.json));
    if (resource.kind !== "basket" && !contentOf(found).some(Boolean))
      block(`What ${name} leads to shows nothing to know the resource by.`, "bg.schema.response-body");
    return seen(answer);
  });
}
