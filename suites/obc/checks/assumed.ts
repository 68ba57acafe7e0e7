import fc from "fast-check";
import { stringify } from "lossless-json";
import { bicDefects } from "../../../generators/bic.js";
import { UNASSIGNED_COUNTRIES } from "../../../generators/country.js";
import { ibanDefects } from "../../../generators/iban.js";
import { ipAddressDefects, uuid } from "../../../generators/identifiers.js";
import { textAt } from "../../../harness/input/json.js";
import { skip } from "../../../harness/runner/expect.js";
import { seen, withoutTwin } from "../../../harness/runner/proof.js";
import { isSuccess } from "../../../harness/transport/exchange.js";
import { type ObcCheck, obcChapter } from "../chapters.js";
import type { CallOptions } from "../client/api.js";
import { consentCheckId } from "../client/consents.js";
import { AT, edited } from "../contract/pointers.js";
import { SOURCES } from "../standard.js";
import { placed } from "./cases.js";

/** No source demands these, so they only leave notes. */
function assumed(name: string, title: string, run: ObcCheck["run"]): ObcCheck {
  const id = consentCheckId("sepa", name);
  return obcChapter("SEPA consent").check({ id, level: "may", source: SOURCES.assumed, title, run });
}

const MALFORMED: Record<string, (body: string) => CallOptions> = {
  "truncated-json": (body) => ({ body: body.slice(0, -1), headers: { "Content-Type": "application/json" } }),
  "empty-body": () => ({ body: "", headers: { "Content-Type": "application/json" } }),
  "wrong-media-type": (body) => ({ body, headers: { "Content-Type": "text/plain" } }),
  "wrong-method": (body) => ({ body, method: "PUT", headers: { "Content-Type": "application/json" } }),
};

export const assumedChecks = [
  assumed("unknown-member", "A member that the contract does not name is refused", async ({ consents, each }) => {
    const offer = await consents.offer("sepa");
    return each({ top: "", requestInfo: "/requestInfo", payments: "/payments" }, (parent, name) =>
      consents.refuses(offer, { [`${parent}/unexpectedMember`]: "a" }, { name, level: "may" }),
    );
  }),

  assumed(
    "implausible-value",
    "An IBAN, BIC, country or IP address that cannot exist is refused",
    async ({ consents, forAll }) => {
      const offer = await consents.offer("sepa");
      const cases = {
        ...placed(AT.creditorIban, ibanDefects(), "iban "),
        ...placed(AT.creditorBic, bicDefects(), "bic "),
        ...placed(AT.ipAddress, ipAddressDefects(), "ip "),
        ...placed("/payments/creditorAddress/country", { "unknown-country": fc.constantFrom(...UNASSIGNED_COUNTRIES) }),
      };
      return forAll(cases, (edits, name) =>
        consents.refuses(offer, edits, { name, level: "may", extra: AT.ipAddress in edits ? "live" : undefined }),
      );
    },
  ),

  assumed("unknown-bank", "A consent for a bank that does not exist is refused", async ({ consents, draw }) => {
    return consents.refuses(
      await consents.offer("sepa"),
      { [AT.bank]: draw(uuid()) },
      { name: "unknown-bank", level: "may" },
    );
  }),

  assumed("malformed-request", "Broken JSON, another media type and another method are refused", async (context) => {
    const { consents, each, outcomes } = context;
    const offer = await consents.offer("sepa");
    await consents.twin(offer);
    return each(MALFORMED, async (spoil, name) => {
      const options = { ...spoil(stringify(offer.request()) ?? ""), defect: { name }, mayBeUnauthorised: true };
      const answer = await consents.send(offer, undefined, options);
      // Another method has no operation to be the twin of; the control stands in for it.
      return outcomes.refused(options.method ? withoutTwin(answer) : answer, {
        level: "may",
        control: () => consents.send(offer, offer.request()),
      });
    });
  }),

  assumed("repeated-request-id", "A repeated xRequestId makes no second consent", async ({ consents, outcomes }) => {
    if (outcomes.isPrepared) skip("A server of prepared answers is meant to be sent the same id again.");
    const offer = await consents.offer("sepa");
    const first = await consents.twin(offer);
    const request = edited(offer.request(), { [AT.requestId]: textAt(first.request.json, AT.requestId) });
    const second = await consents.send(offer, request, {
      defect: { name: "repeated-request-id", pointer: AT.requestId },
    });
    const [before, after] = [first, second].map(({ response }) => textAt(response.json, "/consentRequestId"));
    const isAnswered = isSuccess(second) && second.rejectedAs === undefined;
    if (isAnswered && before === undefined)
      skip("Without a consentRequestId, a replay cannot be told from a new consent.");
    if (isAnswered && before === after) return seen(second);
    return outcomes.refused(second, { level: "may", control: () => consents.send(offer, offer.request()) });
  }),
];
