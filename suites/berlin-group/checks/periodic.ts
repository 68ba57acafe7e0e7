import fc from "fast-check";
import { dateDefects, pastDate, period } from "../../../generators/date.js";
import type { JsonObject } from "../../../harness/input/json.js";
import type { Level } from "../../../harness/runner/outcome.js";
import type { Proof } from "../../../harness/runner/proof.js";
import { allOf, type Context, declares, inChapter, offers } from "../chapters.js";
import { defectsOf, named, withValue } from "../client/defects.js";
import {
  baseline,
  expectPaymentAccepted,
  expectPaymentRefused,
  mainOffer,
  requireTwin,
  schemaOf,
} from "../client/payments.js";
import { DATE_CODES } from "./future-dated.js";
import { weightOf } from "./payment-members.js";
import { expectCoreDefectsRefused } from "./payment-structure.js";
import { expectEachOfferAccepted } from "./payments.js";

const isOffered = allOf(
  offers("payments"),
  declares("payments.periodic", ({ payments }) => payments.periodic.length),
);
const { check } = inChapter("Periodic payments", isOffered);

type Changes = Record<string, fc.Arbitrary<JsonObject>>;

function constants(changes: Record<string, JsonObject>): Changes {
  return Object.fromEntries(Object.entries(changes).map(([name, change]) => [name, fc.constant(change)]));
}

function withFrequency(frequency: string): JsonObject {
  return { frequency, monthsOfExecution: frequency === "MonthlyVariable" ? ["1", "4", "10"] : undefined };
}

function dates(today: string, order: Parameters<typeof period>[1]): fc.Arbitrary<JsonObject> {
  return period(today, order).map(({ start, end }) => ({ startDate: start, endDate: end }));
}

async function expectSchedulesAccepted(
  { bank, forAll }: Context,
  changes: Changes,
  ifRefused?: (name: string) => Level,
): Promise<Proof> {
  const offer = mainOffer(bank, "periodic");
  const { body } = await baseline(bank, offer);
  return forAll(changes, (change, name) =>
    expectPaymentAccepted(bank, offer, { ...body, ...change }, ifRefused?.(name)),
  );
}

/** The last member of each change is the one at fault. */
async function expectSchedulesRefused(
  { bank, forAll }: Context,
  changes: Changes,
  ifAccepted: Level,
  twin?: JsonObject,
): Promise<Proof> {
  const offer = mainOffer(bank, "periodic");
  const { body } = await baseline(bank, offer);
  if (twin) await requireTwin(bank, offer, { ...body, ...twin }, "bg.periodic.schedules");
  return forAll(changes, (change, name) => {
    const defect = { name, pointer: `/${Object.keys(change).at(-1) ?? ""}` };
    const codes = [...DATE_CODES, "PARAMETER_NOT_SUPPORTED", "SERVICE_INVALID"];
    return expectPaymentRefused(bank, offer, { ...body, ...twin, ...change }, defect, { codes, ifAccepted });
  });
}

export const periodicChecks = [
  check({
    id: "bg.periodic.create",
    level: "must",
    source: "IG 5.3.4.1",
    title: "A standing order with a start date and a frequency is accepted for each product",
    run: (context) => expectEachOfferAccepted(context, "periodic"),
  }),

  check({
    id: "bg.periodic.schedules",
    level: "must",
    source: "IG 5.3.4.1, 14.32",
    title: "Each frequency and execution rule on offer, a day of execution and an end date are accepted",
    run(context) {
      const { frequencies, executionRules } = context.settings.payments;
      const days = frequencies.includes("Monthly") ? ["1", "01", "15", "31"] : [];
      const changes = constants({
        ...named(frequencies.map(withFrequency), ({ frequency }) => `frequency ${String(frequency)}`),
        ...named(
          executionRules.map((executionRule) => ({ executionRule })),
          ({ executionRule }) => `executionRule ${executionRule}`,
        ),
        ...named(
          days.map((dayOfExecution) => ({ dayOfExecution })),
          ({ dayOfExecution }) => `dayOfExecution ${dayOfExecution}`,
        ),
      });
      const ends = {
        "end after start": dates(context.today, "ascending"),
        "end on start": dates(context.today, "equal"),
      };
      // The official OpenAPI file lacks "01", and an order that ends before its second day is hardly periodic.
      return expectSchedulesAccepted(context, { ...changes, ...ends }, (name) =>
        / 01$|^end /.test(name) ? "should" : "must",
      );
    },
  }),

  check({
    id: "bg.periodic.schedule-format",
    level: "must",
    source: "IG 5.3.4.1, 14.11.1, 14.32",
    implied: true,
    title: "A schedule with a member missing, of the wrong type or outside its code list is refused",
    async run({ bank, each, settings, draw, today }) {
      const offer = mainOffer(bank, "periodic");
      const { body } = await baseline(bank, offer);
      const optional: JsonObject = {
        ...draw(dates(today, "ascending")),
        executionRule: settings.payments.executionRules[0],
        dayOfExecution: body.frequency === "Monthly" ? "15" : undefined,
      };
      const full = { ...body, ...optional };
      const defects = defectsOf(
        schemaOf(bank, offer),
        JSON.parse(JSON.stringify(full)),
        ({ pointer }) => pointer.slice(1) in optional || pointer === "/frequency",
      );
      if (optional.executionRule !== undefined) {
        const [name, pointer] = ["executionRule empty object", "/executionRule"];
        defects[name] = { kind: "type", name, pointer, apply: (valid) => withValue(valid, pointer, {}) };
      }
      return each(defects, async (defect) => {
        const member = defect.pointer.slice(1);
        const twin = member in body ? body : { ...body, startDate: optional.startDate, [member]: optional[member] };
        if (twin !== body) await requireTwin(bank, offer, twin, "bg.periodic.schedules");
        return expectPaymentRefused(bank, offer, defect.apply(twin), defect, {
          codes: DATE_CODES,
          ifAccepted: weightOf(defect, full, offer),
        });
      });
    },
  }),

  check({
    id: "bg.periodic.date-format",
    level: "must",
    source: "IG 5.3.4.1, 14.34",
    implied: true,
    title: "A start date that is impossible, or not written as YYYY-MM-DD, is refused",
    run(context) {
      const defects = Object.entries(dateDefects(context.today)).map(
        ([name, date]) => [name, date.map((startDate) => ({ startDate }))] as const,
      );
      return expectSchedulesRefused(context, Object.fromEntries(defects), "must");
    },
  }),

  check({
    id: "bg.periodic.impossible-schedule",
    level: "must",
    source: "IG 5.3.4.1, 14.11.1",
    implied: true,
    title: "A past start, an end before the start, or a day such as 32 causes no server error, and should be refused",
    run(context) {
      const { frequencies } = context.settings.payments;
      const days = constants({ "day 0": { dayOfExecution: "0" }, "day 32": { dayOfExecution: "32" } });
      const changes = {
        "past start": pastDate(context.today).map((startDate) => ({ startDate })),
        "end before start": dates(context.today, "descending"),
        ...(frequencies.includes("Monthly") && days),
      };
      return expectSchedulesRefused(context, changes, "should");
    },
  }),

  check({
    id: "bg.periodic.months",
    level: "must",
    source: "IG 4.12, 5.3.4.1; OpenAPI 1.3.11, monthsOfExecution",
    implied: true,
    title: "monthsOfExecution that does not fit its frequency causes no server error, and should be refused",
    notApplicable: declares("payments.frequencies: MonthlyVariable", ({ payments }) =>
      payments.frequencies.includes("MonthlyVariable"),
    ),
    run(context) {
      const changes = constants({
        missing: { monthsOfExecution: undefined },
        "month 13": { monthsOfExecution: ["1", "13"] },
        repeated: { monthsOfExecution: ["1", "1"] },
        "with another frequency": { frequency: "Monthly", monthsOfExecution: ["1", "7"] },
        "all twelve": { monthsOfExecution: Array.from({ length: 12 }, (_, month) => String(month + 1)) },
      });
      // The guidelines state these limits for reported standing orders, and only later OpenAPI files for requests.
      return expectSchedulesRefused(context, changes, "should", withFrequency("MonthlyVariable"));
    },
  }),

  check({
    id: "bg.periodic.payment-members",
    level: "must",
    source: "IG 5.3.4.1, 11.1",
    implied: true,
    title: "A standing order with a missing member, a bad amount, a bad IBAN or too long a name is refused",
    run: (context) => expectCoreDefectsRefused(context, mainOffer(context.bank, "periodic")),
  }),
];
