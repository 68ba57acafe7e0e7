import type { JsonObject } from "../../../harness/input/json.js";
import { allOf, declares, inChapter, offers } from "../chapters.js";
import type { Bank } from "../client/bank.js";
import { defectsOf, withValue } from "../client/defects.js";
import {
  baseline,
  expectPaymentAccepted,
  expectPaymentRefused,
  mainOffer,
  nextWeek,
  requireTwin,
  schemaOf,
} from "../client/payments.js";
import { DATE_CODES } from "./future-dated.js";
import { optionalMembers, weightOf } from "./payment-members.js";
import { expectCoreDefectsRefused } from "./payment-structure.js";
import { expectEachOfferAccepted } from "./payments.js";

const { check } = inChapter(
  "Bulk payments",
  allOf(
    offers("payments"),
    declares("payments.bulk", ({ payments }) => payments.bulk.length),
  ),
);

function execution(bank: Bank): { date: JsonObject; time: JsonObject } {
  const day = nextWeek(bank);
  return { date: { requestedExecutionDate: day }, time: { requestedExecutionTime: `${day}T10:00:00.000Z` } };
}

export const bulkChecks = [
  check({
    id: "bg.bulk.create",
    level: "must",
    source: "IG 5.3.3.1, 11.3",
    title: "A bulk payment with one debtor account and several entries is accepted for each product",
    run: (context) => expectEachOfferAccepted(context, "bulk"),
  }),

  check({
    id: "bg.bulk.optional-members",
    level: "must",
    source: "IG 11.3",
    title: "A booking preference, an execution date or time on offer, one entry and full entries are accepted",
    async run({ bank, each, settings }) {
      const offer = mainOffer(bank, "bulk");
      const { body } = await baseline(bank, offer);
      const entries = body.payments as JsonObject[];
      const full = entries.map((entry, index) => {
        const optional = { ...optionalMembers(offer, entry), creditorAgent: undefined };
        return {
          ...optional,
          ...entry,
          ...("endToEndIdentification" in optional && { endToEndIdentification: `E2E-${index + 1}` }),
        };
      });
      const cases: Record<string, JsonObject> = {
        "batch booking": { batchBookingPreferred: true },
        "single booking": { batchBookingPreferred: false },
        "one entry": { payments: entries.slice(0, 1) },
        "full entries": { payments: full },
        ...Object.fromEntries(settings.payments.bulkExecution.map((by) => [`execution ${by}`, execution(bank)[by]])),
      };
      return each(cases, (change) => expectPaymentAccepted(bank, offer, { ...body, ...change }));
    },
  }),

  check({
    id: "bg.bulk.structure",
    level: "must",
    source: "IG 11.3, 14.11.1",
    implied: true,
    title: "A bulk payment without its debtor account or its entries, or with either of the wrong type, is refused",
    async run({ bank, each }) {
      const offer = mainOffer(bank, "bulk");
      const { body } = await baseline(bank, offer);
      const isOnTop = ({ pointer }: { pointer: string }): boolean =>
        /^\/(debtorAccount|payments|payments\/0|batchBookingPreferred)$/.test(pointer);
      const full = { ...body, batchBookingPreferred: true };
      const defects = defectsOf(schemaOf(bank, offer), full, isOnTop);
      await each(defects, (defect) =>
        expectPaymentRefused(bank, offer, defect.apply(body), defect, { ifAccepted: weightOf(defect, full, offer) }),
      );
      return each({ "no entries": [], "an empty entry": [{}] }, (payments, name) =>
        expectPaymentRefused(
          bank,
          offer,
          { ...body, payments },
          { name, pointer: "/payments" },
          { ifAccepted: payments.length > 0 ? "must" : "should" },
        ),
      );
    },
  }),

  check({
    id: "bg.bulk.date-and-time",
    level: "must",
    source: "IG 11.3",
    implied: true,
    title: "A bulk payment with both an execution date and an execution time is refused",
    notApplicable: declares(
      "payments.bulkExecution: date and time",
      ({ payments }) => new Set(payments.bulkExecution).size === 2,
    ),
    async run({ bank }) {
      const offer = mainOffer(bank, "bulk");
      const { body } = await baseline(bank, offer);
      const { date, time } = execution(bank);
      for (const twin of [date, time]) await requireTwin(bank, offer, { ...body, ...twin }, "bg.bulk.optional-members");
      const defect = { name: "date and time", pointer: "/requestedExecutionTime" };
      return expectPaymentRefused(bank, offer, { ...body, ...date, ...time }, defect, { codes: DATE_CODES });
    },
  }),

  check({
    id: "bg.bulk.entry-restrictions",
    level: "must",
    source: "IG 11.3",
    implied: true,
    title: "An entry with a debtor account, an execution date or an execution time of its own is refused",
    async run({ bank, each }) {
      const offer = mainOffer(bank, "bulk");
      const { body } = await baseline(bank, offer);
      const { date, time } = execution(bank);
      return each({ debtorAccount: body.debtorAccount, ...date, ...time }, (value, name) => {
        const pointer = `/payments/1/${name}`;
        return expectPaymentRefused(
          bank,
          offer,
          withValue(body, pointer, value),
          { name, pointer },
          { codes: DATE_CODES },
        );
      });
    },
  }),

  check({
    id: "bg.bulk.every-entry",
    level: "must",
    source: "IG 11.1, 11.3",
    implied: true,
    title: "A missing member, a bad amount, a bad IBAN or too long a name is refused in the last entry too",
    run: (context) => expectCoreDefectsRefused(context, mainOffer(context.bank, "bulk")),
  }),
];
