import { amountEdges } from "../../../generators/amount.js";
import { bicEdges } from "../../../generators/bic.js";
import { addDays, bankToday } from "../../../generators/date.js";
import { iban, ibanEdges } from "../../../generators/iban.js";
import { ipAddressEdges } from "../../../generators/identifiers.js";
import { textAt } from "../../../harness/input/json.js";
import { isTaken } from "../../../harness/runner/answers.js";
import { skip } from "../../../harness/runner/expect.js";
import { allowFor, type Proof } from "../../../harness/runner/proof.js";
import type { Defect, Exchange } from "../../../harness/transport/exchange.js";
import { type Context, type ObcCheck, obcChapter } from "../chapters.js";
import type { Need } from "../client/consents.js";
import { REFUND_FLAG } from "../contract/flags.js";
import { AT, edited, removing } from "../contract/pointers.js";
import { isNextGenOrStet } from "../contract/profiles.js";
import { SOURCES } from "../standard.js";
import { amountsOf, byProfile, NEEDS, placed, placedAmounts } from "./cases.js";
import { impliedCheck } from "./consent-valid.js";

const check = impliedCheck.bind(undefined, "sepa");

const INSTANT: Need = ["that takes SEPA_INSTANT", ({ profile, instant }) => instant ?? isNextGenOrStet(profile)];

/** Made-up keys, so that none is a guess at a customer's password. */
function credentials(count: number, keyLength: number, valueLength: number): Record<string, string> {
  const keys = Array.from({ length: count }, (_, at) => `k${at}`.padEnd(keyLength, "k"));
  return Object.fromEntries(keys.map((key) => [key, "v".repeat(valueLength)]));
}

async function credentialLimits({ consents, each, outcomes }: Context): Promise<Proof> {
  const offer = await consents.offer("sepa");
  if (offer.has(AT.credentials)) skip("The bank needs the customer's real credentials, which are left as they are.");
  await consents.twin(offer);
  const atLimits = await consents.send(offer, edited(offer.request(), { [AT.credentials]: credentials(20, 50, 50) }));
  // Mastercard may know which keys a bank takes, and then the limits cannot be told from that.
  outcomes.accepted(atLimits, { level: "may" });
  const beyond = {
    "too-many-entries": credentials(21, 5, 5),
    "key-too-long": credentials(1, 51, 5),
    "value-too-long": credentials(1, 5, 51),
    "value-not-text": { key: { unexpected: true } },
    "not-a-map": "text",
  };
  return each(beyond, (value, name) =>
    consents.refuses(offer, { [AT.credentials]: value }, { name, codes: ["FORMAT_ERROR"] }),
  );
}

export const sepaValueChecks: ObcCheck[] = [
  {
    ...check(
      "four-decimals-accepted",
      "An amount with four decimals is accepted, unless the bank declines fractions of a cent",
      async ({ consents, each, forAll, target }) => {
        const offers = await consents.offers("sepa");
        const limited = offers.filter(({ bank }) => isNextGenOrStet(bank.profile));
        return each(byProfile(limited.length > 0 ? limited : [offers[0]]), (offer) => {
          const edges = Object.entries(amountEdges(amountsOf(offer, target, 4)));
          const fine = edges.filter(([name]) => name !== "no-decimals" && name !== "one-decimal");
          return forAll(placedAmounts(Object.fromEntries(fine)), (edits) =>
            consents.accepts(offer, edits, { mayDecline: true }),
          );
        });
      },
    ),
    source: SOURCES.errors,
  },

  check(
    "ibans-accepted",
    "An IBAN of any SEPA country is accepted, unless the bank declines it",
    async ({ consents, forAll, once }) => {
      const offer = await consents.offer("sepa");
      // The BIC of another bank would be a second difference, so it is left out where the bank allows that.
      const withoutBic = await once("SEPA consent without a BIC", async () => {
        const edits = removing(["/payments/creditorAgent"]);
        await consents.twin(offer);
        return isTaken(await consents.send(offer, edited(offer.request(), edits))) ? edits : undefined;
      });
      return forAll(placed(AT.creditorIban, { ...ibanEdges(), "any-country": iban() }), (edits) =>
        consents.accepts(offer, { ...edits, ...withoutBic }, { level: withoutBic ? "must" : "may", mayDecline: true }),
      );
    },
  ),

  check(
    "identifiers-accepted",
    "Each form of IP address and UUID is accepted, and of BIC unless the server looks it up",
    async ({ consents, each, forAll }) => {
      const offer = await consents.offer("sepa");
      return each(
        {
          bic: () =>
            forAll(placed(AT.creditorBic, bicEdges({ country: "DE" })), (edits) =>
              // Mastercard may look a BIC up, and these need not be in use.
              consents.accepts(offer, edits, { extra: "creditor-agent", level: "may" }),
            ),
          ip: () =>
            forAll(placed(AT.ipAddress, ipAddressEdges()), (edits) =>
              consents.accepts(offer, edits, { extra: "live" }),
            ),
          "upper-case-uuid": () => {
            const id = textAt(offer.request(), AT.requestId)?.toUpperCase();
            return consents.accepts(offer, { [AT.requestId]: id }, { level: "should" });
          },
        },
        (run) => run(),
      );
    },
  ),

  check(
    "credentials-limits",
    "Credentials hold at most 20 entries, with keys and values of at most 50 characters",
    credentialLimits,
  ),

  check(
    "instant-accepted",
    "SEPA_INSTANT is accepted for a NextGenPSD2 or STET bank that has instant payments",
    async ({ consents, each }) => {
      return each(byProfile(await consents.offers("sepa", INSTANT)), (offer) =>
        consents.accepts(
          offer,
          { [AT.instrument]: "SEPA_INSTANT" },
          { declared: offer.bank.instant, mayDecline: true },
        ),
      );
    },
  ),

  {
    ...check(
      "refund-flag-accepted",
      "A caller with the refund capability may ask for the refund account",
      async ({ consents }) => {
        return consents.accepts(await consents.offer("sepa"), { [AT.flags]: [REFUND_FLAG] }, { declared: true });
      },
    ),
    notApplicable: ({ settings }) => settings.refunds !== true && "obc.refunds is not set to true.",
  },

  obcChapter("SEPA consent").check({
    id: "obc.sepa-consent.today",
    level: "may",
    source: `${SOURCES.errors}; the time zone is assumed`,
    title:
      "In the target's time zone, yesterday is refused as an execution date, and today is accepted unless it is a holiday",
    async run({ consents, each, now, outcomes, target }) {
      const offer = await consents.offer("sepa", NEEDS.futureDated);
      await consents.twin(offer, "execution-date");
      const sendDated = async (days: number, defect?: Defect): Promise<Exchange> => {
        const today = bankToday(now(), target.timeZone);
        const request = edited(offer.request("execution-date"), { [AT.executionDate]: addDays(today, days) });
        const exchange = await consents.send(offer, request, { defect });
        if (bankToday(now(), target.timeZone) === today) return exchange;
        // The day turned while the request was under way.
        allowFor(exchange);
        return sendDated(days, defect);
      };
      return each({ today: 0, yesterday: -1 }, async (days, name) => {
        if (days === 0) return consents.accepted(await sendDated(days), { mayDecline: true });
        const control = (): Promise<Exchange> => consents.send(offer, offer.request("execution-date"));
        return outcomes.refused(await sendDated(days, { name, pointer: AT.executionDate }), { level: "may", control });
      });
    },
  }),
];
