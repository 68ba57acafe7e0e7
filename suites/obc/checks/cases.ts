import type fc from "fast-check";
import { LosslessNumber } from "lossless-json";
import type { AmountOptions } from "../../../generators/amount.js";
import type { Variants } from "../../../generators/variants.js";
import { textAt } from "../../../harness/input/json.js";
import type { Target } from "../../../harness/target/target.js";
import type { Need } from "../client/consents.js";
import type { Offer } from "../client/offers.js";
import { isHoliday, workingDayAfter } from "../client/samples.js";
import { AT, type Edits } from "../contract/pointers.js";
import { isNextGenOrStet } from "../contract/profiles.js";

/** The kinds of bank that checks look for. */
export const NEEDS = {
  futureDated: ["that allows an execution date", (bank) => bank.futureDated !== false],
  standingOrders: ["that allows a schedule", (bank) => bank.standingOrders !== false],
  nextGenOrStet: ["with the profile NextGenPSD2 or STET", ({ profile }) => isNextGenOrStet(profile)],
} satisfies Record<string, Need>;

/** Turns named values into named edits of one member. */
export function placed<T>(pointer: string, variants: Variants<T>, prefix = ""): Variants<Edits> {
  const entries = Object.entries(variants);
  return Object.fromEntries(
    entries.map(([name, values]) => [prefix + name, values.map((value) => ({ [pointer]: value }))]),
  );
}

/** Amounts are JSON numbers, written digit for digit. */
export function placedAmounts(variants: Variants<string>): Variants<Edits> {
  const numbers = Object.entries(variants).map(([name, values]) => [
    name,
    values.map((value) => new LosslessNumber(value)),
  ]);
  return placed(AT.amount, Object.fromEntries(numbers) as Variants<LosslessNumber>);
}

export function amountsOf(offer: Offer, { maxAmount }: Target, decimals?: number): AmountOptions {
  return { currency: textAt(offer.request(), AT.currency) ?? "EUR", max: maxAmount, decimals };
}

export function withoutHolidays({ bank }: Offer, dates: fc.Arbitrary<string>): fc.Arbitrary<string> {
  return dates.map((date) => (isHoliday(bank, date) ? workingDayAfter(bank, date) : date));
}

/** The offers by a name that is the same in every run, one for each profile. */
export function byProfile(offers: Offer[]): Record<string, Offer> {
  return Object.fromEntries(offers.toReversed().map((offer) => [offer.bank.profile ?? "unknown profile", offer]));
}

export function byBank(offers: Offer[]): Record<string, Offer> {
  return Object.fromEntries(offers.map((offer) => [offer.bank.id, offer]));
}
