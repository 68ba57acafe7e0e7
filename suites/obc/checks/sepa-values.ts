import { amountEdges } from "../../../generators/amount.js";
import { bicEdges } from "../../../generators/bic.js";
import { addDays, bankToday } from "../../../generators/date.js";
import { iban, ibanEdges } from "../../../generators/iban.js";
import { ipAddressEdges } from "../../../generators/identifiers.js";
import { textAt } from "../../../harness/input/json.js";
import { skip } from "../../../harness/runner/expect.js";
import { isSuccess } from "../../../harness/transport/exchange.js";
import { type Context, type ObcCheck, obcChapter } from "../chapters.js";
import type { Need } from "../client/consents.js";
import { AT, edited, removing } from "../contract/pointers.js";
import { isNextGenOrStet } from "../contract/profiles.js";
import { SOURCES } from "../standard.js";
import { amountsOf, byProfile, NEEDS, placed, placedAmounts } from "./cases.js";
import { productCheck } from "./consent-valid.js";

const check = productCheck.bind(undefined, "sepa");

const INSTANT: Need = ["that takes SEPA_INSTANT", ({ profile, instant }) => instant ?? isNextGenOrStet(profile)];

/** Made-up keys, so that none is a guess at a customer's password. */
function credentials(count: number, keyLength: number, valueLength: number): Record<string, string> {
  const keys = Array.from({ length: count }, (_, at) => `k${at}`.padEnd(keyLength, "k"));
  return Object.fromEntries(keys.map((key) => [key, "v".repeat(valueLength)]));
}

async function credentialLimits({ consents, each, outcomes }: Context): Promise<void> {
  const offer = await consents.offer("sepa");
  if (offer.has(AT.credentials)) skip("The bank needs the customer's real credentials, which are left as they are.");
  await consents.twin(offer);
  const atLimits = await consents.send(offer, edited(offer.request(), { [AT.credentials]: credentials(20, 50, 50) }));
  // Mastercard may know which keys a bank takes, and then the limits cannot be told from that.
  if (!outcomes.accepted(atLimits, { level: "may" })) skip("Made-up credentials are refused, even within the limits.");
  const beyond = {
    "too-many-entries": credentials(21, 5, 5),
    "key-too-long": credentials(1, 51, 5),
    "value-too-long": credentials(1, 5, 51),
    "value-not-text": { key: { unexpected: true } },
    "not-a-map": "text",
  };
  await each(beyond, (value, name) =>
    consents.refuses(offer, { [AT.credentials]: value }, { name, codes: ["FORMAT_ERROR"] }),
  );
}

export const sepaValueChecks: ObcCheck[] = [
  check(
    "four-decimals-accepted",
    "An amount with four decimals is accepted",
    async ({ consents, each, forAll, target }) => {
      const offers = await consents.offers("sepa");
      const limited = offers.filter(({ bank }) => isNextGenOrStet(bank.profile));
      await each(byProfile(limited.length > 0 ? limited : [offers[0]]), (offer) => {
        const edges = Object.entries(amountEdges(amountsOf(offer, target, 4)));
        const fine = edges.filter(([name]) => name !== "no-decimals" && name !== "one-decimal");
        return forAll(placedAmounts(Object.fromEntries(fine)), (edits) => consents.accepts(offer, edits));
      });
    },
  ),

  check("ibans-accepted", "An IBAN of any SEPA country is accepted", async ({ consents, forAll, once }) => {
    const offer = await consents.offer("sepa");
    // The BIC of another bank would be a second difference, so it is left out where the bank allows that.
    const withoutBic = await once("SEPA consent without a BIC", async () => {
      const edits = removing(["/payments/creditorAgent"]);
      await consents.twin(offer);
      return isSuccess(await consents.send(offer, edited(offer.request(), edits))) ? edits : undefined;
    });
    await forAll(placed(AT.creditorIban, { ...ibanEdges(), "any-country": iban() }), (edits) =>
      consents.accepts(offer, { ...edits, ...withoutBic }, { level: withoutBic ? "must" : "may" }),
    );
  }),

  check(
    "identifiers-accepted",
    "Each form of BIC, IP address and UUID is accepted",
    async ({ consents, each, forAll }) => {
      const offer = await consents.offer("sepa");
      await each(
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

  check("instant-accepted", "SEPA_INSTANT is accepted for a NextGenPSD2 or STET bank", async ({ consents, each }) => {
    await each(byProfile(await consents.offers("sepa", INSTANT)), (offer) =>
      consents.accepts(offer, { [AT.instrument]: "SEPA_INSTANT" }, { declared: offer.bank.instant }),
    );
  }),

  {
    ...check(
      "refund-flag-accepted",
      "A caller with the refund capability may ask for the refund account",
      async ({ consents }) => {
        await consents.accepts(
          await consents.offer("sepa"),
          { [AT.flags]: ["RETURN_REFUND_ACCOUNT"] },
          { declared: true },
        );
      },
    ),
    notApplicable: ({ settings }) => settings.refunds !== true && "obc.refunds is not set to true.",
  },

  obcChapter("SEPA consent").check({
    id: "obc.sepa-consent.today",
    level: "may",
    source: `${SOURCES.errors}; the time zone is assumed`,
    title: "Today is accepted as an execution date and yesterday is refused, in the target's time zone",
    async run({ consents, each, now, outcomes, target }) {
      const offer = await consents.offer("sepa", NEEDS.futureDated);
      await consents.twin(offer, "execution-date");
      await each({ today: 0, yesterday: -1 }, async (days, name) => {
        const today = bankToday(now(), target.timeZone);
        const request = edited(offer.request("execution-date"), { [AT.executionDate]: addDays(today, days) });
        const exchange = await consents.send(
          offer,
          request,
          days < 0 ? { defect: { name, pointer: AT.executionDate } } : {},
        );
        if (bankToday(now(), target.timeZone) !== today) skip("The day turned while the request was under way.");
        if (days < 0) outcomes.refused(exchange, { level: "may" });
        else outcomes.accepted(exchange);
      });
    },
  }),
];
